"""A good way to serve one period's clients from its operating sites, each from a single site."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_location._allocation import Cheapest, Transshipment
from hillwalk_location._assignment import NOBODY, Assignment
from hillwalk_location._instance import Instance


class Unsplit(Cheapest):
    """Without limits no demand splits, and each client's cheapest site is the best assignment."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.trial = Assignment(instance)

    @compiled
    def allocate(self, values: Array, period: int) -> None:
        """Write into a solution the assignment that `serve` prices."""
        for client in range(self.instance.clients):
            self.trial.write(values, period, client, NOBODY)


class Rounding(Record):
    """With limits the best assignment is hard to find, so this rounds the best split allocation.

    That splits fewer clients than there are sites. Each goes to the site that has most of it, and
    the cheapest changes then mend the loads. The result depends on the operating sites alone.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.split = Transshipment(instance)
        self.trial = Assignment(instance)
        self.shares = np.zeros(instance.clients, np.int64)  # each client's largest flow
        self.operating = np.zeros(instance.sites, np.int64)  # the first `count` are the sites
        self.count = 0
        # Each client's cheapest other site with room for it, and what going there would add.
        self.exits = np.zeros(instance.clients, np.int64)
        self.exit_costs = np.zeros(instance.clients)
        # The clients of the site that is being mended, and the least that one adds at each site.
        self.members = np.zeros(instance.clients, np.int64)
        self.entry_costs = np.zeros(instance.sites)
        # The best change so far, as `Assignment.excess_change` takes it, and its cost for each
        # unit of excess that it removes.
        self.best = (NOBODY, NOBODY, NOBODY, NOBODY)
        self.best_rate = math.inf

    @compiled
    def allocate(self, values: Array, period: int) -> None:
        """Write into a solution the assignment that `serve` prices."""
        self.serve(period, self.instance.operating(values, period))
        for client in range(self.instance.clients):
            self.trial.write(values, period, client, self.trial.site_of[period, client])

    @compiled(inline=False)
    def serve(self, period: int, is_open: Array) -> tuple[float, float]:
        unmet = self.split.serve(period, is_open)[1]
        self._round(period, is_open)
        self.trial.add_up(is_open, period)
        self.count = 0
        for site in range(len(is_open)):
            self.operating[self.count] = site
            self.count += is_open[site]
        # If even split demands do not fit, no mending can succeed.
        goes_on = unmet == 0.0
        while goes_on:
            goes_on = False
            for site in self.operating[: self.count]:
                goes_on |= self._mend(period, site)
        self._fill_room(period)
        return self.trial.add_up(is_open, period)

    @compiled
    def _round(self, period: int, is_open: Array) -> None:
        basis = self.split.basis
        site_of = self.trial.site_of[period]
        for client in range(len(site_of)):
            self.shares[client] = 0
        for node in range(basis.sinks + self.split.sources):
            source, sink = basis.edge(node)
            if source > 0 and sink < len(site_of) and basis.flows[node] > self.shares[sink]:
                site = self.split.site_of[source]
                if self.instance.costs[period, site, sink] < math.inf:
                    self.shares[sink] = basis.flows[node]
                    site_of[sink] = site
        for client in range(len(site_of)):
            if self.shares[client] == 0:
                site_of[client] = self.trial.cheapest(is_open, period, client)

    @compiled(inline=False)
    def _mend(self, period: int, site: int) -> bool:
        """Make the cheapest change that lessens a site's excess. Return whether there is one."""
        trial = self.trial
        excess = trial.excess_at(site, trial.loads[period, site])
        if excess == 0:
            return False
        self.best_rate = math.inf
        if trial.loads[period, site] < trial.minimums[site]:
            self._weigh_arrivals(period, site)
        self._weigh_departures(period, site, excess)
        if self.best_rate == math.inf:
            return False
        trial.shift(period, self.best[0], self.best[1])
        if self.best[2] != NOBODY:
            trial.shift(period, self.best[2], self.best[3])
        return True

    @compiled
    def _weigh_arrivals(self, period: int, site: int) -> None:
        for client in range(self.instance.clients):
            if self.trial.site_of[period, client] not in (site, NOBODY):
                cost = self.trial.cost_change(period, client, site)
                self._weigh(period, (client, site, NOBODY, NOBODY), cost)

    @compiled
    def _weigh_departures(self, period: int, origin: int, excess: int) -> None:
        """Try a site's clients at each other site, alone or in place of one that then moves on."""
        trial = self.trial
        count = 0
        for client in range(self.instance.clients):
            self.members[count] = client
            count += trial.site_of[period, client] == origin
        members = self.members[:count]
        for site in self.operating[: self.count]:
            self.entry_costs[site] = math.inf
            for client in members[: count * (site != origin)]:
                cost = trial.cost_change(period, client, site)
                self.entry_costs[site] = min(self.entry_costs[site], cost)
                if cost < self.best_rate * excess:
                    self._weigh(period, (client, site, NOBODY, NOBODY), cost)
        self._find_exits(period)
        for other in range(self.instance.clients):
            if trial.site_of[period, other] not in (origin, NOBODY):
                for target in (origin, self.exits[other]):
                    self._weigh_ejections(period, members, other, target, excess)

    @compiled
    def _weigh_ejections(
        self, period: int, members: Array, other: int, target: int, excess: int
    ) -> None:
        """Try each of some clients in the place of another, which goes to a target."""
        site = self.trial.site_of[period, other]
        added = math.inf if target == NOBODY else self.trial.cost_change(period, other, target)
        if self.entry_costs[site] + added < self.best_rate * excess:
            for client in members:
                cost = self.trial.cost_change(period, client, site) + added
                if cost < self.best_rate * excess:
                    self._weigh(period, (client, site, other, target), cost)

    @compiled(inline=False)
    def _weigh(self, period: int, change: tuple[int, int, int, int], cost: float) -> None:
        removed = -self.trial.excess_change(period, change[0], change[1], change[2], change[3])
        if removed > 0 and cost / removed < self.best_rate:
            self.best = change
            self.best_rate = cost / removed

    @compiled(inline=False)
    def _find_exits(self, period: int) -> None:
        trial = self.trial
        for client in range(self.instance.clients):
            self.exits[client] = NOBODY
            self.exit_costs[client] = math.inf
        for site in self.operating[: self.count]:
            room = trial.capacities[site] - trial.loads[period, site]
            for client in range(self.instance.clients if room > 0 else 0):
                origin = trial.site_of[period, client]
                if trial.demands[period, client] <= room and origin not in (site, NOBODY):
                    cost = trial.cost_change(period, client, site)
                    if cost < self.exit_costs[client]:
                        self.exits[client] = site
                        self.exit_costs[client] = cost

    @compiled
    def _fill_room(self, period: int) -> None:
        """Move clients to cheaper sites where the mending has left room."""
        self._find_exits(period)
        for client in range(self.instance.clients):
            site = self.exits[client]
            is_cheaper = self.exit_costs[client] < 0.0
            if is_cheaper and self.trial.excess_change(period, client, site, NOBODY, NOBODY) <= 0:
                self.trial.shift(period, client, site)
