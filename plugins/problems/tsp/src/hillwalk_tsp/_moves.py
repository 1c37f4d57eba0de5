"""Moves that replace a few legs of a tour. An anchor is a city, and a tabu attribute is a leg."""

from __future__ import annotations

from typing import Any

from hillwalk import NO_MOVE, InputError, Move, Neighborhood, Score, compiled, new_move, parameter
from hillwalk_tsp._problem import Tsp


class _TourMoves(Neighborhood):
    problem: Tsp

    @compiled
    def beside(self, city: int, steps: int) -> int:
        return self.problem.tour.beside(self.solution.values, city, steps)

    @compiled
    def priced(self, delta: Any) -> Score:
        return self.solution.change(delta, self.solution.score)

    def attributes(self) -> int:
        return self.problem.size**2

    @compiled
    def attribute(self, start: int, end: int) -> int:
        if self.problem.distances.symmetric and start > end:
            return end * self.problem.size + start
        return start * self.problem.size + end


class _NearMoves(_TourMoves):
    """Moves that join a city to one of its nearest, listed so that the nearer come first."""

    neighbors: int = parameter(8, "How many near cities each city tries.", at_least=1, at_most=200)

    @compiled
    def sample(self) -> Move:
        city = self.rng.below(self.problem.size)
        width = self.width(city)
        return self.move_at(city, self.rng.below(width)) if width else NO_MOVE


class TwoOpt(_NearMoves):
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
        other, side = self.nearest[anchor, index >> 1], 1 - 2 * (index & 1)
        adjacent = self.beside(anchor, side) == other or self.beside(other, side) == anchor
        return NO_MOVE if adjacent else new_move(anchor, other, side)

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
            self.solution.awake.add(city)


class OrOpt(_NearMoves):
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
        near, shape, behind = index // 10, index % 10 >> 1, index & 1
        length, ends = (shape + 3) >> 1, shape in (2, 4)
        turned = length > 1 and ends == (behind == 1)
        if length + 2 > self.problem.size or (turned and not self.problem.distances.symmetric):
            return NO_MOVE
        first = self.beside(anchor, 1 - length) if ends else anchor
        left = (
            self.predecessors[anchor, near]
            if behind
            else self.beside(self.successors[anchor, near], -1)
        )
        if self.problem.tour.wrapped(self.problem.tour.steps(first, left) + 1) <= length:
            return NO_MOVE  # the gap after `left` touches the path
        return new_move(first, left, -length if turned else length)

    @compiled
    def _cities(self, move: Move) -> tuple[int, int, int, int, int, int]:
        """Give the path's ends with the cities outside them, then the two around its new gap."""
        first, length, left = move.first, abs(move.third), move.second
        before, last = self.beside(first, -1), self.beside(first, length - 1)
        return before, first, last, self.beside(first, length), left, self.beside(left, 1)

    @compiled
    def price(self, move: Move) -> Score:
        cuts = self._cities(move)
        return self.priced(self.problem.exchange_delta(self.solution.values, cuts, move.third < 0))

    @compiled
    def apply(self, move: Move) -> None:
        tour, values, length = self.problem.tour, self.solution.values, abs(move.third)
        start, passed = tour.positions[move.first], tour.steps(move.first, move.second) + 1 - length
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
            self.solution.awake.add(city)


class DoubleBridge(_TourMoves):
    """Exchange two adjacent paths without turning either: a kick that 2-opt cannot simply undo."""

    span: int = parameter(10_000, "The most cities in each path.", at_least=1)

    @compiled
    def sample(self) -> Move:
        longest = min(self.span, (self.problem.size - 1) // 2)
        if longest == 0:
            return NO_MOVE
        return new_move(
            self.rng.below(self.problem.size), self._length(longest), self._length(longest)
        )

    @compiled
    def _length(self, longest: int) -> int:
        """Draw a length on a log scale: most kicks are cheap, and a few reach past a cluster."""
        return min(longest, int((longest + 1.0) ** self.rng.uniform()))

    @compiled
    def _cities(self, move: Move) -> tuple[int, int, int, int, int, int]:
        """Give the cities on both sides of each of the three cuts."""
        first, middle, end = move.first, move.second, move.second + move.third
        return (
            self.beside(first, -1),
            first,
            self.beside(first, middle - 1),
            self.beside(first, middle),
            self.beside(first, end - 1),
            self.beside(first, end),
        )

    @compiled
    def price(self, move: Move) -> Score:
        return self.priced(
            self.problem.exchange_delta(self.solution.values, self._cities(move), False)
        )

    @compiled
    def apply(self, move: Move) -> None:
        tour = self.problem.tour
        tour.exchange(self.solution.values, tour.positions[move.first], move.second, move.third)

    @compiled
    def wake(self, move: Move) -> None:
        for city in self._cities(move):
            self.solution.awake.add(city)
