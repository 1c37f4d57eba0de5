"""Local search under weights that rise on the rows that stay uncovered."""

from __future__ import annotations

import numpy as np

from hillwalk import Record, Search, compiled, parameter
from hillwalk_covers import Cover, Matrix

_FREE = 1e-12


class Bag(Record):
    """A set of small numbers, as the first ``count`` of ``items``."""

    def __init__(self, size: int) -> None:
        self.items = np.zeros(size, np.int64)
        self.places = np.zeros(size, np.int64)
        self.count = 0

    @compiled
    def add(self, item: int) -> None:
        self.items[self.count] = item
        self.places[item] = self.count
        self.count += 1

    @compiled
    def remove(self, item: int) -> None:
        self.count -= 1
        last = self.items[self.count]
        place = self.places[item]
        self.items[place] = last
        self.places[last] = place


class Weighted(Record):
    """Some columns of a core, and each column's stake.

    A chosen column's stake is the weight of the rows that only it covers; another's, that of its
    uncovered rows. ``owners`` adds up a row's chosen columns, so it names a sole one.
    """

    def __init__(self, core: Matrix) -> None:
        height = core.height
        width = len(core.costs)
        self.core = core
        self.cost = 0.0
        self.weights, self.counts, self.owners = np.zeros((3, height), np.int64)
        self.stakes = np.zeros(width, np.int64)
        self.cheapness = np.zeros(width)
        self.is_chosen = np.zeros(width, np.bool_)
        self.chosen = Bag(width)
        self.uncovered = Bag(height)

    @compiled
    def clear(self) -> None:
        """Choose nothing. The weights must be set."""
        core = self.core
        self.cost = 0.0
        self.chosen.count = 0
        self.uncovered.count = 0
        for column in range(core.width):
            self.stakes[column] = 0
            self.is_chosen[column] = False
            self.cheapness[column] = 1.0 / max(core.costs[column], _FREE)
        for row in range(core.height):
            self.counts[row] = self.owners[row] = 0
            if len(core.row(row)) > 0:
                self.uncovered.add(row)
                self._shift(row, self.weights[row])

    @compiled(inline=True)
    def _shift(self, row: int, amount: int) -> None:
        for column in self.core.row(row):
            self.stakes[column] += amount

    @compiled
    def add(self, column: int) -> None:
        stake = self.stakes[column]
        for row in self.core.column(column):
            if self.counts[row] == 0:
                self.uncovered.remove(row)
                self._shift(row, -self.weights[row])
            elif self.counts[row] == 1:
                self.stakes[self.owners[row]] -= self.weights[row]
            self.counts[row] += 1
            self.owners[row] += column
        self.stakes[column] = stake
        self.is_chosen[column] = True
        self.chosen.add(column)
        self.cost += self.core.costs[column]

    @compiled
    def remove(self, column: int) -> None:
        stake = self.stakes[column]
        for row in self.core.column(column):
            self.counts[row] -= 1
            self.owners[row] -= column
            if self.counts[row] == 0:
                self.uncovered.add(row)
                self._shift(row, self.weights[row])
            elif self.counts[row] == 1:
                self.stakes[self.owners[row]] += self.weights[row]
        self.stakes[column] = stake
        self.is_chosen[column] = False
        self.chosen.remove(column)
        self.cost -= self.core.costs[column]

    @compiled
    def raise_uncovered(self) -> None:
        for row in self.uncovered.items[: self.uncovered.count]:
            self.weights[row] += 1
            self._shift(row, 1)

    @compiled
    def value(self, column: int) -> float:
        return float(self.stakes[column] * self.cheapness[column])


class RowWeighting(Search):
    """Stay cheaper than the best cover, and raise the weights of uncovered rows until none is left.

    An iteration adds the best column for a random uncovered row, and drops those that cover the
    least weight for their cost. It keeps to the problem's core. After Gao and others (2015).
    """

    problem: Cover
    patience: float = parameter(
        0.0,
        "End after this many iterations per chosen column with no cheaper cover; 0 never does.",
        at_least=0,
        at_most=1e9,
    )
    guidance: float = parameter(
        50.0, "The mean first weight, shared out as the multipliers are.", at_least=0, at_most=1e9
    )
    tenure: int = parameter(5, "A dropped column stays out for up to this long.", at_least=1)
    sample: int = parameter(100, "The most columns weighed for a drop.", at_least=1)

    def check(self) -> None:
        self.converges = self.patience > 0

    def setup(self) -> None:
        whole = self.problem.matrix
        self.cover = Weighted(Matrix(whole.height, whole.width, len(whole.rows)))
        self.open_rows = np.zeros(whole.height, np.bool_)
        self.changed_at = np.zeros(whole.width, np.int64)
        self.limit_cost = 0.0
        self.give_up_at = 0

    @compiled
    def start(self) -> None:
        problem = self.problem
        cover = self.cover
        values = self.solution.values
        self._open_rows()
        cover.core.restrict(problem.matrix, problem.core[: problem.core_size], self.open_rows)
        self._weigh_rows()
        cover.clear()
        for column in range(cover.core.width):
            self.changed_at[column] = -self.tenure - 1
            if values[cover.core.source[column]]:
                cover.add(column)
        self.limit_cost = cover.cost if cover.uncovered.count == 0 else np.inf
        self._wait_anew()
        self._make_room(-1)

    @compiled
    def _open_rows(self) -> None:
        """Open the rows that no chosen column outside the core covers."""
        problem = self.problem
        left = self.cover.counts
        for row in range(len(left)):
            left[row] = problem.counts[row]
        for column in problem.core[: problem.core_size]:
            if self.solution.values[column]:
                for row in problem.matrix.column(column):
                    left[row] -= 1
        for row in range(len(left)):
            self.open_rows[row] = left[row] == 0

    @compiled
    def _weigh_rows(self) -> None:
        multipliers = self.problem.multipliers
        total = 0.0
        count = 0
        for row in range(len(multipliers)):
            total += multipliers[row] * self.open_rows[row]
            count += int(self.open_rows[row])
        scale = self.guidance * count / total if total > 0.0 else 0.0
        for row in range(len(multipliers)):
            self.cover.weights[row] = 1 + int(scale * multipliers[row] * self.open_rows[row])

    @compiled
    def _wait_anew(self) -> None:
        self.give_up_at = self.iterations + int(self.patience * self.cover.chosen.count) + 1

    @compiled
    def step(self) -> None:
        cover = self.cover
        if cover.uncovered.count > 0:
            added = self._best_for(cover.uncovered.items[self.rng.below(cover.uncovered.count)])
            cover.add(added)
            self.changed_at[added] = self.iterations
            self._make_room(added)
            cover.raise_uncovered()
        if cover.uncovered.count == 0:
            self._publish()
        self.iterations += 1
        self.solution.evaluations += 1
        if self.limit_cost <= 0.0 or (self.patience > 0.0 and self.iterations >= self.give_up_at):
            self.converged = True

    @compiled
    def _best_for(self, row: int) -> int:
        """Give the row's column of the highest value that is not tabu; of equals, the oldest."""
        cover = self.cover
        changed_at = self.changed_at
        recent = self.iterations - 1 - self.rng.below(self.tenure)
        best = 0
        highest = -2.0
        for column in cover.core.row(row):
            value = cover.value(column) if changed_at[column] < recent else -1.0
            if value > highest or (value == highest and changed_at[column] < changed_at[best]):
                best = int(column)
                highest = value
        return best

    @compiled
    def _make_room(self, spared: int) -> None:
        cover = self.cover
        while cover.chosen.count > 0 and cover.cost >= self.limit_cost * (1.0 - 1e-12):
            column = self._weakest(spared)
            cover.remove(column)
            self.changed_at[column] = self.iterations

    @compiled
    def _weakest(self, spared: int) -> int:
        cover = self.cover
        changed_at = self.changed_at
        count = self.cover.chosen.count
        place = self.rng.below(count) if count > self.sample else 0
        weakest = spared
        lowest = np.inf
        for _ in range(min(count, self.sample)):
            column = cover.chosen.items[place]
            place = place + 1 if place + 1 < count else 0
            value = cover.value(column)
            older = value == lowest and changed_at[column] < changed_at[weakest]
            if (value < lowest or older) and column != spared:
                weakest = column
                lowest = value
        return weakest

    @compiled
    def _publish(self) -> None:
        """Make a cheaper cover the working solution, and look for one that is cheaper still."""
        cover = self.cover
        problem = self.problem
        values = self.solution.values
        for column in range(cover.core.width):
            problem.change(values, cover.core.source[column], int(cover.is_chosen[column]))
        self.solution.score = problem.conclude(values)
        self.record()
        self.limit_cost = cover.cost
        self._wait_anew()
        self._make_room(-1)
