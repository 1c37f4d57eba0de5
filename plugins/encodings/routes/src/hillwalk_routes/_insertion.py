"""Cheapest feasible insertion of unserved stops."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, Random, Record, compiled, nonnegative
from hillwalk_routes._plan import Plan

Place = tuple[float, int, int]
"""An insertion: the added cost, the node that the stop follows (-1 if none), and its site."""

NOWHERE = (math.inf, -1, -1)


class Inserter(Record):
    """Finds the cheapest feasible place for an unserved stop, and inserts it there.

    The plan must be settled beforehand, and the caller settles it again after the insertions. In
    between, `Plan.insert` keeps the times up to date.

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
    places, with_room
        Work space: the nodes after which a stop may be inserted, and the vehicles with room for it.
    unserved, keys
        Work space: the unserved stops, and the keys by which they are sorted.
    """

    __stored_as__: ClassVar = {
        "rng": "dice",
        "tries_depots": "tries_homes",
        "with_room": "roomy",
        "unserved": "waiting",
    }

    def __init__(self, plan: Plan, rng: Random, nearest: Array, blink: float = 0.0) -> None:
        self.plan = plan
        self.network = plan.network
        self.rng = rng
        self.nearest = nearest
        self.blink = blink
        self.only_idle = False
        self.tries_depots = True
        self.places = np.zeros(2 * (len(plan.leg) + 1), np.int64)
        self.with_room = np.zeros(plan.pool + 1, np.int64)
        self.unserved = np.zeros(plan.size, np.int64)
        self.keys = np.zeros(plan.size)

    @compiled
    def has_room(self, stop: int, vehicle: int) -> bool:
        """Return whether a vehicle may serve a stop, has the capacity, and has a feasible route."""
        plan = self.plan
        network = self.network
        has_conditions = not (network.alike and network.may_idle)
        if has_conditions and not (network.suits(stop, vehicle) and self._is_open(vehicle)):
            return False
        carries = plan.load[vehicle] + network.demand[stop] <= network.capacity[vehicle]
        # A violation of 1 is an idle vehicle that must be used. An infeasible route has more.
        return bool(carries & (vehicle != plan.pool) & (plan.violation[vehicle] <= 1.0))

    @compiled
    def _is_open(self, vehicle: int) -> bool:
        """Return whether the limits on the number of vehicles let this one take a stop."""
        if self.plan.count[vehicle] > 0:
            return not self.only_idle
        return self.plan.used < self.plan.allowed

    @compiled
    def detour(self, site: int, node: int) -> tuple[float, float, float]:
        """Return the two new legs if ``site`` is inserted after ``node``, and the added length."""
        plan = self.plan
        successor = plan.after(node)
        leg = plan.leg[node]
        if self.network.looped and max(node, successor) >= plan.size:
            # The depot is a dummy, so the site goes between the last stop and the first.
            depot = max(node, successor)
            if node == successor:
                return 0.0, 0.0, plan.travel.between(site, site)
            node = plan.before(depot)
            successor = plan.after(depot)
            leg = plan.closing(depot - plan.size)
        leg_in = plan.travel.into(site, plan.site_of(node))
        leg_out = plan.travel.between(site, plan.site_of(successor))
        return leg_in, leg_out, leg_in + leg_out - leg

    @compiled
    def fits(self, stop: int, node: int, leg_in: float, leg_out: float, added: float) -> bool:
        """Return whether an insertion keeps the time windows and the route's limit.

        The last three arguments are what `detour` returned.
        """
        plan = self.plan
        network = self.network
        fits = True
        if network.timed:
            start = max(plan.leave[node] + leg_in * network.pace, network.ready[stop])
            arrival = start + network.service[stop] + leg_out * network.pace
            fits = (start <= network.due[stop]) & (arrival <= plan.latest[plan.after(node)])
        if network.limited:
            vehicle = plan.vehicle_of(node)
            work = plan.work[vehicle] + network.work[stop]
            fits &= network.overtime(vehicle, plan.length[vehicle] + added, work) == 0.0
        return fits

    # Places are first listed and then priced, in loops that avoid branching on the data, because a
    # mispredicted branch costs as much as pricing several places. So an entry is always written,
    # and the count advances only if the entry is wanted.

    @compiled(inline=True)
    def _list_route(self, vehicle: int, count: int) -> int:
        """Append a route's nodes to the first ``count`` of ``places``, and return the new count."""
        node = depot = self.plan.home(vehicle)
        while True:
            self.places[nonnegative(count)] = node
            count += 1
            node = self.plan.after(node)
            if node == depot:
                return count

    @compiled(inline=True)
    def _list_vehicles(self, stop: int) -> int:
        """Fill ``with_room`` and return its length. Unused identical vehicles are left out."""
        plan = self.plan
        count = 0
        for vehicle in range(plan.span if self.network.alike else self.network.fleet):
            self.with_room[nonnegative(count)] = vehicle
            in_use = (plan.count[vehicle] > 0) | (not self.network.alike)
            count += int(self.has_room(stop, vehicle) & in_use)
        return count

    @compiled
    def _list_all(self, stop: int) -> int:
        """Fill ``places`` with every place in the routes with room, and return their number."""
        count = 0
        for index in range(self._list_vehicles(stop)):
            count = self._list_route(nonnegative(self.with_room[index]), count)
        return count

    @compiled(inline=True)
    def _list_beside(self, node: int, count: int) -> None:
        """Write the places after and before a node at index ``count`` of ``places``."""
        self.places[nonnegative(count)] = node
        self.places[nonnegative(count + 1)] = self.plan.before(node)

    @compiled(inline=True)
    def _list_near(self, stop: int) -> int:
        """Fill ``places`` with those near a stop in routes with room, and return their number."""
        plan = self.plan
        count = 0
        for rank in range(self.nearest.shape[1]):
            near = nonnegative(self.nearest[stop, rank])
            self._list_beside(near, count)
            count += 2 * int(self.has_room(stop, plan.vehicle_of(near)))
        # The legs from and to a depot are long, and pass many stops that are near neither end.
        for index in range(plan.touches if self.tries_depots else 0):
            vehicle = nonnegative(plan.touched[index])
            self._list_beside(plan.home(vehicle), count)
            count += 2 * int(self.has_room(stop, vehicle))
        return count

    @compiled(inline=True)
    def _cheapest_by_site(self, stop: int, site: int, count: int, skipped: int) -> Place:
        """Return the cheapest feasible of the first ``count`` places for one site of a stop.

        The place after the node ``skipped`` is left out.
        """
        least = math.inf
        found = -1
        for index in range(count):
            node = nonnegative(self.places[index])
            leg_in, leg_out, added = self.detour(site, node)
            cost = added + self.plan.surcharge(stop, node)
            is_open = self.fits(stop, node, leg_in, leg_out, added) & (node != skipped)
            cost = cost if is_open else math.inf
            found += (node - found) * int(cost < least)
            least = min(least, cost)
        return least, found, site

    @compiled
    def _best_listed(self, stop: int, count: int, skipped: int) -> Place:
        """Return the cheapest feasible listed place over both directions of a stop."""
        stop = nonnegative(stop)
        best = NOWHERE
        turned = nonnegative(int(self.network.turned[stop]))
        for reverse in range(1 + (self.network.oriented and turned != stop)):
            place = self._cheapest_by_site(stop, turned if reverse else stop, count, skipped)
            best = place if place[0] < best[0] else best
        return best

    @compiled
    def in_route(self, stop: int, vehicle: int) -> Place:
        """Return the cheapest feasible place in one route, for which `has_room` must hold."""
        return self._best_listed(stop, self._list_route(nonnegative(vehicle), 0), -1)

    @compiled(inline=False)
    def cheapest(self, stop: int) -> Place:
        """Return the best place for a stop, subject to the neighbor lists and to blinking.

        An unused vehicle is tried too. If no place is feasible, the place's node is -1.
        """
        stop = nonnegative(stop)
        best = NOWHERE
        count = 0
        if self.nearest.shape[1] > 0:
            count = self._list_near(stop)
            best = self._best_listed(stop, count, -1)
        if best[1] < 0:
            count = self._list_all(stop)
            best = self._best_listed(stop, count, -1)
        if self.rng.uniform() < self.blink:
            best = self._best_listed(stop, count, best[1])
        if self.network.alike and self._new_route_bound(stop) < best[0]:
            place = self._in_spare(stop)
            best = place if place[0] < best[0] else best
        return best

    @compiled(inline=False)
    def _in_spare(self, stop: int) -> Place:
        """Return the place for a stop in an unused vehicle, or NOWHERE."""
        spare = self.plan.spare()
        return self.in_route(stop, spare) if spare >= 0 and self.has_room(stop, spare) else NOWHERE

    @compiled
    def _new_route_bound(self, stop: int) -> float:
        """Return a lower bound on the cost of a new route for a stop, with identical vehicles."""
        travel = self.plan.travel
        depot = self.plan.site_of(self.plan.size)
        if self.network.oriented or self.network.looped:
            return -math.inf
        return travel.between(depot, stop) + travel.into(depot, stop) + self.network.vehicle_cost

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
    def sort(self, count: int) -> None:
        """Sort the first ``count`` of ``unserved`` by their ``keys``, in place, with Shellsort."""
        waiting = self.unserved
        keys = self.keys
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
    def refill(self, ranks: Array, allowance: float) -> None:
        """Insert each unserved stop at its cheapest place, if it has a feasible one.

        Parameters
        ----------
        ranks
            A whole number for each stop. Lower ranks go first, and ties are broken at random.
        allowance
            The most that the insertions may cost together. Beyond it the result would be rejected,
            so the remaining stops stay unserved. It is ignored unless ``network.only_adds``.
        """
        count = self.list_unserved()
        network = self.network
        for index in range(count):
            self.keys[index] = ranks[nonnegative(self.unserved[index])] + self.rng.uniform()
        self.sort(count)
        for index in range(count):
            idle = network.fleet - self.plan.used
            self.only_idle = not network.may_idle and count - index <= idle
            place = self.cheapest(self.unserved[index])
            if allowance < math.inf and network.only_adds:
                allowance -= place[0]
                if allowance < 0.0:
                    break
            self.serve(self.unserved[index], place)
        self.only_idle = False

    @compiled(inline=False)
    def append(self, site: int, vehicle: int) -> bool:
        """Append a site to a route if its stop is unserved and fits, and return whether it was."""
        plan = self.plan
        stop = int(self.network.stop_at[site])
        last = plan.before(plan.home(vehicle))
        leg_in, leg_out, added = self.detour(site, last)
        if plan.vehicle_of(stop) != plan.pool or not self.has_room(stop, vehicle):
            return False
        if not self.fits(stop, last, leg_in, leg_out, added):
            return False
        plan.insert(stop, site, last)
        return True
