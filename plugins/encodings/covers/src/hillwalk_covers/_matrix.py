"""A sparse 0-1 matrix, stored both by column and by row."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative


class Matrix(Record):
    """A sparse 0-1 matrix with a cost for each column, in compressed column and row form.

    Column j covers the rows ``rows[starts[j]:starts[j + 1]]``, and row i is covered by the columns
    ``columns[row_starts[i]:row_starts[i + 1]]``. The first ``width`` columns are in use. ``costs``
    holds their costs as floats, and ``source`` holds the index that each has in the whole instance.

    The constructor only allocates an empty matrix, for `restrict` to fill. Use `of_entries` or
    `of_columns` to build one from data. Rows and columns are numbered from 0.

    Parameters
    ----------
    height
        The number of rows.
    width
        The largest number of columns that the matrix can hold.
    entries
        The largest number of ones that it can hold.
    """

    __public__ = """
        __init__ of_entries of_columns without_twins room entries column row restrict price
    """

    def __init__(self, height: int, width: int, entries: int) -> None:
        """Allocate a matrix with no columns in use."""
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
        """Build a matrix from the coordinates of its ones.

        Parameters
        ----------
        height
            The number of rows.
        costs
            The cost of each column.
        rows, columns
            The row and the column of each 1. A repeated pair counts once.
        """
        # One key per entry sorts them by column and then by row, and puts duplicates side by side.
        keys = np.sort(columns.astype(np.int64) * max(height, 1) + rows)
        columns, rows = np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(height, 1))
        matrix = cls(height, len(costs), len(rows))
        matrix.width = len(costs)
        matrix.costs[:] = costs
        matrix.source[:] = np.arange(len(costs))
        matrix.starts[1:] = np.bincount(columns, minlength=len(costs)).cumsum()
        matrix.row_starts[1:] = np.bincount(rows, minlength=height).cumsum()
        by_row = np.argsort(rows.astype(np.min_scalar_type(height)), kind="stable")
        matrix.rows[:] = rows
        matrix.columns[:] = columns[by_row]
        return matrix

    @classmethod
    def of_columns(cls, height: int, costs: Array, columns: Sequence[Collection[int]]) -> Matrix:
        """Build a matrix from the rows that each column covers.

        Parameters
        ----------
        height
            The number of rows.
        costs
            The cost of each column.
        columns
            For each column, the rows that it covers.
        """
        rows = np.fromiter(itertools.chain.from_iterable(columns), np.int64)
        owners = np.repeat(np.arange(len(columns)), list(map(len, columns)))
        return cls.of_entries(height, costs, rows, owners)

    def without_twins(self) -> tuple[Matrix, Array]:
        """Remove duplicate rows: of the rows that have the same columns, keep the first.

        Returns
        -------
        tuple
            The smaller matrix, and for each of its rows the index that it has in this one.
        """
        lists = np.split(self.columns, self.row_starts[1:-1])[: self.height]
        firsts = {own.tobytes(): row for row, own in reversed(list(enumerate(lists)))}
        kept = np.array(sorted(firsts.values()), np.int64)
        rows, columns = self.entries(self.source)
        stays = np.isin(rows, kept)
        rows = np.searchsorted(kept, rows[stays])
        return Matrix.of_entries(len(kept), self.costs, rows, columns[stays]), kept

    def room(self, width: int) -> Matrix:
        """Allocate an empty matrix that is large enough for any ``width`` columns of this one."""
        lengths = np.sort(np.diff(self.starts))[::-1][:width]
        return Matrix(self.height, len(lengths), int(lengths.sum()))

    def entries(self, columns: Array) -> tuple[Array, Array]:
        """List the ones in the given ``columns``.

        Returns
        -------
        tuple
            Two parallel arrays: the row of each 1, and the position of its column in ``columns``.
        """
        lengths = self.starts[columns + 1] - self.starts[columns]
        owners = np.repeat(np.arange(len(columns)), lengths)
        offsets = self.starts[columns] - (lengths.cumsum() - lengths)
        return self.rows[np.arange(len(owners)) + offsets[owners]].astype(np.int64), owners

    @compiled
    def column(self, column: int) -> Array:
        """Return the rows that ``column`` covers, as a view."""
        column = nonnegative(int(column))
        return self.rows[nonnegative(self.starts[column]) : nonnegative(self.starts[column + 1])]

    @compiled
    def row(self, row: int) -> Array:
        """Return the columns that cover ``row``, as a view."""
        row = nonnegative(int(row))
        starts = self.row_starts
        return self.columns[nonnegative(starts[row]) : nonnegative(starts[row + 1])]

    @compiled
    def restrict(self, whole: Matrix, columns: Array, open_rows: Array) -> None:
        """Overwrite this matrix with a submatrix of another. Rows keep their numbers.

        Parameters
        ----------
        whole
            The matrix to copy from. This one must be large enough; see `room`.
        columns
            The columns of ``whole`` to copy. One that covers no open row is left out.
        open_rows
            For each row, whether to copy its entries.
        """
        self.width = 0
        entries = 0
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
        """Rebuild the row form from the column form, by a counting sort."""
        starts = self.row_starts
        for row in range(self.height + 1):
            starts[row] = 0
        for entry in range(self.starts[self.width]):
            starts[self.rows[entry]] += 1
        for row in range(self.height):
            starts[row + 1] += starts[row]
        # `starts[row]` is now the row's end. Filling the row backward moves it to the beginning.
        for column in range(self.width - 1, -1, -1):
            for row in self.column(column):
                starts[row] -= 1
                self.columns[starts[row]] = column

    @compiled
    def price(self, multipliers: Array, reduced: Array) -> float:
        """Compute the reduced costs and the Lagrangian lower bound for some multipliers.

        Parameters
        ----------
        multipliers
            The Lagrange multiplier of each row. A negative one counts as 0.
        reduced
            The array to fill: each column's cost minus the multipliers of its rows.

        Returns
        -------
        float
            The bound: the sum of the multipliers and of the negative reduced costs.
        """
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
