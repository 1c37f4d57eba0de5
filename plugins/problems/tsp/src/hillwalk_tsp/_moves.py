"""Moves that replace a few legs of a tour. A tabu attribute is a leg."""

from __future__ import annotations

from typing import Any

from hillwalk import NO_MOVE, InputError, Move, Neighborhood, Score, compiled, new_move, parameter
from hillwalk_toolkit import Listed
from hillwalk_tsp._touring import Touring


class TourMoves(Neighborhood):
    """The base class of neighborhoods on a cycle of cities. Their tabu attributes are legs."""

    __public__ = "problem"

    problem: Touring

    @compiled
    def beside(self, city: int, steps: int) -> int:
        return self.problem.tour.beside(self.solution.values, city, steps)

    @compiled
    def priced(self, delta: Any) -> Score:
        return self.solution.change(delta, self.solution.score)

    def attributes(self) -> int:
        return self.problem.size**2

    @compiled
    def leg(self, start: int, end: int) -> Any:
        return self.problem.distances.between(start, end)

    @compiled
    def rouse(self, city: int) -> None:
        self.solution.awake.add(self.problem.anchor_of(city))

    @compiled
    def attribute(self, start: int, end: int) -> int:
        start, end = self.problem.anchor_of(start), self.problem.anchor_of(end)
        if self.problem.distances.symmetric and start > end:
            return end * self.problem.size + start
        return start * self.problem.size + end

    @compiled
    def cost_of(self, attribute: int) -> float:
        start, end = divmod(attribute, self.problem.size)
        if start >= self.problem.size:  # not a leg, but an attribute that a subclass adds
            return 0.0
        return float(self.leg(self.problem.city_of(start), self.problem.city_of(end)))


class NearMoves(Listed, TourMoves):
    """The base class of moves that join a city to one of its nearest neighbors, nearest first."""

    __public__ = "neighbors"

    neighbors: int = parameter(
        8, "The length of each city's list of nearest neighbors.", at_least=1, at_most=200
    )


class TwoOpt(NearMoves):
    """Join a city to a near one by reversing the path between them. Symmetric distances only."""

    def check(self) -> None:
        if not self.problem.distances.symmetric:
            raise InputError(
                "two-opt prices a reversed path as if it were as long both ways, but this "
                'instance is asymmetric; "or-opt" fits, and so does the slower "reverse"'
            )

    def setup(self) -> None:
        self.nearest = self.problem.nearest(self.neighbors)

    @compiled
    def width(self, anchor: int) -> int:
        return 2 * int(self.nearest.shape[1])

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        # The two cities lose their legs on one side (`third`), and are joined.
        city = self.problem.city_of(anchor)
        side = 1 - 2 * (index & 1)
        other = self.problem.city_of(self.nearest[anchor, index >> 1])
        adjacent = self.beside(city, side) == other or self.beside(other, side) == city
        return NO_MOVE if adjacent else new_move(city, other, side)

    @compiled
    def _cities(self, move: Move) -> tuple[int, int, int, int]:
        return (
            move.first,
            self.beside(move.first, move.third),
            move.second,
            self.beside(move.second, move.third),
        )

    @compiled
    def price(self, move: Move) -> Score:
        one, by_one, other, by_other = self._cities(move)
        if move.third < 0:
            one, by_one, other, by_other = by_one, one, by_other, other
        return self.priced(
            self.problem.flip_delta(self.solution.values, one, by_one, other, by_other)
        )

    @compiled
    def apply(self, move: Move) -> None:
        one, by_one, other, by_other = self._cities(move)
        first, last = (by_one, other) if move.third > 0 else (one, by_other)
        self.problem.tour.flip(self.solution.values, first, last)

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        one, by_one, other, by_other = self._cities(move)
        return self.attribute(one, other), self.attribute(by_one, by_other)

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        one, by_one, other, by_other = self._cities(move)
        return self.attribute(one, by_one), self.attribute(other, by_other)

    @compiled
    def wake(self, move: Move) -> None:
        for city in self._cities(move):
            self.rouse(city)


class OrOpt(NearMoves):
    """Move a path of one to three cities so that one of its ends is next to a near city.

    The path may be turned round only if distances are symmetric.
    """

    def setup(self) -> None:
        self.successors = self.problem.nearest(self.neighbors)
        self.predecessors = self.problem.nearest(self.neighbors, inward=True)

    @compiled
    def width(self, anchor: int) -> int:
        return 10 * int(self.successors.shape[1])

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        # The anchor has five paths: itself, and those of 2 and 3 cities that it starts or ends.
        # Each can go before the near city or after it.
        near = index // 10
        shape = index % 10 >> 1
        behind = index & 1
        length = (shape + 3) >> 1
        ends = shape in (2, 4)
        turned = length > 1 and ends == (behind == 1)
        if length + 2 > self.problem.size or (turned and not self.problem.distances.symmetric):
            return NO_MOVE
        city = self.problem.city_of(anchor)
        first = self.beside(city, 1 - length) if ends else city
        left = (
            self.problem.city_of(self.predecessors[anchor, near])
            if behind
            else self.beside(self.problem.city_of(self.successors[anchor, near]), -1)
        )
        if self.problem.tour.wrapped(self.problem.tour.steps(first, left) + 1) <= length:
            return NO_MOVE  # the gap after `left` touches the path
        return new_move(first, left, -length if turned else length)

    @compiled
    def _cities(self, move: Move) -> tuple[int, int, int, int, int, int]:
        """Give the path's ends with the cities outside them, then the two around its new gap."""
        first = move.first
        length = abs(move.third)
        left = move.second
        before, last = self.beside(first, -1), self.beside(first, length - 1)
        return before, first, last, self.beside(first, length), left, self.beside(left, 1)

    @compiled
    def price(self, move: Move) -> Score:
        cuts = self._cities(move)
        return self.priced(self.problem.exchange_delta(self.solution.values, cuts, move.third < 0))

    @compiled
    def apply(self, move: Move) -> None:
        tour = self.problem.tour
        values = self.solution.values
        length = abs(move.third)
        start = tour.positions[move.first]
        passed = tour.steps(move.first, move.second) + 1 - length
        if move.third < 0:
            tour.reverse(values, start, length)
        tour.exchange(values, start, length, passed)

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        before, first, last, after, left, _ = self._cities(move)
        return self.attribute(before, after), self.attribute(
            left, first if move.third > 0 else last
        )

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        before, first, _, _, left, right = self._cities(move)
        return self.attribute(before, first), self.attribute(left, right)

    @compiled
    def wake(self, move: Move) -> None:
        for city in self._cities(move):
            self.rouse(city)
