"""Lists of lists, as compiled code reads them."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from hillwalk import Record, compiled, nonnegative


class Rows(Record):
    """Row ``r`` is ``items[begin(r) : end(r)]``."""

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        self.starts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
        self.items = np.fromiter(itertools.chain.from_iterable(rows), np.int64)

    def row(self, row: int) -> list[int]:
        items: list[int] = self.items[self.starts[row] : self.starts[row + 1]].tolist()
        return items

    @compiled
    def begin(self, row: int) -> int:
        return nonnegative(int(self.starts[nonnegative(row)]))

    @compiled
    def end(self, row: int) -> int:
        return nonnegative(int(self.starts[nonnegative(row + 1)]))

    @compiled
    def length(self, row: int) -> int:
        return self.end(row) - self.begin(row)

    @compiled
    def at(self, index: int) -> int:
        return nonnegative(int(self.items[nonnegative(index)]))
