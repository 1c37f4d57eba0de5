"""Regions of a plan: sets of routes that lie near each other."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Random, Record, compiled, nonnegative
from hillwalk_routes._nearness import chained
from hillwalk_routes._plan import Plan

# Fewer routes than this leave a search too few ways to share out their stops.
_LEAST_ROUTES = 6


class Regions(Record):
    """Chooses which of a plan's routes ruins and repairs may change, in ``plan.may_change``.

    Unused vehicles belong to every region.

    Attributes
    ----------
    order
        All stops but the reloads, in an order in which most are near the one before.
    stops, count
        Those of the present region, in that order, and their number.
    is_owned
        For each vehicle, whether it is in this worker's territory.
    is_partial
        Whether the region can be less than the whole plan.
    queue, is_queued
        Work space for a breadth-first search of the neighbor lists.
    """

    def __init__(self, plan: Plan, nearest: Array) -> None:
        orders = plan.network.demands.orders
        self.plan = plan
        self.nearest = nearest
        self.order = chained(nearest[:orders])
        self.stops = self.order.copy()
        self.count = orders
        self.is_owned = plan.may_change.copy()
        self.is_partial = False
        self.queue = np.zeros(orders, np.int64)
        self.is_queued = np.zeros(orders, bool)

    @compiled
    def widen(self) -> None:
        """Make the whole territory the region."""
        self.is_partial = False
        for vehicle in range(self.plan.pool):
            self.plan.may_change[vehicle] = self.is_owned[vehicle]
            self.is_partial |= not self.is_owned[vehicle]
        for stop in range(len(self.order)):
            self.is_queued[stop] = True
        self._list_stops()

    @compiled(inline=False)
    def narrow(self, wanted: int, rng: Random) -> None:
        """Make a region of the territory's routes near a random stop, with ``wanted`` stops."""
        plan = self.plan
        self.widen()
        center = self.stops[rng.below(self.count)]
        for vehicle in range(plan.pool):
            plan.may_change[vehicle] &= plan.count[vehicle] == 0
        self._grow(center, wanted)
        self._list_stops()
        self.is_partial = True

    @compiled
    def _grow(self, center: int, wanted: int) -> None:
        """Add the route of each stop that a breadth-first search meets, until there are enough."""
        plan = self.plan
        for stop in range(len(self.order)):
            self.is_queued[stop] = False
        end = self._enqueue(center, 0)
        routes = 0
        skipped = 0
        for index in range(len(self.order)):
            if wanted <= 0 and routes >= _LEAST_ROUTES:
                return
            # The lists of a cluster's stops may name no stop outside it.
            while index == end:
                end = self._enqueue(self.order[(center + skipped) % len(self.order)], end)
                skipped += 1
            stop = nonnegative(self.queue[index])
            vehicle = plan.vehicle_of(stop)
            if self.is_owned[vehicle] and not plan.may_change[vehicle]:
                plan.may_change[vehicle] = True
                wanted -= plan.count[vehicle]
                routes += 1
            for rank in range(self.nearest.shape[1]):
                end = self._enqueue(self.nearest[stop, rank], end)

    @compiled
    def _enqueue(self, stop: int, end: int) -> int:
        """Queue a stop unless it has been queued, and return the new length of the queue."""
        if self.is_queued[stop]:
            return end
        self.is_queued[stop] = True
        self.queue[end] = stop
        return end + 1

    @compiled
    def _list_stops(self) -> None:
        """List the stops of the region's routes, and the unserved ones that have been queued."""
        plan = self.plan
        count = 0
        for stop in self.order:
            vehicle = plan.vehicle_of(stop)
            self.stops[count] = stop
            count += int(self.is_queued[stop] if vehicle == plan.pool else plan.may_change[vehicle])
        # Even an empty region has a stop to draw.
        self.count = max(count, 1)
