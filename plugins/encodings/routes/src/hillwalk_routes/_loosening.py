"""What every ruin does besides choosing stops: it keeps requests whole, and wakes others."""

from __future__ import annotations

from typing import Any

from hillwalk import Random, Record, compiled
from hillwalk_routes._problem import Routing

# Unserved stops are woken among this many neighbors of a random stop, and of each removed one.
_NEIGHBORS = 12
_NEIGHBORS_OF_REMOVED = 4
# The probability that a ruined route tries to do without one of its reloads.
_MERGING = 0.5


class Loosening(Record):
    """Removes the stops that a ruin chooses, and what must go with them.

    If the network has requests, the queue ``awake`` tells the repair which of them to try: those
    that were removed, and unserved ones nearby.
    """

    def __init__(self, problem: Routing, rng: Random, awake: Any) -> None:
        self.plan = problem.plan
        self.network = problem.network
        self.rng = rng
        self.awake = awake
        self.nearest = problem.nearest(_NEIGHBORS * problem.network.has_requests, by_time=False)

    @compiled
    def remove(self, stop: int) -> None:
        """Remove a served stop, unless it must stay. Any partner is removed later."""
        self.plan.note_gap(self.plan.before(stop))
        if not self.network.has_requests:
            self.plan.remove(stop)
        elif self.network.demands.is_free(stop):
            self.plan.remove(stop)
            self.awake.add(self.network.demands.first_of(stop))

    @compiled(inline=False)
    def complete_requests(self) -> None:
        """Remove the other stop of each broken shipment, and the reloads that are not needed."""
        plan = self.plan
        demands = self.network.demands
        for index in range(self.awake.count if demands.has_shipments else 0):
            stop = self.awake.peek(index)
            partner = demands.partner[stop]
            if partner >= 0 and plan.vehicle_of(stop) != plan.vehicle_of(partner):
                plan.remove(partner if plan.vehicle_of(stop) == plan.pool else stop)
        for index in range(plan.touches if demands.has_reloads else 0):
            if plan.touched[index] != plan.pool:
                self._drop_reloads(plan.touched[index])

    @compiled
    def _drop_reloads(self, vehicle: int) -> None:
        """Remove the reloads of empty trips, and perhaps another if the rules allow that."""
        plan = self.plan
        demands = self.network.demands
        chosen = -1
        seen = 0
        node = plan.after(plan.home(vehicle))
        while node < plan.size:
            stop = node
            node = plan.after(node)
            if stop < demands.orders or demands.is_fixed[stop]:
                continue
            if max(node, plan.before(stop)) >= demands.orders:
                plan.remove(stop)
            else:
                seen += 1
                chosen = stop if self.rng.below(seen) == 0 else chosen
        if chosen >= 0 and self.rng.uniform() < _MERGING:
            behind = plan.before(chosen)
            plan.remove(chosen)
            if self.breaks_rules(vehicle):
                plan.put(chosen, chosen, behind)

    @compiled
    def breaks_rules(self, vehicle: int) -> bool:
        if self.network.reads_places:
            self.plan.rejudge(vehicle)
        return self.plan.worth(vehicle)[1] > 1.0

    @compiled(inline=False)
    def wake_unserved(self) -> None:
        """Wake the open requests near those that were removed, and at times some elsewhere."""
        plan = self.plan
        removed = self.awake.count
        for index in range(removed):
            self._wake_near(self.awake.peek(index), _NEIGHBORS_OF_REMOVED)
        if removed == 0 or self.rng.below(4) == 0:
            center = self.rng.below(self.network.demands.orders)
            self._wake_near(center, _NEIGHBORS)
            if plan.shortfall.is_open(center):
                self.awake.add(self.network.demands.first_of(center))

    @compiled
    def _wake_near(self, stop: int, count: int) -> None:
        for rank in range(min(count, self.nearest.shape[1])):
            near = self.nearest[stop, rank]
            if self.plan.shortfall.is_open(near):
                self.awake.add(self.network.demands.first_of(near))
