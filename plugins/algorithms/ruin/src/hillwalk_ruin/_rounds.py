"""The budget of a search that first works on the whole solution, and then on its regions."""

from __future__ import annotations

from hillwalk import Record, compiled

# The first round goes on until it has had this many iterations for each item, if the budget allows.
_LEAST_SWEEPS = 4000
# The iterations between two looks at whether the first round is over.
_PERIOD = 256


class Rounds(Record):
    """Says how far the present round has come. Each round is a whole schedule of acceptance.

    Attributes
    ----------
    first_share
        The share of the budget that the first round has at least.
    sweeps
        The iterations of a later round, for each item of its region.
    items
        The number of items that the present round works on.
    is_first
        Whether the present round is one on the whole solution.
    began, due
        The iteration at which a later round began, and that at which the round may be over.
    """

    def __init__(self, first_share: float, sweeps: int) -> None:
        self.first_share = first_share
        self.sweeps = sweeps
        self.items = 1
        self.is_first = True
        self.began = 0
        self.due = 0

    @compiled
    def begin_first(self, items: int, iterations: int) -> None:
        self.is_first = True
        self.items = items
        self.due = iterations + _PERIOD

    @compiled
    def begin_later(self, items: int, iterations: int) -> None:
        self.is_first = False
        self.items = items
        self.began = iterations
        self.due = iterations + items * self.sweeps

    @compiled
    def progress(self, spent: float, iterations: int) -> float:
        """Return the share of the round that is over, given the share of the budget that is."""
        if not self.is_first:
            return (iterations - self.began) / (self.due - self.began)
        swept = iterations / (_LEAST_SWEEPS * self.items)
        return min(1.0, spent / self.first_share, max(spent, swept))
