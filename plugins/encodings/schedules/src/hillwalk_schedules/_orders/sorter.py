"""Sorting an order of the units by their times."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._precedences import BEFORE


class Sorter(Record):
    """Sorts by ``keys``, in about linear time. Ties keep their order, and so the links hold.

    If a unit's key can be below that of one which must come before it, ``levels`` must be set. Such
    a key is then raised first.
    """

    constants = frozenset({"levels"})
    short_loops = True

    def __init__(self, instance: Instance, *, levels: bool) -> None:
        self.units = instance.units
        count = instance.units.count
        self.keys = np.zeros(count, np.int64)
        self.counts = np.zeros(4 * count + 2, np.int64)
        self.sorted = np.zeros(count, np.int64)
        self.levels = levels

    @compiled
    def sort(self, order: Array) -> None:
        """Fill ``sorted`` from a valid order. The keys must not be negative."""
        keys = self.keys
        counts = self.counts
        if self.levels:
            self._level(order)
        highest = 0
        for key in keys:
            highest = max(highest, int(key))
        shift = 0
        while (highest >> shift) + 2 > len(counts):
            shift += 1
        buckets = (highest >> shift) + 2
        for bucket in range(buckets):
            counts[bucket] = 0
        for key in keys:
            counts[nonnegative(int(key) >> shift) + 1] += 1
        for bucket in range(1, buckets):
            counts[bucket] += counts[bucket - 1]
        for position in range(len(keys)):
            bucket = nonnegative(keys[nonnegative(order[position])] >> shift)
            self.sorted[nonnegative(counts[bucket])] = order[position]
            counts[bucket] += 1
        for position in range(1, len(keys) if shift > 0 else 0):
            unit = self.sorted[position]
            place = position
            while place > 0 and keys[self.sorted[place - 1]] > keys[unit]:
                self.sorted[place] = self.sorted[place - 1]
                place -= 1
            self.sorted[place] = unit

    @compiled
    def _level(self, order: Array) -> None:
        neighbors = self.units.neighbors
        for position in range(len(self.keys)):
            row = 2 * order[position] + BEFORE
            for index in range(neighbors.begin(row), neighbors.end(row)):
                self.keys[order[position]] = max(
                    self.keys[order[position]], self.keys[neighbors.at(index)]
                )
