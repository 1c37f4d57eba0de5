"""Random moves that a descent cannot simply undo."""

from __future__ import annotations

import numpy as np

from hillwalk import NO_MOVE, Move, Score, compiled, new_move, parameter
from hillwalk_tsp._moves import TourMoves
from hillwalk_tsp._problem import Tsp

_WALKED_AMONG = 8


class SegmentSwap(TourMoves):
    """Exchange two adjacent paths without turning either: a kick that 2-opt cannot simply undo."""

    span: int = parameter(10_000, "The most cities in each path.", at_least=1)

    @compiled
    def sample(self) -> Move:
        longest = min(self.span, (self.problem.size - 1) // 2)
        if longest == 0:
            return NO_MOVE
        city = self.problem.city_of(self.rng.below(self.problem.size))
        return new_move(city, self._length(longest), self._length(longest))

    @compiled
    def _length(self, longest: int) -> int:
        """Draw a length on a log scale: most kicks are cheap, and a few reach past a cluster."""
        return min(longest, int((longest + 1.0) ** self.rng.uniform()))

    @compiled
    def _cities(self, move: Move) -> tuple[int, int, int, int, int, int]:
        """Give the cities on both sides of each of the three cuts."""
        first = move.first
        middle = move.second
        end = move.second + move.third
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
            self.rouse(city)


class DoubleBridge(TourMoves):
    """Cut four legs, and turn the paths A B C D into A D C B without reversing any.

    The first cut is at a random city, and the others where random walks from it end.
    """

    problem: Tsp
    walk: int = parameter(
        50, "The steps of a walk; 0 cuts anywhere in the tour.", at_least=0, at_most=10_000
    )

    def check(self) -> None:
        self.problem.require_plain("double-bridge")

    def setup(self) -> None:
        self.nearest, _ = self.problem.candidates(_WALKED_AMONG)
        self.runs = np.ones((4, 3), np.int64)

    @compiled
    def sample(self) -> Move:
        size = self.problem.size
        if size < 4:
            return NO_MOVE
        start = self.rng.below(size)
        one = self._far(start)
        two = self._far(start)
        three = self._far(start)
        low, high = min(one, two, three), max(one, two, three)
        middle = one + two + three - low - high
        # The paths begin at `start`, and at these three counts of steps after it.
        return new_move(start, low, middle, high) if 0 < low < middle < high else NO_MOVE

    @compiled
    def _far(self, start: int) -> int:
        city = start if self.walk else self.rng.below(self.problem.size)
        for _ in range(self.walk):
            city = self.nearest[city, self.rng.below(self.nearest.shape[1])]
        return self.problem.tour.steps(start, city)

    @compiled
    def _offset(self, move: Move, path: int) -> int:
        return (0, move.second, move.third, int(move.amount), self.problem.size)[path]

    @compiled
    def price(self, move: Move) -> Score:
        between = self.problem.distances.between
        change = self.problem.barrier * 0
        for path in range(4):
            last = self.beside(move.first, self._offset(move, path) - 1)
            change += between(last, self.beside(move.first, self._offset(move, (path + 2) % 4)))
            change -= between(last, self.beside(last, 1))
        return self.priced(self.problem.split(change))

    @compiled
    def apply(self, move: Move) -> None:
        tour = self.problem.tour
        for path in range(4):
            offset = self._offset(move, path)
            self.runs[3 - path, 0] = tour.wrapped(tour.positions[move.first] + offset)
            self.runs[3 - path, 1] = self._offset(move, path + 1) - offset
        tour.rearrange(self.solution.values, self.runs, 4)

    @compiled
    def wake(self, move: Move) -> None:
        for path in range(4):
            self.rouse(self.beside(move.first, self._offset(move, path) - 1))
            self.rouse(self.beside(move.first, self._offset(move, path)))
