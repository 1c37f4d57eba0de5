"""Insertion of shipments, whose two stops share a route, and of stops together with a reload."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Random, compiled, nonnegative
from hillwalk_routes._offers import Offers
from hillwalk_routes._plan import Plan
from hillwalk_routes._rules.contract import Leg, Route


class PairOffers(Offers):
    """Offers insertions of two stops at once.

    Attributes
    ----------
    searches, searched_at
        The number of searches for a shipment so far, and the last that each vehicle was tried in.
    """

    def __init__(self, plan: Plan, rng: Random, nearest: Array, blink: float = 0.0) -> None:
        super().__init__(plan, rng, nearest, blink)
        self.searches = 0
        self.searched_at = np.zeros(plan.pool + 1, np.int64)

    @compiled(inline=False)
    def offer_shipment(self, pickup: int, delivery: int, must_serve: bool) -> None:
        """Offer the places in the routes near either stop, or in all routes, and in new routes."""
        plan = self.plan
        self.searches += 1
        self.searched_at[plan.pool] = self.searches
        for rank in range(self.nearest.shape[1]):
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
        """Offer each pair of places in one route.

        A delivery is assumed not to shorten the route, unless it comes right after its pickup.
        """
        plan = self.plan
        pickup, delivery, vehicle = nonnegative(pickup), nonnegative(delivery), nonnegative(vehicle)
        toll = self.toll_of_two(pickup, delivery, vehicle)
        if toll >= self.least:
            return
        node = plan.home(vehicle)
        for _ in range(plan.count[vehicle] + 1):
            legs, length, time = self.detour(pickup, node)
            plan.rules.begin(node)
            plan.rules.extend(pickup, vehicle, legs[0])
            if not plan.rules.is_lost(vehicle):
                cost = toll + self.network.travel_cost(vehicle, length, time)
                if cost < self.least:
                    route = self.grown(plan.route(vehicle), pickup, length, time)
                    self._offer_deliveries((pickup, node, delivery), legs[1], cost, route)
                self.offer_adjacent(pickup, delivery, node, toll)
            node = plan.after(node)

    @compiled(inline=True)
    def _offer_deliveries(
        self, shipment: tuple[int, int, int], leg: Leg, cost: float, route: Route
    ) -> None:
        """Extend the draft, which ends with the pickup, and offer the delivery after each stop."""
        plan = self.plan
        pickup, behind, delivery = shipment
        node = plan.after(behind)
        while node < plan.size:
            plan.rules.extend(node, route.vehicle, leg)
            if plan.rules.is_lost(route.vehicle):
                return
            legs, length, time = self.detour(delivery, node)
            total = cost + self.network.travel_cost(route.vehicle, length, time)
            if total < self.least:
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
