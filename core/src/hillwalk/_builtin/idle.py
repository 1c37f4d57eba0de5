"""The search that stands in a slot where no search is wanted."""

from __future__ import annotations

from hillwalk._contracts.search import Search
from hillwalk._link.kernel import compiled


class Idle(Search):
    """Leave the solution as it is: no improver, or a run that only constructs."""

    converges = idle = True

    @compiled
    def step(self) -> None:
        self.converged = True
