"""A first tour."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Construction, InputError, Stepwise, compiled, nonnegative, parameter
from hillwalk_tsp._neighbors import scattered
from hillwalk_tsp._problem import Tsp

_LISTED, _END = 8, -1
_MOST_BY_LEG = 5000


class NearestNeighbor(Construction):
    """From a random city, always go to the nearest one not yet visited.

    It completes a start by inserting each missing city where that adds least.
    """

    problem: Tsp

    def setup(self) -> None:
        distances, size = self.problem.distances, self.problem.size
        self.nearest = self.problem.nearest(_LISTED)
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
        # `links` chains the unvisited cities both ways, in the order of their first coordinate.
        size, links = len(values), self.links
        for rank, city in enumerate(self.sweep):
            links[0, city] = self.sweep[rank - 1] if rank > 0 else _END
            links[1, city] = self.sweep[rank + 1] if rank + 1 < size else _END
            self.visited[city] = False
        for count in range(size):
            city = self._next(values[count - 1]) if count else self.rng.below(size)
            values[count], self.visited[city] = city, True
            for side in range(2):
                if links[side, city] != _END:
                    links[1 - side, links[side, city]] = links[1 - side, city]

    @compiled
    def _next(self, last: int) -> int:
        for city in self.nearest[last]:
            if not self.visited[city]:
                return int(city)
        found, shortest = _END, math.inf
        for side in range(2):
            city = self.links[side, last]
            while city != _END and (found == _END or self._may_be_nearer(last, city, shortest)):
                length = self._gap(last, city)
                if length < shortest:
                    found, shortest = city, length
                city = self.links[side, city]
        return int(found)

    @compiled
    def _may_be_nearer(self, last: int, city: int, shortest: float) -> bool:
        """Say whether the sweep should go on: beyond this city, the first coordinate only grows."""
        within = abs(self.points[city, 0] - self.points[last, 0]) < shortest
        return (within or not self.in_space) and not self.clock.expired()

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
            city, missing, following = missing[:1], missing[1:], np.roll(tour, -1)
            added = pairs(tour, city) + pairs(city, following) - pairs(tour, following)
            tour = np.insert(tour, np.argmin(added) + 1 if len(tour) else 0, city)
        values[:] = np.concatenate([tour, missing])


class ByLeg(Stepwise):
    """From a random city, draw one leg after another, favoring the short. A feature is a leg."""

    problem: Tsp
    greed: float = parameter(
        2.0, "A leg's appeal is its length to minus this power (beta).", at_least=0, at_most=20
    )

    def check(self) -> None:
        if self.problem.size > _MOST_BY_LEG:
            raise InputError(f"by-leg keeps a matrix, and takes at most {_MOST_BY_LEG:,} cities")

    def feature_count(self) -> int:
        return self.problem.size**2

    def setup(self) -> None:
        cities = self.problem.blank()
        lengths = self.problem.distances.pairs(cities[:, None], cities).astype(float)
        shortest = lengths[lengths > 0].min(initial=1e300)  # a leg of 0 counts as half of that
        self.appeals = (np.maximum(lengths, shortest / 2) / shortest) ** -self.greed
        self.reserve(self.problem.size)

    @compiled
    def steps(self) -> int:
        return self.problem.size + 1  # the last goes home

    @compiled
    def offer(self, values: Array, step: int) -> int:
        # The first `size - step` options are the cities that are still unvisited.
        size, symmetric = len(values), self.problem.distances.symmetric
        if step == 0:
            for city in range(size):
                self.options[city], self.features[city], self.appeal[city] = city, -1, 1.0
            return size
        if step == size:
            self.options[0] = values[0]
        last = nonnegative(values[step - 1])
        for index in range(max(1, size - step)):
            city = nonnegative(self.options[index])
            self.appeal[index] = self.appeals[last, city]
            self.features[index] = (
                city * size + last if symmetric and city < last else last * size + city
            )
        return max(1, size - step)

    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        if step < len(values):
            values[step], self.options[index] = (
                self.options[index],
                self.options[len(values) - step - 1],
            )
