"""Cheapest insertion of unserved stops, one at a time."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Random, Record, compiled, nonnegative
from hillwalk_routes._plan import Plan
from hillwalk_routes._rules.accounts import FORBIDDEN
from hillwalk_routes._rules.contract import Leg, Route

Place = tuple[float, int, int]
"""An insertion: the added cost, the node that the stop follows (-1 if none), and its site."""

NOWHERE = (math.inf, -1, -1)

# Of more kinds of unused vehicles than this, a random few are compared for a new route.
_MOST_KINDS = 12


class Inserter(Record):
    """Finds the cheapest place that the rules allow for an unserved stop, and inserts it there.

    The plan must be settled beforehand, and the caller settles it again after the insertions. In
    between, `Plan.insert` keeps the rules' summaries up to date. Use `new_inserter`, since requests
    and walked rules need a subclass.

    Parameters
    ----------
    plan
        The plan to insert into.
    rng
        The source of random numbers.
    nearest
        Neighbor lists. Unless they are empty, a stop tries the places beside its neighbors, and all
        other places only if none of those is feasible.
    blink
        The probability that a stop skips its best place.

    Attributes
    ----------
    only_idle
        Whether only unused vehicles are open, because they need all the remaining stops.
    tries_depots
        Whether the first and last places of each changed route count as near places.
    most
        The cost from which an insertion is of no use. It only serves to pass over routes.
    greed
        The multiple of its prize up to which an optional stop is inserted.
    kinds_compared
        How many kinds of unused vehicles that can serve a stop are compared.
    places, tolls
        Work space: the nodes that a stop may follow, and the `toll` of each one's route.
    vehicles
        Work space: a list of vehicles.
    unserved, keys
        Work space: the stops to insert, and the keys by which they are sorted.
    """

    __stored_as__: ClassVar = {
        "rng": "dice",
        "tries_depots": "tries_homes",
        "vehicles": "roomy",
        "unserved": "waiting",
        "tolls": None,
    }

    def __init__(self, plan: Plan, rng: Random, nearest: Array, blink: float = 0.0) -> None:
        self.plan = plan
        self.network = plan.network
        self.rng = rng
        self.nearest = nearest
        self.blink = blink
        self.only_idle = False
        self.tries_depots = True
        self.most = FORBIDDEN
        self.greed = FORBIDDEN
        self.kinds_compared = _MOST_KINDS
        self.places = np.zeros(2 * (len(plan.leg) + 1), np.int64)
        self.tolls = np.zeros(len(self.places) * plan.rules.has_tolls)
        self.vehicles = np.zeros(plan.pool + 1, np.int64)
        self.unserved = np.zeros(plan.size, np.int64)
        self.keys = np.zeros(plan.size)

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
        if vehicle == plan.pool or not network.suits(stop, vehicle):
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
            (rules.least_charge(toll, stop, vehicle) < most) & (vehicle != self.plan.pool)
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
    def _unlist(self, node: int, count: int) -> int:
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

    # Choosing.

    @compiled(inline=True)
    def _cheapest_by_site(self, stop: int, site: int, count: int) -> Place:
        """Return the cheapest allowed of the first ``count`` places for one site of a stop."""
        least = FORBIDDEN
        found = -1
        for index in range(count):
            node = nonnegative(self.places[index])
            toll = self.tolls[index] if self.plan.rules.has_tolls else -0.0
            cost = self.cost_at(stop, site, node, least - toll) + toll
            found += (node - found) * int(cost < least)
            least = min(least, cost)
        return least if found >= 0 else math.inf, found, site

    @compiled
    def best_listed(self, stop: int, count: int) -> Place:
        """Return the cheapest allowed listed place over both directions of a stop."""
        stop = nonnegative(stop)
        best = NOWHERE
        turned = nonnegative(int(self.network.turned[stop]))
        for reverse in range(1 + (self.network.oriented and turned != stop)):
            place = self._cheapest_by_site(stop, turned if reverse else stop, count)
            best = place if place[0] < best[0] else best
        return best

    @compiled
    def in_route(self, stop: int, vehicle: int) -> Place:
        """Return the cheapest allowed place in one route, for which `has_room` must hold."""
        return self.best_listed(stop, self.list_route(stop, nonnegative(vehicle), 0))

    @compiled(inline=False)
    def cheapest(self, stop: int, must_serve: bool) -> Place:
        """Return the best place for a stop, subject to the neighbor lists and to blinking.

        Unused vehicles are tried too. If no place is allowed, the place's node is -1. Without
        ``must_serve``, places that are far away are not tried.
        """
        stop = nonnegative(stop)
        best = NOWHERE
        count = 0
        if self.nearest.shape[1] > 0:
            count = self.list_near(stop)
            best = self.best_listed(stop, count)
        if best[1] < 0 and (must_serve or self.nearest.shape[1] == 0):
            count = self.list_all(stop)
            best = self.best_listed(stop, count)
        if self.rng.uniform() < self.blink:
            best = self.best_listed(stop, self._unlist(best[1], count))
        if self.network.alike and self.new_route_bound(stop, 0) >= best[0]:
            return best
        return self._or_in_spare(stop, best)

    @compiled(inline=False)
    def _or_in_spare(self, stop: int, best: Place) -> Place:
        """Return the better of a place and the best one in an unused vehicle."""
        kinds = len(self.plan.idle)
        kind = self.rng.below(kinds) if kinds > 1 else 0
        compared = 0
        for _ in range(kinds):
            kind = kind + 1 if kind + 1 < kinds else 0
            if self.plan.idle[kind] == 0:
                continue
            if self.new_route_bound(stop, self.network.member(kind, 0)) < best[0]:
                spare = self.next_spare(kind)
                if spare >= 0 and self.toll(stop, spare)[1]:
                    place = self.in_route(stop, spare)
                    best = place if place[0] < best[0] else best
            compared += int(best[1] >= 0)
            if compared == self.kinds_compared:
                break
        return best

    @compiled
    def new_route_bound(self, stop: int, vehicle: int) -> float:
        """Return a lower bound on the cost of a route that serves only one stop."""
        network = self.network
        if network.oriented or network.looped or not network.only_adds:
            return -math.inf
        depot = self.plan.site_of(self.plan.home(vehicle))
        out = network.leg(vehicle, depot, stop)
        back = network.leg_into(vehicle, depot, stop)
        cost = network.travel_cost(vehicle, out.length + back.length, out.time + back.time)
        return cost + network.cost_of_use(vehicle)

    # Inserting.

    @compiled
    def serve(self, stop: int, place: Place) -> None:
        """Insert a stop at a place. If the place's node is -1, the stop stays unserved."""
        if place[1] >= 0:
            self.plan.insert(stop, place[2], place[1])

    @compiled
    def list_unserved(self) -> int:
        """Fill ``unserved`` from the plan, and return the number of unserved stops."""
        plan = self.plan
        node = plan.home(plan.pool)
        for index in range(plan.count[plan.pool]):
            self.unserved[index] = node = plan.after(node)
        return int(plan.count[plan.pool])

    @compiled
    def list_promising(self, awake: Any) -> int:
        """Fill ``unserved`` with the stops to try after a ruin, which has made some ``awake``."""
        return self.list_unserved()

    @compiled
    def sort(self, count: int, ranks: Array) -> None:
        """Sort the first ``count`` of ``unserved`` by their ranks, with ties broken at random."""
        waiting = self.unserved
        keys = self.keys
        for index in range(count):
            keys[index] = ranks[nonnegative(waiting[index])] + self.rng.uniform()
        # This is Shellsort.
        gap = 1
        while 12 * gap < count:
            gap = 3 * gap + 1
        while gap > 0:
            for index in range(gap, count):
                stop = waiting[index]
                key = keys[index]
                place = index
                while place >= gap and keys[nonnegative(place - gap)] > key:
                    waiting[place], keys[place] = waiting[place - gap], keys[place - gap]
                    place = nonnegative(place - gap)
                waiting[place] = stop
                keys[place] = key
            gap //= 3

    @compiled
    def refill(self, count: int, ranks: Array, allowance: float) -> None:
        """Insert each listed stop at its cheapest place, if it has one.

        Parameters
        ----------
        count
            The number of stops that are listed in ``unserved``.
        ranks
            A whole number for each stop. Lower ranks go first, and ties are broken at random.
        allowance
            The most that the insertions may cost together. Beyond it the result would be rejected,
            so the remaining stops stay unserved. It is ignored unless ``network.only_adds``.
        """
        network = self.network
        self.sort(count, ranks)
        for index in range(count):
            idle = network.fleet - self.plan.used
            self.only_idle = not network.may_idle and count - index <= idle
            if self.plan.rules.has_tolls and network.only_adds:
                self.most = min(allowance, FORBIDDEN)
            place = self.cheapest(self.unserved[index], True)
            if allowance < math.inf and network.only_adds:
                allowance -= place[0]
                if allowance < 0.0:
                    break
            self.serve(self.unserved[index], place)
        self.only_idle = False
        self.most = FORBIDDEN

    @compiled(inline=False)
    def append(self, site: int, vehicle: int) -> bool:
        """Append a site to a route if its stop is unserved and fits, and return whether it was."""
        plan = self.plan
        stop = int(self.network.stop_at[site])
        last = plan.before(plan.home(vehicle))
        if plan.vehicle_of(stop) != plan.pool or not self.has_room(stop, vehicle):
            return False
        if not self.fits(stop, site, last):
            return False
        plan.insert(stop, site, last)
        return True
