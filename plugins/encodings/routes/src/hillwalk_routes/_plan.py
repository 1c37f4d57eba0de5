"""A set of routes with their scores, and the summaries that make a change cheap to price."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import Array, compiled, copy_values, nonnegative
from hillwalk_routes._network import Network
from hillwalk_routes._rings import Rings
from hillwalk_routes._rules.book import Rulebook
from hillwalk_routes._rules.contract import Price, Route

# A change of cost below this share of the routes' cost is taken for rounding error.
_ROUNDING_ERROR = 1e-12
_TIMES = ("leave", "latest", "warp_to", "warp_from", "warp")


class Plan(Rings):
    """A solution's routes, with their totals and their rules' verdicts kept up to date.

    Each route is a circular doubly linked list through its vehicle's depot node. The unserved stops
    form the route of the dummy vehicle ``pool``. `Network` explains how nodes are numbered.

    A new plan must first be filled by `take` or `clear`. Change it by `put`, `remove` and `insert`,
    which update the links and the totals at once. Then call `settle`, which has the rules judge the
    routes that changed.

    Parameters
    ----------
    network
        The instance.

    Attributes
    ----------
    leave, latest
        For each node, the earliest departure, and the latest arrival that adds no lateness to the
        rest of the route. For a depot node, they are the start and the end of the shift.
    warp_to, warp_from, warp
        For each node, the time warp up to it and from it on, and for each vehicle its total. These
        and the two above are views of what the plan keeps for the rule `Windows`.
    rules
        The accounts of all rules.
    cost, violation
        For each vehicle, its route's score at the last `settle`.
    excess
        For each vehicle, the sum of its relative excesses under the rules that read places.
    """

    __public__ = """
        leave latest warp_to warp_from __init__ insert settle worth extra surcharge departure forget
        take clear
    """
    __stored_as__: ClassVar = dict.fromkeys(_TIMES)

    constants = frozenset({"has_surcharges"})

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.rules = Rulebook(network)
        is_overridden = type(self).surcharge is not Plan.surcharge
        self.has_surcharges = is_overridden or bool(network.fixed_cost.any())
        self.cost, self.violation, self.excess, self.warp = np.zeros((4, self.pool + 1))
        self.leave = network.ready.copy()
        self.latest = network.due.copy()
        self.warp_to, self.warp_from = np.zeros((2, network.nodes))
        for ledger in self.rules.ledgers:
            if ledger.rule is network.windows:
                width = len(ledger.blank)
                _, self.leave, _, self.warp_to, *_ = ledger.heads.reshape(-1, width)[
                    : network.nodes
                ].T
                _, _, self.latest, self.warp_from, *_ = ledger.tails.reshape(-1, width).T
                self.warp = ledger.excess

    def __restored__(self) -> None:
        if self.count.any():  # or else it has never been filled
            self._rebuild_caches()

    @compiled
    def _rebuild_caches(self) -> None:
        self._count_all_idle()
        for vehicle in range(self.pool):
            if self.count[vehicle] > 0 and not self.network.alike:
                self._count_use(vehicle, 1)
            self.rules.refresh(self, vehicle)
            self._judge_places(vehicle)
            self.rules.judge_totals((0.0, 0.0), self.route(vehicle))

    @compiled
    def insert(self, stop: int, site: int, behind: int) -> None:
        """Insert an unserved stop as `put` does, and have the rules judge the route at once.

        Further insertions can then be priced without a `settle` in between. The route must not have
        changed in any other way since it was settled.

        Parameters
        ----------
        stop
            The unserved stop.
        site
            The site at which it is to be served.
        behind
            The node that it is to follow.
        """
        self.put(stop, site, behind)
        if self.network.reads_places:
            self._follow(stop)

    @compiled(inline=False)
    def _follow(self, stop: int) -> None:
        vehicle = self.vehicle_of(stop)
        self.rules.follow(self, nonnegative(stop), vehicle)
        self._judge_places(vehicle)

    @compiled(inline=False)
    def rejudge(self, vehicle: int) -> None:
        """Have the rules judge a route anew, after any changes."""
        self.rules.refresh(self, nonnegative(vehicle))
        self._judge_places(nonnegative(vehicle))

    @compiled
    def _judge_places(self, vehicle: int) -> None:
        self.excess[vehicle] = self.rules.judge_places(self, self.route(vehicle))[1]
        self.is_timed[vehicle] = True

    @compiled
    def settle(self) -> tuple[float, float]:
        """Rescore the routes that have changed, and return the change of cost and of violation."""
        cost = violation = scale = 0.0
        for index in range(self.touches):
            vehicle = nonnegative(int(self.touched[index]))
            self.is_touched[vehicle] = self.is_summed[vehicle] = False
            # Drop the rounding error that the running totals have gathered.
            if self.count[vehicle] == 0:
                self._clear_totals(vehicle)
            if self.network.reads_places and vehicle != self.pool and not self.is_timed[vehicle]:
                self.rejudge(vehicle)
            route_cost, route_violation = self.worth(vehicle)
            route_cost += self.extra(vehicle) if vehicle != self.pool else 0.0
            cost += route_cost - self.cost[vehicle]
            scale += route_cost
            violation += route_violation - self.violation[vehicle]
            self.cost[vehicle] = route_cost
            self.violation[vehicle] = route_violation
        self.touches = 0
        return self.without_noise(cost, scale), violation

    @compiled
    def _clear_totals(self, vehicle: int) -> None:
        self.length[vehicle] = self.driving[vehicle] = 0.0
        self.load[vehicle] = self.work[vehicle] = 0.0

    @compiled
    def without_noise(self, change: float, scale: float) -> float:
        """Return a change of cost, or 0 if it is only rounding error in costs of size ``scale``."""
        return change if self.network.whole or abs(change) > _ROUNDING_ERROR * scale else 0.0

    @compiled
    def worth(self, vehicle: int) -> tuple[float, float]:
        """Return the cost and the violation of the route of ``vehicle``, without its `extra`."""
        network = self.network
        if vehicle == self.pool and network.has_requests:
            shortfall = self.shortfall
            unserved = shortfall.weight / network.demands.greatest_weight
            return shortfall.prize, unserved + network.breach * shortfall.surplus
        if vehicle == self.pool:
            return 0.0, float(self.count[vehicle])
        route = self.route(vehicle)
        price = (
            (self.rules.cost[vehicle], self.excess[vehicle]) if network.reads_places else (0.0, 0.0)
        )
        return self.verdict(route, self.rules.judge_totals(price, route), self.warp[vehicle])

    @compiled
    def verdict(self, route: Route, price: Price, warp: float) -> tuple[float, float]:
        """Return a route's cost and violation, from its price under all rules and its time warp."""
        network = self.network
        if network.has_own_worth:
            return network.worth(
                route.vehicle, route.stops, route.length, route.load, route.work, warp
            )
        return network.verdict(route, price)

    @compiled
    def extra(self, vehicle: int) -> float:
        """Return a further cost of the route of ``vehicle``. It is 0 unless overridden.

        A problem that overrides it sets `Fleet.has_extras`, and also overrides `surcharge` and
        `Exchange.price`, so that insertions and small moves account for it.
        """
        return 0.0

    @compiled
    def surcharge(self, stop: int, behind: int) -> float:
        """Return what an insertion would add to the cost, apart from the change in legs.

        By default that is the vehicle's fixed cost, if the route is still empty.

        Parameters
        ----------
        stop
            The unserved stop.
        behind
            The node that it would follow.
        """
        is_empty = self.after(behind) == behind
        return self.network.cost_of_use(self.vehicle_of(behind)) if is_empty else 0.0

    @compiled
    def departure(self, stop: int, arrival: float) -> tuple[float, float]:
        """Return the time at which a vehicle leaves a stop, and the time warp there.

        An early vehicle waits. A late one is treated as if it had started service at the due time.

        Parameters
        ----------
        stop
            The stop.
        arrival
            The time at which the vehicle arrives.
        """
        network = self.network
        start = max(arrival, network.ready[stop])
        lateness = max(0.0, start - network.due[stop])
        return start - lateness + network.service[stop], lateness

    @compiled
    def broken_requests(self) -> int:
        """Count the fixed stops that are unserved, and the shipments that are split or reversed.

        No move changes this number, so it is no part of the routes' scores.
        """
        demands = self.network.demands
        count = 0
        for stop in range(self.size):
            partner = demands.partner[stop]
            count += int(demands.is_fixed[stop] and self.vehicle_of(stop) == self.pool)
            if partner > stop and (self.vehicle_of(stop), self.vehicle_of(partner)) != (
                self.pool,
                self.pool,
            ):
                node = stop
                while node < self.size and node != partner:
                    node = self.after(node)
                count += int(node != partner)
        return count

    # Whole solutions.

    @compiled
    def forget(self) -> None:
        """Reset the totals that a subclass keeps in `hear`. `take` calls this first."""

    @compiled
    def take(self, values: Array) -> tuple[float, float]:
        """Load the solution ``values``, recompute everything, and return its cost and violation."""
        copy_values(values, self.values)
        self.forget()
        self.span = self.used = 0
        self._count_all_idle()
        if self.network.has_requests:
            self.shortfall.reset()
        for vehicle in range(self.pool + 1):
            self.count[vehicle] = 0
            self.cost[vehicle] = 0.0
            self.violation[vehicle] = 0.0
            self._clear_totals(vehicle)
            self._touch(vehicle)
        for node in range(len(self.leg)):
            self.leg[node] = self.drive[node] = 0.0
            self._link(node, self.after(node), self.vehicle_of(node))
            if node < self.size:
                self._tally(node, self.vehicle_of(node), 1)
        self.journal.forget()
        return self.settle()

    @compiled
    def clear(self) -> None:
        """Make every stop unserved, unless it is fixed."""
        self.take(self.empty)

    @compiled
    def copy_changes(self, kept: Array, since: int) -> int:
        """Bring the snapshot ``kept`` up to date, and return the journal position to pass next.

        Only the nodes that changed after position ``since`` are copied, if the journal still has
        them.
        """
        journal = self.journal
        nodes = len(self.leg)
        if not journal.reaches(since):
            copy_values(self.values, kept)
            return journal.mark()
        for index in range(since, journal.count):
            node = journal.entry(index)
            kept[node] = self.following[node]
            kept[nonnegative(nodes + node)] = self.vehicle[node]
            kept[nonnegative(2 * nodes + node)] = self.site[node]
        return journal.mark()

    @compiled
    def undo_changes(self, kept: Array, since: int) -> int:
        """Roll back to the snapshot ``kept``, and return the journal position to pass next.

        Only the nodes that changed after position ``since`` are restored, if the journal still has
        them.
        """
        journal = self.journal
        nodes = len(self.leg)
        if not journal.reaches(since):
            self.take(kept)
            return journal.mark()
        # The loops below add entries of their own, so the end is fixed first.
        last = journal.count
        # A leg depends on its vehicle and on the sites at both ends, so those are restored first.
        for index in range(since, last):
            node = journal.entry(index)
            self.site[node] = kept[nonnegative(2 * nodes + node)]
            if self.vehicle[node] != kept[nonnegative(nodes + node)]:
                self._assign(node, self.vehicle_of(node), kept[nodes + node])
        for index in range(since, last):
            node = journal.entry(index)
            self._link(node, kept[node], self.vehicle_of(node))
            self._touch(self.vehicle_of(node))
        self.settle()
        return journal.mark()
