"""The cycles on which two tours differ.

Everything here is in terms of the first tour. A city is known by its position there, and has two
*stubs*: ``2 * position`` faces back, and ``2 * position + 1`` faces forward.
"""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Random, Record, compiled, nonnegative


class Cycles(Record):
    """Finds closed walks whose legs come in turn from one tour and the other (AB-cycles).

    Cycle ``k`` is ``stubs[bounds[k] : bounds[k + 1]]``: both stubs of each leg of the first tour,
    in the order of the walk. On asymmetric distances, the walk takes the second tour's legs
    backward.
    """

    def __init__(self, size: int, symmetric: bool, rng: Random, most: int) -> None:
        self.size = size
        self.symmetric = symmetric
        self.rng = rng
        self.positions = np.zeros(size, np.int64)
        # The legs that only one tour has, and that no walk has taken yet.
        self.ahead_is_open = np.zeros(size, np.bool_)
        self.exits = np.zeros((size, 2), np.int64)
        self.exit_counts = np.zeros(size, np.int8)
        self.starts = np.zeros(size, np.int64)
        self.start_count = 0
        self.walk = np.zeros(2 * size + 1, np.int64)
        self.step_of = np.full((2, size), 2 * size)
        self.stubs = np.zeros(2 * size, np.int64)
        self.bounds = np.zeros(most + 1, np.int64)
        self.count = 0

    @compiled
    def find(self, first: Array, second: Array) -> None:
        """Walk at random until there are enough cycles, or no legs are left."""
        self._compare(first, second)
        self.count = 0
        length = 0
        walk = self.walk
        while self.count + 1 < len(self.bounds):
            if length <= 1:
                walk[0] = self._draw_start()
                length = 1
                if walk[0] < 0:
                    return
                self.step_of[0, walk[0]] = 0
            here = walk[length - 1]
            there = self._along_first(here) if length & 1 else self._along_second(here)
            earlier = self.step_of[length & 1, there]
            if earlier < length and walk[earlier] == there:
                self._keep(earlier, length)
                length = earlier + 1
            else:
                walk[length] = there
                self.step_of[length & 1, there] = length
                length += 1

    @compiled
    def _compare(self, first: Array, second: Array) -> None:
        size = self.size
        positions = self.positions
        count = 0
        for position in range(size):
            positions[nonnegative(first[position])] = position
        for position in range(size):
            self.ahead_is_open[position] = True
            self.exit_counts[position] = 0
        start = nonnegative(positions[second[-1]])
        for city in second:
            end = nonnegative(positions[nonnegative(city)])
            if end == self._ahead(start):
                self.ahead_is_open[start] = False
            elif self.symmetric and start == self._ahead(end):
                self.ahead_is_open[end] = False
            else:
                self._add_exit(end, start)
                if self.symmetric:
                    self._add_exit(start, end)
                self.starts[count] = start
                count += 1
            start = end
        self.start_count = count

    @compiled
    def _ahead(self, position: int) -> int:
        return position + 1 if position + 1 < self.size else 0

    @compiled
    def _add_exit(self, start: int, end: int) -> None:
        self.exits[start, self.exit_counts[start]] = end
        self.exit_counts[start] += 1

    @compiled
    def _draw_start(self) -> int:
        while self.start_count > 0:
            drawn = self.rng.below(self.start_count)
            start = int(self.starts[drawn])
            if self.ahead_is_open[start] or (self.symmetric and self.ahead_is_open[start - 1]):
                return start
            self.start_count -= 1
            self.starts[drawn] = self.starts[self.start_count]
        return -1

    @compiled
    def _along_first(self, here: int) -> int:
        behind = here - 1 if here > 0 else self.size - 1
        may_go_back = self.symmetric and self.ahead_is_open[behind]
        back = may_go_back and (not self.ahead_is_open[here] or self.rng.below(2) == 0)
        self.ahead_is_open[behind if back else here] = False
        return behind if back else self._ahead(here)

    @compiled
    def _along_second(self, here: int) -> int:
        there = int(self.exits[here, self.rng.below(2) if self.exit_counts[here] == 2 else 0])
        self._drop_exit(here, there)
        if self.symmetric:
            self._drop_exit(there, here)
        return there

    @compiled
    def _drop_exit(self, start: int, end: int) -> None:
        if self.exits[start, 0] == end:
            self.exits[start, 0] = self.exits[start, 1]
        self.exit_counts[start] -= 1

    @compiled
    def _keep(self, start: int, end: int) -> None:
        """Keep the closed end of the walk. The first tour's legs leave its even steps."""
        filled = self.bounds[self.count]
        for step in range(start + (start & 1), end, 2):
            one, other = self.walk[step], self.walk[step + 1 if step + 1 < end else start]
            forward = int(other == self._ahead(one))
            self.stubs[filled], self.stubs[filled + 1] = 2 * one + forward, 2 * other + 1 - forward
            filled += 2
        self.count += 1
        self.bounds[self.count] = filled
