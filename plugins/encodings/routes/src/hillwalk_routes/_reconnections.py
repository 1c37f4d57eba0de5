"""How a ruin joins the loose ends of its gaps in another way: the moves 2-opt and 2-opt*."""

from __future__ import annotations

from typing import Any

from hillwalk import Random, compiled
from hillwalk_routes._loosening import Loosening
from hillwalk_routes._problem import Routing

# Reconnecting takes time in proportion to the stops of the two routes. With more than this it is
# tried less often, so that an iteration's mean cost does not grow.
_MOST_STOPS = 120
# Two gaps in one route are reconnected this much less often than those of two routes.
_WITHIN_ROUTE = 0.3


class Reconnections(Loosening):
    """A loosening that can also reconnect two of its gaps, before a repair fills them.

    Full routes can seldom exchange their tails, since the loads would have to match. Once a ruin
    has removed some stops, they need only match to within what it has removed.

    Attributes
    ----------
    cross
        The probability that `Ruin` describes.
    reverses
        Whether a part of a route may be driven the other way round.
    """

    constants = frozenset({"crosses", "reverses"})

    def __init__(self, problem: Routing, rng: Random, awake: Any, cross: float) -> None:
        super().__init__(problem, rng, awake)
        network = self.network
        self.cross = cross
        # A cut could part the two stops of a shipment.
        self.crosses = cross > 0.0 and not network.demands.has_shipments
        self.reverses = network.travel.symmetric and not (network.timed or network.has_requests)

    @compiled(inline=False)
    def reconnect(self) -> None:
        """Reconnect two random gaps, if the rules allow that."""
        plan = self.plan
        index = self.rng.below(plan.gap_count)
        first = plan.gaps[index]
        second = plan.gaps[self.rng.other(plan.gap_count, index)]
        one = plan.vehicle_of(first)
        other = plan.vehicle_of(second)
        draw = self.rng.uniform()
        is_too_long = draw * (plan.count[one] + plan.count[other]) > _MOST_STOPS
        if is_too_long or first == second or max(one, other) == plan.pool:
            return
        if one != other:
            self._reconnect_routes(first, second)
        elif self.reverses and self.rng.uniform() < _WITHIN_ROUTE:
            self._reconnect_within(first, second)

    # Within one route.

    @compiled
    def _reconnect_within(self, first: int, second: int) -> None:
        plan = self.plan
        node = plan.after(first)
        while node != second and node < plan.size:
            node = plan.after(node)
        if node >= plan.size:
            first, second = second, first
        loose = plan.after(first)
        self._reverse(first, second)
        if self.breaks_rules(plan.vehicle_of(first)):
            self._reverse(first, loose)
        else:
            plan.note_gap(loose)

    @compiled(inline=False)
    def _reverse(self, before: int, last: int) -> None:
        """Reverse the stops after the node ``before``, up to the stop ``last``."""
        plan = self.plan
        while plan.after(before) != last:
            self._turn(plan.after(before), last)
        self._turn(last, before)

    @compiled
    def _turn(self, stop: int, behind: int) -> None:
        """Put a stop after a node, and serve it in its other direction."""
        self.plan.put(stop, self.network.turned[self.plan.site_of(stop)], behind)

    # Between two routes.

    @compiled
    def _reconnect_routes(self, first: int, second: int) -> None:
        plan = self.plan
        network = self.network
        one = plan.vehicle_of(first)
        other = plan.vehicle_of(second)
        if network.demands.has_reloads and self.rng.below(2) == 0:  # cut between trips
            while first < network.demands.orders:
                first = plan.before(first)
            while second < network.demands.orders:
                second = plan.before(second)
        # Loads and times rule out most reconnections, and are quicker to ask than the rules.
        head = self._load_up_to(first)
        other_head = self._load_up_to(second)
        both = plan.load[one] + plan.load[other]
        least = both - network.capacity[other]
        most = network.capacity[one]
        may_swap = least <= head + plan.load[other] - other_head <= most
        may_swap = may_swap and self._is_in_time(first, second) and self._is_in_time(second, first)
        may_turn = self.reverses and least <= head + other_head <= most
        if may_turn and not (may_swap and self.rng.below(2) == 0):
            self._try_turning(first, second)
        elif may_swap and self._suits_tail(first, other) and self._suits_tail(second, one):
            self._swap_tails(first, second)
            if self.breaks_rules(one) or self.breaks_rules(other):
                self._swap_tails(first, second)

    @compiled
    def _load_up_to(self, node: int) -> float:
        load = 0.0
        while node < self.plan.size:
            load += self.network.demand[node]
            node = self.plan.before(node)
        return load

    @compiled
    def _is_in_time(self, node: int, other: int) -> bool:
        """Guess from the times before the ruin if the stops after ``other`` can follow ``node``."""
        plan = self.plan
        successor = plan.after(other)
        if not self.network.timed or successor >= plan.size:
            return True
        leg = self.network.leg(plan.vehicle_of(node), plan.site_of(node), plan.site_of(successor))
        return bool(plan.leave[node] + leg.time <= plan.latest[successor])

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

    @compiled
    def _suits_head(self, node: int, vehicle: int) -> bool:
        """Say whether the stops up to and including a node may all move to a vehicle."""
        while self.network.has_bars and node < self.plan.size:
            if not self.network.suits(node, vehicle):
                return False
            node = self.plan.before(node)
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

    @compiled
    def _try_turning(self, first: int, second: int) -> None:
        one = self.plan.vehicle_of(first)
        other = self.plan.vehicle_of(second)
        if self._suits_tail(first, other) and self._suits_head(second, one):
            gap = self._turn_tails(first, second)
            if self.breaks_rules(one) or self.breaks_rules(other):
                self._turn_tails(first, gap)
            else:
                self.plan.note_gap(gap)

    @compiled(inline=False)
    def _turn_tails(self, first: int, second: int) -> int:
        """Exchange the stops after one node with those up to another, and reverse both.

        Returns the node at which the other route is now joined. Passing it undoes the change.
        """
        plan = self.plan
        depot = plan.home(plan.vehicle_of(second))
        tail = plan.after(first)
        joint = tail if tail < plan.size else depot
        while second != depot:
            stop = second
            second = plan.before(second)
            self._turn(stop, first)
            first = stop
        while tail < plan.size:
            stop = tail
            tail = plan.after(tail)
            self._turn(stop, depot)
        return joint
