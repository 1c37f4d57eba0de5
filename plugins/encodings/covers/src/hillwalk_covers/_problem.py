"""The base of covering problems."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Description, InputError, compiled, copy_values, quote
from hillwalk_bits import Bits
from hillwalk_components import Components
from hillwalk_covers import _picture
from hillwalk_covers._description import Coverage
from hillwalk_covers._matrix import Matrix
from hillwalk_toolkit import Journal

_EPSILON = 1e-12


class Cover(Bits, Components):
    """Choose columns of a 0-1 matrix that cover every row, at the least cost.

    Call `take` when reading the instance. Each uncovered row is one unit of violation.

    As a component, a column scores its ``merit`` times the total ``worth`` of the rows that it
    alone would cover. By default a column's merit is 1 over its cost and each row is worth 1, so
    the score is the number of such rows per unit of cost. A row's worth must be above 0.

    Attributes
    ----------
    core, core_size
        The first ``core_size`` entries of ``core`` are the columns that covering searches may add
        or drop. A search can `narrow` them for the search that is nested in it.
    multipliers
        The Lagrange multiplier of each row, or zeros until a search has computed them.
    proved
        A lower bound on the total cost of the columns in any cover, or 0.
    cost_unit
        The unit of the costs, if the instance states one.
    row_sizes
        If duplicate rows have been removed, how many of the user's rows each row stands for. This
        serves only to describe solutions.
    """

    __public__ = """
        core core_size multipliers proved take narrow widen rounded_up surcharge hear_change
        appeal worth_of cover_counts cost_unit row_sizes
    """

    column_word = "column"
    row_word = "row"
    cost_unit = ""
    row_sizes: Array | None = None

    python_only = frozenset({"cost_unit", "row_sizes"})
    __stored_as__: ClassVar = {"cost_unit": None, "row_sizes": None}

    def take(
        self,
        matrix: Matrix,
        costs: Array,
        labels: Sequence[str] | None = None,
        row_labels: Sequence[str] | None = None,
    ) -> None:
        """Store an instance.

        Parameters
        ----------
        matrix
            The rows that each column covers.
        costs
            The cost of each column, at least 0. Integer costs give an integer objective.
        labels, row_labels
            The names of the columns and of the rows. By default they are numbered from 1.

        Raises
        ------
        InputError
            If the sum of the costs is too large to be computed exactly.
        """
        if costs.sum(dtype=float) > (2**53 if costs.dtype.kind == "i" else 1e100):
            raise InputError("the costs add up to too much to be exact; use a larger unit")
        self.matrix = matrix
        self.costs = costs
        self.size = len(costs)
        self.labels = labels
        self.row_labels = row_labels

    def setup(self) -> None:
        height = self.matrix.height
        self.reserve(self.size)
        self.merit = 1.0 / np.maximum(self.matrix.costs, _EPSILON)
        self.worth = np.ones(height)
        # Scratch for `additions` and `cost_and_uncovered`. Both are all zero between calls.
        self.gains = np.zeros(self.size)
        self.seen = np.zeros(height, np.bool_)
        # The first `chosen_count` entries of `chosen` are the chosen columns, and `places[column]`
        # is a column's index among them.
        self.chosen = np.zeros(self.size, np.int64)
        self.places = np.zeros(self.size, np.int64)
        self.chosen_count = 0
        self.counts = np.zeros(height, np.int64)  # how many chosen columns cover each row
        self.uncovered = height  # the number of rows whose count is 0
        self.total = self.costs[:0].sum().item()  # the chosen columns' cost, in the costs' type
        self.journal = Journal(self.size)
        self.coverable = np.diff(self.matrix.row_starts) > 0
        self.core = np.arange(self.size)
        self.core_size = self.size
        # The cost of every cover is a multiple of `unit`, which is 0 if the costs are floats.
        self.unit = int(np.gcd.reduce(self.costs)) if self.costs.dtype.kind == "i" else 0
        self.multipliers = np.zeros(height)
        self.proved = 0.0

    def defaults(self) -> dict[str, Any]:
        start = {"use": "components:greedy", "focused": True, "trim": True}
        return super().defaults() | {"construction": start, "steps": "components:by-component"}

    def narrow(self, columns: Array) -> None:
        """Restrict the core to ``columns``, an array of column indices."""
        self.core[: len(columns)] = columns
        self.core_size = len(columns)

    def widen(self) -> None:
        """Undo `narrow`, so that the core has all columns again."""
        self.core[:] = np.arange(self.size)
        self.core_size = self.size

    def rounded_up(self, bound: Any) -> Any:
        """Round a lower ``bound`` up to a multiple of the costs' greatest common divisor.

        A small tolerance allows for rounding error in the bound, which may also be an array. If the
        costs are floats, the bound is returned unchanged.
        """
        unit = self.unit
        return unit * np.ceil(bound / unit * (1 - 1e-11) - 1e-7) if unit else bound

    def bound(self) -> float | None:
        bound: float = self.costs.dtype.type(self.rounded_up(self.proved)).item()
        return bound if self.proved > 0 else None

    # The objective.

    @compiled
    def evaluate(self, values: Array) -> Any:
        return self.cost_and_uncovered(values)

    @compiled
    def cost_and_uncovered(self, values: Array) -> tuple[Any, int]:
        """Return the cost of the chosen columns and the number of uncovered rows, from scratch."""
        cost = self.costs[0] * 0
        uncovered = 0
        for column in range(self.size):
            if values[column]:
                cost += self.costs[column]
                for row in self.matrix.column(column):
                    self.seen[row] = True
        for row in range(len(self.seen)):
            uncovered += int(not self.seen[row])
            self.seen[row] = False
        return cost, uncovered

    @compiled
    def surcharge(self, column: int, sign: int) -> Any:
        """Return the part of the objective that is not column costs. By default it is 0.

        The result is the whole term after a hypothetical change, and is never negative. A problem
        that overrides this method must also add the term in `evaluate`.

        Parameters
        ----------
        column
            The column to add or drop.
        sign
            1 to add the column, -1 to drop it, or 0 for the solution as it is.
        """
        return 0

    @compiled
    def hear_change(self, column: int, sign: int) -> None:
        """Update the caches of `surcharge` after a column has been added or dropped.

        Parameters
        ----------
        column
            The column.
        sign
            1 if it was added, or -1 if it was dropped.
        """

    @compiled
    def change_delta(self, values: Array, index: int, value: Any) -> Any:
        sign = value - values[index]
        # Adding a column covers its rows with count 0, and dropping it uncovers those with count 1.
        # In both cases that count equals the column's current bit.
        rows = 0
        for row in self.matrix.column(index):
            rows += int(self.counts[row] == values[index])
        surcharge = self.surcharge(index, sign) - self.surcharge(index, 0)
        return sign * self.costs[index] + surcharge, -sign * rows

    @compiled
    def conclude(self, values: Array) -> Any:
        return self.scored((self.total + self.surcharge(0, 0), self.uncovered))

    # The caches: the chosen columns, their cost, and how often each row is covered.

    @compiled
    def change(self, values: Array, index: int, value: Any) -> None:
        if values[index] != value:
            values[index] = value
            self._count_column(index, 2 * value - 1)
            self.journal.note(index)

    @compiled
    def _count_column(self, column: int, sign: int) -> None:
        """Account for a column that has been added (``sign`` 1) or dropped (-1)."""
        for row in self.matrix.column(column):
            self.uncovered -= int(self.counts[row] == 0)
            self.counts[row] += sign
            self.uncovered += int(self.counts[row] == 0)
        self.total += sign * self.costs[column]
        self.chosen_count += sign
        if sign > 0:
            self._put(column, self.chosen_count - 1)
        else:  # the last chosen column fills the gap
            self._put(self.chosen[self.chosen_count], self.places[column])
        self.hear_change(column, sign)

    @compiled
    def _put(self, column: int, place: int) -> None:
        self.chosen[place] = column
        self.places[column] = place

    @compiled
    def track(self, values: Array) -> None:
        while self.chosen_count > 0:
            self._count_column(self.chosen[self.chosen_count - 1], -1)
        self.total -= self.total  # clears any rounding error, and keeps the type
        for column in range(self.size):
            if values[column]:
                self._count_column(column, 1)
        self.journal.forget()

    @compiled
    def copy_changes(self, values: Array, kept: Array, since: int) -> int:
        return self.journal.copy(values, kept, since)

    @compiled
    def undo_changes(self, values: Array, kept: Array, since: int) -> int:
        if self.journal.reaches(since):
            for index in range(since, self.journal.count):
                self.change(values, self.journal.entry(index), kept[self.journal.entry(index)])
        else:
            copy_values(kept, values)
            self.track(values)
        return self.journal.mark()

    # Columns as components.

    def component_count(self) -> int:
        return self.size

    @compiled
    def most_additions(self) -> int:
        return min(self.size, self.matrix.height)

    @compiled
    def appeal(self, column: int, worth: float, sign: int) -> float:
        """Return a column's score as a component. Higher is better.

        Parameters
        ----------
        column
            The column.
        worth
            The total worth of the rows that would be uncovered without it.
        sign
            1 if the column is a candidate to add, or -1 if it is in the solution. The default score
            does not depend on it.
        """
        return float(max(worth, _EPSILON) * self.merit[column])

    @compiled
    def worth_of(self, column: int, count: int) -> float:
        """Return the total worth of those rows of a column that have a given cover count.

        Parameters
        ----------
        column
            The column.
        count
            The number of chosen columns that cover a row. 0 selects the rows that adding the column
            would cover. 1 selects those that dropping a chosen column would uncover.
        """
        worth = 0.0
        for row in self.matrix.column(column):
            worth += self.worth[row] * (self.counts[row] == count)
        return worth

    @compiled
    def clear(self, values: Array) -> None:
        for column in range(self.size):
            values[column] = 0
        self.track(values)

    @compiled
    def add(self, values: Array, component: int) -> None:
        self.change(values, component, 1)

    @compiled
    def remove(self, values: Array, component: int) -> None:
        self.change(values, component, 0)

    @compiled
    def additions(self, values: Array, focused: bool) -> int:
        count = self._list_for_rarest() if focused else self._list_for_all()
        for index in range(count):
            self.scores[index] = self.appeal(self.listed[index], self.gains[self.listed[index]], 1)
            self.gains[self.listed[index]] = 0.0
        return count

    @compiled
    def _list_for_all(self) -> int:
        """List the columns that cover any uncovered row, and put their worth in ``gains``."""
        count = 0
        for row in range(self.matrix.height if self.uncovered else 0):
            if self.counts[row] == 0:
                for column in self.matrix.row(row):
                    if self.gains[column] == 0.0:  # not listed yet, since a row's worth is above 0
                        self.listed[count] = column
                        count += 1
                    self.gains[column] += self.worth[row]
        return count

    @compiled
    def _list_for_rarest(self) -> int:
        """List the columns of the uncovered row that has the fewest, and fill in ``gains``."""
        rarest = 0
        fewest = 0
        for row in range(self.matrix.height if self.uncovered else 0):
            if self.counts[row] == 0 and self.coverable[row]:
                length = len(self.matrix.row(row))
                if fewest == 0 or length < fewest:
                    rarest = row
                    fewest = length
        for index in range(fewest):
            column = int(self.matrix.row(rarest)[index])
            self.listed[index] = column
            self.gains[column] = self.worth_of(column, 0)
        return fewest

    @compiled
    def members(self, values: Array) -> int:
        self._sort_chosen()
        for index in range(self.chosen_count):
            column = self.listed[index] = self.chosen[index]
            self.scores[index] = self.appeal(column, self.worth_of(column, 1), -1)
        return self.chosen_count

    @compiled
    def _sort_chosen(self) -> None:
        """Sort ``chosen``, so that the list of members depends on the solution alone.

        Insertion sort is fast here, because few columns have moved since the last call.
        """
        for index in range(1, self.chosen_count):
            column = self.chosen[index]
            place = index
            while place > 0 and self.chosen[place - 1] > column:
                self._put(self.chosen[place - 1], place)
                place -= 1
            if place < index:
                self._put(column, place)

    @compiled
    def trim(self, values: Array) -> None:
        # List the redundant columns, and drop them by falling cost. Each is tested again at its
        # turn, because an earlier drop may have made it necessary.
        count = 0
        for column in self.chosen[: self.chosen_count]:
            self.listed[count] = column
            count += int(self.worth_of(column, 1) == 0.0)
        while count > 0:
            column = self._pop_costliest(count)
            count -= 1
            if self.worth_of(column, 1) == 0.0:
                self.remove(values, column)

    @compiled
    def _pop_costliest(self, count: int) -> int:
        """Remove and return the costliest of the first ``count`` listed columns."""
        listed = self.listed
        costs = self.costs
        costliest = 0
        for index in range(1, count):
            if (costs[listed[index]], listed[index]) > (
                costs[listed[costliest]],
                listed[costliest],
            ):
                costliest = index
        column = listed[costliest]
        listed[costliest] = listed[count - 1]
        return int(column)

    # Solutions as users see them.

    def export(self, values: Array) -> Any:
        columns = np.flatnonzero(values).tolist()
        return [self.labels[column] if self.labels else column + 1 for column in columns]

    def validate(self, values: Array) -> None:
        Bits.parse(self, values)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        word = self.column_word
        if not isinstance(solution, list | tuple):
            raise InputError(f"expected a list of {word}s, got {quote(solution)}")
        labels = self.labels or map(str, range(1, self.size + 1))
        columns = dict(zip(labels, range(self.size), strict=True))
        values = self.blank()
        for label in solution:
            column = columns.get(str(label))
            if column is None or values[column]:
                fault = "is not in the instance" if column is None else "appears twice"
                raise InputError(f"{word} {quote(label)} {fault}")
            values[column] = 1
        return values

    def cover_counts(self, values: Array) -> Array:
        """Return, for each row, how many of the columns chosen in ``values`` cover it."""
        rows, _ = self.matrix.entries(np.flatnonzero(values))
        return np.bincount(rows, minlength=self.matrix.height)

    def explain(self, values: Array) -> list[str]:
        return Coverage(self, values).breaches()

    def describe_solution(self, values: Array) -> Description:
        """Describe a cover by two tables: the chosen columns, and the rows with what covers them.

        The rules are the cost of the columns and the coverage. Neither table is editable.
        """
        return Coverage(self, values).description()

    def plot(self, values: Array, axes: Any) -> None:
        _picture.draw(Coverage(self, values), self.column_word, self.row_word, axes)
