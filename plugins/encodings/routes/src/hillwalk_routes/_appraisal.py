"""Asking the rules about any route from scratch, for messages and for reports."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_routes._network import Network
from hillwalk_routes._rules.contract import (
    JoinedRule,
    Leg,
    Price,
    Route,
    RouteRule,
    TotalRule,
    WalkedRule,
)


class _Trip(Record):
    """A route that no plan holds: its totals, its stops and its legs."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.route = Route(0, 0, 0.0, 0.0, 0.0, 0.0)
        self.sites = np.zeros(network.size + 2, np.int64)  # with the depot at both ends
        self.stops = np.zeros(network.size, np.int64)
        self.lengths, self.times = np.zeros((2, network.size + 1))
        self.is_lost_early = False

    @compiled
    def drive(self, vehicle: int, count: int) -> None:
        """Complete the route whose sites are in ``sites``, from index 1 to ``count``."""
        network = self.network
        self.sites[0] = self.sites[count + 1] = network.first_site[network.size + vehicle]
        for index in range(count + 1):
            leg = network.leg(vehicle, self.sites[index], self.sites[index + 1])
            self.lengths[index] = leg.length
            self.times[index] = leg.time
        self.add_up(vehicle, count)

    @compiled
    def add_up(self, vehicle: int, count: int) -> None:
        length = self.lengths[count]
        time = self.times[count]
        load = work = 0.0
        for index in range(count):
            self.stops[index] = stop = self.network.stop_at[self.sites[index + 1]]
            length += self.lengths[index]
            time += self.times[index]
            load += self.network.demand[stop]
            work += self.network.work[stop]
        self.route = Route(vehicle, count, length, time, load, work)

    @compiled
    def leg(self, index: int) -> Leg:
        return Leg(self.sites[index], self.sites[index + 1], self.lengths[index], self.times[index])


class _Asked(Record):
    """A rule, with the way to put a trip before it. This base class asks only what suits."""

    def __init__(self, rule: Any) -> None:
        self.rule = rule

    @compiled
    def price(self, trip: _Trip) -> Price:
        return 0.0, 0.0

    @compiled
    def unsuited(self, trip: _Trip) -> int:
        count = 0
        for index in range(trip.route.stops):
            count += int(not self.rule.suits(trip.stops[index], trip.route.vehicle))
        return count


class _AskedTotals(_Asked):
    @compiled
    def price(self, trip: _Trip) -> Price:
        price: Price = self.rule.price(trip.route)
        return price


class _AskedJoined(_Asked):
    @compiled
    def price(self, trip: _Trip) -> Price:
        rule = self.rule
        vehicle = trip.route.vehicle
        head = rule.start(vehicle)
        for index in range(trip.route.stops):
            head = rule.join(head, rule.visit(trip.stops[index], vehicle), trip.leg(index))
        trip.is_lost_early = rule.is_lost(head, vehicle)
        whole = rule.join(head, rule.end(vehicle), trip.leg(trip.route.stops))
        price: Price = rule.price(whole, trip.route)
        return price


class _AskedWalked(_Asked):
    @compiled
    def price(self, trip: _Trip) -> Price:
        count = trip.route.stops
        price: Price = self.rule.price(trip.stops[:count], trip.times[: count + 1], trip.route)
        return price


def _asked(rule: RouteRule) -> _Asked:
    ways = ((TotalRule, _AskedTotals), (JoinedRule, _AskedJoined), (WalkedRule, _AskedWalked))
    return next((way for kind, way in ways if isinstance(rule, kind)), _Asked)(rule)


class Appraiser(Record):
    """Asks some rules about routes that no plan needs to hold.

    Parameters
    ----------
    network
        The instance.
    rules
        The rules, in the order in which they are blamed. The default is the network's own. Any
        others must have been bound to it.
    """

    __public__ = "__init__ prices obstacle"

    def __init__(self, network: Network, rules: Sequence[RouteRule] | None = None) -> None:
        self.network = network
        self.asked = tuple(map(_asked, network.rules if rules is None else rules))
        self.trip = _Trip(network)

    def prices(self, vehicle: int, route: Sequence[int]) -> Array:
        """Return a row for each rule, with a route's cost and its excess under that rule.

        Each stop that a rule bars from the vehicle adds 1 to the excess.

        Parameters
        ----------
        vehicle, route
            The vehicle, and the sites that it serves in order.
        """
        found = np.zeros((len(self.asked), 2))
        if len(route):
            self.trip.sites[1 : len(route) + 1] = route
            self._price(vehicle, len(route), found)
        return found

    @compiled
    def _price(self, vehicle: int, count: int, found: Array) -> None:
        self.trip.drive(vehicle, count)
        number = 0
        for asked in self.asked:  # numba cannot enumerate records of different classes
            cost, excess = asked.price(self.trip)
            found[number, 0] = cost
            found[number, 1] = excess + asked.unsuited(self.trip)
            number += 1  # noqa: SIM113

    @compiled(inline=False)
    def _first_broken(self) -> int:
        """Return the number of the first rule that the trip breaks, or else the number of rules."""
        number = 0
        is_kept = True
        for asked in self.asked:
            is_kept = is_kept and asked.unsuited(self.trip) == 0 and asked.price(self.trip)[1] <= 0
            number += int(is_kept)
        return number

    def obstacle(self, stop: int, vehicle: int, route: Sequence[int]) -> int:
        """Return the number of the rule that keeps a stop out of a route, with any partner of it.

        At each place, the first rule that is broken counts, and the last of those is returned. If
        some place breaks none, the result is the number of rules.

        Parameters
        ----------
        stop
            The unserved stop.
        vehicle, route
            The vehicle, and the sites that it serves in order.
        """
        return self.trial(stop, vehicle, route)[0]

    def trial(self, stop: int, vehicle: int, route: Sequence[int]) -> tuple[int, float]:
        """Return the `obstacle`, and the route's least cost with the stop if there is none."""
        partner = int(self.network.demands.partner[stop])
        first, second = sorted((stop, partner)) if partner >= 0 else (stop, -1)
        return self._trial(first, second, vehicle, np.array(route, np.int64))

    @compiled
    def _cost(self) -> float:
        cost = 0.0
        for asked in self.asked:
            cost += asked.price(self.trip)[0]
        return self.network.verdict(self.trip.route, (cost, 0.0))[0]

    @compiled
    def _trial(self, first: int, second: int, vehicle: int, route: Array) -> tuple[int, float]:
        sites = self.trip.sites
        count = len(route)
        found = 0
        least = math.inf
        for place in range(count + 1):
            for other in range(place, count + 1 if second >= 0 else place + 1):
                for index in range(count):
                    shift = int(index >= place) + int(second >= 0 and index >= other)
                    sites[1 + index + shift] = route[index]
                sites[1 + place] = first
                if second >= 0:
                    sites[2 + other] = second
                self.trip.drive(vehicle, count + 1 + int(second >= 0))
                broken = self._first_broken()
                found = max(found, broken)
                if broken == len(self.asked):
                    least = min(least, self._cost())
        return found, least

    @compiled
    def alone(self, vehicle: int, sites: Array, lengths: Array, found: Array) -> None:
        """Find for each site the first rule that a route to it alone, and to any partner, breaks.

        If ``lengths`` is not empty, its two rows replace those of the legs out and back. ``found``
        gets a row for each site: the rule's number, and 1 if only the return breaks it.
        """
        network = self.network
        trip = self.trip
        for index in range(len(sites)):
            partner = network.demands.partner[network.stop_at[sites[index]]]
            trip.sites[1] = min(sites[index], partner) if partner >= 0 else sites[index]
            trip.sites[2] = max(sites[index], partner)
            trip.drive(vehicle, 1 + int(partner >= 0))
            for side in range(len(lengths)):
                trip.lengths[side] = lengths[side, index]
                trip.times[side] = lengths[side, index] * network.pace
                trip.add_up(vehicle, 1)
            found[index, 0] = self._first_broken()
            found[index, 1] = not trip.is_lost_early
