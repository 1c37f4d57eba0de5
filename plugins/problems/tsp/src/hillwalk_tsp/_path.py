"""The tour with one leg cut, as Lin-Kernighan would leave it, without touching the tour."""

from __future__ import annotations

import numpy as np

from hillwalk import Record, compiled, nonnegative
from hillwalk_tsp._tour import Tour


class Path(Record):
    """A path from a fixed end, at index 0, to a loose end, and the flips made on it.

    A flip reverses all from some index to the loose end, so the list of those indices is the whole
    state. Making a flip or taking it back costs nothing, and finding a city costs a step for each
    flip, however long the tour is. A city's *rank* is its index before any flip. Two cities are
    joined by a leg of the tour if their ranks are adjacent.
    """

    def __init__(self, tour: Tour, most_flips: int) -> None:
        self.tour = tour
        self.last = tour.size - 1
        self.flips = np.zeros(most_flips, np.int64)
        self.count = 0
        self.origin = 0
        self.direction = 1
        self.joints = np.zeros(most_flips + 2, np.int64)
        self.runs = np.zeros((most_flips + 1, 3), np.int64)

    @compiled
    def begin(self, loose_end: int, direction: int) -> None:
        """Cut the leg on one side of a city."""
        self.origin = self.tour.wrapped(self.tour.positions[loose_end] + direction)
        self.direction = direction
        self.count = 0

    @compiled
    def flip(self, index: int) -> None:
        self.flips[nonnegative(self.count)] = index
        self.count += 1

    @compiled
    def rank_of(self, city: int) -> int:
        rank = self.direction * (self.tour.positions[nonnegative(city)] - self.origin)
        return nonnegative(rank + self.tour.size * (rank < 0))

    @compiled
    def position_of(self, rank: int) -> int:
        return self.tour.wrapped(self.origin + self.direction * rank)

    @compiled(inline=True)
    def index_of(self, rank: int) -> int:
        for number in range(self.count):
            flip = self.flips[number]
            rank = flip + self.last - rank if rank >= flip else rank
        return rank

    @compiled(inline=True)
    def rank_at(self, index: int) -> int:
        for number in range(self.count - 1, -1, -1):
            flip = self.flips[nonnegative(number)]
            index = flip + self.last - index if index >= flip else index
        return index

    @compiled
    def list_runs(self) -> int:
        """Fill ``runs`` with the pieces of the tour, as `Tour.rearrange` takes them. Count them."""
        self._list_joints()
        found = 0
        for number in range(self.count + 1):
            start, end = self.joints[number], self.joints[number + 1]
            if start < end:
                first, last = self.rank_at(start), self.rank_at(end - 1)
                self.runs[found, 0], self.runs[found, 1] = self.position_of(first), end - start
                self.runs[found, 2] = self.direction if first <= last else -self.direction
                found += 1
        return found

    @compiled
    def _list_joints(self) -> None:
        """List in rising order the indices at which a piece may begin, and the path's length."""
        joints = self.joints
        size = self.last + 1
        joints[0], joints[self.count + 1] = 0, size
        for number in range(self.count):
            joint = self.flips[number]
            place = number + 1
            for later in self.flips[number + 1 : self.count]:
                joint = later + size - joint if joint > later else joint
            while joints[place - 1] > joint:
                joints[place] = joints[place - 1]
                place -= 1
            joints[place] = joint
