"""A tour built one leg at a time, for searches that bias the choices."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, InputError, compiled, nonnegative, parameter
from hillwalk_toolkit import Stepwise
from hillwalk_tsp._problem import Tsp

_MOST_CITIES = 8000


class ByLeg(Stepwise):
    """From a random city, draw one leg after another, favoring the short. A feature is a leg."""

    problem: Tsp
    greed: float = parameter(
        2.0, "A leg's appeal is its length to minus this power (beta).", at_least=0, at_most=20
    )
    neighbors: int = parameter(
        20,
        "Offer only this many nearest cities while one is unvisited; 0 offers all.",
        at_least=0,
        at_most=200,
    )

    def check(self) -> None:
        if self.problem.size > _MOST_CITIES:
            raise InputError(f"by-leg keeps a matrix, and takes at most {_MOST_CITIES:,} cities")

    def feature_count(self) -> int:
        return self.problem.size**2

    def setup(self) -> None:
        cities = self.problem.blank()
        lengths = np.array([self.problem.distances.pairs(row, cities) for row in cities[:, None]])
        shortest = float(lengths[lengths > 0].min(initial=lengths.max()) or 1)
        # A leg of 0 counts as half of the shortest.
        self.appeals = np.maximum(lengths / shortest, 0.5) ** -self.greed
        self.nearest = self.problem.nearest(self.neighbors)
        # The first `size - step` of `pending` are unvisited, and `places` finds a city in it.
        self.pending = cities
        self.places = cities.copy()
        self.reserve(self.problem.size)

    @compiled
    def steps(self) -> int:
        return self.problem.size + 1  # the last step returns to the first city

    @compiled
    def offer(self, values: Array, step: int) -> int:
        left = len(values) - step
        if step == 0:
            for city in range(left):
                self.pending[city] = self.places[city] = self.options[city] = city
                self.features[city] = -1
                self.appeal[city] = 1.0
            return left
        last = nonnegative(values[step - 1])
        count = 0
        for city in self.nearest[last]:
            self.options[nonnegative(count)] = city
            count += int(self.places[nonnegative(city)] < left)
        if count == 0:
            count = max(1, left)
            for index in range(count):
                self.options[index] = self.pending[index] if left else values[0]
        self._describe(last, count)
        return count

    @compiled(inline=True)
    def _describe(self, last: int, count: int) -> None:
        size = self.problem.size
        symmetric = self.problem.distances.symmetric
        for index in range(count):
            city = nonnegative(self.options[index])
            self.appeal[index] = self.appeals[last, city]
            self.features[index] = (
                city * size + last if symmetric and city < last else last * size + city
            )

    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        if step < len(values):
            city = self.options[index]
            end = len(values) - step - 1
            moved = self.pending[end]
            self.pending[self.places[city]], self.places[moved] = moved, self.places[city]
            values[step] = city
            self.places[city] = end
