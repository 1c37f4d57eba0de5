"""The choice among insertions of one or two stops, with walked rules asked last."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Random, compiled
from hillwalk_routes._insertion import NOWHERE, Inserter, Place
from hillwalk_routes._plan import Plan
from hillwalk_routes._rules.accounts import FORBIDDEN
from hillwalk_routes._rules.contract import Route

Offer = tuple[int, int, int, int]
"""An insertion: a stop and the node that it follows, then a later stop and its node, or -1 twice.

If the two stops are adjacent, the second follows the first."""

NO_OFFER = (-1, -1, -1, -1)


class Offers(Inserter):
    """An inserter that keeps the best of the insertions that are offered to it.

    Attributes
    ----------
    least, chosen
        The cost that an offer must beat, and the best offer so far.
    costs
        Work space: the cost of each listed place.
    """

    def __init__(self, plan: Plan, rng: Random, nearest: Array, blink: float = 0.0) -> None:
        super().__init__(plan, rng, nearest, blink)
        self.least = FORBIDDEN
        self.chosen = NO_OFFER
        self.costs = np.zeros(len(self.places))

    @compiled
    def offer(self, cost: float, offer: Offer, route: Route) -> None:
        """Consider an insertion, given its cost but for walked rules, and its route's totals."""
        if cost < self.least and self.rng.uniform() >= self.blink:
            if self.network.walks:
                cost = self._walked(cost, offer, route)
            if cost < self.least:
                self.least = cost
                self.chosen = offer

    @compiled(inline=False)
    def _walked(self, cost: float, offer: Offer, route: Route) -> float:
        """Add the walked rules' charge for the route that an offer would make."""
        plan = self.plan
        first, behind, second, second_behind = offer
        stops = plan.rules.stops
        node = plan.home(route.vehicle)
        for index in range(route.stops + 1):
            previous = stops[index - 1] if index > 0 else node
            if previous == behind:
                stop = first
            elif previous == second_behind:
                stop = second
            else:
                stop = node = plan.after(node)
            stops[index] = stop
            leg = self.network.leg(route.vehicle, plan.site_of(previous), plan.site_of(stop))
            plan.rules.times[index] = leg.time
        return plan.rules.charge_walked(cost, route)

    @compiled
    def _with_stop(self, stop: int, node: int) -> Route:
        _, length, time = self.detour(stop, node)
        return self.grown(self.plan.route(self.plan.vehicle_of(node)), stop, length, time)

    @compiled
    def fits(self, stop: int, site: int, node: int) -> bool:
        cost = self.cost_at(stop, site, node, FORBIDDEN)
        if self.network.walks and cost < FORBIDDEN:
            cost = self._walked(cost, (stop, node, -1, -1), self._with_stop(stop, node))
        return cost < FORBIDDEN

    @compiled
    def best_listed(self, stop: int, count: int) -> Place:
        """Walk the places in the order of their cost, until no other can be the cheapest."""
        if not self.network.walks:
            return Inserter.best_listed(self, stop, count)
        costs = self.costs
        for index in range(count):
            node = self.places[index]
            toll = self.tolls[index] if self.plan.rules.has_tolls else 0.0
            costs[index] = toll + self.cost_at(stop, stop, node, self.most - toll)
        best = NOWHERE
        while True:
            least = min(best[0], self.most)
            found = -1
            for index in range(count):
                found = index if costs[index] < least else found
                least = min(least, costs[index])
            if found < 0:
                return best
            node = self.places[found]
            for index in range(count):  # a place can be listed twice
                costs[index] = costs[index] if self.places[index] != node else math.inf
            cost = self._walked(least, (stop, node, -1, -1), self._with_stop(stop, node))
            best = (cost, node, stop) if cost < min(best[0], FORBIDDEN) else best

    @compiled
    def toll_of_two(self, first: int, second: int, vehicle: int) -> float:
        """Return the `toll` for two stops together, or infinity if the vehicle is closed to one."""
        if not (self.is_open(first, vehicle) and self.is_open(second, vehicle)):
            return math.inf
        route = self.plan.route(vehicle)
        grown = self.grown(self.grown(route, first, 0.0, 0.0), second, 0.0, 0.0)
        return self.plan.rules.toll(route, grown)

    @compiled(inline=True)
    def offer_adjacent(self, first: int, second: int, node: int, toll: float) -> None:
        """Offer two stops, one right after the other, after a node."""
        plan = self.plan
        network = self.network
        vehicle = plan.vehicle_of(node)
        old = plan.leg_after(node)
        leg_in = network.leg_into(vehicle, first, old.start)
        between = network.leg(vehicle, first, second)
        leg_out = network.leg(vehicle, second, old.end)
        length = leg_in.length + between.length + leg_out.length - old.length
        time = leg_in.time + between.time + leg_out.time - old.time
        cost = toll + network.travel_cost(vehicle, length, time) + plan.surcharge(first, node)
        if cost < self.least:
            route = self.grown(
                self.grown(plan.route(vehicle), first, length, time), second, 0.0, 0.0
            )
            plan.rules.begin(node)
            plan.rules.extend(first, vehicle, leg_in)
            cost = plan.rules.charge(cost, -1, second, plan.after(node), (between, leg_out), route)
            self.offer(cost, (first, node, second, first), route)

    @compiled
    def take_chosen(self) -> None:
        """Make the best insertion that has been offered."""
        first, behind, second, second_behind = self.chosen
        if second >= 0:
            self.plan.put(first, first, behind)
            self.plan.put(second, second, second_behind)
            self.plan.rejudge(self.plan.vehicle_of(first))
        else:
            self.plan.insert(first, first, behind)
