"""A priority queue."""

from __future__ import annotations

import numpy as np

from hillwalk import Record, compiled


class Heap(Record):
    """Holds numbers below some size, and gives out the one with the least of ``keys``."""

    def __init__(self, size: int) -> None:
        self.keys = np.zeros(size)
        self.items = np.zeros(size, np.int64)
        self.count = 0

    @compiled
    def push(self, item: int) -> None:
        items = self.items
        place = self.count
        self.count += 1
        while place > 0 and self.keys[item] < self.keys[items[(place - 1) // 2]]:
            items[place] = items[(place - 1) // 2]
            place = (place - 1) // 2
        items[place] = item

    @compiled
    def pop(self) -> int:
        items = self.items
        first = int(items[0])
        self.count -= 1
        item = items[self.count]
        place = 0
        while 2 * place + 1 < self.count:
            child = 2 * place + 1
            if child + 1 < self.count and self.keys[items[child + 1]] < self.keys[items[child]]:
                child += 1
            if self.keys[items[child]] >= self.keys[item]:
                break
            items[place] = items[child]
            place = child
        items[place] = item
        return first
