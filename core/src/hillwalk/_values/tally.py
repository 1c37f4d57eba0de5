"""Counters that kernels keep for a run's trace. They are updated only when a move is made."""

from __future__ import annotations

import numpy as np

from hillwalk._link.kernel import compiled
from hillwalk._link.record import Record
from hillwalk._values.score import Score, better, nonnegative

COLUMNS = ("made", "improving", "gain", "records")
_MADE, _IMPROVING, _GAIN, _RECORDS = range(4)
_MOST_ROWS = 4096  # enough for tags of 12 bits, one per level of a mix's binary tree


class MoveTally(Record):
    """Statistics of the moves that a neighborhood has made.

    ``counts`` has a row for each tag in ``Move.member``, and its number of rows is a power of two.
    The columns are the moves made, those that improved the score, the total decrease in cost from
    those, and the improving moves that set a new record.

    A perturbation, such as a kick or a ruin, cannot be judged by its own change of score. It is
    deferred, and later credited with the outcome of its iteration. ``outcomes`` has the same
    columns as ``counts``, but counts the iterations in which each tag took part.
    """

    def __init__(self, highest_tag: int) -> None:
        self.counts = np.zeros((min(1 << highest_tag.bit_length(), _MOST_ROWS), len(COLUMNS)))
        self.outcomes = np.zeros_like(self.counts)
        self.deferred = np.zeros(len(self.counts), np.bool_)  # the tags that await an outcome
        self.records_before = -1  # the run's records at the first of those moves, or -1 for none

    @compiled
    def add(self, tag: int, change: Score, is_record: bool) -> None:
        counts = self.counts
        row = nonnegative(tag & (len(self.counts) - 1))
        counts[row, _MADE] += 1.0
        if better(change, Score(0.0, 0)):
            counts[row, _IMPROVING] += 1.0
            counts[row, _GAIN] += max(-float(change.cost), 0.0)
            counts[row, _RECORDS] += 1.0 if is_record else 0.0

    @compiled
    def defer(self, tag: int, records: int) -> None:
        """Count a move that `credit` will judge. ``records`` is how many the run has set."""
        row = nonnegative(tag & (len(self.counts) - 1))
        self.counts[row, _MADE] += 1.0
        self.deferred[row] = True
        if self.records_before < 0:
            self.records_before = records

    @compiled
    def credit(self, is_improving: bool, gain: float, records: int) -> None:
        """Give an iteration's outcome to each tag that was deferred in it, once."""
        outcomes = self.outcomes
        for row in range(len(outcomes) if self.records_before >= 0 else 0):
            if self.deferred[row]:
                self.deferred[row] = False
                outcomes[row, _MADE] += 1.0
                if is_improving:
                    outcomes[row, _IMPROVING] += 1.0
                    outcomes[row, _GAIN] += max(gain, 0.0)
                    outcomes[row, _RECORDS] += 1.0 if records > self.records_before else 0.0
        self.records_before = -1

    def row(self, tag: int) -> dict[str, float]:
        """Return a tag's figures. Those of a perturbation are outcomes, of its ``trials``."""
        row = tag & (len(self.counts) - 1)
        figures = dict(zip(COLUMNS, self.counts[row].tolist(), strict=True))
        if self.outcomes[row, _MADE] or self.deferred[row]:
            figures |= zip(("trials", *COLUMNS[1:]), self.outcomes[row].tolist(), strict=True)
        return {
            name: int(count) if count.is_integer() and count < 2**53 else count
            for name, count in figures.items()
        }


class SearchTally(Record):
    """Statistics of the candidates that a search has accepted.

    Attributes
    ----------
    earlier
        The iterations that the search made before its latest start.
    accepted, worse
        The number of accepted candidates, and of those that worsened the score.
    """

    def __init__(self) -> None:
        self.earlier = 0
        self.accepted = 0
        self.worse = 0

    @compiled
    def add(self, change: Score) -> None:
        self.accepted += 1
        self.worse += int(better(Score(0.0, 0), change))
