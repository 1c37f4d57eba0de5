"""An instance of a routing problem, as the arrays and the rules that compiled code reads."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, InputError, Record, compiled, nonnegative
from hillwalk_routes._requests import Demands
from hillwalk_routes._rules.basic import Capacity, Limit, Suitability, Windows
from hillwalk_routes._rules.contract import (
    JoinedRule,
    Leg,
    Price,
    Route,
    RouteRule,
    TotalRule,
    WalkedRule,
)
from hillwalk_routes._statement import Fleet, Rates, Requests, Stops
from hillwalk_routes._travel import Travel

# From here on, a float cannot hold every integer.
_LARGEST_SUM = 2.0**53
# On a tight fleet a search adds and subtracts large violations all the time. As multiples of this
# they sum exactly, so that the total is 0 again once every route keeps the rules.
_EXCESS_STEP = 2.0**-20

# These fields follow from the others, unless the network has what no checkpoint of format 1 had.
_DERIVED = """
    rules barring totals windows demands has_requests has_rates has_times has_kinds has_own_worth
    is_tight is_penalized is_basic walks breach fixed_cost length_cost time_cost kind_of rank
    kind_members kind_starts reads_places has_work has_bars drafts_exactly
"""


class Network(Record):
    """A routing instance, with its stops and depots numbered as the nodes of routes.

    Nodes 0 to ``size - 1`` are the stops, and node ``size + v`` is the depot node of vehicle v. The
    last vehicle, ``pool``, is a dummy whose route holds the unserved stops. Any vehicles from
    ``fleet`` to ``pool - 1`` exist only so that a solution with too many routes can be scored.

    Parameters
    ----------
    travel
        The legs between sites.
    stops
        The stops to be served.
    fleet
        The vehicles.
    pace
        The time that one unit of travel takes. If the travel has times of its own, this is a
        typical figure, which only guides the search.
    rules
        Further rules, beside those that the stops and the fleet state. One that is a `Windows`
        takes the place of the usual one.

    Attributes
    ----------
    size, nodes
        The number of stops, and of all nodes.
    fleet, pool
        The number of real vehicles, and the index of the dummy.
    alike
        Whether the vehicles are identical.
    has_spares
        Whether they are identical and have a real depot. There is then room for one route for each
        stop, whatever the size of the fleet.
    timed, limited, oriented
        Whether there are due times, limits on routes, and stops with two directions.
    only_adds
        Whether an insertion can be assumed not to lower the cost of its route.
    whole
        Whether all costs are whole numbers.
    first_site, demand, work, service, ready, due
        Arrays by node. The window of a depot node is its vehicle's shift.
    capacity, limit
        Arrays by vehicle. These and ``due`` include a `slack` for rounding errors.
    turned, stop_at
        Arrays by site: the site of the opposite direction (or the site itself), and the stop that
        the site serves (or -1 for a depot).
    horizon
        The latest finite due time, by which lateness is scaled.
    rules
        All the rules. One that the instance does not use is not among them, and costs nothing.
    is_penalized
        Whether an acceptance rule may steer repairs by penalties, or by raising the prizes.
    breach
        The least violation of a route that breaks a rule.
    kind_of, rank
        Each vehicle's kind, and its place among the vehicles of that kind.
    kind_members, kind_starts
        The vehicles sorted by kind, and the index there at which each kind begins.

    Raises
    ------
    InputError
        If the costs are so large that their sum would not be exact.
    """

    __public__ = "__init__ by_vehicle suits worth leg"
    __stored_as__: ClassVar = dict.fromkeys(_DERIVED.split())

    constants = frozenset(
        {"alike", "only_adds", "has_spares", "looped", "may_idle", "timed", "limited", "oriented"}
        | {"has_requests", "has_rates", "has_times", "has_own_worth", "is_tight", "walks"}
        | {"reads_places", "has_work", "has_bars", "is_basic", "drafts_exactly", "is_penalized"}
    )

    def __init__(
        self,
        travel: Travel,
        stops: Stops,
        fleet: Fleet,
        pace: float = 1.0,
        rules: Sequence[RouteRule] = (),
    ) -> None:
        self.travel = travel
        self.has_times = travel.has_times
        self.pace = float(pace)
        self.size = stops.count
        self.alike = np.ndim(fleet.home) == 0
        self.looped = fleet.looped
        self.only_adds = not (fleet.has_extras or stops.shortens)
        self.has_spares = self.alike and not self.looped
        self.pool = stops.count if self.has_spares else fleet.count
        self.fleet = min(fleet.count, self.pool)
        self.nodes = stops.count + self.pool + 1
        self.may_idle = fleet.may_idle
        self.is_tight = fleet.is_tight
        self.has_requests = stops.requests is not None
        self.demands = Demands(stops.requests or Requests(), self.size)
        self.is_penalized = self.is_tight or self.demands.has_prizes
        # Where repairs may break rules, no number of unserved stops may be worse than a breach.
        self.breach = self.size + 1.0 if self.is_tight else 1.001
        self._take_amounts(stops, fleet)
        self._pair_sites(stops)
        self._sort_into_kinds(fleet)
        self._take_rules(rules)
        self._take_costs(fleet)

    def by_vehicle(self, given: Any) -> Array:
        """Return an array with an entry for every vehicle that a rule can be asked about.

        Parameters
        ----------
        given
            One number for all vehicles, or one for each of the fleet.
        """
        numbers = np.asarray(given, float)
        each = np.broadcast_to(numbers.ravel()[0] if self.alike else numbers, self.pool)
        return np.append(each, each[:1] if self.pool else 0.0)

    def _by_node(self, for_stops: Any, for_vehicles: Any) -> Array:
        stops = np.broadcast_to(np.asarray(for_stops, float), self.size)
        return np.concatenate([stops, self.by_vehicle(for_vehicles)])

    def _take_amounts(self, stops: Stops, fleet: Fleet) -> None:
        self.barred = np.zeros((0, 0), bool) if fleet.barred is None else fleet.barred.copy()
        self.first_site = self._by_node(np.arange(self.size), fleet.home).astype(np.int64)
        self.demand = self._by_node(stops.demand, 0)
        self.work = self._by_node(stops.work, 0)
        self.service = self._by_node(stops.service, 0)
        self.ready = self._by_node(stops.ready, fleet.start)
        due = self._by_node(stops.due, fleet.end)
        self.timed = bool(np.isfinite(due).any())
        self.horizon = float(max(due[np.isfinite(due)].max(initial=0.0), 1e-9))
        self.due = due + slack(self.horizon)
        capacity = self.by_vehicle(fleet.capacity)
        limit = self.by_vehicle(fleet.limit)
        self.capacity = capacity + slack(capacity)
        self.limit = limit + slack(limit)
        self.limited = bool(np.isfinite(limit).any())

    def _pair_sites(self, stops: Stops) -> None:
        """Fill in ``turned``, ``stop_at`` and ``oriented``."""
        own = np.arange(self.size)
        other = own if stops.turned is None else np.asarray(stops.turned)
        self.turned = np.arange(max(other.max(initial=0), self.first_site.max()) + 1)
        self.turned[own], self.turned[other] = other, own
        self.stop_at = np.full(len(self.turned), -1)
        self.stop_at[own] = self.stop_at[other] = own
        self.oriented = bool((other != own).any())

    def _sort_into_kinds(self, fleet: Fleet) -> None:
        self.has_kinds = self.alike or fleet.kinds is not None
        usual = np.arange(self.pool) * (not self.alike)
        kinds = usual if self.alike or fleet.kinds is None else fleet.kinds
        self.kind_of = np.unique(kinds, return_inverse=True)[1]
        self.kind_members = np.argsort(self.kind_of, kind="stable")
        self.kind_starts = np.append(0, np.bincount(self.kind_of).cumsum())
        self.rank = np.argsort(self.kind_members) - self.kind_starts[self.kind_of]

    def _take_rules(self, further: Sequence[RouteRule]) -> None:
        own_windows = [rule for rule in further if isinstance(rule, Windows)]
        self.windows = own_windows[0] if own_windows else Windows()
        self.windows.bind(self)
        basic = [
            (Suitability(), self.barred.any()),
            (Capacity(), np.isfinite(self.capacity).any()),
            (Limit(), self.limited),
            (self.windows, self.timed and not own_windows),
        ]
        self.rules = [*(rule for rule, applies in basic if applies), *further]
        for rule in self.rules:
            rule.bind(self)
        self.barring = tuple(x for x in self.rules if type(x).suits is not RouteRule.suits)
        self.has_bars = bool(self.barring)
        self.totals = tuple(rule for rule in self.rules if isinstance(rule, TotalRule))
        self.walks = any(isinstance(rule, WalkedRule) for rule in self.rules)
        self.reads_places = any(map(_reads_places, self.rules))
        self.has_work = self.limited or bool(further and self.work.any())
        self.is_basic = not (further or self.has_requests or self.has_times)
        self.drafts_exactly = not (self.walks or self.has_requests or self.has_times)
        self.has_own_worth = type(self).worth is not Network.worth

    def _take_costs(self, fleet: Fleet) -> None:
        self.vehicle_cost = float(fleet.cost)
        self.has_rates = fleet.rates is not None
        rates = fleet.rates or Rates()
        self.fixed_cost = self.vehicle_cost + self.by_vehicle(rates.fixed)
        self.length_cost = self.by_vehicle(rates.length)
        self.time_cost = self.by_vehicle(rates.time)
        has_fractions = (self.demands.prize % 1).any() or not self.vehicle_cost.is_integer()
        has_others = fleet.has_extras or self.has_rates or any(x.has_cost for x in self.rules)
        self.whole = self.travel.whole and not (has_fractions or has_others)
        if (2 * self.travel.longest + self.vehicle_cost) * self.size >= _LARGEST_SUM:
            raise InputError("the costs are so large that their sum is not exact; scale them down")

    @compiled(inline=True)
    def suits(self, stop: int, vehicle: int) -> bool:
        """Return whether a vehicle may serve a stop.

        Parameters
        ----------
        stop
            The stop.
        vehicle
            The vehicle. The pool suits every stop, and a vehicle beyond the fleet suits none.
        """
        if vehicle >= self.fleet:
            return vehicle == self.pool
        suits = True
        for rule in self.barring:
            suits &= rule.suits(stop, vehicle)
        return suits

    @compiled
    def member(self, kind: int, rank: int) -> int:
        """Return the vehicle of some rank within a kind."""
        return nonnegative(int(self.kind_members[self.kind_starts[kind] + rank]))

    @compiled
    def leg(self, vehicle: int, start: int, end: int) -> Leg:
        """Return a leg with its length and its time.

        Parameters
        ----------
        vehicle
            The vehicle that drives it.
        start, end
            The two sites.
        """
        length, time = self.travel.leg(vehicle, start, end)
        return Leg(start, end, length, time if self.has_times else length * self.pace)

    @compiled
    def leg_into(self, vehicle: int, end: int, start: int) -> Leg:
        """Return the same as `leg`, but fastest when successive calls share their end."""
        length, time = self.travel.leg_into(vehicle, end, start)
        return Leg(start, end, length, time if self.has_times else length * self.pace)

    @compiled
    def travel_cost(self, vehicle: int, length: float, time: float) -> float:
        """Return what a vehicle costs for some length and some time of travel."""
        if self.has_rates:
            return float(self.length_cost[vehicle] * length + self.time_cost[vehicle] * time)
        return length

    @compiled
    def cost_of_use(self, vehicle: int) -> float:
        return float(self.fixed_cost[vehicle]) if self.has_rates else self.vehicle_cost

    @compiled
    def verdict(self, route: Route, price: Price) -> tuple[float, float]:
        """Return a route's cost and violation, given the sum of its prices under the rules.

        An unserved stop is a violation of 1. A route that breaks rules counts ``breach`` plus its
        relative excesses. That is more than 1, so a search never gains by serving one more stop at
        the price of making a route infeasible.
        """
        if route.stops == 0:
            return 0.0, 0.0 if self.may_idle or route.vehicle >= self.fleet else 1.0
        cost = self.travel_cost(route.vehicle, route.length, route.time)
        cost += self.cost_of_use(route.vehicle) + price[0]
        if self.is_tight and price[1] > 0.0:
            return cost, self.breach + np.ceil(price[1] / _EXCESS_STEP) * _EXCESS_STEP
        return cost, self.breach + price[1] if price[1] > 0.0 else 0.0

    @compiled(inline=True)
    def worth(
        self, vehicle: int, count: int, length: float, load: float, work: float, warp: float
    ) -> tuple[float, float]:
        """Return a route's cost and violation under the time windows and the rules on totals.

        If a subclass overrides this, plans score their routes by it, and further rules are ignored.

        Parameters
        ----------
        vehicle
            The route's vehicle, or the pool.
        count
            The number of its stops.
        length
            The sum of its legs.
        load, work
            The sums of its stops' demand and work.
        warp
            Its time warp, which is the total lateness as `Windows` counts it.
        """
        if vehicle == self.pool:
            return 0.0, float(count)
        route = Route(vehicle, count, length, length * self.pace, load, work)
        cost = 0.0
        excess = warp / self.horizon
        for rule in self.totals:
            price = rule.price(route)
            cost += price[0]
            excess += price[1] / rule.scale(vehicle) if price[1] > 0.0 else 0.0
        return self.verdict(route, (cost, excess))


def _reads_places(rule: RouteRule) -> bool:
    """Say whether a rule depends on where in a route a stop is put."""
    return (
        rule.reads_legs
        if isinstance(rule, TotalRule)
        else isinstance(rule, JoinedRule | WalkedRule)
    )


def slack(bound: Any) -> Any:
    """Return by how much a sum of floats may exceed ``bound`` and still count as within it."""
    return np.clip(1e-10 * bound, 1e-12, 1e-3)
