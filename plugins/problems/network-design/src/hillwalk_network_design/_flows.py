"""The working solution's flows, with the totals that moves read."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, Score, compiled, nonnegative
from hillwalk_network_design._network import Network
from hillwalk_toolkit import Journal


class Flows(Record):
    """``values[commodity * arcs + arc]`` is a flow. An arc is open while it has ``users``.

    ``spent`` is each commodity's cost without the fixed costs.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.values = np.zeros(network.commodities * network.arcs)
        self.loads = np.zeros(network.arcs)
        self.users = np.zeros(network.arcs, np.int64)
        self.spent = np.zeros(network.commodities)
        self.journal = Journal(len(self.values))

    @compiled
    def put(self, commodity: int, arc: int, amount: float) -> None:
        index = nonnegative(commodity * self.network.arcs + arc)
        held = self.values[index]
        self.values[index] = amount
        self.users[arc] += int(amount > 0.0) - int(held > 0.0)
        self.loads[arc] = self.loads[arc] + (amount - held) if self.users[arc] else 0.0
        self.spent[commodity] += (amount - held) * self.network.unit_costs[arc]
        self.journal.note(index)

    @compiled
    def of(self, commodity: int, arc: int) -> float:
        return float(self.values[nonnegative(commodity * self.network.arcs + arc)])

    @compiled
    def lift(self, commodity: int) -> None:
        """Take a commodity off the network."""
        for arc in range(self.network.arcs):
            if self.of(commodity, arc) > 0.0:
                self.put(commodity, arc, 0.0)

    @compiled
    def recount(self) -> None:
        add_up(self.network, self.values, self.loads, self.users)
        for commodity in range(len(self.spent)):
            total = 0.0
            for arc in range(self.network.arcs):
                total += self.of(commodity, arc) * self.network.unit_costs[arc]
            self.spent[commodity] = total
        self.journal.forget()

    @compiled
    def undo(self, kept: Array, since: int) -> int:
        journal = self.journal
        arcs = self.network.arcs
        for entry in range(since, journal.count):
            index = journal.entry(entry)
            self.put(index // arcs, index % arcs, kept[index])
        return journal.mark()

    @compiled
    def score(self) -> Score:
        return score_loads(self.network, self.loads, self.users)


@compiled
def add_up(network: Network, values: Array, loads: Array, users: Array) -> None:
    for arc in range(network.arcs):
        loads[arc] = 0.0
        users[arc] = 0
    for commodity in range(network.commodities):
        for arc in range(network.arcs):
            amount = values[nonnegative(commodity * network.arcs + arc)]
            loads[arc] += amount
            users[arc] += int(amount > 0.0)


@compiled
def score_loads(network: Network, loads: Array, users: Array) -> Score:
    cost = overload = 0.0
    for arc in range(network.arcs):
        if users[arc] > 0:
            cost += network.fixed_costs[arc] + network.unit_costs[arc] * loads[arc]
            excess = loads[arc] - network.capacities[arc]
            overload += excess if excess > network.trace else 0.0
    return Score(overload, cost)


class Router(Record):
    """Sends a commodity along the paths that add least to the cost, at a price on overload.

    The terms: ``barred`` is an arc to avoid, and ``free`` one whose fixed cost is ignored. Other
    closed arcs count ``discount`` of theirs. If it ``splits``, it fills an arc before it overloads.
    """

    def __init__(self, flows: Flows) -> None:
        self.flows = flows
        self.network = flows.network
        nodes = self.network.nodes
        # A label is the unit cost from the origin plus a bound on the rest (the A* method).
        self.labels = np.zeros(nodes)
        self.entries = np.zeros(nodes, np.int64)
        self.frontier = np.zeros(nodes, np.int64)
        self.barred = self.free = -1
        self.discount = 1.0
        self.penalty = 1.0
        self.splits = True

    @compiled
    def route(self, commodity: int, amount: float) -> None:
        network = self.network
        flows = self.flows
        origin = network.origins[commodity]
        destination = network.destinations[commodity]
        while amount > 0.0:
            self._find_path(origin, destination, amount)
            sent = self._room_on_path(origin, destination, amount)
            node = destination
            while node != origin:
                arc = self.entries[node]
                flows.put(commodity, arc, flows.of(commodity, arc) + sent)
                node = network.tails[arc]
            amount -= sent

    @compiled
    def _room_on_path(self, origin: int, node: int, amount: float) -> float:
        network = self.network
        sent = amount
        while self.splits and node != origin:
            arc = self.entries[node]
            room = network.capacities[arc] - self.flows.loads[arc]
            if network.trace < room < sent - network.trace:
                sent = room
            node = network.tails[arc]
        return sent

    @compiled
    def _unit_cost(self, arc: int, amount: float) -> float:
        network = self.network
        cost = self.network.unit_costs[arc]
        room = network.capacities[arc] - self.flows.loads[arc]
        if room < amount - network.trace:
            if self.splits and room > network.trace:
                amount = room
            else:
                cost += self.penalty * (1.0 - max(room, 0.0) / amount)
        if self.flows.users[arc] == 0 and arc != self.free:
            cost += self.discount * network.fixed_costs[arc] / amount
        return float(cost + (1e30 if arc == self.barred else 0.0))

    @compiled
    def _find_path(self, origin: int, destination: int, amount: float) -> None:
        network = self.network
        labels = self.labels
        ahead = self.network.nearest[destination]
        for node in range(len(labels)):
            labels[node] = math.inf
        node = origin
        waiting = 0
        labels[origin] = ahead[origin]
        while node != destination:
            reached = labels[node] - ahead[node]
            labels[node] = -math.inf
            for place in range(network.starts[node], network.starts[node + 1]):
                arc = nonnegative(network.by_tail[place])
                head = nonnegative(network.heads[arc])
                label = reached + self._unit_cost(arc, amount) + ahead[head]
                if label < labels[head] and label < labels[destination]:
                    self.frontier[waiting] = head
                    waiting += int(labels[head] == math.inf)
                    labels[head] = label
                    self.entries[head] = arc
            node = self._take_nearest(waiting)
            waiting -= 1

    @compiled(inline=True)
    def _take_nearest(self, waiting: int) -> int:
        frontier = self.frontier
        best = 0
        least = math.inf
        for place in range(waiting):
            if self.labels[nonnegative(frontier[place])] < least:
                best = place
                least = self.labels[nonnegative(frontier[place])]
        node, frontier[best] = frontier[best], frontier[waiting - 1]
        return int(node)
