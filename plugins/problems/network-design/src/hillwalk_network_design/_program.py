"""The flow LP: the cheapest flows over a given design."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from hillwalk import Array, compiled
from hillwalk_linear import LinearProgram
from hillwalk_network_design._flows import Router
from hillwalk_network_design._network import Network

CLOSED = 0
UNDECIDED = 1
OPEN = 2
_TIE_BREAK = 1e-5  # of the mean unit cost. It makes the optimum unique, whatever the last basis.


class FlowProgram:
    """Commodities with one origin share their flows, since their unit costs are equal.

    Each arc's load is split into three columns: within an open arc's capacity; within a closed
    one's, at a surcharge; and beyond the capacity, at a greater one. So it is never infeasible.
    """

    def __init__(self, network: Network, surcharge: float) -> None:
        self.network = network
        self.scale = float(network.demands.mean())
        sources, self.groups = np.unique(network.origins, return_inverse=True)
        supplies = np.zeros((len(sources), network.nodes))
        np.add.at(supplies, (self.groups, network.origins), network.demands)
        np.add.at(supplies, (self.groups, network.destinations), -network.demands)
        limits = np.append(supplies, np.zeros(network.arcs)) / self.scale
        self.program = LinearProgram(limits, limits, primal_feasibility_tolerance=1e-9)
        self._add_flows(len(sources))
        arcs = np.arange(network.arcs)
        self.spread = network.fixed_costs / network.capacities
        for costs in (
            0.0 * self.spread,
            self.spread + surcharge,
            0.0 * self.spread + 10 * surcharge,
        ):
            self.program.add_columns(costs, (-np.ones(len(arcs)), supplies.size + arcs, arcs))
        self.within = len(sources) * network.arcs + arcs

    def _add_flows(self, sources: int) -> None:
        network = self.network
        columns = np.arange(sources * self.network.arcs)
        group, arc = np.divmod(columns, network.arcs)
        noise = np.random.default_rng(0).uniform(0.1, 1.0, len(columns))
        costs = network.unit_costs[arc] + noise * _TIE_BREAK * (network.unit_costs.mean() or 1.0)
        first = group * network.nodes
        rows = first + network.tails[arc], first + network.heads[arc], sources * network.nodes + arc
        entries = np.repeat([1.0, -1.0, 1.0], len(columns))
        self.program.add_columns(costs, (entries, np.concatenate(rows), np.tile(columns, 3)))

    def route(
        self, design: Array, router: Router, expired: Callable[[], bool], usage: Any = 1.0
    ) -> bool:
        """Replace the router's flows by the best for a design, unless the time runs out.

        An undecided arc spreads its fixed cost over the share ``usage`` of its capacity.
        """
        room = self.network.capacities / self.scale
        self.program.set_costs(self.within, self.spread / usage * (design == UNDECIDED))
        self.program.set_upper(self.within, room * (design != CLOSED))
        self.program.set_upper(self.within + len(room), room * (design == CLOSED))
        self.program.give_up_when(expired)
        optimum = self.program.attempt()
        if optimum:
            shared = optimum.values[: self.within[0]].reshape(-1, len(room)) * self.scale
            digits = 3 - int(np.log10(self.network.trace))
            _share_out(np.round(shared, digits), self.groups, router)
        return bool(optimum)


@compiled
def _share_out(shared: Array, groups: Array, router: Router) -> None:
    """Give each commodity paths out of its origin's flow, which has no cycle."""
    flows = router.flows
    network = router.network
    for commodity in range(network.commodities):
        flows.lift(commodity)
        left = network.demands[commodity]
        sent = 1.0
        while left > 0.0 and sent > 0.0:
            sent = _take_path(shared[groups[commodity]], commodity, left, router)
            left -= sent
        if left > 0.0:  # a demand so small that the LP lost it
            router.route(commodity, left)


@compiled
def _take_path(shared: Array, commodity: int, left: float, router: Router) -> float:
    """Trace the widest arcs back from the destination, and give the amount that they take."""
    flows = router.flows
    network = router.network
    path = router.entries
    node = network.destinations[commodity]
    length = 0
    sent = left
    while node != network.origins[commodity]:
        widest = network.by_head[min(network.ends[node], network.arcs - 1)]
        for arc in network.by_head[network.ends[node] : network.ends[node + 1]]:
            widest = arc if shared[arc] > shared[widest] else widest
        if network.heads[widest] != node or shared[widest] <= 0.0 or length == len(path):
            return 0.0
        sent = shared[widest] if shared[widest] < sent - 0.1 * network.trace else sent
        path[length] = widest
        length += 1
        node = network.tails[widest]
    for arc in path[:length]:
        shared[arc] -= sent
        flows.put(commodity, arc, flows.of(commodity, arc) + sent)
    return sent
