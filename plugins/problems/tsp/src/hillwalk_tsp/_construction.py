"""A first tour."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, compiled
from hillwalk_tsp._problem import Tsp

_LISTED = 8


class NearestNeighbor(Construction):
    """From a random city, always go to the nearest one not yet visited.

    It completes a start by inserting each missing city where that adds least.
    """

    problem: Tsp

    def setup(self) -> None:
        self.nearest = self.problem.nearest(_LISTED)
        self.places = self.problem.blank()

    @compiled
    def build(self, values: Array) -> None:
        # The first `count` entries are the path so far, and `places` says where each city stands.
        for city in range(len(values)):
            values[city] = self.places[city] = city
        for count in range(len(values)):
            city = self._next(values, count) if count else self.rng.below(len(values))
            place, displaced = self.places[city], values[count]
            values[place], self.places[displaced] = displaced, place
            values[count], self.places[city] = city, count

    @compiled
    def _next(self, values: Array, count: int) -> int:
        last = values[count - 1]
        for city in self.nearest[last]:
            if self.places[city] >= count:
                return int(city)
        found = values[count]
        shortest = self.problem.distances.between(last, found)
        for place in range(count + 1, count if self.clock.expired() else len(values)):
            length = self.problem.distances.between(last, values[place])
            if length < shortest:
                found, shortest = values[place], length
        return int(found)

    def complete(self, partial: Array, values: Array) -> None:
        pairs = self.problem.distances.pairs
        missing = np.setdiff1d(self.problem.blank(), partial)
        tour = partial
        while len(missing) and not self.clock.expired():
            city, missing, following = missing[:1], missing[1:], np.roll(tour, -1)
            added = pairs(tour, city) + pairs(city, following) - pairs(tour, following)
            tour = np.insert(tour, np.argmin(added) + 1 if len(tour) else 0, city)
        values[:] = np.concatenate([tour, missing])
