"""What each cell adds to the counters of its own row, and to those that rows share."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record
from hillwalk_model._engine.cells import INDEX
from hillwalk_model._grid.counters import Counters, starts_of
from hillwalk_model._grid.summands import Summands
from hillwalk_model._grid.tabulation import Tables, summed


def spans_of(summands: Summands, count: int) -> tuple[Array, Array]:
    """Return the first and the last cell that feed each counter."""
    firsts = np.full(count, np.iinfo(np.int64).max)
    lasts = np.zeros(count, np.int64)
    np.minimum.at(firsts, summands.counters, summands.cells)
    np.maximum.at(lasts, summands.counters, summands.cells)
    return firsts, lasts


def filled_in(summands: Summands, count: int) -> Summands:
    """Give counters of single rows one term for each cell of their span, sorted by cell."""
    firsts, lasts = spans_of(summands, count)
    lengths = np.maximum(lasts - firsts + 1, 0)
    shifts = lengths.cumsum() - lengths - firsts  # from a cell to its place among all terms
    counters = np.repeat(np.arange(count), lengths)
    cells = np.arange(len(counters)) - shifts[counters]
    places = summands.cells + shifts[summands.counters]
    amounts = summed([(places, summands.amounts)], len(cells), summands.amounts.pool.shape[1:])
    return Summands(counters, cells, amounts).taken(np.argsort(cells, kind="stable"))


class Tallies(Record):
    """The terms of the counters that lie within one row.

    A counter has one for every cell from its first to its last, so it is open over that span.

    Parameters
    ----------
    examples
        An option of each class of predecessors.

    Attributes
    ----------
    starts
        The terms of cell c run from ``starts[c]`` up to ``starts[c + 1]``.
    counters, kinds
        Each term's counter, and the number of its table.
    amounts
        A row for each table, with what is added at each *step*: a class of the option before,
        times the number of options, plus the cell's option.
    most, is_pair
        Each table's greatest amount, and whether the option before matters.
    most_in_cell, most_in_row, most_levels
        The most counters that are open at one cell and in one row, and the most levels that those
        of one row have together.
    """

    def __init__(
        self, summands: Summands, examples: Array, counters: Counters, shape: tuple[int, int]
    ) -> None:
        rows, length = shape
        kinds, pool = summands.amounts
        self.starts = starts_of(summands.cells, rows * length)
        self.counters = summands.counters.astype(INDEX)
        self.kinds = kinds.astype(INDEX)
        by_class = np.ascontiguousarray(pool[:, examples], np.int64)
        self.amounts = by_class.reshape(len(pool), len(examples) * pool.shape[2])
        self.most = pool.max(axis=(1, 2)).astype(np.int64)
        self.is_pair = (pool != pool[:, :1]).any(axis=(1, 2))
        numbers, terms = np.unique(summands.counters, return_index=True)
        row_of = summands.cells[terms] // length
        self.most_in_cell = int(np.diff(self.starts).max())
        self.most_in_row = int(np.bincount(row_of).max(initial=0))
        self.most_levels = int(np.bincount(row_of, counters.reaches[numbers] + 1).max(initial=0))


class Feeds(Record):
    """What each option of each cell adds to the counters that several rows share.

    Attributes
    ----------
    starts
        For a cell times the number of options, plus an option, where its entries begin.
    counters, amounts
        Each entry's counter, and what it adds there.
    """

    def __init__(self, summands: Summands, allowed: Array) -> None:
        kinds, pool = summands.amounts
        by_option = Tables(kinds, pool[:, 0])
        terms, options = np.nonzero((by_option.pool > 0)[kinds] & allowed[summands.cells])
        keys = summands.cells[terms] * allowed.shape[1] + options
        order = np.argsort(keys, kind="stable")
        self.starts = starts_of(keys[order], allowed.size)
        self.counters = summands.counters[terms[order]].astype(INDEX)
        self.amounts = by_option.pool[kinds[terms], options][order].astype(np.int64)
