"""One site for each client: how a solution's bits say which, and what a change costs."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_location._instance import Instance

NOBODY = -1


class Assignment(Record):
    """The site that serves each client in each period, and the loads that result.

    After the sites' bits, a solution has a binary number of ``width`` bits for each period and
    client: its site, counted from 1. If that is no operating site that can serve the client, the
    cheapest such site does. So every vector is a solution, and all parts for bits still fit.

    Amounts are whole multiples of ``unit``. A period's ``excess`` is its unserved demand, plus all
    that loads exceed capacities or fall short of minimums.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.unit, self.demands, self.minimums, self.capacities = instance.whole_amounts()
        self.width = instance.sites.bit_length()
        self.site_of = np.full((instance.periods, instance.clients), NOBODY)
        self.loads = np.zeros((instance.periods, instance.sites), np.int64)
        self.excess = np.zeros(instance.periods, np.int64)

    @compiled
    def first_bit(self, period: int, client: int) -> int:
        instance = self.instance
        before = period * instance.clients + client
        return int(instance.periods * instance.sites + before * self.width)

    @compiled
    def write(self, values: Array, period: int, client: int, site: int) -> None:
        first = self.first_bit(period, client)
        for bit in range(self.width):
            values[first + bit] = (site + 1) >> bit & 1

    @compiled
    def site_in(self, values: Array, period: int, client: int) -> int:
        """Return the site that serves a client in a solution, or NOBODY."""
        is_open = self.instance.operating(values, period)
        first = self.first_bit(period, client)
        site = -1
        for bit in range(self.width):
            site += values[first + bit] << bit
        is_valid = 0 <= site < len(is_open) and is_open[site] and self.demands[period, client] > 0
        if is_valid and self.instance.costs[period, site, client] < math.inf:
            return site
        return self.cheapest(is_open, period, client)

    @compiled
    def cheapest(self, is_open: Array, period: int, client: int) -> int:
        chosen = NOBODY
        least = math.inf
        for site in range(len(is_open) if self.demands[period, client] > 0 else 0):
            if is_open[site] and self.instance.costs[period, site, client] < least:
                chosen = site
                least = self.instance.costs[period, site, client]
        return chosen

    @compiled(inline=False)
    def read(self, values: Array, period: int) -> tuple[float, float]:
        """Take a period's assignment from a solution, and return its cost and its violation."""
        for client in range(self.instance.clients):
            self.site_of[period, client] = self.site_in(values, period, client)
        return self.add_up(self.instance.operating(values, period), period)

    @compiled(inline=False)
    def add_up(self, is_open: Array, period: int) -> tuple[float, float]:
        """Work out a period's loads from ``site_of``, and return its cost and its violation."""
        loads = self.loads[period]
        for site in range(len(loads)):
            loads[site] = 0
        cost = 0.0
        excess = 0
        for client in range(self.instance.clients):
            site = self.site_of[period, client]
            if site == NOBODY:
                excess += self.demands[period, client]
            else:
                loads[site] += self.demands[period, client]
                cost += self.instance.costs[period, site, client]
        for site in range(len(loads)):
            excess += self.excess_at(site, loads[site]) if is_open[site] else 0
        self.excess[period] = excess
        return cost, excess * self.unit

    @compiled
    def excess_at(self, site: int, load: int) -> int:
        return int(max(0, load - self.capacities[site], self.minimums[site] - load))

    @compiled
    def cost_change(self, period: int, client: int, site: int) -> float:
        costs = self.instance.costs
        now = costs[period, self.site_of[period, client], client]
        return float(costs[period, site, client] - now)

    @compiled
    def shift(self, period: int, client: int, site: int) -> int:
        """Move a client that is served to another operating site. Return the change of excess."""
        demand = self.demands[period, client]
        change = self._load(period, self.site_of[period, client], -demand)
        change += self._load(period, site, demand)
        self.site_of[period, client] = site
        self.excess[period] += change
        return change

    @compiled
    def _load(self, period: int, site: int, amount: int) -> int:
        load = self.loads[period, site]
        self.loads[period, site] = load + amount
        return self.excess_at(site, load + amount) - self.excess_at(site, load)

    @compiled(inline=False)
    def excess_change(self, period: int, client: int, site: int, other: int, target: int) -> int:
        """Price moving a client to a site and, unless it is NOBODY, another client to a target."""
        origin = self.site_of[period, client]
        change = self.shift(period, client, site)
        if other != NOBODY:
            other_origin = self.site_of[period, other]
            change += self.shift(period, other, target)
            self.shift(period, other, other_origin)
        self.shift(period, client, origin)
        return change
