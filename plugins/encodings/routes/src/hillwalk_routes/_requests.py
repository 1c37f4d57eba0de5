"""Stops that are optional or belong together, and the score of those that a plan leaves out."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_routes._statement import Requests


class Demands(Record):
    """A network's `Requests` as arrays by stop.

    Attributes
    ----------
    weight, prize, partner
        As stated. Every stop of a group has the weight and the prize of the group.
    leader, alternative
        The first stop of each stop's group, and the next one in a circle. A stop that has no
        alternatives is both.
    orders
        The number of stops that are not reloads.
    reload_starts
        The first stop of each run of reloads, and then the number of stops.
    is_fixed
        Whether the stop is one with which a route must begin.
    """

    constants = frozenset({"has_shipments", "has_groups", "has_reloads", "has_fixed", "has_prizes"})

    def __init__(self, stated: Requests, size: int) -> None:
        stops = np.arange(size)
        self.reload_starts = size - sum(stated.reloads) + np.cumsum([0, *stated.reloads])
        self.orders = int(self.reload_starts[0])
        self.partner = np.array(np.broadcast_to(stated.partner, size), np.int64)
        self.leader, self.alternative = _circles(np.broadcast_to(stated.group, size))
        is_order = stops < self.orders
        self.weight = (is_order * np.asarray(stated.weight, float))[self.leader]
        self.prize = (is_order * np.asarray(stated.prize, float))[self.leader]
        self.greatest_weight = float(self.weight.max(initial=1.0))
        self.fixed = [list(route) for route in stated.fixed]
        self.is_fixed = np.isin(stops, [stop for route in self.fixed for stop in route])
        self.has_shipments = bool((self.partner >= 0).any())
        self.has_groups = bool((self.leader != stops).any())
        self.has_reloads = self.orders < size
        self.has_fixed = bool(self.is_fixed.any())
        self.has_prizes = bool((self.weight[is_order] == 0).any() or self.prize.any())

    @compiled
    def is_free(self, stop: int) -> bool:
        """Say whether a ruin may take a stop out of its route."""
        is_reload = self.has_reloads and stop >= self.orders
        return not (is_reload or (self.has_fixed and self.is_fixed[stop]))

    @compiled
    def first_of(self, stop: int) -> int:
        """Return the first stop of a stop's shipment or group."""
        if self.has_shipments and self.partner[stop] >= 0:
            return min(stop, int(self.partner[stop]))
        return int(self.leader[stop]) if self.has_groups else stop

    @compiled
    def stands_alone(self, stop: int) -> bool:
        """Say whether a stop can be inserted without regard to any other."""
        is_shipment = self.has_shipments and self.partner[stop] >= 0
        is_grouped = self.has_groups and self.alternative[stop] != stop
        return self.is_free(stop) and not (is_shipment or is_grouped)


def _circles(groups: Array) -> tuple[Array, Array]:
    """Return each stop's first stop of the same group, and its next one in a circle."""
    leader = np.arange(len(groups))
    alternative = leader.copy()
    firsts: dict[int, int] = {}
    for stop in np.flatnonzero(groups >= 0).tolist():
        leader[stop] = first = firsts.setdefault(groups[stop], stop)
        alternative[stop], alternative[first] = alternative[first], stop
    return leader, alternative


class Shortfall(Record):
    """What a plan leaves out, kept up to date as stops enter and leave the pool.

    Attributes
    ----------
    served
        For the leader of each group, how many of its stops are served. A stop without alternatives
        is a group of one.
    missing, weight, prize
        Of the groups with no stop served: the number that are required, and the sums of their
        weights and their prizes.
    surplus
        The number of stops that are served although another of their group is.
    markup
        The share by which repairs and acceptance raise every prize at present.
    """

    def __init__(self, demands: Demands) -> None:
        self.demands = demands
        self.served = np.zeros(len(demands.leader), np.int64)
        self.missing = 0
        self.surplus = 0
        self.weight = 0.0
        self.prize = 0.0
        self.markup = 0.0

    @compiled
    def reset(self) -> None:
        """Count every stop as served."""
        self.missing = self.surplus = 0
        self.weight = self.prize = 0.0
        for stop in range(len(self.served)):
            self.served[stop] = 0
            self.served[self.demands.leader[stop]] += 1
            self.surplus += int(self.demands.leader[stop] != stop)

    @compiled
    def note(self, stop: int, sign: int) -> None:
        """Count a stop that has entered the pool (``sign`` is 1) or left it (-1)."""
        demands = self.demands
        leader = demands.leader[stop]
        self.served[leader] -= sign
        if self.served[leader] == (sign < 0):
            self.missing += sign * int(demands.weight[leader] > 0.0)
            self.weight += sign * demands.weight[leader]
            self.prize += sign * demands.prize[leader]
        else:
            self.surplus -= sign

    @compiled
    def is_open(self, stop: int) -> bool:
        """Say whether neither a stop nor any of its alternatives is served."""
        return bool(self.served[self.demands.leader[stop]] == 0)

    @compiled
    def is_missing(self, stop: int) -> bool:
        """Say whether a stop stands for a required group, of which no stop is served."""
        demands = self.demands
        return bool(demands.leader[stop] == stop and demands.weight[stop] > 0.0) and self.is_open(
            stop
        )
