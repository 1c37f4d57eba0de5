"""The costs of a grid's options, successions, runs and counters, with hard rules as high costs."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hillwalk import Array
from hillwalk_model._graph.nodes import Loads, Node, Runs, Sum
from hillwalk_model._grid.scopes import offsets_of
from hillwalk_model._grid.summands import Counted, counted, encoded, linked
from hillwalk_model._grid.tabulation import Tables, summed
from hillwalk_model._grid.terms import Terms

_LONGEST_RUN = 40  # beyond this length, the cost of a run is taken to grow evenly
_MOST_ENTRIES = 2**24  # in the tables of one array of terms


class Costs:
    """The tables of all the terms that tables can hold.

    Attributes
    ----------
    of_options
        The cost of each option of each cell.
    of_successions
        For each cell, the cost by the option before and its own.
    of_runs, of_counters
        By node, each element's cost by the run's length, or by the counter's level.
    of_patterns, of_links
        The counters that stand for patterns, and for terms over any other two cells, with their
        costs by level.
    unit, largest
        A small and the greatest change of cost that one step of an atom makes.
    wall, hard_weight
        A cost above what a whole row can gain, and the still higher one of a unit of violation.
    """

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        options = terms.options
        self.of_options = np.where(terms.allowed, 0.0, np.inf)
        self.of_links: list[tuple[Counted, Tables]] = []
        self.of_patterns: list[tuple[Counted, Tables]] = []
        self.counters = dict(self._counted())
        self._successions: list[tuple[Array, Tables]] = []
        self._of_atoms: dict[Node, list[tuple[Array, Tables]]] = {}
        steps = [each for node in terms.costs for each in self._add(node, 1.0)]
        steps = [each[each > 0] for each in steps if each.any()] or [np.ones(1)]
        self.unit = float(min(np.quantile(each, 0.25, method="lower") for each in steps))
        self.largest = float(max(each.max() for each in steps))
        self.wall = 10.0 * terms.length * self.largest
        self.hard_weight = 10.0 * self.wall
        for node in terms.degrees:
            self._add(node, self.hard_weight)
        self.of_successions = summed(self._successions, terms.scopes.size, (options, options))
        sums = {
            node: summed(parts, node.size, parts[0][1].pool.shape[1:])
            for node, parts in self._of_atoms.items()
        }
        self.of_runs = {node: each for node, each in sums.items() if isinstance(node, Runs)}
        self.of_counters = {node: each for node, each in sums.items() if node in self.counters}

    def _counted(self) -> Iterator[tuple[Node, Counted]]:
        """Describe the counters that some term depends on."""
        scopes = self._terms.scopes
        arrays = [scopes[each] for each in (*self._terms.costs, *self._terms.degrees)]
        for node in [each for each in scopes.firsts if isinstance(each, Sum | Loads)]:
            wanted = np.zeros(node.size, bool)
            for scope in arrays:
                wanted[scope.low[scopes.is_atom_of(scope, node)] - scopes.firsts[node]] = True
            if wanted.any():
                yield node, counted(self._terms, node, wanted)

    def _add(self, node: Node, weight: float) -> list[Array]:
        """Tabulate an array of terms, and return the sizes of the steps in its tables."""
        adders = self._add_cells, self._add_pairs, self._add_patterns, self._add_atoms
        return [steps for add in adders for steps in add(node, weight)]

    def _add_cells(self, node: Node, weight: float) -> Iterator[Array]:
        terms = self._terms
        singles = terms.elements(node, terms.scopes.is_cell(terms.scopes[node]))
        tables = singles.tables(terms.options).scaled(weight)
        np.add.at(self.of_options, singles.low, tables.whole())
        yield np.diff(np.sort(tables.pool))

    def _add_pairs(self, node: Node, weight: float) -> Iterator[Array]:
        terms = self._terms
        scope = terms.scopes[node]
        is_succession = terms.scopes.is_succession(scope)
        is_pair = terms.scopes.is_pair(scope) & ~terms.scopes.is_pattern(scope)
        for is_next in (True, False):
            pairs = terms.elements(node, is_pair & (is_succession == is_next))
            kinds, pool = pairs.tables(terms.options, atoms=2).scaled(weight)
            tables = Tables(kinds, pool - pool.min(axis=(1, 2), keepdims=True))
            if is_next:
                self._successions.append((pairs.high, tables))
            elif len(kinds):
                self.of_links.append(linked(pairs.low, pairs.high, tables))
            yield tables.pool

    def _add_patterns(self, node: Node, weight: float) -> Iterator[Array]:
        terms = self._terms
        scope = terms.scopes[node]
        for spread in terms.scopes.patterns(scope):
            offsets = offsets_of(spread)
            patterns = terms.elements(node, scope.spread == spread, offsets)
            if len(patterns.classes()[1]) * terms.options ** len(offsets) <= _MOST_ENTRIES:
                by_options = patterns.tables(terms.options, len(offsets)).scaled(weight)
                counters, by_level = encoded(patterns.low, offsets, by_options)
                self.of_patterns.append((counters, by_level))
                yield np.diff(np.sort(by_level.pool))

    def _add_atoms(self, node: Node, weight: float) -> Iterator[Array]:
        runs = [each for each in self._terms.scopes.firsts if isinstance(each, Runs)]
        for source in [*runs, *self.counters]:
            if part := self._over_atoms(node, source):
                positions, tables = part
                self._of_atoms.setdefault(source, []).append((positions, tables.scaled(weight)))
                yield abs(np.diff(tables.pool))

    def _over_atoms(self, node: Node, source: Node) -> tuple[Array, Tables] | None:
        """Tabulate the terms that depend on one run or counter of ``source``, if there are any."""
        scopes = self._terms.scopes
        elements = self._terms.elements(node, scopes.is_atom_of(scopes[node], source))
        positions = elements.low - scopes.firsts[source]
        if not len(positions):
            return None
        if isinstance(source, Runs):
            return positions, elements.tables(min(source.shape[-1], _LONGEST_RUN) + 2)
        _, bases, steps, reaches = self.counters[source]
        kinds, examples = elements.classes(*(x[positions] for x in (bases, steps, reaches)))
        width = int(reaches.max()) + 1
        if len(examples) * width > _MOST_ENTRIES:
            return None
        chosen = positions[examples, None]
        values = bases[chosen] + steps[chosen] * np.minimum(np.arange(width), reaches[chosen])
        return positions, Tables(kinds, elements.at(examples, values, values))
