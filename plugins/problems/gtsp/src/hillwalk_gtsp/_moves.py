"""Moves that change the order of the clusters, beside those of the TSP."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import NO_MOVE, Move, Score, compiled, new_move
from hillwalk_gtsp._problem import Gtsp
from hillwalk_tsp import NearMoves

_LONGEST = 3


class _NearClusters(NearMoves):
    problem: Gtsp

    def setup(self) -> None:
        self.nearest = self.problem.nearest(self.neighbors)


class Reinsert(_NearClusters):
    """Move a cluster next to a near one, and visit it by the city that suits the new place best."""

    @compiled
    def width(self, anchor: int) -> int:
        return 2 * int(self.nearest.shape[1])

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        city = self.problem.city_of(anchor)
        left = self.beside(self.problem.city_of(self.nearest[anchor, index >> 1]), -(index & 1))
        return NO_MOVE if city in (left, self.beside(left, 1)) else new_move(city, left)

    @compiled
    def _best_city(self, move: Move) -> tuple[int, Any]:
        left, right = move.second, self.beside(move.second, 1)
        found = -1
        shortest = self.problem.barrier
        for city in self.problem.cities_in(self.problem.anchor_of(move.first)):
            length = self.leg(left, city) + self.leg(city, right)
            if found < 0 or length < shortest:
                found = city
                shortest = length
        return found, shortest - self.leg(left, right)

    @compiled
    def price(self, move: Move) -> Score:
        before = self.beside(move.first, -1)
        city = move.first
        after = self.beside(move.first, 1)
        saved = self.leg(before, city) + self.leg(city, after) - self.leg(before, after)
        return self.priced(self.problem.split(self._best_city(move)[1] - saved))

    @compiled
    def apply(self, move: Move) -> None:
        tour = self.problem.tour
        values = self.solution.values
        city = self._best_city(move)[0]
        tour.exchange(values, tour.positions[move.first], 1, tour.steps(move.first, move.second))
        self.problem.choose(values, city)

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        bridge = self.attribute(self.beside(move.first, -1), self.beside(move.first, 1))
        return bridge, self.attribute(move.second, move.first)

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        gap = self.attribute(move.second, self.beside(move.second, 1))
        return self.attribute(self.beside(move.first, -1), move.first), gap

    @compiled
    def wake(self, move: Move) -> None:
        for steps in range(-1, 2):
            self.rouse(self.beside(move.first, steps))
            self.rouse(self.beside(move.second, max(steps, 0)))


class SwapPaths(_NearClusters):
    """Let two paths of up to three cities change places, which replaces four legs."""

    def setup(self) -> None:
        super().setup()
        self.runs = np.ones((4, 3), np.int64)

    @compiled
    def width(self, anchor: int) -> int:
        return _LONGEST**2 * int(self.nearest.shape[1])

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        # The anchor's path goes behind the near city, in place of the path that is there.
        near, lengths = divmod(index, _LONGEST**2)
        one = self.problem.city_of(anchor)
        other = self.beside(self.problem.city_of(self.nearest[anchor, near]), 1)
        move = new_move(one, other, lengths)
        apart = self.problem.tour.steps(one, other)
        length, other_length = self._lengths(move)
        return move if length < apart < self.problem.size - other_length else NO_MOVE

    @compiled
    def _lengths(self, move: Move) -> tuple[int, int]:
        return move.third // _LONGEST + 1, move.third % _LONGEST + 1

    @compiled
    def _ends(self, first: int, length: int) -> tuple[int, int, int, int]:
        """Give a path's ends, between the cities before and after it."""
        last = self.beside(first, length - 1)
        return self.beside(first, -1), first, last, self.beside(last, 1)

    @compiled
    def _fitted(self, gap: tuple[int, int, int, int], path: tuple[int, int, int, int]) -> Any:
        return self.leg(gap[0], path[1]) + self.leg(path[2], gap[3])

    @compiled
    def price(self, move: Move) -> Score:
        length, other_length = self._lengths(move)
        one, other = self._ends(move.first, length), self._ends(move.second, other_length)
        added = self._fitted(one, other) + self._fitted(other, one)
        dropped = self._fitted(one, one) + self._fitted(other, other)
        return self.priced(self.problem.split(added - dropped))

    @compiled
    def apply(self, move: Move) -> None:
        tour = self.problem.tour
        length, other_length = self._lengths(move)
        apart = tour.steps(move.first, move.second)
        offsets = (0, length, apart, apart + other_length, self.problem.size)
        for path in range(4):
            self.runs[3 - path, 0] = tour.wrapped(tour.positions[move.first] + offsets[path])
            self.runs[3 - path, 1] = offsets[path + 1] - offsets[path]
        tour.rearrange(self.solution.values, self.runs, 4)

    @compiled
    def wake(self, move: Move) -> None:
        length, other_length = self._lengths(move)
        for city in self._ends(move.first, length) + self._ends(move.second, other_length):
            self.rouse(city)
