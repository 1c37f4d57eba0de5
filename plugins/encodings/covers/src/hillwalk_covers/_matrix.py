"""A sparse matrix of zeros and ones, listed both by column and by row."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative


class Matrix(Record):
    """The first ``width`` columns are in use. ``source`` gives each one's number in the instance.

    Column j has the rows ``rows[starts[j]:starts[j + 1]]``, and row i the columns
    ``columns[row_starts[i]:row_starts[i + 1]]``.
    """

    __public__ = """
        __init__ of_entries of_columns without_twins room entries column row restrict price
    """

    def __init__(self, height: int, width: int, entries: int) -> None:
        """Make room for a matrix."""
        self.height = height
        self.width = 0
        self.costs = np.zeros(width)
        self.source = np.zeros(width, np.int64)
        self.starts = np.zeros(width + 1, np.int64)
        self.row_starts = np.zeros(height + 1, np.int64)
        self.rows = np.zeros(entries, np.uint32)
        self.columns = np.zeros(entries, np.uint32)

    @classmethod
    def of_entries(cls, height: int, costs: Array, rows: Array, columns: Array) -> Matrix:
        """Make a matrix from the row and the column of each 1, which may be repeated."""
        keys = np.sort(columns.astype(np.int64) * max(height, 1) + rows)
        columns, rows = np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(height, 1))
        matrix = cls(height, len(costs), len(rows))
        matrix.width = len(costs)
        matrix.costs[:] = costs
        matrix.source[:] = np.arange(len(costs))
        matrix.starts[1:] = np.bincount(columns, minlength=len(costs)).cumsum()
        matrix.row_starts[1:] = np.bincount(rows, minlength=height).cumsum()
        by_row = np.argsort(rows.astype(np.min_scalar_type(height)), kind="stable")
        matrix.rows[:], matrix.columns[:] = rows, columns[by_row]
        return matrix

    @classmethod
    def of_columns(cls, height: int, costs: Array, columns: Sequence[Collection[int]]) -> Matrix:
        """Make a matrix from the rows of each column."""
        rows = np.fromiter(itertools.chain.from_iterable(columns), np.int64)
        owners = np.repeat(np.arange(len(columns)), list(map(len, columns)))
        return cls.of_entries(height, costs, rows, owners)

    def without_twins(self) -> tuple[Matrix, Array]:
        """Give the matrix with only the first of equal rows, and the rows that it kept."""
        lists = np.split(self.columns, self.row_starts[1:-1])[: self.height]
        firsts = {own.tobytes(): row for row, own in reversed(list(enumerate(lists)))}
        kept = np.array(sorted(firsts.values()), np.int64)
        rows, columns = self.entries(self.source)
        stays = np.isin(rows, kept)
        rows = np.searchsorted(kept, rows[stays])
        return Matrix.of_entries(len(kept), self.costs, rows, columns[stays]), kept

    def room(self, width: int) -> Matrix:
        """Make an empty matrix that can hold any ``width`` of this one's columns."""
        lengths = np.sort(np.diff(self.starts))[::-1][:width]
        return Matrix(self.height, len(lengths), int(lengths.sum()))

    def entries(self, columns: Array) -> tuple[Array, Array]:
        """Give the rows of some columns, and for each row its column's index among those."""
        lengths = self.starts[columns + 1] - self.starts[columns]
        owners = np.repeat(np.arange(len(columns)), lengths)
        offsets = self.starts[columns] - (lengths.cumsum() - lengths)
        return self.rows[np.arange(len(owners)) + offsets[owners]].astype(np.int64), owners

    @compiled
    def column(self, column: int) -> Array:
        """Give a column's rows."""
        column = nonnegative(int(column))
        return self.rows[nonnegative(self.starts[column]) : nonnegative(self.starts[column + 1])]

    @compiled
    def row(self, row: int) -> Array:
        """Give a row's columns."""
        row = nonnegative(int(row))
        starts = self.row_starts
        return self.columns[nonnegative(starts[row]) : nonnegative(starts[row + 1])]

    @compiled
    def restrict(self, whole: Matrix, columns: Array, open_rows: Array) -> None:
        """Become some columns of a matrix, on the open rows. Those that have none are left out."""
        self.width = entries = 0
        for column in columns:
            for row in whole.column(column):
                if open_rows[row]:
                    self.rows[entries] = row
                    entries += 1
            if entries > self.starts[self.width]:
                self.costs[self.width] = whole.costs[column]
                self.source[self.width] = whole.source[column]
                self.width += 1
                self.starts[self.width] = entries
        self._list_by_row()

    @compiled
    def _list_by_row(self) -> None:
        starts = self.row_starts
        for row in range(self.height + 1):
            starts[row] = 0
        for entry in range(self.starts[self.width]):
            starts[self.rows[entry]] += 1
        for row in range(self.height):
            starts[row + 1] += starts[row]
        # Each row is filled from its end, which leaves `starts` at its beginning.
        for column in range(self.width - 1, -1, -1):
            for row in self.column(column):
                starts[row] -= 1
                self.columns[starts[row]] = column

    @compiled
    def price(self, multipliers: Array, reduced: Array) -> float:
        """Fill in the reduced costs, and give the Lagrangian bound of these multipliers."""
        bound = 0.0
        for column in range(self.width):
            reduced[column] = self.costs[column]
        for row in range(self.height):
            multiplier = multipliers[row]
            if multiplier > 0.0:
                bound += multiplier
                for column in self.row(row):
                    reduced[column] -= multiplier
        for column in range(self.width):
            if reduced[column] < 0.0:
                bound += reduced[column]
        return bound
