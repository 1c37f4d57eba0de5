"""Moves of a page within its block."""

from __future__ import annotations

import numpy as np

from hillwalk import NO_MOVE, Move, Score, compiled, new_move
from hillwalk_ranking._problem import Ranking
from hillwalk_toolkit import Listed

_MOST_DRAWS = 100


class Reinsert(Listed):
    """Move a page to another place in its list."""

    problem: Ranking

    @compiled
    def width(self, anchor: int) -> int:
        return int(self.problem.last[anchor] - self.problem.first[anchor] - 1)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        place = self.problem.first[anchor] + index
        return new_move(anchor, place + (place >= anchor))

    @compiled
    def price(self, move: Move) -> Score:
        delta = self.problem.insert_delta(self.solution.values, move.first, move.second)
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.insert(self.solution.values, move.first, move.second)

    def attributes(self) -> int:
        return self.problem.size

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        page = int(self.solution.values[move.first])
        return page, page

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return self.added(move)

    @compiled
    def wake(self, move: Move) -> None:
        for position in range(min(move.first, move.second), max(move.first, move.second) + 1):
            self.solution.awake.add(position)


class BestPlace(Reinsert):
    """Move a page to the best other place in its list, which one pass finds."""

    @compiled
    def width(self, anchor: int) -> int:
        return int(self.problem.last[anchor] - self.problem.first[anchor] > 1)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        problem = self.problem
        values = self.solution.values
        page = values[anchor]
        best = anchor
        highest = -np.inf
        for stop, step in ((problem.first[anchor] - 1, -1), (problem.last[anchor], 1)):
            gain = problem.gains[0] * 0
            for place in range(anchor + step, stop, step):
                gain -= step * problem.gain(page, values[place])
                if gain > highest:
                    best = place
                    highest = float(gain)
        return new_move(anchor, best)


class WeightedSwap(Reinsert):
    """Swap two adjacent pages, drawn by the whole objective that the swap leads to."""

    def setup(self) -> None:
        self.greatest_gain = float(self.problem.gains.max())

    @compiled
    def sample(self) -> Move:
        objective = -float(self.solution.score.cost)
        for _ in range(_MOST_DRAWS):  # by rejection
            anchor = self.rng.below(self.problem.size)
            if self.width(anchor) > 0:
                move = self.move_at(anchor, 0)
                weight = objective + self.problem.insert_delta(
                    self.solution.values, anchor, anchor + 1
                )
                if (
                    objective <= 0.0
                    or self.rng.uniform() * (objective + self.greatest_gain) < weight
                ):
                    return move
        return NO_MOVE

    @compiled
    def width(self, anchor: int) -> int:
        return int(anchor + 1 < self.problem.last[anchor])

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return new_move(anchor, anchor + 1)
