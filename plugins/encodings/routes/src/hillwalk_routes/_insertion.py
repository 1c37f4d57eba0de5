"""Cheapest insertion of unserved stops, one at a time."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Random, compiled, nonnegative
from hillwalk_routes._places import Places
from hillwalk_routes._plan import Plan
from hillwalk_routes._rules.accounts import FORBIDDEN

Place = tuple[float, int, int]
"""An insertion: the added cost, the node that the stop follows (-1 if none), and its site."""

NOWHERE = (math.inf, -1, -1)

# Of more kinds of unused vehicles than this, a random few are compared for a new route.
_MOST_KINDS = 12


class Inserter(Places):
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
    greed
        The multiple of its prize up to which an optional stop is inserted.
    searches_far
        Whether a stop with no near place tries all others, even if the repair may give up instead.
    unserved, keys
        Work space: the stops to insert, and the keys by which they are sorted.
    """

    __stored_as__: ClassVar = {
        "rng": "dice",
        "unserved": "waiting",
    }

    def __init__(self, plan: Plan, rng: Random, nearest: Array, blink: float = 0.0) -> None:
        super().__init__(plan, nearest)
        self.rng = rng
        self.blink = blink
        self.greed = FORBIDDEN
        self.searches_far = True
        self.unserved = np.zeros(plan.size, np.int64)
        self.keys = np.zeros(plan.size)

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
            best = self.best_listed(stop, self.unlist(best[1], count))
        if self.network.alike:
            bound = self.new_route_bound(stop, 0)
            if bound >= best[0] or bound > self.most:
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
            if compared == _MOST_KINDS:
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
            # The leg after the stop can be most of a gap.
            if 0 < self.gap_count < len(self.gaps):
                self.gaps[nonnegative(self.gap_count)] = stop
                self.gap_count += 1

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
            if network.only_adds:
                self.most = min(allowance, FORBIDDEN)
            place = self.cheapest(self.unserved[index], self.searches_far or allowance == math.inf)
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
