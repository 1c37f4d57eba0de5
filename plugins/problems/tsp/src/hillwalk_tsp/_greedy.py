"""A first tour from the shortest legs."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, compiled, parameter
from hillwalk_tsp._construction import NearestNeighbor

_LISTED = 8
_FREE = -1


class Greedy(NearestNeighbor):
    """Take the shortest legs that keep paths open, then go from each path to the nearest other.

    It completes a start by inserting each missing city where that adds least.
    """

    noise: float = parameter(
        0.0, "The chance that a leg is passed over, which varies the tours.", at_least=0, at_most=1
    )

    def setup(self) -> None:
        ends, lengths = self.problem.candidates(_LISTED)
        self.prepare(ends)
        starts, ranks = np.unravel_index(np.argsort(lengths, axis=None, kind="stable"), ends.shape)
        self.legs = np.column_stack([starts, ends[starts, ranks]])
        # On asymmetric distances, a city's first side is the way in, and its second the way out.
        self.sides = np.zeros((self.problem.size, 2), np.int64)
        self.far_ends = np.zeros(self.problem.size, np.int64)

    @compiled
    def build(self, values: Array) -> None:
        self._make_paths()
        self.forget_visits()
        sides = self.sides
        symmetric = self.problem.distances.symmetric
        count = 0
        for city in range(len(values)):
            if sides[city, 0] != _FREE and (sides[city, 1] != _FREE or not symmetric):
                self.visit(city)  # no path can be entered here
        start = self.rng.below(len(values))
        while self.visited[start]:
            start = (start + 1) % len(values)
        while count < len(values):
            start = self.next_after(values[count - 1]) if count else start
            count = self._follow(start, values, count)

    @compiled
    def _make_paths(self) -> None:
        sides = self.sides
        far_ends = self.far_ends
        for city in range(len(far_ends)):
            sides[city, 0] = _FREE
            sides[city, 1] = _FREE
            far_ends[city] = city
        for leg in range(len(self.legs)):
            start, end = self.legs[leg, 0], self.legs[leg, 1]
            out, into = self._open_side(start, 1), self._open_side(end, 0)
            free = sides[start, out] == _FREE and sides[end, into] == _FREE
            if free and far_ends[start] != end and self.rng.uniform() >= self.noise:
                sides[start, out], sides[end, into] = end, start
                one, other = far_ends[start], far_ends[end]
                far_ends[one], far_ends[other] = other, one

    @compiled
    def _open_side(self, city: int, side: int) -> int:
        taken = self.sides[city, side] != _FREE
        return 1 - side if taken and self.problem.distances.symmetric else side

    @compiled
    def _follow(self, city: int, values: Array, count: int) -> int:
        """Append the path that begins at a city, and give the new count of cities."""
        self.visit(city)
        if not self.visited[self.far_ends[city]]:
            self.visit(self.far_ends[city])
        previous = _FREE
        while city != _FREE:
            values[count] = city
            count += 1
            previous, city = city, self.sides[city, int(self.sides[city, 0] == previous)]
        return count
