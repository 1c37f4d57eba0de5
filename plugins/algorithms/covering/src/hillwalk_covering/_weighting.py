"""Row weighting local search: the weight of a row rises while it stays uncovered."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import Record, Search, compiled, parameter
from hillwalk_covers import Cover, Matrix

_LEAST_COST = 1e-12  # stands in for a cost of 0 in a division


class IndexSet(Record):
    """A set of integers below ``size``, with insertion and removal in constant time.

    The members are ``items[:count]``, in no order, and ``places[item]`` is a member's index there.
    """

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


class WeightedCover(Record):
    """A selection of a core's columns, with row weights and incrementally updated column scores.

    Attributes
    ----------
    weights, counts
        For each row, its weight and the number of chosen columns that cover it.
    owners
        For each row, the sum of the indices of those columns. If its count is 1, this is the
        column.
    scores
        For each column, the weight that flipping it would uncover or cover. For a chosen column,
        that is the weight of the rows that only it covers. For another, it is the weight of its
        uncovered rows.
    chosen, is_chosen, cost
        The chosen columns as a set and as a mask, and their total cost.
    uncovered
        The rows that no chosen column covers, among those that have a column in the core.
    """

    __stored_as__: ClassVar = {"scores": "stakes", "inverse_costs": "cheapness"}

    def __init__(self, core: Matrix) -> None:
        height = core.height
        width = len(core.costs)
        self.core = core
        self.cost = 0.0
        self.weights = np.zeros(height, np.int64)
        self.counts = np.zeros(height, np.int64)
        self.owners = np.zeros(height, np.int64)
        self.scores = np.zeros(width, np.int64)
        self.inverse_costs = np.zeros(width)
        self.is_chosen = np.zeros(width, np.bool_)
        self.chosen = IndexSet(width)
        self.uncovered = IndexSet(height)

    @compiled
    def clear(self) -> None:
        """Empty the selection, and compute the scores from ``weights``, which must be set."""
        core = self.core
        self.cost = 0.0
        self.chosen.count = 0
        self.uncovered.count = 0
        for column in range(core.width):
            self.scores[column] = 0
            self.is_chosen[column] = False
            self.inverse_costs[column] = 1.0 / max(core.costs[column], _LEAST_COST)
        for row in range(core.height):
            self.counts[row] = self.owners[row] = 0
            if len(core.row(row)) > 0:
                self.uncovered.add(row)
                self._add_to_scores(row, self.weights[row])

    @compiled(inline=True)
    def _add_to_scores(self, row: int, amount: int) -> None:
        for column in self.core.row(row):
            self.scores[column] += amount

    @compiled
    def add(self, column: int) -> None:
        """Choose a column. It keeps its score, since dropping it would uncover the same rows."""
        score = self.scores[column]
        for row in self.core.column(column):
            if self.counts[row] == 0:
                self.uncovered.remove(row)
                self._add_to_scores(row, -self.weights[row])
            elif self.counts[row] == 1:
                self.scores[self.owners[row]] -= self.weights[row]
            self.counts[row] += 1
            self.owners[row] += column
        self.scores[column] = score
        self.is_chosen[column] = True
        self.chosen.add(column)
        self.cost += self.core.costs[column]

    @compiled
    def remove(self, column: int) -> None:
        """Drop a column. It keeps its score, since adding it would cover the same rows."""
        score = self.scores[column]
        for row in self.core.column(column):
            self.counts[row] -= 1
            self.owners[row] -= column
            if self.counts[row] == 0:
                self.uncovered.add(row)
                self._add_to_scores(row, self.weights[row])
            elif self.counts[row] == 1:
                self.scores[self.owners[row]] += self.weights[row]
        self.scores[column] = score
        self.is_chosen[column] = False
        self.chosen.remove(column)
        self.cost -= self.core.costs[column]

    @compiled
    def raise_uncovered(self) -> None:
        """Add 1 to the weight of each uncovered row."""
        for row in self.uncovered.items[: self.uncovered.count]:
            self.weights[row] += 1
            self._add_to_scores(row, 1)

    @compiled
    def value(self, column: int) -> float:
        """Return a column's score per unit of cost."""
        return float(self.scores[column] * self.inverse_costs[column])


class RowWeighting(Search):
    """Search for a cheaper cover, guided by weights that rise on the rows left uncovered.

    The selection always costs less than the best cover, so it leaves rows uncovered until a better
    cover is found. An iteration draws an uncovered row, and adds its column that covers the most
    uncovered weight per unit of cost. It then drops the columns that lose the least weight per unit
    of cost until the selection is cheap enough, and adds 1 to the weight of each uncovered row.

    It changes only the columns of the problem's core, which an outer search such as ``dive`` can
    narrow. After Gao and others (2015).
    """

    problem: Cover
    patience: float = parameter(
        0.0,
        "End the search after this many iterations per chosen column without a cheaper cover; 0 "
        "never does.",
        at_least=0,
        at_most=1e9,
    )
    guidance: float = parameter(
        50.0,
        "A row's first weight is 1 + guidance * its Lagrangian multiplier / the mean multiplier, "
        "or 1 if there are no multipliers.",
        at_least=0,
        at_most=1e9,
    )
    tenure: int = parameter(
        5, "A dropped column is tabu for a random number of iterations, up to this.", at_least=1
    )
    sample: int = parameter(
        100, "The most columns that are compared to choose one to drop.", at_least=1
    )

    def check(self) -> None:
        self.converges = self.patience > 0

    def setup(self) -> None:
        whole = self.problem.matrix
        self.cover = WeightedCover(Matrix(whole.height, whole.width, len(whole.rows)))
        self.open_rows = np.zeros(whole.height, np.bool_)
        # The iteration at which each column of the core was last added or dropped.
        self.changed_at = np.zeros(whole.width, np.int64)
        self.limit_cost = 0.0  # the selection must cost less than this
        self.give_up_at = 0  # the iteration at which the patience runs out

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
        self._reset_patience()
        self._drop_to_limit(-1)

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
        """Set the first row weights from the problem's Lagrangian multipliers."""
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
    def _reset_patience(self) -> None:
        self.give_up_at = self.iterations + int(self.patience * self.cover.chosen.count) + 1

    @compiled
    def step(self) -> None:
        cover = self.cover
        if cover.uncovered.count > 0:
            added = self._best_to_add(cover.uncovered.items[self.rng.below(cover.uncovered.count)])
            cover.add(added)
            self.changed_at[added] = self.iterations
            self._drop_to_limit(added)
            cover.raise_uncovered()
        if cover.uncovered.count == 0:
            self._publish()
        self.iterations += 1
        self.solution.evaluations += 1
        if self.limit_cost <= 0.0 or (self.patience > 0.0 and self.iterations >= self.give_up_at):
            self.converged = True

    @compiled
    def _best_to_add(self, row: int) -> int:
        """Return a row's column of the highest value, preferring those that are not tabu.

        A tie goes to the column that has been unchanged the longest.
        """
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
    def _drop_to_limit(self, spared: int) -> None:
        """Drop columns until the cost is below the limit. ``spared`` goes last; -1 spares none."""
        cover = self.cover
        while cover.chosen.count > 0 and cover.cost >= self.limit_cost * (1.0 - 1e-12):
            column = self._best_to_drop(spared)
            cover.remove(column)
            self.changed_at[column] = self.iterations

    @compiled
    def _best_to_drop(self, spared: int) -> int:
        """Return the column of the lowest value among up to ``sample`` chosen ones.

        A tie goes to the column that has been unchanged the longest. The result is ``spared`` only
        if no other column was compared.
        """
        cover = self.cover
        changed_at = self.changed_at
        count = self.cover.chosen.count
        place = self.rng.below(count) if count > self.sample else 0
        best = spared
        lowest = np.inf
        for _ in range(min(count, self.sample)):
            column = cover.chosen.items[place]
            place = place + 1 if place + 1 < count else 0
            value = cover.value(column)
            older = value == lowest and changed_at[column] < changed_at[best]
            if (value < lowest or older) and column != spared:
                best = column
                lowest = value
        return best

    @compiled
    def _publish(self) -> None:
        """Copy a complete cover to the working solution, and lower the limit to its cost."""
        cover = self.cover
        problem = self.problem
        values = self.solution.values
        for column in range(cover.core.width):
            problem.change(values, cover.core.source[column], int(cover.is_chosen[column]))
        self.solution.score = problem.conclude(values)
        self.record()
        self.limit_cost = cover.cost
        self._reset_patience()
        self._drop_to_limit(-1)
