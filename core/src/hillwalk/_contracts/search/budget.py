"""How much of its budget a search has spent."""

from __future__ import annotations

import math

from hillwalk._contracts.search.base import SearchBase
from hillwalk._link.kernel import compiled

_FIRST_CYCLE = 1000


class Budget(SearchBase):
    """Budget: read how far the search has come, as schedules and terminations do.

    Each figure counts from the moment that this search began. A nested search begins many times.
    """

    __public__ = "seconds evaluations spent"

    @compiled
    def seconds(self) -> float:
        """Return the time since the search began, as of the start of the current slice."""
        return self.clock.seconds - self.start_time

    @compiled
    def evaluations(self) -> int:
        """Count the evaluations since the search began, those of nested searches included."""
        return self.solution.evaluations - self.first_evaluation

    @compiled(inline=False)
    def spent(self) -> float:
        """Return the share of the budget that is spent, from 0 to 1.

        With no budget to measure by, it goes from 0 to 1 in cycles of doubling length.
        """
        share = self.termination.spent(self)
        if share < 0.0:
            cycles = self.iterations / _FIRST_CYCLE + 1.0
            return cycles / 2.0 ** math.floor(math.log2(cycles)) - 1.0
        return min(1.0, max(0.0, (share - self.start_share) / (1.0 - self.start_share)))
