"""The base of covering problems."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, InputError, compiled, copy_values, quote
from hillwalk_bits import Bits
from hillwalk_components import Components
from hillwalk_covers import _picture
from hillwalk_covers._matrix import Matrix
from hillwalk_toolkit import Journal

_NEARLY_NOTHING = 1e-12


class Cover(Bits, Components):
    """Choose columns so that each row is in one, at the least cost. Call `take` when reading.

    A column's score as a component is its ``merit`` times the ``worth`` of the rows that it alone
    would cover. By default that is their number over its cost.

    Attributes
    ----------
    core, core_size
        The columns that covering searches may add or drop. A search can narrow them for the one
        nested in it.
    multipliers
        What each row is worth to the Lagrangian relaxation, or zeros.
    proved
        A lower bound on the costs of a cover, or 0.
    """

    __public__ = """
        core core_size multipliers proved take narrow widen rounded_up surcharge hear_change
        appeal worth_of cover_counts
    """

    column_word = "column"
    row_word = "row"

    def take(
        self,
        matrix: Matrix,
        costs: Array,
        labels: Sequence[str] | None = None,
        row_labels: Sequence[str] | None = None,
    ) -> None:
        """Keep an instance. Without labels, columns and rows are known by number, from 1."""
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
        self.merit = 1.0 / np.maximum(self.matrix.costs, _NEARLY_NOTHING)
        self.worth = np.ones(height)
        self.gains = np.zeros(self.size)
        self.counts = np.zeros(height, np.int64)
        self.seen = np.zeros(height, np.bool_)
        self.chosen = np.zeros(self.size, np.int64)
        self.places = np.zeros(self.size, np.int64)
        self.chosen_count, self.uncovered, self.total = 0, height, self.costs[:0].sum().item()
        self.journal = Journal(self.size)
        self.coverable = np.diff(self.matrix.row_starts) > 0
        self.core = np.arange(self.size)
        self.core_size = self.size
        self.unit = int(np.gcd.reduce(self.costs)) if self.costs.dtype.kind == "i" else 0
        self.multipliers = np.zeros(height)
        self.proved = 0.0

    def defaults(self) -> dict[str, Any]:
        start = {"use": "components:greedy", "focused": True, "trim": True}
        return super().defaults() | {"construction": start, "steps": "components:by-component"}

    def narrow(self, columns: Array) -> None:
        """Make some columns the core."""
        self.core[: len(columns)] = columns
        self.core_size = len(columns)

    def widen(self) -> None:
        """Make all columns the core again."""
        self.core[: self.core_size] = np.arange(self.core_size)
        self.core_size = self.size

    def rounded_up(self, bound: Any) -> Any:
        """Give the least cost that a cover can have, from a bound with rounding error in it."""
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
        """Give the objective beyond the costs, were a column added (1), dropped (-1) or not (0).

        It is never negative. A problem that has one also adds it in `evaluate`.
        """
        return 0

    @compiled
    def hear_change(self, column: int, sign: int) -> None:
        """Update the caches of `surcharge`."""

    @compiled
    def change_delta(self, values: Array, index: int, value: Any) -> Any:
        sign = value - values[index]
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
            self._count(index, 2 * value - 1)
            self.journal.note(index)

    @compiled
    def _count(self, column: int, sign: int) -> None:
        for row in self.matrix.column(column):
            self.uncovered -= int(self.counts[row] == 0)
            self.counts[row] += sign
            self.uncovered += int(self.counts[row] == 0)
        self.total += sign * self.costs[column]
        self.chosen_count += sign
        if sign > 0:
            self._put(column, self.chosen_count - 1)
        else:
            self._put(self.chosen[self.chosen_count], self.places[column])
        self.hear_change(column, sign)

    @compiled
    def _put(self, column: int, place: int) -> None:
        self.chosen[place] = column
        self.places[column] = place

    @compiled
    def track(self, values: Array) -> None:
        while self.chosen_count > 0:
            self._count(self.chosen[self.chosen_count - 1], -1)
        self.total -= self.total  # without what rounding left
        for column in range(self.size):
            if values[column]:
                self._count(column, 1)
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
        """Score a column to add (1) or to keep (-1), given the worth of the rows that need it."""
        return float(max(worth, _NEARLY_NOTHING) * self.merit[column])

    @compiled
    def worth_of(self, column: int, count: int) -> float:
        """Add up the worth of a column's rows that are covered this often."""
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
        count = 0
        for row in range(self.matrix.height if self.uncovered else 0):
            if self.counts[row] == 0:
                for column in self.matrix.row(row):
                    if self.gains[column] == 0.0:
                        self.listed[count] = column
                        count += 1
                    self.gains[column] += self.worth[row]
        return count

    @compiled
    def _list_for_rarest(self) -> int:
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
            self.listed[index], self.gains[column] = column, self.worth_of(column, 0)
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
        """Sort by insertion, since few have moved since the last time."""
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
        count = 0
        for column in self.chosen[: self.chosen_count]:
            self.listed[count] = column
            count += int(self.worth_of(column, 1) == 0.0)
        while count > 0:
            column = self._take_dearest(count)
            count -= 1
            if self.worth_of(column, 1) == 0.0:
                self.remove(values, column)

    @compiled
    def _take_dearest(self, count: int) -> int:
        listed = self.listed
        costs = self.costs
        dearest = 0
        for index in range(1, count):
            if (costs[listed[index]], listed[index]) > (costs[listed[dearest]], listed[dearest]):
                dearest = index
        column, listed[dearest] = listed[dearest], listed[count - 1]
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
        """Count the chosen columns of each row."""
        rows, _ = self.matrix.entries(np.flatnonzero(values))
        return np.bincount(rows, minlength=self.matrix.height)

    def explain(self, values: Array) -> list[str]:
        rows = np.flatnonzero(self.cover_counts(values) == 0).tolist()
        return [
            f"{self.row_word} {quote(self.row_labels[row] if self.row_labels else row + 1)} is "
            + ("not covered" if self.coverable[row] else f"in no {self.column_word}")
            for row in rows
        ]

    def plot(self, values: Array, axes: Any) -> None:
        counts = self.cover_counts(values)
        covered = [counts[self.matrix.column(column)] for column in np.flatnonzero(values).tolist()]
        _picture.draw(covered, self.export(values), self.column_word, self.row_word, axes)
