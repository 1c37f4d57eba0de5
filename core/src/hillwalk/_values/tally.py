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
    """

    def __init__(self, highest_tag: int) -> None:
        self.counts = np.zeros((min(1 << highest_tag.bit_length(), _MOST_ROWS), len(COLUMNS)))

    @compiled
    def add(self, tag: int, change: Score, is_record: bool) -> None:
        counts = self.counts
        row = nonnegative(tag & (len(self.counts) - 1))
        counts[row, _MADE] += 1.0
        if better(change, Score(0.0, 0)):
            counts[row, _IMPROVING] += 1.0
            counts[row, _GAIN] += max(-float(change.cost), 0.0)
            counts[row, _RECORDS] += 1.0 if is_record else 0.0

    def row(self, tag: int) -> dict[str, float]:
        counts = self.counts[tag & (len(self.counts) - 1)].tolist()
        return {
            name: int(count) if count.is_integer() and count < 2**53 else count
            for name, count in zip(COLUMNS, counts, strict=True)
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
