"""The base of problems whose solution ships every source's supply to the sinks."""

from __future__ import annotations

import abc
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Problem, compiled, copy_values
from hillwalk_tables import decimal_unit
from hillwalk_transportation._basis import Basis


class Transportation(Problem):
    """A transportation problem whose cost is a sum over the sources, and least at some vertex.

    Call `set_amounts` when reading the instance, and define `source_cost`. ``basis`` is the working
    solution as a `Basis`, and ``spent`` holds each source's cost in it. ``trial`` is a second
    basis, for scratch. If supply exceeds demand, a dummy sink after the real ones takes the
    surplus. ``size`` is the number of edges that are not in a basis, or at least 1.
    """

    __public__ = "set_amounts source_cost fill_in_order reprice distance shipments from_amounts"

    def set_amounts(self, supplies: Array, demands: Array) -> None:
        """Store the supplies and the demands.

        They are kept as integer multiples of ``unit``, the last decimal place that they use.

        Parameters
        ----------
        supplies
            The supply of each source, above 0.
        demands
            The demand of each sink, above 0.

        Raises
        ------
        InputError
            If the total supply is less than the total demand, or an amount is less than one unit.
        """
        self.unit = decimal_unit(np.append(supplies, demands))
        self.supplies, self.demands = (
            np.round(each / self.unit).astype(np.int64) for each in (supplies, demands)
        )
        self.surplus = int(self.supplies.sum() - self.demands.sum())
        if self.surplus < 0:
            totals = f"{supplies.sum():.12g} for a demand of {demands.sum():.12g}"
            raise InputError(f"expected enough supply, got {totals}")
        if min(self.supplies.min(), self.demands.min()) <= 0:
            raise InputError(f"expected amounts of at least {self.unit:g}")
        if self.surplus:
            self.demands = np.append(self.demands, self.surplus)
        self.sources = len(self.supplies)
        self.sinks = len(self.demands)
        self.size = max(1, (self.sources - 1) * (self.sinks - 1))
        self.basis = Basis(self.sources, self.sinks)
        self.trial = Basis(self.sources, self.sinks)
        self.spent = np.zeros(self.sources)

    @abc.abstractmethod
    @compiled
    def source_cost(self, basis: Basis, source: int) -> float:
        """Return the cost of everything that one source ships.

        Parameters
        ----------
        basis
            The solution. ``basis.flow(source, sink)`` is a flow, in multiples of ``unit``.
        source
            The source, numbered from 0.
        """

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "transportation:northwest",
            "neighborhood": "transportation:pivot",
            "recombination": "transportation:edge-insertion",
        }

    def blank(self) -> Array:
        values = np.zeros(len(self.basis.values), np.int64)
        self.fill_in_order(values, np.arange(self.sources), np.arange(self.sinks))
        return values

    def working_values(self) -> Array:
        self.basis.values[:] = self.blank()
        return self.basis.values

    @compiled
    def fill_in_order(self, values: Array, sources: Array, sinks: Array) -> None:
        """Build a basis by the northwest corner rule: each source in turn supplies the next sinks.

        Parameters
        ----------
        values
            The vector to fill.
        sources
            All sources, in the order to use them. The first must be source 0, the root.
        sinks
            All sinks, in the order to supply them, including any dummy sink.
        """
        nodes = self.sources + self.sinks
        source = 0
        sink = 0
        values[self.sinks] = self.sinks  # the root is its own parent, with no flow
        values[nodes + self.sinks] = 0
        supply = self.supplies[0]
        demand = self.demands[sinks[0]]
        is_new_sink = True
        # Each edge brings one new node into the tree, as a child of the edge's other end.
        for _ in range(nodes - 1):
            ends = (self.sinks + sources[source], sinks[sink])
            amount = min(supply, demand)
            node, parent = (ends[1], ends[0]) if is_new_sink else ends
            values[node] = parent
            values[nodes + node] = amount
            supply -= amount
            demand -= amount
            is_new_sink = demand == 0 and sink + 1 < self.sinks
            if is_new_sink:
                sink += 1
                demand = self.demands[sinks[sink]]
            elif source + 1 < self.sources:
                source += 1
                supply = self.supplies[sources[source]]

    @compiled
    def evaluate(self, values: Array) -> Any:
        copy_values(values, self.trial.values)
        total = 0.0
        for source in range(self.sources):
            total += self.source_cost(self.trial, source)
        return total

    @compiled
    def track(self, values: Array) -> None:
        for source in range(self.sources):
            self.basis.touched[source] = True
        self.reprice(self.basis, True)

    @compiled
    def reprice(self, basis: Basis, keep: bool) -> float:
        """Recompute the cost of the sources whose flows pivots have changed.

        Parameters
        ----------
        basis
            The solution after the pivots. Its marks in ``touched`` are cleared.
        keep
            Whether to store the new costs in ``spent``, as is right for the working solution.

        Returns
        -------
        float
            The total change from the costs in ``spent``.
        """
        change = 0.0
        for source in range(self.sources):
            if basis.touched[source]:
                cost = self.source_cost(basis, source)
                basis.touched[source] = False
                change += cost - self.spent[source]
                if keep:
                    self.spent[source] = cost
        return change

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Return the number of edges that have flow in only one of two solutions."""
        return float(self._missing(first, second) + self._missing(second, first))

    @compiled
    def _missing(self, first: Array, second: Array) -> int:
        """Count the edges with flow in ``first`` and none in ``second``, in either orientation."""
        nodes = self.sources + self.sinks
        count = 0
        for node in range(nodes):
            parent = first[node]
            same = second[node] == parent and second[nodes + node] > 0
            flipped = second[parent] == node and second[nodes + parent] > 0
            count += first[nodes + node] > 0 and not (same or flipped)
        return count

    def shipments(self, values: Array) -> list[tuple[int, int, float]]:
        """List the positive flows of ``values`` as sorted triples (source, sink, amount).

        Amounts are in the instance's own units. Flows to the dummy sink are left out.
        """
        self.trial.values[:] = values
        flows = self.trial.flows
        real_sinks = self.sinks - bool(self.surplus)
        edges = (
            (*self.trial.edge(node), float(flows[node] * self.unit))
            for node in np.flatnonzero(flows).tolist()
        )
        return sorted(edge for edge in edges if edge[1] < real_sinks)

    def from_amounts(self, amounts: Array) -> Array:
        """Return the solution vector that ships the given ``amounts``.

        ``amounts[source, sink]`` is in the instance's own units, with no column for the dummy sink.
        The caller must have checked its totals against the supplies and the demands.

        Raises
        ------
        InputError
            If the edges with flow contain a cycle, so that the amounts are not a vertex.
        """
        from scipy.sparse import coo_array, csgraph

        flows = np.round(amounts / self.unit).astype(np.int64)
        if self.surplus:
            flows = np.column_stack([flows, self.supplies - flows.sum(axis=1)])
        # The spanning tree of older SciPy releases takes only 32-bit indices.
        sources, sinks = np.indices(flows.shape, np.int32).reshape(2, -1)
        nodes = self.sources + self.sinks
        # Edges with flow weigh 1 and the others 2, so a minimum spanning tree has all the edges
        # with flow, unless they form a cycle.
        graph = coo_array(
            (2.0 - (flows.ravel() > 0), (self.sinks + sources, sinks)), (nodes, nodes)
        )
        tree = csgraph.minimum_spanning_tree(graph)
        parents = csgraph.breadth_first_order(tree, self.sinks, directed=False)[1].astype(np.int64)
        parents[self.sinks] = self.sinks
        tree_flows = [*flows[parents[: self.sinks] - self.sinks, range(self.sinks)], 0]
        tree_flows += [*flows[range(1, self.sources), parents[self.sinks + 1 :]]]
        if sum(tree_flows) != flows.sum():
            raise InputError("expected flows without a cycle, as the best ones are")
        return np.append(parents, tree_flows)
