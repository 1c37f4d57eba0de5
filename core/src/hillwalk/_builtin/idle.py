"""The search ``none``, for a slot in which no search is wanted."""

from __future__ import annotations

from hillwalk._contracts.search import Search
from hillwalk._link.kernel import compiled


class Idle(Search):
    """Leave the solution unchanged.

    Use it to switch off an improver, or for a run that only constructs a solution.
    """

    converges = True
    idle = True

    @compiled
    def step(self) -> None:
        self.converged = True
