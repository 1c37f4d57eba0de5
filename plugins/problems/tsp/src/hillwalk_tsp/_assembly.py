"""A child of edge assembly, held as its few differences from the first parent."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative

_UNSEEN = -1


class Assembly(Record):
    """The parent's tour, cut into segments and joined another way. It may fall into subtours.

    Segment ``k`` holds the positions after ``cuts[k - 1]`` up to ``cuts[k]``; the last position is
    always a cut. ``joined`` pairs the stubs, which `_cycles` describes.
    """

    def __init__(self, problem: Any, positions: Array, neighbors: int, reach: int) -> None:
        size = problem.size
        self.size = size
        self.distances = problem.distances
        self.reach = reach
        self.nearest, self.lengths = problem.candidates(neighbors)
        self.positions = positions
        self.joined = (np.arange(2 * size) + np.tile([-1, 1], size)) % (2 * size)
        self.cuts = np.full(size, size - 1)
        self.cut_count = 1
        self.segment_at, self.subtours = np.zeros((2, size), np.int64)
        self.inside = np.zeros(size, np.bool_)
        self.gain = self.link_cost = problem.barrier * 0
        self.link = (0, 0)

    @compiled
    def parent_stub(self, stub: int) -> int:
        """Give the stub that one is joined to in the parent."""
        other = stub + 1 if stub & 1 else stub - 1
        return 0 if other == 2 * self.size else 2 * self.size - 1 if other < 0 else other

    @compiled
    def assemble(self, parent: Array, stubs: Array) -> bool:
        """Trade the legs of a cycle, then merge the subtours. Say whether that gives a gain."""
        self.clear()
        self.trade(parent, stubs)
        return self.join_subtours(parent)

    @compiled
    def trade(self, parent: Array, stubs: Array) -> None:
        """Replace the parent's legs on a cycle by the other tour's."""
        for index in range(0, len(stubs), 2):
            self.gain += self._length(parent, stubs[index], stubs[index + 1])
            self.gain -= self._length(parent, stubs[index - 1], stubs[index])
            self._cut(stubs[index])
            self._join(stubs[index - 1], stubs[index])

    @compiled
    def join_subtours(self, parent: Array) -> bool:
        """Make one tour of the subtours, and say whether it is shorter than the parent."""
        subtour = self._smallest_subtour()
        while subtour != _UNSEEN:
            if not self._find_link(parent, subtour):
                return False
            one, other = self.link
            self._cut(one)
            self._cut(other)
            self._join(self.joined[one], self.joined[other])
            self._join(one, other)
            self.gain -= self.link_cost
            subtour = self._smallest_subtour()
        return bool(self.gain > 0)

    @compiled
    def write(self, parent: Array, child: Array) -> None:
        stub = 0
        filled = 0
        for _ in range(self.cut_count):
            leaving = self._other_end(stub)
            step = 1 - 2 * (stub & 1)
            start = stub >> 1
            length = abs((leaving >> 1) - (stub >> 1)) + 1
            for offset in range(length):
                child[nonnegative(filled + offset)] = parent[nonnegative(start + step * offset)]
            stub = self.joined[leaving]
            filled += length

    @compiled
    def clear(self) -> None:
        for cut in self.cuts[: self.cut_count]:
            self._join(2 * cut + 1, self.parent_stub(2 * cut + 1))
        self.cuts[0] = self.size - 1
        self.cut_count = 1
        self.gain = self.gain * 0

    @compiled
    def _length(self, parent: Array, one: int, other: int) -> Any:
        """Measure the leg between two stubs. It leaves the one that faces forward."""
        start, end = (one, other) if one & 1 else (other, one)
        return self.distances.between(
            parent[nonnegative(start >> 1)], parent[nonnegative(end >> 1)]
        )

    @compiled
    def _join(self, one: int, other: int) -> None:
        self.joined[nonnegative(one)], self.joined[nonnegative(other)] = other, one

    @compiled
    def _cut(self, stub: int) -> None:
        cut = (stub - 1) >> 1
        place = self.cut_count
        while place > 0 and self.cuts[place - 1] > cut:
            place -= 1
        if cut >= 0 and (place == 0 or self.cuts[place - 1] != cut):
            for later in range(self.cut_count, place, -1):
                self.cuts[nonnegative(later)] = self.cuts[nonnegative(later - 1)]
            self.cuts[place] = cut
            self.cut_count += 1

    @compiled
    def _span(self, segment: int) -> tuple[int, int]:
        """Give a segment's first and last position."""
        first = self.cuts[segment - 1] + 1 if segment > 0 else 0
        return nonnegative(first), nonnegative(self.cuts[segment])

    @compiled
    def _other_end(self, stub: int) -> int:
        first, last = self._span(self.segment_at[stub >> 1])
        return 2 * first if stub & 1 else 2 * last + 1

    @compiled
    def _smallest_subtour(self) -> int:
        """Name each subtour after its first segment. Give the smallest, if there are several."""
        for segment in range(self.cut_count):
            first, last = self._span(segment)
            self.segment_at[first] = self.segment_at[last] = segment
            self.subtours[segment] = _UNSEEN
        smallest = _UNSEEN
        fewest = self.size
        for subtour in range(self.cut_count):
            segment = subtour
            stub = 2 * self._span(subtour)[0]
            cities = 0
            while self.subtours[segment] == _UNSEEN:
                self.subtours[segment] = subtour
                leaving = self._other_end(stub)
                cities += abs((leaving >> 1) - (stub >> 1)) + 1
                stub = self.joined[leaving]
                segment = self.segment_at[stub >> 1]
            if 0 < cities < fewest:
                smallest = subtour
                fewest = cities
        return smallest

    @compiled
    def _find_link(self, parent: Array, subtour: int) -> bool:
        """Find the cheapest trade of two legs that ties a subtour to another, within the gain."""
        self.link_cost = self.gain
        self._mark(subtour, True)
        for segment in range(self.cut_count):
            if self.subtours[segment] == subtour:
                first, last = self._span(segment)
                middle = min(last + 1, first + self.reach)
                self._try_links(parent, first, middle)
                self._try_links(parent, max(middle, last + 1 - self.reach), last + 1)
        self._mark(subtour, False)
        return bool(self.link_cost < self.gain)

    @compiled
    def _mark(self, subtour: int, inside: bool) -> None:
        for segment in range(self.cut_count):
            if self.subtours[segment] == subtour:
                first, last = self._span(segment)
                for position in range(first, last + 1):
                    self.inside[nonnegative(position)] = inside

    @compiled
    def _try_links(self, parent: Array, start: int, end: int) -> None:
        for position in range(start, end):
            city = nonnegative(parent[nonnegative(position)])
            for choice in range(self.nearest.shape[1]):
                other = nonnegative(self.positions[nonnegative(self.nearest[city, choice])])
                if not self.inside[other]:
                    self._try_link(parent, position, other, self.lengths[city, choice])

    @compiled
    def _try_link(self, parent: Array, position: int, other: int, length: Any) -> None:
        sides = 2 if self.distances.symmetric else 1
        for stub in range(2 * position + 2 - sides, 2 * position + 2):
            loose = self.joined[nonnegative(stub)]
            begun = length - self._length(parent, stub, loose)
            for far in range(2 * other, 2 * other + sides if begun < self.link_cost else 0):
                far_loose = self.joined[nonnegative(far)]
                cost = begun + self._length(parent, loose, far_loose)
                cost -= self._length(parent, far, far_loose)
                if cost < self.link_cost:
                    self.link_cost = cost
                    self.link = (stub, far)
