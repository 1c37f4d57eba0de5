"""The counters that have a cost, as compiled code sees them, and the terms that feed them."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_model._engine.cells import INDEX, Cells
from hillwalk_model._graph.nodes import Node
from hillwalk_model._grid.costs import Costs
from hillwalk_model._grid.summands import Summands
from hillwalk_model._grid.tabulation import Tables, joined, summed
from hillwalk_model._grid.terms import Terms

_PATTERN = -1


def starts_of(sorted_keys: Array, count: int) -> Array:
    """Return where each key's entries begin, and then their total."""
    return np.searchsorted(sorted_keys, np.arange(count + 1)).astype(INDEX)


def _concatenated(arrays: list[Array]) -> Array:
    return np.concatenate([np.zeros(0, np.int64), *arrays])


def costly_counters(
    costs: Costs, cells_of: Mapping[Node, Array], cells: Cells, terms: Terms
) -> tuple[Counters, Summands]:
    """Number the counters whose cost can change, and return them with their terms."""
    columns: list[list[Array]] = [[] for _ in range(4)]
    pools = [np.zeros(0)]
    parts: list[Summands] = []
    count = 0
    # The engine keeps a few sums in another form, and those have no cells.
    sums = [
        (cells_of[x], costs.counters[x], y) for x, y in costs.of_counters.items() if x in cells_of
    ]
    patterns = [(np.full(len(y.kinds), _PATTERN), x, y) for x, y in costs.of_patterns]
    for places, (summands, bases, steps, _), tables in sums + patterns:
        is_kept = (np.ptp(tables.pool, axis=1) > 0)[tables.kinds]
        starts = sum(map(len, pools)) + tables.kinds * tables.pool.shape[1]
        for column, values in zip(columns, (places, bases, steps, starts), strict=True):
            column.append(values.ravel()[is_kept])
        pools.append((tables.pool - tables.pool.min(axis=1, keepdims=True)).ravel())
        kept = summands.taken(is_kept[summands.counters])
        parts.append(kept._replace(counters=count + is_kept.cumsum()[kept.counters] - 1))
        count += int(is_kept.sum())
    summands = Summands(
        _concatenated([each.counters for each in parts]),
        _concatenated([each.cells for each in parts]),
        joined([each.amounts for each in parts], (terms.options, terms.options)),
    )
    places, bases, steps, starts = map(_concatenated, columns)
    fields = places, bases, steps, starts, np.concatenate(pools)
    return Counters(cells, terms.first, fields, summands), summands


class Counters(Record):
    """Sums over the cells of a grid, whose first cell is the engine's cell ``first``.

    Attributes
    ----------
    places
        The engine's cell that keeps each counter's value. A pattern has none, and its level is
        added up from its digits.
    bases, steps
        A counter's value is ``base + step * level``.
    starts, reaches, costs
        Its cost at a level from 0 to its reach is ``costs[start + level]``.
    scales
        The inverse square of what one of its terms typically adds. It makes counters of minutes
        and of people comparable. A pattern's is 0, which keeps its multiplier at 0.
    multipliers
        Each counter's Lagrange multiplier, which the search adapts.
    """

    def __init__(
        self,
        cells: Cells,
        first: int,
        fields: tuple[Array, ...],
        summands: Summands,
    ) -> None:
        self.cells = cells
        self.places, self.bases, self.steps, self.starts, self.costs = fields
        count = len(self.places)
        most = summands.amounts.pool.max(axis=(1, 2))[summands.amounts.kinds]
        self.reaches = np.bincount(summands.counters, most, count).astype(np.int64)
        self.scales = (np.bincount(summands.counters, minlength=count) / self.reaches) ** 2
        self.scales[self.places == _PATTERN] = 0.0
        self.multipliers = np.zeros(count)
        digits = summands.taken(self.places[summands.counters] == _PATTERN)
        self.digit_starts = starts_of(digits.counters, count)
        self.digit_cells = first + digits.cells
        self.digit_kinds = digits.amounts.kinds
        self.digits = digits.amounts.pool[:, 0].astype(np.int64)

    @compiled
    def level_at(self, counter: int, values: Array) -> int:
        """Return a sum's level, among the engine's committed or trial values."""
        above = int(values[self.places[counter]] - self.bases[counter])
        return above if self.steps[counter] == 1 else above // int(self.steps[counter])

    @compiled
    def level(self, counter: int) -> int:
        """Return a counter's committed level."""
        if self.places[counter] != _PATTERN:
            return self.level_at(counter, self.cells.now)
        level = 0
        for digit in range(int(self.digit_starts[counter]), int(self.digit_starts[counter + 1])):
            level += int(
                self.digits[self.digit_kinds[digit], self.cells.now[self.digit_cells[digit]]]
            )
        return level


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
        self.amounts = np.ascontiguousarray(pool[:, examples], np.int64).reshape(
            len(pool), len(examples) * pool.shape[2]
        )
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
