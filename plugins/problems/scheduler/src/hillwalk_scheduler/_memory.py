"""The machine's memory as the compiler lays it out: numbers, text, indices and lists."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_scheduler._machine import ADDED

_FIRST_SYMBOL = -(2.0**52)
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{0,8}[1-9])?")


class Lists(NamedTuple):
    """A linked list for each row: where the first nodes, the next nodes and the items lie."""

    firsts: int
    onward: int
    items: int
    longest: int


class Memory:
    """Text is held as a symbol, a number that no table has, unless it reads as a number itself."""

    def __init__(self) -> None:
        self._cells: list[float] = [0.0] * (ADDED + 1)
        self._symbols: dict[str, float] = {"": math.nan}
        self._indices: list[int] = []
        self._merged: dict[float, float] = {}

    def add(self, values: Iterable[float]) -> int:
        offset = len(self._cells)
        self._cells.extend(values)
        return offset

    def symbol(self, text: str) -> float:
        text = " ".join(text.split())
        if _NUMBER.fullmatch(text):
            return float(text)
        return self._symbols.setdefault(text, _FIRST_SYMBOL - len(self._symbols))

    def merge(self, one: float, other: float) -> bool:
        """Make two values equal wherever they stand. Two numbers cannot be, and give False."""
        symbol, kept = sorted((self.meaning(one), self.meaning(other)))
        if symbol != kept and symbol <= _FIRST_SYMBOL:
            self._merged[symbol] = kept
        return self.meaning(one) == self.meaning(other)

    def meaning(self, value: float) -> float:
        while value in self._merged:
            value = self._merged[value]
        return value

    def index(self, names: Sequence[str]) -> int:
        """Add an index that finds a row by its name. `array` sorts it."""
        keys = list(map(self.symbol, names)) or [math.nan]
        self._indices.append(self.add([len(keys), *keys, *range(len(keys))]))
        return self._indices[-1]

    def lists(self, lists: Sequence[Sequence[float]]) -> Lists:
        lengths = np.array(list(map(len, lists)), np.int64)
        ends = lengths.cumsum()
        onward = np.arange(lengths.sum()) + 1.0
        onward[ends[lengths > 0] - 1] = np.nan
        firsts = self.add(np.where(lengths > 0, ends - lengths, np.nan).tolist())
        items = self.add(item for own in lists for item in own)
        return Lists(firsts, self.add(onward.tolist()), items, int(lengths.max(initial=0)))

    def array(self) -> Array:
        cells = np.array(list(map(self.meaning, self._cells)) if self._merged else self._cells)
        for offset in self._indices:
            count = int(cells[offset])
            keys, rows = cells[offset + 1 : offset + 1 + 2 * count].reshape(2, count)
            rows[:] = np.argsort(keys, kind="stable")
            keys.sort()
        return cells
