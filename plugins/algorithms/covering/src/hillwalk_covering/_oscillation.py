"""Tabu search that crosses the border of feasibility, in composite flips."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Random, Record, compiled
from hillwalk_covering._relaxation import Relaxation
from hillwalk_covers import Cover

_RELEASE, _ADD = 0, 1  # the value that a flip gives its column


class Oscillator(Record):
    """Flips the columns of the working solution, adding only from the relaxation's core.

    A flip's size is the rows that it covers or uncovers, and at least 1. Each composite move undoes
    less than its first flip did, so each direction comes to an end.
    """

    def __init__(self, problem: Cover, relaxation: Relaxation, rng: Random, per_row: bool) -> None:
        self.problem = problem
        self.relaxation = relaxation
        self.rng = rng
        self.per_row = per_row
        self.tabu_until = np.zeros(problem.size, np.int64)
        self.forced = np.zeros(problem.size, bool)
        self.candidates = np.zeros(problem.size, np.int64)
        self.count = 0
        self.now = 0
        self.tenure = 1
        self.top_chance = self.random_chance = 0.0

    @compiled
    def excursion(self, values: Array, best: Array, depth: float) -> None:
        """Release until this many rows are uncovered, and add until none is."""
        while self._composite(values, best, _RELEASE) and self.problem.uncovered < depth:
            pass
        while self._composite(values, best, _ADD) or self._wait(values):
            pass
        self.problem.trim(values)

    @compiled
    def _wait(self, values: Array) -> bool:
        """Let every tabu expire, and say whether something can then be added."""
        self.now += self.tenure
        return self._list(values, _ADD) >= 0

    @compiled
    def _composite(self, values: Array, best: Array, direction: int) -> bool:
        column = self._list(values, direction)
        if column < 0:
            return False
        left = self._flip(values, self._first_flip(column, best, direction), direction)
        column = self._list(values, 1 - direction)
        while column >= 0 and self._size(column, 1 - direction) < left:
            left -= self._flip(values, column, 1 - direction)
            column = self._list(values, 1 - direction)
        self.now += 1
        return True

    @compiled
    def _first_flip(self, top: int, best: Array, direction: int) -> int:
        draw = self.rng.uniform()
        count = self.count
        if draw < self.top_chance:
            return top
        if draw >= self.top_chance + self.random_chance:  # toward the best cover
            count = 0
            for column in self.candidates[: self.count]:
                self.candidates[count] = column
                count += int(best[column] == direction)
        return int(self.candidates[self.rng.below(count)]) if count > 0 else top

    @compiled
    def _flip(self, values: Array, column: int, direction: int) -> int:
        size = self._size(column, direction)
        self.problem.change(values, column, direction)
        self.tabu_until[column] = self.now + self.tenure
        return size

    @compiled
    def _size(self, column: int, direction: int) -> int:
        size = 0
        for row in self.problem.matrix.column(column):
            size += int(self.problem.counts[row] == 1 - direction)
        return max(size, 1)

    @compiled
    def _list(self, values: Array, direction: int) -> int:
        """List the flips in a direction that are not tabu, and give the top one, or -1."""
        problem = self.problem
        core = self.relaxation.core
        adding = direction == _ADD
        self.count = 0
        top = -1
        highest = -np.inf
        for column in (
            core.source[: core.width] if adding else problem.chosen[: problem.chosen_count]
        ):
            if values[column] != direction and self.tabu_until[column] <= self.now:
                rank = self._rank_to_add(column) if adding else self._rank_to_release(column)
                if rank > -np.inf:
                    self.candidates[self.count] = column
                    self.count += 1
                if rank > highest:
                    top = column
                    highest = rank
        return top

    @compiled
    def _rank_to_add(self, column: int) -> float:
        rank = -self.problem.matrix.costs[column]
        useful = False
        for row in self.problem.matrix.column(column):
            if self.problem.counts[row] == 0:
                rank = rank + self.relaxation.multipliers[row]
                useful = True
        return float(rank) if useful else -np.inf

    @compiled
    def _rank_to_release(self, column: int) -> float:
        if self.forced[column]:
            return -np.inf
        cost = self.problem.matrix.costs[column]
        size = self._size(column, _RELEASE)
        return float(cost / size if self.per_row else cost * size)
