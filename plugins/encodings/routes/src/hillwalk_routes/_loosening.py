"""What every ruin does besides choosing stops: it keeps requests whole, and changes vehicles."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Random, Record, compiled
from hillwalk_routes._problem import Routing

# Unserved stops are woken among this many neighbors of a random stop, and of each removed one.
_NEIGHBORS = 12
_NEIGHBORS_OF_REMOVED = 4
# The probability that a ruined route tries to do without one of its reloads.
_MERGING = 0.5


class Loosening(Record):
    """Removes the stops that a ruin chooses, and then completes the ruin.

    If the network has requests, the queue ``awake`` tells the repair which of them to try: those
    that were removed, and unserved ones nearby.

    Attributes
    ----------
    reassign, cross
        The probabilities that `Ruin` describes.
    gaps, gap_count
        The nodes after which the present ruin has removed stops, and their number.
    """

    constants = frozenset({"crosses"})

    def __init__(
        self, problem: Routing, rng: Random, awake: Any, reassign: float, cross: float
    ) -> None:
        self.plan = problem.plan
        self.network = problem.network
        self.rng = rng
        self.awake = awake
        self.nearest = problem.nearest(_NEIGHBORS * problem.network.has_requests, by_time=False)
        self.reassign = reassign
        self.cross = cross
        # A cut could part the two stops of a shipment.
        self.crosses = cross > 0.0 and not self.network.demands.has_shipments
        self.gaps = np.zeros(self.network.nodes * self.crosses, np.int64)
        self.gap_count = 0

    @compiled
    def remove(self, stop: int) -> None:
        """Remove a served stop, unless it must stay. Any partner is removed by `finish`."""
        if self.crosses:
            self._note_gap(self.plan.before(stop))
        if not self.network.has_requests:
            self.plan.remove(stop)
        elif self.network.demands.is_free(stop):
            self.plan.remove(stop)
            self.awake.add(self.network.demands.first_of(stop))

    @compiled
    def _note_gap(self, node: int) -> None:
        count = self.gap_count
        if count == 0 or (count < len(self.gaps) and self.gaps[count - 1] != node):
            self.gaps[count] = node
            self.gap_count += 1

    @compiled
    def finish(self) -> tuple[float, float]:
        """Complete the ruin, settle the plan, and return the change of cost and of violation."""
        network = self.network
        if self.crosses and self.gap_count > 1 and self.rng.uniform() < self.cross:
            self._cross()
        self.gap_count = 0
        if network.has_requests:
            self._complete_requests()
        if not network.alike and self.reassign > 0.0 and self.rng.uniform() < self.reassign:
            self._reassign()
        if network.has_requests:
            self._wake_unserved()
        return self.plan.settle()

    @compiled(inline=False)
    def _complete_requests(self) -> None:
        """Remove the other stop of each broken shipment, and the reloads that are not needed."""
        plan = self.plan
        demands = self.network.demands
        for index in range(self.awake.count if demands.has_shipments else 0):
            stop = self._awake(index)
            partner = demands.partner[stop]
            if partner >= 0 and plan.vehicle_of(stop) != plan.vehicle_of(partner):
                plan.remove(partner if plan.vehicle_of(stop) == plan.pool else stop)
        for index in range(plan.touches if demands.has_reloads else 0):
            if plan.touched[index] != plan.pool:
                self._drop_reloads(plan.touched[index])

    @compiled
    def _awake(self, index: int) -> int:
        return int(self.awake.ring[(self.awake.front + index) % len(self.awake.ring)])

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
            if self._breaks_rules(vehicle):
                plan.put(chosen, chosen, behind)

    @compiled
    def _breaks_rules(self, vehicle: int) -> bool:
        if self.network.reads_places:
            self.plan.rejudge(vehicle)
        return self.plan.worth(vehicle)[1] > 1.0

    @compiled(inline=False)
    def _wake_unserved(self) -> None:
        plan = self.plan
        removed = self.awake.count
        for index in range(removed):
            self._wake_near(self._awake(index), _NEIGHBORS_OF_REMOVED)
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

    # Changing the vehicle of a route's tail, or of a whole route.

    @compiled(inline=False)
    def _cross(self) -> None:
        """Exchange the tails of two routes behind their gaps, if the rules allow that."""
        plan = self.plan
        index = self.rng.below(self.gap_count)
        first = self.gaps[index]
        second = self.gaps[self.rng.other(self.gap_count, index)]
        one = plan.vehicle_of(first)
        other = plan.vehicle_of(second)
        if one == other or max(one, other) == plan.pool:
            return
        if self.network.demands.has_reloads and self.rng.below(2) == 0:  # cut between trips
            while first < self.network.demands.orders:
                first = plan.before(first)
            while second < self.network.demands.orders:
                second = plan.before(second)
        if not (self._suits_tail(first, other) and self._suits_tail(second, one)):
            return
        self._swap_tails(first, second)
        if self._breaks_rules(one) or self._breaks_rules(other):
            self._swap_tails(first, second)

    @compiled
    def _suits_tail(self, node: int, vehicle: int) -> bool:
        node = self.plan.after(node)
        while self.network.has_bars and node < self.plan.size:
            if not self.network.suits(node, vehicle):
                return False
            node = self.plan.after(node)
        return True

    @compiled(inline=False)
    def _swap_tails(self, first: int, second: int) -> None:
        plan = self.plan
        own = plan.after(second)
        behind = second
        while plan.after(first) < plan.size:
            stop = plan.after(first)
            plan.put(stop, plan.site_of(stop), behind)
            behind = stop
        while own < plan.size:
            stop = own
            own = plan.after(own)
            plan.put(stop, plan.site_of(stop), first)
            first = stop

    @compiled(inline=False)
    def _reassign(self) -> None:
        """Exchange the routes of a ruined vehicle and one of another kind, which may be unused."""
        plan = self.plan
        network = self.network
        vehicle = plan.touched[self.rng.below(plan.touches)] if plan.touches else plan.pool
        if vehicle == plan.pool or len(plan.idle) == 1:
            return
        other = plan.touched[self.rng.below(plan.touches)]
        if other == plan.pool or network.kind_of[other] == network.kind_of[vehicle]:
            kind = self.rng.other(len(plan.idle), network.kind_of[vehicle])
            if plan.idle[kind] > 0:
                other = plan.spare_of(kind)
            else:
                other = network.member(kind, self.rng.below(plan.spans[kind]))
        if self._is_under_way(vehicle) or self._is_under_way(other):
            return
        count = plan.count[other]
        self._hand_over(vehicle, other, plan.count[vehicle])
        self._hand_over(other, vehicle, count)
        # The new vehicle may be large enough to take over another route.
        third = plan.touched[self.rng.below(plan.touches)]
        is_ruined_route = (third != plan.pool) & (third != other)
        if count == 0 and is_ruined_route and self.rng.below(2) == 0:
            while plan.count[third] > 0 and not self._is_under_way(third):
                self._evict(plan.after(plan.home(third)))
        self._trim(vehicle)
        self._trim(other)

    @compiled
    def _is_under_way(self, vehicle: int) -> bool:
        first = self.plan.after(self.plan.home(vehicle))
        return bool(first < self.plan.size and self.network.demands.is_fixed[first])

    @compiled
    def _hand_over(self, source: int, vehicle: int, count: int) -> None:
        """Append the first ``count`` stops of one route to another."""
        plan = self.plan
        for _ in range(count):
            stop = plan.after(plan.home(source))
            plan.put(stop, plan.site_of(stop), plan.before(plan.home(vehicle)))

    @compiled
    def _trim(self, vehicle: int) -> None:
        """Remove the stops that a vehicle does not suit, then others until it keeps the rules."""
        plan = self.plan
        node = plan.after(plan.home(vehicle))
        while node < plan.size:
            stop = node
            node = plan.after(node)
            if not self.network.suits(stop, vehicle):
                self._evict(stop)
        if self.network.has_requests:
            self._complete_requests()
        while self._breaks_rules(vehicle):
            stop = plan.home(vehicle)
            for _ in range(1 + self.rng.below(plan.count[vehicle])):
                stop = plan.after(stop)
            self._evict(stop)
            if self.network.has_requests:
                self._complete_requests()

    @compiled
    def _evict(self, stop: int) -> None:
        if stop < self.network.demands.orders:
            self.remove(stop)
        else:
            self.plan.remove(stop)
