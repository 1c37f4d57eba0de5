"""Trying a route rule on random routes, for ``check-plugin``."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import PluginError, uncompiled
from hillwalk_routes._appraisal import Appraiser
from hillwalk_routes._network import Network
from hillwalk_routes._rules.contract import (
    JoinedRule,
    Price,
    Route,
    RouteRule,
    Summary,
    TotalRule,
    WalkedRule,
)

_ROUTES = 150
_MOST_ORDERS = 12


def check_rule(rule: RouteRule, network: Network) -> list[float]:
    """Try a rule of a network as plain Python. Raises PluginError.

    Returns the routes' prices, which come from machine code unless the caller has turned that off.
    """
    rng = np.random.default_rng(0)
    demands = network.demands
    # A route has both stops of a shipment or neither, and each reload is as likely as an order.
    reloads = itertools.pairwise(demands.reload_starts.tolist())
    firsts = [x for x in range(demands.orders) if not 0 <= demands.partner[x] < x]
    firsts += [stop for first, last in reloads for stop in range(first, min(first + 2, last))]
    appraiser = Appraiser(network, [rule])
    answers: list[float] = []
    for _ in range(_ROUTES):
        route: list[int] = []
        for stop in rng.permutation(firsts)[: rng.integers(1, _MOST_ORDERS + 1)].tolist():
            route.insert(rng.integers(len(route) + 1), stop)
            if (partner := int(demands.partner[stop])) >= 0:
                route.insert(rng.integers(route.index(stop), len(route)) + 1, partner)
        vehicle = int(rng.integers(network.fleet))
        with uncompiled():
            _Trial(rule, network, vehicle, route).check()
        answers += appraiser.prices(vehicle, route)[0].tolist()
    return answers


class _Trial:
    """One route under one rule."""

    def __init__(self, rule: Any, network: Network, vehicle: int, stops: Sequence[int]) -> None:
        self.rule = rule
        self.network = network
        self.vehicle = vehicle
        self.stops = list(stops)
        depot = int(network.first_site[network.size + vehicle])
        pairs = itertools.pairwise([depot, *stops, depot])
        self.legs = [network.leg(vehicle, start, end) for start, end in pairs]
        self.route = Route(
            vehicle,
            len(stops),
            float(sum(leg.length for leg in self.legs)),
            float(sum(leg.time for leg in self.legs)),
            float(network.demand[self.stops].sum()),
            float(network.work[self.stops].sum()),
        )

    def _require(self, holds: object, complaint: str) -> None:
        if not holds:
            raise PluginError(f"{complaint}, for the stops {self.stops} on vehicle {self.vehicle}")

    def check(self) -> None:
        rule = self.rule
        price = self._price()
        is_pair = isinstance(price, tuple) and len(price) == 2
        self._require(is_pair, f"price must return a cost and an excess, got {price!r}")
        cost, excess = price = float(price[0]), float(price[1])
        is_valid = 0 <= cost < math.inf and 0 <= excess < math.inf
        self._require(
            is_valid, f"a cost and an excess must be finite and not negative, got {price}"
        )
        self._require(rule.has_cost or not cost, f"has_cost is false, but the cost is {cost}")
        self._require(_is_close(price, self._price()), "a second call gave another price")
        scale = rule.scale(self.vehicle)
        self._require(scale > 0 or not excess, f"scale must be above 0, got {scale}")
        if isinstance(rule, TotalRule) and not rule.reads_legs:
            longer = self.route._replace(length=self.route.length + 1e6, time=self.route.time + 1e6)
            is_same = _is_close(price, rule.price(longer))
            self._require(is_same, "reads_legs is false, but the price depends on length or time")
        if isinstance(rule, JoinedRule):
            self._check_joins(price)
            self._check_bounds(excess)

    def _price(self) -> Any:
        rule = self.rule
        if isinstance(rule, TotalRule):
            return rule.price(self.route)
        if isinstance(rule, JoinedRule):
            return rule.price(self._whole(len(self.stops)), self.route)
        if isinstance(rule, WalkedRule):
            times = np.array([leg.time for leg in self.legs], float)
            return rule.price(np.array(self.stops, np.int64), times, self.route)
        return 0.0, 0.0

    # Joined rules.

    def _head(self, count: int) -> Summary:
        rule = self.rule
        head = rule.start(self.vehicle)
        for stop, leg in zip(self.stops[:count], self.legs, strict=False):
            head = rule.join(head, rule.visit(stop, self.vehicle), leg)
        return head

    def _whole(self, count: int) -> Summary:
        """Summarize the route, of which the head has some number of stops."""
        rule = self.rule
        tail = rule.end(self.vehicle)
        for index in reversed(range(count, len(self.stops))):
            tail = rule.join(
                rule.visit(self.stops[index], self.vehicle), tail, self.legs[index + 1]
            )
        return rule.join(self._head(count), tail, self.legs[count])

    def _check_joins(self, price: Price) -> None:
        for count in range(len(self.stops)):
            other = tuple(map(float, self.rule.price(self._whole(count), self.route)))
            self._require(
                _is_close(price, other),
                f"the price is {other} if head and tail meet after {count} stops, "
                f"but {price} if they meet after all",
            )

    def _check_bounds(self, excess: float) -> None:
        rule = self.rule
        for index, stop in enumerate(self.stops):
            is_lost = rule.is_lost(self._head(index + 1), self.vehicle)
            complaint = f"is_lost gives up after {index + 1} stops on a route that keeps the rule"
            self._require(excess or not is_lost, complaint)
            if stop < self.network.demands.orders and self.network.demands.partner[stop] < 0:
                others = [each for each in self.stops if each != stop]
                without = _Trial(rule, self.network, self.vehicle, others)._whole(len(others))
                least = float(rule.least_excess(without, stop, self.vehicle))
                complaint = f"least_excess for stop {stop} is {least}, above the excess of {excess}"
                self._require(least <= excess * (1 + 1e-9), complaint)


def _is_close(one: Sequence[float], other: Sequence[float]) -> bool:
    return bool(np.allclose(one, other, rtol=1e-9, atol=1e-9))
