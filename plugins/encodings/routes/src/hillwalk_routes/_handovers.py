"""How a ruin hands a whole route, or the tail of one, to another vehicle."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Random, compiled
from hillwalk_routes._loosening import Loosening
from hillwalk_routes._problem import Routing

# With prizes, the probability that a ruined route is emptied, since it may not pay as a whole.
_CLOSING = 0.01


class Handovers(Loosening):
    """A loosening that now and then also changes which vehicle drives a part of a ruined route.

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
        super().__init__(problem, rng, awake)
        self.reassign = reassign
        self.cross = cross
        # A cut could part the two stops of a shipment.
        self.crosses = cross > 0.0 and not self.network.demands.has_shipments
        self.gaps = np.zeros(self.network.nodes * self.crosses, np.int64)
        self.gap_count = 0

    @compiled
    def remove(self, stop: int) -> None:
        if self.crosses:
            self._note_gap(self.plan.before(stop))
        Loosening.remove(self, stop)

    @compiled
    def finish(self) -> tuple[float, float]:
        network = self.network
        if self.crosses and self.gap_count > 1 and self.rng.uniform() < self.cross:
            self._cross()
        self.gap_count = 0
        if network.demands.has_prizes and self.plan.touches and self.rng.uniform() < _CLOSING:
            self._empty(self.plan.touched[self.rng.below(self.plan.touches)])
        if network.has_requests:
            self.complete_requests()
        if not network.alike and self.reassign > 0.0 and self.rng.uniform() < self.reassign:
            self._reassign()
        if network.has_requests:
            self.wake_unserved()
        return self.plan.settle()

    # Tails.

    @compiled
    def _note_gap(self, node: int) -> None:
        count = self.gap_count
        if count == 0 or (count < len(self.gaps) and self.gaps[count - 1] != node):
            self.gaps[count] = node
            self.gap_count += 1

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
        if self.breaks_rules(one) or self.breaks_rules(other):
            self._swap_tails(first, second)

    @compiled
    def _suits_tail(self, node: int, vehicle: int) -> bool:
        """Say whether the stops after a node may all move to a vehicle."""
        node = self.plan.after(node)
        if node < self.plan.size and self.network.demands.is_fixed[node]:
            return False
        while self.network.has_bars and node < self.plan.size:
            if not self.network.suits(node, vehicle):
                return False
            node = self.plan.after(node)
        return True

    @compiled(inline=False)
    def _swap_tails(self, first: int, second: int) -> None:
        """Exchange the stops that follow two nodes. Doing that again undoes it."""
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

    # Whole routes.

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
        if count == 0 and third != other and self.rng.below(2) == 0:
            self._empty(third)
        self._trim(vehicle)
        self._trim(other)

    @compiled(inline=False)
    def _empty(self, vehicle: int) -> None:
        plan = self.plan
        while vehicle != plan.pool and plan.count[vehicle] > 0 and not self._is_under_way(vehicle):
            self._evict(plan.after(plan.home(vehicle)))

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
            self.complete_requests()
        while self.breaks_rules(vehicle):
            stop = plan.home(vehicle)
            for _ in range(1 + self.rng.below(plan.count[vehicle])):
                stop = plan.after(stop)
            self._evict(stop)
            if self.network.has_requests:
                self.complete_requests()

    @compiled
    def _evict(self, stop: int) -> None:
        if stop < self.network.demands.orders:
            self.remove(stop)
        else:
            self.plan.remove(stop)
