"""Insertion of shipments, whose two stops share a route, and of stops together with a reload."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Random, compiled, nonnegative
from hillwalk_routes._offers import Offers
from hillwalk_routes._plan import Plan
from hillwalk_routes._rules.contract import Leg, Route

# Screening takes for granted that a detour is never shorter than the direct leg. Not every matrix
# is like that, so this share of the searches for a shipment does without it.
_UNSCREENED = 0.03
# A shipment tries the whole routes of at most this many neighbors of each of its stops.
_NEIGHBORS = 10


class PairOffers(Offers):
    """Offers insertions of two stops at once.

    Attributes
    ----------
    searches, searched_at
        The number of searches for a shipment so far, and the last that each vehicle was tried in.
    screens
        Whether the present search passes over places that are of no use to either stop alone.
    indexes
        Work space: the position in its route of each listed place.
    costs, bounds
        Work space, by place in a route: the travel cost of a delivery there, which is infinite if
        it is ruled out, and the least of those from that place on.
    """

    def __init__(self, plan: Plan, rng: Random, nearest: Array, blink: float = 0.0) -> None:
        super().__init__(plan, rng, nearest, blink)
        self.bounds = np.zeros(len(self.costs))
        self.indexes = np.zeros_like(self.places)
        self.screens = True
        self.searches = 0
        self.searched_at = np.zeros(plan.pool + 1, np.int64)

    @compiled(inline=False)
    def offer_shipment(self, pickup: int, delivery: int, must_serve: bool) -> None:
        """Offer the places in the routes near either stop, or in all routes, and in new routes."""
        plan = self.plan
        self.screens = self.rng.uniform() >= _UNSCREENED
        self.searches += 1
        self.searched_at[plan.pool] = self.searches
        for rank in range(min(self.nearest.shape[1], _NEIGHBORS)):
            self._try_route(pickup, delivery, plan.vehicle_of(self.nearest[pickup, rank]))
            self._try_route(pickup, delivery, plan.vehicle_of(self.nearest[delivery, rank]))
        if self.chosen[0] < 0 and (must_serve or self.nearest.shape[1] == 0):
            for index in range(self.list_vehicles(pickup)):
                self._try_route(pickup, delivery, self.vehicles[index])
        for kind in range(len(plan.idle)):
            if self.new_route_bound(pickup, self.network.member(kind, 0)) < self.least:
                spare = self.next_spare(kind)
                self._try_route(pickup, delivery, spare if spare >= 0 else plan.pool)

    @compiled
    def _try_route(self, pickup: int, delivery: int, vehicle: int) -> None:
        if self.searched_at[vehicle] != self.searches:
            self.searched_at[vehicle] = self.searches
            self._offer_route(pickup, delivery, vehicle)

    @compiled(inline=False)
    def _offer_route(self, pickup: int, delivery: int, vehicle: int) -> None:
        """Offer each pair of places in one route."""
        plan = self.plan
        pickup, delivery, vehicle = nonnegative(pickup), nonnegative(delivery), nonnegative(vehicle)
        toll = self.toll_of_two(pickup, delivery, vehicle)
        if toll >= self.least:
            return
        count = self._screen_pickups(pickup, vehicle, self.least - toll)
        if count > 0:
            self._screen_deliveries(delivery, vehicle, self.indexes[0], self.least - toll)
        for listed in range(count):
            node = nonnegative(self.places[listed])
            index = self.indexes[listed]
            self.offer_adjacent(pickup, delivery, node, toll)
            legs, length, time = self.detour(pickup, node)
            cost = toll + self.network.travel_cost(vehicle, length, time)
            if cost + self.bounds[index + 1] < self.least:
                route = self.grown(plan.route(vehicle), pickup, length, time)
                plan.rules.begin(node)
                plan.rules.extend(pickup, vehicle, legs[0])
                self._offer_deliveries((pickup, node, delivery), index, legs[1], cost, route)

    @compiled(inline=True)
    def _screen_pickups(self, pickup: int, vehicle: int, most: float) -> int:
        """List the places that a pickup might take for less than ``most``, and count them."""
        plan = self.plan
        node = plan.home(vehicle)
        count = 0
        for index in range(plan.count[vehicle] + 1):
            self.places[nonnegative(count)] = node
            self.indexes[nonnegative(count)] = index
            legs, length, time = self.detour(pickup, node)
            if not self.screens:
                count += 1
            elif self.network.travel_cost(vehicle, length, time) < most:
                route = self.grown(plan.route(vehicle), pickup, length, time)
                if plan.rules.is_too_late(node, pickup, legs[0], vehicle):
                    break
                count += int(not plan.rules.rule_out(node, pickup, plan.after(node), legs, route))
            node = plan.after(node)
        return count

    @compiled(inline=True)
    def _screen_deliveries(self, delivery: int, vehicle: int, first: int, most: float) -> None:
        """Fill ``costs`` and ``bounds`` beyond the place ``first``, as far as ``most`` matters."""
        plan = self.plan
        bound = self.bounds[plan.count[vehicle] + 1] = math.inf
        successor = plan.home(vehicle)
        for index in range(plan.count[vehicle], first, -1):
            node = plan.before(successor)
            legs, length, time = self.detour(delivery, node)
            cost = self.network.travel_cost(vehicle, length, time)
            route = self.grown(plan.route(vehicle), delivery, length, time)
            if self.screens and (
                cost >= most or plan.rules.rule_out(node, delivery, successor, legs, route)
            ):
                cost = math.inf
            self.costs[nonnegative(index)] = cost
            bound = self.bounds[nonnegative(index)] = min(bound, cost)
            successor = node

    @compiled(inline=True)
    def _offer_deliveries(
        self, shipment: tuple[int, int, int], index: int, leg: Leg, cost: float, route: Route
    ) -> None:
        """Extend the draft, which ends with the pickup, and offer the delivery after each stop."""
        plan = self.plan
        pickup, behind, delivery = shipment
        node = plan.after(behind)
        while cost + self.bounds[index + 1] < self.least and not plan.rules.is_lost(route.vehicle):
            index += 1
            plan.rules.extend(node, route.vehicle, leg)
            total = cost + self.costs[index]
            if total < self.least:
                legs, length, time = self.detour(delivery, node)
                whole = self.grown(route, delivery, length, time)
                total = plan.rules.charge(total, -1, delivery, plan.after(node), legs, whole)
                self.offer(total, (pickup, behind, delivery, node), whole)
            leg = plan.leg_after(node)
            node = plan.after(node)

    @compiled(inline=False)
    def offer_with_reloads(self, stop: int) -> None:
        """Offer a stop with a reload right before or after it, at each depot that has one left."""
        plan = self.plan
        starts = self.network.demands.reload_starts
        for depot in range(len(starts) - 1):
            reload = int(starts[depot])
            while reload < starts[depot + 1] and plan.vehicle_of(reload) != plan.pool:
                reload += 1
            if reload == starts[depot + 1]:
                continue
            self._offer_listed(stop, reload, self.list_near(stop))
            # A trip of its own fits between two trips, however far away their stops are.
            out = self.network.leg(0, reload, stop)
            if self.chosen[0] < 0 or self.network.travel_cost(0, out.length, out.time) < self.least:
                self._offer_listed(stop, reload, self.list_all(stop))

    @compiled
    def _offer_listed(self, stop: int, reload: int, count: int) -> None:
        plan = self.plan
        orders = self.network.demands.orders
        for index in range(count):
            node = nonnegative(self.places[index])
            toll = self.toll_of_two(stop, reload, plan.vehicle_of(node))
            # No trip may be empty.
            if plan.after(node) < orders:
                self.offer_adjacent(stop, reload, node, toll)
            if node < orders:
                self.offer_adjacent(reload, stop, node, toll)
