"""The counters that have a cost, as compiled code sees them."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_model._engine.cells import INDEX, Cells
from hillwalk_model._graph.nodes import Node
from hillwalk_model._grid.costs import Costs
from hillwalk_model._grid.summands import Summands
from hillwalk_model._grid.tabulation import joined
from hillwalk_model._grid.terms import Terms

# In place of a cell, for the counters that the engine does not keep.
_PATTERN = -1
_LINK = -2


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
    links = [(np.full(len(y.kinds), _LINK), x, y) for x, y in costs.of_links]
    for places, (summands, bases, steps, _), tables in sums + patterns + links:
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
        The engine's cell that keeps each counter's value. It is negative for a pattern or a link,
        whose level is added up from its few terms, its *digits*.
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
        self, cells: Cells, first: int, fields: tuple[Array, ...], summands: Summands
    ) -> None:
        self.cells = cells
        self.places, self.bases, self.steps, self.starts, self.costs = fields
        count = len(self.places)
        most = summands.amounts.pool.max(axis=(1, 2))[summands.amounts.kinds]
        self.reaches = np.bincount(summands.counters, most, count).astype(np.int64)
        self.scales = (np.bincount(summands.counters, minlength=count) / self.reaches) ** 2
        self.scales[self.places == _PATTERN] = 0.0
        self.multipliers = np.zeros(count)
        digits = summands.taken(self.places[summands.counters] < 0)
        self.digit_starts = starts_of(digits.counters, count)
        self.digit_cells = first + digits.cells
        self.digit_kinds = digits.amounts.kinds
        self.digits = digits.amounts.pool[:, 0].astype(np.int64)

    @compiled
    def level_at(self, counter: int, values: Array) -> int:
        """Return a counter's level, among the engine's committed or trial values."""
        if self.places[counter] >= 0:
            above = int(values[self.places[counter]] - self.bases[counter])
            return above if self.steps[counter] == 1 else above // int(self.steps[counter])
        level = 0
        for digit in range(int(self.digit_starts[counter]), int(self.digit_starts[counter + 1])):
            level += int(self.digits[self.digit_kinds[digit], values[self.digit_cells[digit]]])
        return level

    @compiled
    def level(self, counter: int) -> int:
        return self.level_at(counter, self.cells.now)
