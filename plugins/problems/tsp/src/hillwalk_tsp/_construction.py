"""A first tour."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Construction, compiled
from hillwalk_places import scattered
from hillwalk_tsp._problem import Tsp

_LISTED = 8
_END = -1


class NearestNeighbor(Construction):
    """From a random city, always go to the nearest one not yet visited.

    It completes a start by inserting each missing city where that adds least.
    """

    problem: Tsp

    def setup(self) -> None:
        self.prepare(self.problem.nearest(_LISTED))

    def prepare(self, nearest: Array) -> None:
        """Make the state, given the cities that each one tries before it searches."""
        distances = self.problem.distances
        size = self.problem.size
        self.nearest = nearest
        # Cities in a matrix all count as being at one point, so that a sweep looks at each.
        self.in_space = not len(distances.matrix)
        points = scattered(distances.positions()) if self.in_space else np.zeros((size, 3))
        widest_first = np.argsort(-np.ptp(points, axis=0), kind="stable")
        self.points = np.ascontiguousarray(points[:, widest_first])
        self.sweep = np.argsort(self.points[:, 0], kind="stable")
        self.links = np.zeros((2, size), np.int64)
        self.visited = np.zeros(size, np.bool_)

    @compiled
    def build(self, values: Array) -> None:
        self.forget_visits()
        for count in range(len(values)):
            values[count] = (
                self.next_after(values[count - 1]) if count else self.rng.below(len(values))
            )
            self.visit(values[count])

    @compiled
    def forget_visits(self) -> None:
        # `links` chains the unvisited cities both ways, in the order of their first coordinate.
        for rank, city in enumerate(self.sweep):
            self.links[0, city] = self.sweep[rank - 1] if rank > 0 else _END
            self.links[1, city] = self.sweep[rank + 1] if rank + 1 < len(self.sweep) else _END
            self.visited[city] = False

    @compiled(inline=True)
    def visit(self, city: int) -> None:
        self.visited[city] = True
        links = self.links
        for side in range(2):
            if links[side, city] != _END:
                links[1 - side, links[side, city]] = links[1 - side, city]

    @compiled
    def next_after(self, last: int) -> int:
        """Find the nearest unvisited city. The links of a visited one may pass others that are."""
        for city in self.nearest[last]:
            if not self.visited[city]:
                return int(city)
        found = _END
        shortest = math.inf
        for side in range(2):
            city = self.links[side, last]
            while city != _END and (found == _END or self._may_be_nearer(last, city, shortest)):
                length = self._gap(last, city)
                if length < shortest and not self.visited[city]:
                    found = city
                    shortest = length
                city = self.links[side, city]
        return int(found)

    @compiled
    def _may_be_nearer(self, last: int, city: int, shortest: float) -> bool:
        """Say whether the sweep should go on: beyond this city, the first coordinate only grows."""
        within = abs(self.points[city, 0] - self.points[last, 0]) < shortest
        return not self.in_space or (within and not self.clock.expired())

    @compiled
    def _gap(self, last: int, city: int) -> float:
        if not self.in_space:
            return float(self.problem.distances.matrix[last, city])
        x = self.points[city, 0] - self.points[last, 0]
        y = self.points[city, 1] - self.points[last, 1]
        z = self.points[city, 2] - self.points[last, 2]
        return math.sqrt(x * x + y * y + z * z)

    def complete(self, partial: Array, values: Array) -> None:
        pairs = self.problem.distances.pairs
        missing = np.setdiff1d(self.problem.blank(), partial)
        tour = partial
        while len(missing) and not self.clock.expired():
            city = missing[:1]
            missing = missing[1:]
            following = np.roll(tour, -1)
            added = pairs(tour, city) + pairs(city, following) - pairs(tour, following)
            tour = np.insert(tour, np.argmin(added) + 1 if len(tour) else 0, city)
        values[:] = np.concatenate([tour, missing])
