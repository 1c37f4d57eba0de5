"""Moves that keep the order of the clusters, and choose other cities in them."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import NO_MOVE, Move, Score, compiled, new_move, nonnegative, parameter
from hillwalk_gtsp._problem import Gtsp
from hillwalk_toolkit import Listed
from hillwalk_tsp import TourMoves


class Redraw(Listed, TourMoves):
    """Put another city of a cluster in the place of the chosen one."""

    problem: Gtsp

    @compiled
    def width(self, anchor: int) -> int:
        return len(self.problem.cities_in(anchor)) - 1

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        cities = self.problem.cities_in(anchor)
        chosen = self.problem.city_of(anchor)
        return new_move(cities[index + (cities[index] >= chosen)], chosen)

    @compiled
    def price(self, move: Move) -> Score:
        new, old = move.first, move.second
        before, after = self.beside(old, -1), self.beside(old, 1)
        change = self.leg(before, new) + self.leg(new, after)
        change -= self.leg(before, old) + self.leg(old, after)
        return self.priced(self.problem.split(change * (self.problem.size > 1)))

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.choose(self.solution.values, move.first)

    def attributes(self) -> int:
        return super().attributes() + len(self.problem.clusters)

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        return self.problem.size**2 + move.first, self.problem.size**2 + move.first

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return self.problem.size**2 + move.second, self.problem.size**2 + move.second

    @compiled
    def wake(self, move: Move) -> None:
        for steps in range(-1, 2):
            self.rouse(self.beside(move.second, steps))


class BestCities(TourMoves):
    """Choose the best cities for the present order of the clusters, by a shortest path.

    Over the whole tour that is exact, and costs a path for each city of the smallest cluster.
    """

    problem: Gtsp
    span: int = parameter(
        0,
        "How many clusters on each side of one are chosen anew; 0 takes the whole tour.",
        at_least=0,
    )

    def setup(self) -> None:
        problem = self.problem
        self.whole = self.span == 0 or 2 * self.span + 2 > problem.size
        self.smallest = int(np.argmin(np.diff(problem.bounds)))
        # For each city, the shortest path to it through the clusters before, and its last step.
        self.lengths = np.zeros(len(problem.clusters), problem.distances.matrix.dtype)
        self.previous = np.zeros(len(problem.clusters), np.int64)
        self.path = problem.blank()
        self.count = 0

    @compiled
    def sample(self) -> Move:
        return self.move_at(self.smallest if self.whole else self.rng.below(self.problem.size), 0)

    @compiled
    def width(self, anchor: int) -> int:
        return int(anchor == self.smallest or not self.whole)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return new_move(self.problem.city_of(anchor)) if self.problem.size > 1 else NO_MOVE

    @compiled
    def price(self, move: Move) -> Score:
        return self.priced(self.problem.split(self._solve(move.first)))

    @compiled
    def apply(self, move: Move) -> None:
        self._solve(move.first)
        for city in self.path[: self.count]:
            self.problem.choose(self.solution.values, city)

    @compiled
    def wake(self, move: Move) -> None:
        self._solve(move.first)
        for city in self.path[: self.count]:
            chosen = self.problem.city_of(self.problem.anchor_of(city))
            for steps in range(-1, 2 if city != chosen else -1):
                self.rouse(self.beside(chosen, steps))

    @compiled
    def _solve(self, middle: int) -> Any:
        """Leave the cities to choose in ``path``, and give the change in length."""
        start = middle if self.whole else self.beside(middle, -self.span - 1)
        legs = self.problem.size if self.whole else 2 * self.span + 2
        present = self.problem.barrier * 0
        for steps in range(legs):
            present += self.leg(self.beside(start, steps), self.beside(start, steps + 1))
        first, last = start, self.beside(start, legs)
        shortest = self._shortest(start, legs, first, last)
        for city in self.problem.cities_in(self.smallest)[: len(self.lengths) * self.whole]:
            if city != start and not self.clock.expired():
                length = self._shortest(start, legs, city, city)
                if length < shortest:
                    first = city
                    last = city
                    shortest = length
        if self.whole:
            self._shortest(start, legs, first, last)
        for steps in range(legs):
            self.path[steps], last = last, self.previous[last]
        self.count = legs
        return shortest - present

    @compiled
    def _shortest(self, start: int, legs: int, first: int, last: int) -> Any:
        """Find the shortest path between two cities, through the clusters that follow ``start``."""
        problem = self.problem
        layer = problem.cities_in(problem.anchor_of(self.beside(start, 1)))
        for city in layer:
            self.lengths[city] = self.leg(first, city)
            self.previous[city] = first
        for steps in range(2, legs):
            earlier = layer
            layer = problem.cities_in(problem.anchor_of(self.beside(start, steps)))
            for city in layer:
                self._reach(city, earlier)
        self._reach(last, layer)
        return self.lengths[last]

    @compiled(inline=True)
    def _reach(self, city: int, earlier: Any) -> None:
        found = -1
        shortest = self.lengths[0]
        for other in earlier:
            length = self.lengths[nonnegative(other)] + self.leg(other, city)
            if found < 0 or length < shortest:
                found = other
                shortest = length
        self.lengths[nonnegative(city)] = shortest
        self.previous[nonnegative(city)] = found
