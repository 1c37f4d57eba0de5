"""All the tables of a model's grid."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_model._engine.cells import INDEX, Cells
from hillwalk_model._graph.nodes import Node
from hillwalk_model._grid.automata import Automata
from hillwalk_model._grid.costs import Costs, Link
from hillwalk_model._grid.counters import costly_counters, starts_of
from hillwalk_model._grid.feeds import Feeds, Tallies, filled_in, spans_of
from hillwalk_model._grid.prices import Prices
from hillwalk_model._grid.tabulation import Tables, joined
from hillwalk_model._grid.terms import Terms


class Links(Record):
    """The terms over two cells that are far apart or in different rows, listed at both cells.

    Attributes
    ----------
    starts, others, kinds
        The entries of each cell, and for each entry the other cell and the number of its table.
    costs
        By table, the other cell's option, and the cell's own.
    """

    def __init__(self, links: list[Link], size: int, options: int) -> None:
        turned = [Link(y, x, Tables(t.kinds, t.pool.transpose(0, 2, 1))) for x, y, t in links]
        none = np.zeros(0, np.int64)
        others = np.concatenate([none, *(each.lows for each in links + turned)])
        cells = np.concatenate([none, *(each.highs for each in links + turned)])
        kinds, costs = joined([each.tables for each in links + turned], (options, options))
        order = np.argsort(cells, kind="stable")
        self.starts = starts_of(cells[order], size)
        self.others = others[order].astype(INDEX)
        self.kinds = kinds[order].astype(INDEX)
        self.costs = np.ascontiguousarray(costs)


class Grid(Record):
    """A grid of choices with its costs. Its cells are numbered from 0, row by row.

    Parameters
    ----------
    cells_of
        The engine's cells of the model's sums and loads.

    Attributes
    ----------
    first
        The engine's cell that holds the grid's first.
    length, options, classes
        The cells in a row, the options of a cell, and the classes of options as predecessors.
    option_costs
        The cost of each option of each cell. It is infinite where the option is not allowed.
    is_whole
        Whether the tables hold every term of the model.
    unit, largest, wall, hard_weight
        As in `Costs`.
    """

    def __init__(self, terms: Terms, cells: Cells, cells_of: Mapping[Node, Array]) -> None:
        costs = Costs(terms)
        self.cells = cells
        self.first = terms.first
        self.size = terms.scopes.size
        self.length = terms.length
        self.options = terms.options
        self.option_costs = costs.of_options
        self.is_whole = terms.known_share() == 1
        self.unit = costs.unit
        self.largest = costs.largest
        self.wall = costs.wall
        self.hard_weight = costs.hard_weight
        self.links = Links(costs.links, self.size, self.options)

        self.counters, summands = costly_counters(costs, cells_of, cells, terms)
        count = len(self.counters.places)
        firsts, lasts = spans_of(summands, count)
        is_shared = firsts // self.length != lasts // self.length
        self.prices = Prices(self.counters, np.flatnonzero(is_shared))
        self.feeds = Feeds(summands.taken(is_shared[summands.counters]), terms.allowed)
        own = filled_in(summands.taken(~is_shared[summands.counters]), count)

        tables = np.concatenate([costs.of_successions.pool, own.amounts.pool])
        classes = Tables(np.arange(self.options), tables.transpose(1, 0, 2)).compact().kinds
        examples = np.unique(classes, return_index=True)[1]
        self.classes = len(examples)
        self.tallies = Tallies(
            own, examples, self.counters, (self.size // self.length, self.length)
        )
        self.automata = Automata(terms, costs, classes)

    @compiled
    def option(self, cell: int) -> int:
        """Return a cell's committed option."""
        return int(self.cells.now[nonnegative(self.first + cell)])
