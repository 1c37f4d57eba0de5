"""The cheapest way to serve one period's clients from its operating sites."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_location._instance import Instance
from hillwalk_transportation import Basis


class _Splitting(Record):
    """An allocator for demands that may split."""

    @compiled
    def allocate(self, values: Array, period: int) -> None:
        """Write nothing, since such a solution holds only the operating sites."""


class Cheapest(_Splitting):
    """Without limits, each client takes its cheapest path. The violation is the unserved demand."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.reach = np.zeros(instance.sites)  # the least cost of bringing a unit to each site
        self.least = np.zeros(instance.clients)

    @compiled
    def serve(self, period: int, is_open: Array) -> tuple[float, float]:
        instance = self.instance
        least = self.least
        demands = self.instance.demands[period]
        for client in range(len(least)):
            least[client] = math.inf
        for site in instance.downward:
            self.reach[site] = reach = self._reach(period, site) if is_open[site] else math.inf
            costs = instance.costs[period, site]
            for client in range(len(least) if reach < math.inf else 0):
                cost = costs[client] + reach * demands[client]
                least[client] = cost if cost < least[client] else least[client]
        total = unserved = 0.0
        for client in range(len(least)):
            if least[client] == math.inf:
                unserved += demands[client]
            elif demands[client] > 0.0:
                total += least[client]
        return total, unserved

    @compiled
    def _reach(self, period: int, site: int) -> float:
        reach = 0.0 if self.instance.is_top[site] else math.inf
        for supplier in range(0 if self.instance.is_top[site] else len(self.reach)):
            reach = min(reach, self.reach[supplier] + self.instance.links[period, site, supplier])
        return reach


class Transshipment(_Splitting):
    """With limits it is a transportation problem. The violation includes unmet minimums.

    The sinks are the clients and then the sites. A site is also two sources: its minimum, and the
    rest of its capacity. What it does not ship, it sends to itself. The first source feeds the top
    level, and at a ``surcharge`` any client.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        sites = instance.sites
        self.unit, self.demands, minimums, capacities = instance.whole_amounts()
        self.pieces = np.column_stack([capacities - minimums, minimums])
        self.rates = instance.costs / np.where(self.demands > 0, instance.demands, np.inf)[
            :, None
        ].clip(max=1e300)
        dearest = max(
            float(x[np.isfinite(x)].max(initial=0.0)) for x in (self.rates, instance.links)
        )
        self.surcharge = (2 * sites + 2) * (dearest or 1.0)  # more than any cycle of real legs
        self.barred = (sites + 2) * self.surcharge
        self.basis = Basis(1 + 2 * sites, instance.clients + sites)
        self.costs = np.zeros((self.basis.sinks, self.basis.sources))
        self.site_of = np.full(self.basis.sources, -1)
        self.sources = 1

    @compiled
    def serve(self, period: int, is_open: Array) -> tuple[float, float]:
        self._begin(period)
        for site in range(len(is_open)):
            for piece in range(2 if is_open[site] else 0):
                if self.pieces[site, piece] > 0:
                    self._add_source(period, site, piece)
        basis = self.basis
        total = 0.0
        unmet = 0
        basis.optimize(self.costs, self.sources, 1e-14 * self.barred)
        for node in range(basis.sinks + self.sources):
            if basis.flows[node] > 0:
                source, sink = basis.edge(node)
                if self.costs[sink, source] < self.surcharge:
                    total += basis.flows[node] * self.costs[sink, source]
                else:
                    unmet += basis.flows[node]
        return total * self.unit, unmet * self.unit

    @compiled
    def _begin(self, period: int) -> None:
        """Hang every sink from the first source, which serves all the demand."""
        basis = self.basis
        clients = self.instance.clients
        self.sources = 1
        for sink in range(basis.sinks):
            basis.parents[sink] = basis.sinks
            if sink < clients:
                basis.flows[sink] = self.demands[period, sink]
                self.costs[sink, 0] = self.surcharge
            else:
                basis.flows[sink] = 0
                self.costs[sink, 0] = 0.0 if self.instance.is_top[sink - clients] else self.barred

    @compiled
    def _add_source(self, period: int, site: int, piece: int) -> None:
        instance = self.instance
        basis = self.basis
        source = self.sources
        clients = self.instance.clients
        for client in range(clients):
            self.costs[client, source] = min(self.rates[period, site, client], self.barred)
        for other in range(instance.sites):
            link = instance.links[period, other, site] if instance.is_layered else math.inf
            self.costs[clients + other, source] = min(link, self.barred)
        self.costs[clients + site, source] = piece * self.surcharge
        basis.parents[basis.sinks + source] = clients + site
        basis.flows[basis.sinks + source] = self.pieces[site, piece]
        self.site_of[source] = site
        self.sources = source + 1

    def legs(self, period: int, is_open: Array) -> Array:
        """Give the amount that each site sends to each client, and then to each site."""
        self.serve(period, is_open)
        basis = self.basis
        amounts = np.zeros((len(is_open), self.basis.sinks))
        for node in np.flatnonzero(basis.flows[: basis.sinks + self.sources]).tolist():
            source, sink = basis.edge(node)
            if source and sink != self.instance.clients + self.site_of[source]:
                amounts[self.site_of[source], sink] += basis.flows[node]
        return amounts * self.unit
