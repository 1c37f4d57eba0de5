"""All the tables of a model's grid."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_model._engine.cells import Cells
from hillwalk_model._graph.nodes import Node
from hillwalk_model._grid.automata import Automata
from hillwalk_model._grid.costs import Costs
from hillwalk_model._grid.counters import costly_counters
from hillwalk_model._grid.feeds import Feeds, Tallies, filled_in, spans_of
from hillwalk_model._grid.prices import Prices
from hillwalk_model._grid.tabulation import Tables
from hillwalk_model._grid.terms import Terms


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

        self.counters, summands = costly_counters(costs, cells_of, cells, terms)
        count = len(self.counters.places)
        firsts, lasts = spans_of(summands, count)
        is_shared = firsts // self.length != lasts // self.length
        shared = summands.taken(is_shared[summands.counters])
        self.prices = Prices(self.counters, shared, self.first)
        self.feeds = Feeds(shared, terms.allowed)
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
