"""The base of problems whose solution ships every source's supply to the sinks."""

from __future__ import annotations

import abc
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Problem, compiled, copy_values
from hillwalk_tables import decimal_unit
from hillwalk_transportation._basis import Basis


class Transportation(Problem):
    """A problem whose cost is a sum over the sources, and least at some vertex of the flows.

    Call `set_amounts` as you read, and write `source_cost`. ``basis`` is the working solution, and
    ``spent`` has each source's cost in it. If there is more supply than demand, one more sink takes
    the rest. ``size`` counts the edges that a basis lacks.
    """

    __public__ = "set_amounts source_cost fill_in_order reprice distance shipments from_amounts"

    def set_amounts(self, supplies: Array, demands: Array) -> None:
        """Take the amounts, which must be above 0. Flows count in whole numbers of ``unit``."""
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
        self.basis, self.trial = (Basis(self.sources, self.sinks) for _ in range(2))
        self.spent = np.zeros(self.sources)

    @abc.abstractmethod
    @compiled
    def source_cost(self, basis: Basis, source: int) -> float:
        """Give the cost of what one source ships, which ``basis.flow`` tells."""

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
        """Let each source in turn fill the next sinks. The first source must be number 0."""
        nodes = self.sources + self.sinks
        source = 0
        sink = 0
        values[self.sinks], values[nodes + self.sinks] = self.sinks, 0
        supply = self.supplies[0]
        demand = self.demands[sinks[0]]
        is_new_sink = True
        for _ in range(nodes - 1):
            ends = (self.sinks + sources[source], sinks[sink])
            amount = min(supply, demand)
            node, parent = (ends[1], ends[0]) if is_new_sink else ends
            values[node], values[nodes + node] = parent, amount
            supply = supply - amount
            demand = demand - amount
            is_new_sink = demand == 0 and sink + 1 < self.sinks
            if is_new_sink:
                sink, demand = sink + 1, self.demands[sinks[sink + 1]]
            elif source + 1 < self.sources:
                source, supply = source + 1, self.supplies[sources[source + 1]]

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
        """Give the change of cost at the touched sources. With ``keep``, note it in ``spent``."""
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
        """Count the edges with flow in one solution and none in the other."""
        return float(self._missing(first, second) + self._missing(second, first))

    @compiled
    def _missing(self, first: Array, second: Array) -> int:
        nodes = self.sources + self.sinks
        count = 0
        for node in range(nodes):
            parent = first[node]
            same = second[node] == parent and second[nodes + node] > 0
            turned = second[parent] == node and second[nodes + parent] > 0
            count += first[nodes + node] > 0 and not (same or turned)
        return count

    def shipments(self, values: Array) -> list[tuple[int, int, float]]:
        """List the source, the sink and the amount of each flow, but for the surplus."""
        self.trial.values[:] = values
        flows = self.trial.flows
        real = self.sinks - bool(self.surplus)
        edges = (
            (*self.trial.edge(node), float(flows[node] * self.unit))
            for node in np.flatnonzero(flows).tolist()
        )
        return sorted(edge for edge in edges if edge[1] < real)

    def from_amounts(self, amounts: Array) -> Array:
        """Make a solution from ``amounts[source, sink]``, whose totals you have checked."""
        from scipy.sparse import coo_array, csgraph

        flows = np.round(amounts / self.unit).astype(np.int64)
        if self.surplus:
            flows = np.column_stack([flows, self.supplies - flows.sum(axis=1)])
        # The spanning tree of older SciPy releases takes only 32-bit indices.
        sources, sinks = np.indices(flows.shape, np.int32).reshape(2, -1)
        nodes = self.sources + self.sinks
        graph = coo_array(
            (2.0 - (flows.ravel() > 0), (self.sinks + sources, sinks)), (nodes, nodes)
        )
        tree = csgraph.minimum_spanning_tree(graph)
        parents = csgraph.breadth_first_order(tree, self.sinks, directed=False)[1].astype(np.int64)
        parents[self.sinks] = self.sinks
        above = [*flows[parents[: self.sinks] - self.sinks, range(self.sinks)], 0]
        above += [*flows[range(1, self.sources), parents[self.sinks + 1 :]]]
        if sum(above) != flows.sum():
            raise InputError("expected flows without a cycle, as the best ones are")
        return np.append(parents, above)
