"""How a ruin hands a whole route to another vehicle."""

from __future__ import annotations

from typing import Any

from hillwalk import Random, compiled
from hillwalk_routes._problem import Routing
from hillwalk_routes._reconnections import Reconnections

# With prizes, the probability that a ruined route is emptied, since it may not pay as a whole.
_CLOSING = 0.01


class Handovers(Reconnections):
    """A loosening that now and then also changes which vehicle drives a ruined route.

    Attributes
    ----------
    reassign
        The probability that `Ruin` describes.
    """

    def __init__(
        self, problem: Routing, rng: Random, awake: Any, reassign: float, cross: float
    ) -> None:
        super().__init__(problem, rng, awake, cross)
        self.reassign = reassign

    @compiled
    def finish(self) -> tuple[float, float]:
        network = self.network
        if self.crosses and self.plan.gap_count > 1 and self.rng.uniform() < self.cross:
            self.reconnect()
        if network.demands.has_prizes and self.plan.touches and self.rng.uniform() < _CLOSING:
            self._empty(self.plan.touched[self.rng.below(self.plan.touches)])
        if network.has_requests:
            self.complete_requests()
        if not network.alike and self.reassign > 0.0 and self.rng.uniform() < self.reassign:
            self._reassign()
        if network.has_requests:
            self.wake_unserved()
        return self.plan.settle()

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
        if self._is_under_way(vehicle) or self._is_under_way(other) or not plan.may_change[other]:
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
