"""The places at which an unserved stop could be inserted, and what each would cost."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_routes._plan import Plan
from hillwalk_routes._rings import MOST_GAPS
from hillwalk_routes._rules.accounts import FORBIDDEN
from hillwalk_routes._rules.contract import Leg, Route


class Places(Record):
    """Lists and prices the places in a plan. A place is named by the node that the stop follows.

    Attributes
    ----------
    nearest
        The neighbor lists, which may be empty.
    only_idle
        Whether only unused vehicles are open, because they need all the remaining stops.
    tries_depots
        Whether the first and last places of each changed route count as near places.
    gaps, gap_count
        Further nodes whose places count as near every stop, and their number.
    most
        The cost from which an insertion is of no use. It only serves to pass over routes.
    places, tolls
        Work space: the nodes that a stop may follow, and the `toll` of each one's route.
    vehicles
        Work space: a list of vehicles.
    """

    __stored_as__: ClassVar = {
        "tries_depots": "tries_homes",
        "vehicles": "roomy",
        "places": None,
        "tolls": None,
    }

    def __init__(self, plan: Plan, nearest: Array) -> None:
        self.plan = plan
        self.network = plan.network
        self.nearest = nearest
        self.only_idle = False
        self.tries_depots = True
        self.most = FORBIDDEN
        self.gaps = np.zeros(2 * MOST_GAPS, np.int64)
        self.gap_count = 0
        self.places = np.zeros(2 * (len(plan.leg) + 1) + len(self.gaps), np.int64)
        self.tolls = np.zeros(len(self.places) * plan.rules.has_tolls)
        self.vehicles = np.zeros(plan.pool + 1, np.int64)

    # Pricing.

    @compiled
    def grown(self, route: Route, stop: int, length: float, time: float) -> Route:
        """Return a route's totals with one more stop, which adds some length and time."""
        network = self.network
        load = route.load + network.demand[stop]
        work = route.work + network.work[stop]
        return Route(
            route.vehicle, route.stops + 1, route.length + length, route.time + time, load, work
        )

    @compiled
    def is_open(self, stop: int, vehicle: int) -> bool:
        """Return whether a vehicle suits a stop, and the limits on the fleet let it take one."""
        plan = self.plan
        network = self.network
        if network.is_basic and network.alike and network.may_idle and not network.has_bars:
            return True
        if not (plan.may_change[vehicle] and network.suits(stop, vehicle)):
            return False
        return not self.only_idle if plan.count[vehicle] > 0 else plan.used < plan.allowed

    @compiled
    def toll(self, stop: int, vehicle: int) -> tuple[float, bool]:
        """Return the part of an insertion's cost that the route decides, and if it has room."""
        if not self.is_open(stop, vehicle):
            return math.inf, False
        rules = self.plan.rules
        route = self.plan.route(vehicle)
        toll = rules.toll(route, self.grown(route, stop, 0.0, 0.0))
        most = self.most if rules.has_tolls else math.inf
        return toll, bool(
            (rules.least_charge(toll, stop, vehicle) < most) & self.plan.may_change[vehicle]
        )

    @compiled
    def has_room(self, stop: int, vehicle: int) -> bool:
        """Return whether a vehicle may take a stop by itself, as far as that needs no place."""
        if self.network.has_requests and not self.network.demands.stands_alone(stop):
            return False
        return self.toll(stop, vehicle)[1]

    @compiled
    def detour(self, site: int, node: int) -> tuple[tuple[Leg, Leg], float, float]:
        """Return the two new legs if ``site`` follows ``node``, and the added length and time."""
        plan = self.plan
        network = self.network
        vehicle = plan.vehicle_of(node)
        successor = plan.after(node)
        old = plan.leg_after(node)
        if network.looped and max(node, successor) >= plan.size:
            # The depot is a dummy, so the site goes between the last stop and the first.
            depot = max(node, successor)
            if node == successor:
                loop = network.leg(vehicle, site, site)
                return (old, old), loop.length, loop.time
            node = plan.before(depot)
            successor = plan.after(depot)
            old = network.leg(vehicle, plan.site_of(node), plan.site_of(successor))
        leg_in = network.leg_into(vehicle, site, plan.site_of(node))
        leg_out = network.leg(vehicle, site, plan.site_of(successor))
        length = leg_in.length + leg_out.length - old.length
        time = leg_in.time + leg_out.time - old.time if network.has_times else length * network.pace
        return (leg_in, leg_out), length, time

    @compiled
    def cost_at(self, stop: int, site: int, node: int, most: float) -> float:
        """Return the cost of an insertion after ``node``, but for its `toll` and walked rules.

        A cost that is sure to reach ``most`` may be given as infinity.
        """
        plan = self.plan
        vehicle = plan.vehicle_of(node)
        legs, length, time = self.detour(site, node)
        cost = self.network.travel_cost(vehicle, length, time)
        if plan.has_surcharges:
            cost += plan.surcharge(stop, node)
        # The basic rules are asked sooner than this branch can be predicted.
        if not self.network.is_basic and cost >= most:
            return math.inf
        route = self.grown(plan.route(vehicle), stop, length, time)
        return plan.rules.charge(cost, node, stop, plan.after(node), legs, route)

    @compiled
    def fits(self, stop: int, site: int, node: int) -> bool:
        """Return whether the rules allow an insertion into a route for which `has_room` holds."""
        return self.cost_at(stop, site, node, FORBIDDEN) < FORBIDDEN

    # Places are first listed and then priced, in loops that avoid branching on the data, because a
    # mispredicted branch costs as much as pricing several places. So an entry is always written,
    # and the count advances only if the entry is wanted.

    @compiled
    def _list(self, node: int, toll: float, index: int) -> None:
        self.places[nonnegative(index)] = node
        if self.plan.rules.has_tolls:
            self.tolls[nonnegative(index)] = toll

    @compiled(inline=True)
    def list_route(self, stop: int, vehicle: int, count: int) -> int:
        """Append a route's nodes to the first ``count`` of ``places``, and return the new count."""
        toll = self.toll(stop, vehicle)[0] if self.plan.rules.has_tolls else 0.0
        node = depot = self.plan.home(vehicle)
        while True:
            self._list(node, toll, count)
            count += 1
            node = self.plan.after(node)
            if node == depot:
                return count

    @compiled(inline=True)
    def list_vehicles(self, stop: int) -> int:
        """Fill ``vehicles`` with those in use that have room, and return their number."""
        plan = self.plan
        network = self.network
        count = 0
        for kind in range(1 if network.alike else len(plan.spans)):
            for rank in range(plan.span if network.alike else plan.spans[kind]):
                vehicle = rank if network.alike else network.member(kind, rank)
                self.vehicles[nonnegative(count)] = vehicle
                count += int(self.toll(stop, vehicle)[1] & (plan.count[vehicle] > 0))
        return count

    @compiled
    def list_all(self, stop: int) -> int:
        """Fill ``places`` with every place in the routes with room, and return their number."""
        count = 0
        for index in range(self.list_vehicles(stop)):
            count = self.list_route(stop, nonnegative(self.vehicles[index]), count)
        return count

    @compiled
    def _list_beside(self, stop: int, node: int, count: int) -> int:
        """Append the places after and before a node if its route has room. Return the new count."""
        toll, has_room = self.toll(stop, self.plan.vehicle_of(node))
        self._list(node, toll, count)
        self._list(self.plan.before(node), toll, count + 1)
        return count + 2 * int(has_room)

    @compiled(inline=False)
    def unlist(self, node: int, count: int) -> int:
        """Take a node out of the first ``count`` of ``places``, and return the new count."""
        kept = 0
        for index in range(count):
            toll = self.tolls[index] if self.plan.rules.has_tolls else 0.0
            self._list(self.places[index], toll, kept)
            kept += int(self.places[index] != node)
        return kept

    @compiled(inline=True)
    def list_near(self, stop: int) -> int:
        """Fill ``places`` with those near a stop in routes with room, and return their number."""
        plan = self.plan
        count = 0
        # With prizes, many neighbors may be unserved, so the lists are twice as long as needed.
        wanted = (self.nearest.shape[1] + 1) // 2
        for rank in range(self.nearest.shape[1]):
            near = nonnegative(self.nearest[stop, rank])
            count = self._list_beside(stop, near, count)
            if self.network.demands.has_prizes:
                wanted -= int(plan.vehicle_of(near) != plan.pool)
                if wanted == 0:
                    break
        for index in range(self.gap_count):
            node = nonnegative(self.gaps[index])
            toll, has_room = self.toll(stop, plan.vehicle_of(node))
            self._list(node, toll, count)
            count += int(has_room)
        # The legs from and to a depot are long, and pass many stops that are near neither end.
        for index in range(plan.touches if self.tries_depots else 0):
            count = self._list_beside(stop, plan.home(plan.touched[index]), count)
        return count

    @compiled
    def next_spare(self, kind: int) -> int:
        """Return an unused vehicle of a kind, or -1 if it has none or no more may be used."""
        plan = self.plan
        if self.network.alike:
            return plan.spare()
        return plan.spare_of(kind) if plan.idle[kind] > 0 and plan.used < plan.allowed else -1
