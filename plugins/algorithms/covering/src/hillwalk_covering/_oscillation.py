"""Tabu search with strategic oscillation: it uncovers rows and covers them again."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Random, Record, compiled
from hillwalk_covering._relaxation import Relaxation
from hillwalk_covers import Cover

_RELEASE, _ADD = 0, 1  # the value that a flip gives its column


class Oscillator(Record):
    """Flips columns of the working solution. It adds only columns of the relaxation's core.

    The size of a flip is the number of rows that it covers or uncovers, and at least 1. A composite
    move is one flip in the current direction, followed by opposite flips whose sizes add up to
    less. So each composite move makes progress in its direction.

    Attributes
    ----------
    per_row
        Whether columns are released by cost divided by size, and not by cost times size.
    now, tabu_until
        The clock, which counts composite moves, and the time until which each column is tabu.
    forced
        Whether each column is fixed to 1, and so is never released.
    candidates, count
        The first ``count`` entries are the columns that `_list_flips` last found.
    top_chance, random_chance
        The probabilities that a composite move begins with the top-ranked flip, and with a random
        one. Otherwise it begins with a random flip toward the best cover.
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
        """Release columns until ``depth`` rows are uncovered, then add columns until none is."""
        while self._composite(values, best, _RELEASE) and self.problem.uncovered < depth:
            pass
        while self._composite(values, best, _ADD) or self._expire_tabus(values):
            pass
        self.problem.trim(values)

    @compiled
    def _expire_tabus(self, values: Array) -> bool:
        """Advance the clock by one tenure, and return whether a column can then be added."""
        self.now += self.tenure
        return self._list_flips(values, _ADD) >= 0

    @compiled
    def _composite(self, values: Array, best: Array, direction: int) -> bool:
        """Make one composite move in a direction, and return whether one was possible."""
        column = self._list_flips(values, direction)
        if column < 0:
            return False
        left = self._flip(values, self._first_flip(column, best, direction), direction)
        column = self._list_flips(values, 1 - direction)
        while column >= 0 and self._size(column, 1 - direction) < left:
            left -= self._flip(values, column, 1 - direction)
            column = self._list_flips(values, 1 - direction)
        self.now += 1
        return True

    @compiled
    def _first_flip(self, top: int, best: Array, direction: int) -> int:
        """Choose among ``candidates`` the column that begins a composite move."""
        draw = self.rng.uniform()
        count = self.count
        if draw < self.top_chance:
            return top
        if draw >= self.top_chance + self.random_chance:  # keep only flips toward the best cover
            count = 0
            for column in self.candidates[: self.count]:
                self.candidates[count] = column
                count += int(best[column] == direction)
        return int(self.candidates[self.rng.below(count)]) if count > 0 else top

    @compiled
    def _flip(self, values: Array, column: int, direction: int) -> int:
        """Flip a column, make it tabu, and return the size of the flip."""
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
    def _list_flips(self, values: Array, direction: int) -> int:
        """Put the allowed flips in a direction in ``candidates``. Return the top one, or -1."""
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
        """Return minus the reduced cost over the uncovered rows, or -inf if it covers none."""
        rank = -self.problem.matrix.costs[column]
        useful = False
        for row in self.problem.matrix.column(column):
            if self.problem.counts[row] == 0:
                rank = rank + self.relaxation.multipliers[row]
                useful = True
        return float(rank) if useful else -np.inf

    @compiled
    def _rank_to_release(self, column: int) -> float:
        """Return a column's priority for release, or -inf if it is forced."""
        if self.forced[column]:
            return -np.inf
        cost = self.problem.matrix.costs[column]
        size = self._size(column, _RELEASE)
        return float(cost / size if self.per_row else cost * size)
