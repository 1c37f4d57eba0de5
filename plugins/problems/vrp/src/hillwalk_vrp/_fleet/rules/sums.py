"""Rules on sums along a route: limits on length, driving and stops, further costs, and balance."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from hillwalk import Array, compiled, nonnegative
from hillwalk_routes import JoinedRule, Leg, Route, RouteRule, TotalRule, slack
from hillwalk_vrp._fleet.layout import Layout

Sum = tuple[float]


def with_slack(bounds: Array) -> Array:
    """Return bounds that a sum of floats cannot exceed by rounding error alone."""
    return np.asarray(bounds + slack(bounds))


class _Most(TotalRule):
    """A limit, by vehicle, on one of a route's totals."""

    has_cost = False

    def __init__(self, name: str, most: Array) -> None:
        self.name = name
        self.most = most

    def bind(self, network: Any) -> None:
        self.limit = with_slack(network.by_vehicle(self.most))

    @compiled
    def scale(self, vehicle: int) -> float:
        return float(self.limit[vehicle])


class MostLength(_Most):
    @compiled
    def price(self, route: Route) -> tuple[float, float]:
        return 0.0, max(0.0, route.length - self.limit[route.vehicle])


class MostDriving(_Most):
    @compiled
    def price(self, route: Route) -> tuple[float, float]:
        return 0.0, max(0.0, route.time - self.limit[route.vehicle])


class MostWork(_Most):
    @compiled
    def price(self, route: Route) -> tuple[float, float]:
        return 0.0, max(0.0, route.time + route.work - self.limit[route.vehicle])


class Balance(TotalRule):
    """Charge for the square of each route's driving plus service. Even routes pay least."""

    name = "balance"

    def __init__(self, weight: float) -> None:
        self.weight = weight

    @compiled
    def price(self, route: Route) -> tuple[float, float]:
        work = route.time + route.work
        return self.weight * work * work, 0.0


class Summed(JoinedRule):
    """The base of rules on one sum over stops and legs. By default that must be 0."""

    has_cost = False

    @compiled
    def of_stop(self, stop: int, vehicle: int) -> float:
        return 0.0

    @compiled
    def start(self, vehicle: int) -> Sum:
        return (0.0,)

    @compiled
    def end(self, vehicle: int) -> Sum:
        return (0.0,)

    @compiled
    def visit(self, stop: int, vehicle: int) -> Sum:
        return (self.of_stop(nonnegative(stop), vehicle),)

    @compiled
    def join(self, first: Sum, second: Sum, leg: Leg) -> Sum:
        return (first[0] + second[0],)

    @compiled
    def price(self, summary: Sum, route: Route) -> tuple[float, float]:
        return 0.0, summary[0]


class MostOf(Summed):
    """A limit, by vehicle, on the sum of an amount that each stop has."""

    def __init__(self, name: str, amounts: Array, most: Array, *, bends: bool = False) -> None:
        self.name = name
        self.bends = bends
        self.amounts = np.ascontiguousarray(amounts, float)
        self.most = most

    def bind(self, network: Any) -> None:
        self.limit = with_slack(network.by_vehicle(self.most))

    @compiled
    def scale(self, vehicle: int) -> float:
        return float(self.limit[vehicle])

    @compiled
    def of_stop(self, stop: int, vehicle: int) -> float:
        return float(self.amounts[stop])

    @compiled
    def price(self, summary: Sum, route: Route) -> tuple[float, float]:
        return 0.0, max(0.0, summary[0] - self.limit[route.vehicle])

    @compiled
    def least_excess(self, summary: Sum, stop: int, vehicle: int) -> float:
        return float(max(0.0, summary[0] + self.amounts[stop] - self.limit[vehicle]))


class Moves(Summed):
    """Charge for each order that is on another vehicle than in an earlier plan."""

    name = "moved orders"
    has_cost = True

    def __init__(self, earlier: Array, cost: float) -> None:
        self.earlier = earlier
        self.cost = cost

    @compiled
    def of_stop(self, stop: int, vehicle: int) -> float:
        return 1.0 if 0 <= self.earlier[stop] != vehicle else 0.0

    @compiled
    def price(self, summary: Sum, route: Route) -> tuple[float, float]:
        return self.cost * summary[0], 0.0


class LegCosts(JoinedRule):
    """Charge for each leg what its vehicle's profile lists. A summary is (cost, first row)."""

    name = "travel costs"

    def __init__(self, layout: Layout) -> None:
        statement = layout.statement
        count = len(statement.places) + 1
        self.table = np.zeros((len(statement.profiles) * count, count))
        for number, profile in enumerate(statement.profiles):
            if profile.costs is not None:
                costs = np.where(np.isinf(profile.costs), 0.0, profile.costs)
                self.table[number * count :][: count - 1, :-1] = costs
        self.origins = layout.origins % count
        self.destinations = layout.destinations % count
        self.first_rows = count * layout.by_vehicle(lambda vehicle: vehicle.profile)

    def bind(self, network: Any) -> None:
        self.rows = network.by_vehicle(self.first_rows)

    @compiled
    def start(self, vehicle: int) -> tuple[float, float]:
        return 0.0, self.rows[vehicle]

    @compiled
    def end(self, vehicle: int) -> tuple[float, float]:
        return 0.0, self.rows[vehicle]

    @compiled
    def visit(self, stop: int, vehicle: int) -> tuple[float, float]:
        return 0.0, self.rows[vehicle]

    @compiled
    def join(self, first: Any, second: Any, leg: Leg) -> tuple[float, float]:
        cost = self.table[int(first[1]) + self.origins[leg.start], self.destinations[leg.end]]
        return first[0] + cost + second[0], first[1]

    @compiled
    def price(self, summary: Any, route: Route) -> tuple[float, float]:
        return summary[0], 0.0


def limit_rules(layout: Layout, barrier: float) -> Iterator[RouteRule]:
    """Yield the limits that some vehicle has. A leg as long as ``barrier`` is a missing road."""
    by_vehicle = layout.by_vehicle
    is_reload = layout.is_reload()
    rules: list[Any] = [
        MostLength("roads", by_vehicle(lambda _: 0.75 * barrier)),
        MostOf("most stops", ~is_reload, by_vehicle(lambda x: x.max_stops)),
        MostOf(
            "most reloads",
            is_reload,
            by_vehicle(lambda x: x.max_reloads if x.reload_depots else math.inf),
        ),
        MostLength("most distance", by_vehicle(lambda x: x.max_length)),
        MostDriving("most driving", by_vehicle(lambda x: x.max_driving)),
        MostWork("most work", by_vehicle(lambda x: x.max_work)),
    ]
    return (rule for rule in rules if np.isfinite(rule.most).any())


def cost_rules(layout: Layout, balance: float) -> Iterator[RouteRule]:
    """Yield the rules that only add costs."""
    statement = layout.statement
    if any(profile.costs is not None for profile in statement.profiles):
        yield LegCosts(layout)
    earlier = layout.by_order(lambda x: -1 if x.earlier_vehicle is None else x.earlier_vehicle, -1)
    if statement.change_cost and (earlier >= 0).any():
        yield Moves(np.where(layout.is_second(), -1, earlier), float(statement.change_cost))
    if balance:
        yield Balance(balance)
