"""The hard rules of routes, and the messages that say who breaks them."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hillwalk import Rule, quote
from hillwalk_routes._appraisal import Appraiser
from hillwalk_routes._network import Network
from hillwalk_routes._reach import Fault, impossible_stops
from hillwalk_routes._rules.basic import Capacity, Limit, Suitability, Windows
from hillwalk_routes._timetable import timetable

_MOST_NAMED = 8  # the most unserved stops that a message lists by name


_SERVED = "all served"
_FLEET = "fleet size"
_NO_IDLING = "no idle vehicle"
_ROADS = "roads"
_CAPACITY = Capacity.name
_LIMIT = Limit.name
_SUITS = Suitability.name
_WINDOWS = Windows.name


def _number(value: float) -> str:
    return f"{value:.9g}"


@dataclasses.dataclass(frozen=True)
class Explainer:
    """Describes the violations of routes on a network, in the terms of one problem.

    Attributes
    ----------
    network
        The instance.
    barrier
        The length from which a leg counts as a missing road.
    item
        The problem's word for a stop.
    stop_name, vehicle_name, show_due
        Functions that give the text for a stop, a vehicle and a node's due time.
    time_unit
        The unit of times, if it is known.
    """

    network: Network
    barrier: float
    item: str
    stop_name: Callable[[int], str]
    vehicle_name: Callable[[int], str]
    show_due: Callable[[int], str]
    time_unit: str = ""

    def explain(self, routes: Sequence[Sequence[int]]) -> list[str]:
        """List the causes that lie in the instance, and then the rules that the routes break."""
        impossible = impossible_stops(self.network, self.barrier)
        unserved = [stop for stop in self._unserved(routes) if stop not in impossible]
        about_fleet = self._about_fleet(routes, list(impossible), bool(unserved))
        return [
            *(sentence for _, sentence in about_fleet),
            *(self._about_impossible(stop, fault) for stop, fault in impossible.items()),
            *self._about_unserved(unserved),
            *(each for pair in enumerate(routes) for _, each in self._about_route(*pair)),
        ]

    def rules(self, routes: Sequence[Sequence[int]]) -> list[Rule]:
        """Return each hard rule that the instance has, with a sentence for each breach."""
        network = self.network
        applies = {
            _SERVED: True,
            _FLEET: network.fleet < network.pool,
            _NO_IDLING: not network.may_idle,
            _ROADS: math.isfinite(self.barrier),
            _CAPACITY: np.isfinite(network.capacity).any(),
            # Missing roads are kept out by a limit that no real route reaches.
            _LIMIT: (network.limit < 0.7 * self.barrier * network.pace).any(),
            _SUITS: network.barred.any(),
            _WINDOWS: network.timed,
        }
        applies = applies | {x.title: True for x in network.rules if x.title not in applies}
        breaches: dict[str, list[str]] = {name: [] for name in applies}
        unserved = self._unserved(routes)
        impossible = impossible_stops(network, self.barrier) if unserved else {}
        about_fleet = list(self._about_fleet(routes, list(impossible), bool(unserved)))
        cause = "".join(f": {each}" for name, each in about_fleet if name == _SERVED)
        breaches[_SERVED] = [
            self._about_impossible(stop, impossible[stop])
            if stop in impossible
            else f"{self._named(stop)} is not served{cause}"
            for stop in unserved
        ]
        if (used := len(list(filter(None, routes)))) > network.fleet:
            breaches[_FLEET].append(self._about_extra_routes(used))
        breaches[_NO_IDLING] = [each for name, each in about_fleet if name == _NO_IDLING]
        for vehicle, route in enumerate(routes):
            for name, sentence in self._about_route(vehicle, route) if route else ():
                breaches[name].append(sentence)
        return [Rule(name, None, x) for name, x in breaches.items() if applies[name] or x]

    def _unserved(self, routes: Sequence[Sequence[int]]) -> list[int]:
        served = self.network.stop_at[[site for route in routes for site in route]]
        return sorted(set(range(self.network.size)) - set(served.tolist()))

    def _about_extra_routes(self, used: int) -> str:
        return f"there are {used} routes for the fleet of {self.network.fleet}"

    def _about_fleet(
        self, routes: Sequence[Sequence[int]], impossible: list[int], has_unserved: bool
    ) -> Iterator[tuple[str, str]]:
        network = self.network
        used = len(list(filter(None, routes)))
        fleet = f"the fleet of {network.fleet}"
        demand = np.delete(network.demand[: network.size], impossible).sum()
        capacity = network.capacity[: network.fleet].sum()
        if demand > capacity:
            needed = math.ceil(demand / network.capacity.max())
            yield (
                _SERVED,
                (
                    f"{fleet} is too small: it carries {_number(capacity)}, and the demand of "
                    f"{_number(demand)} needs at least {needed} vehicles"
                ),
            )
        elif used > network.fleet:
            yield _FLEET, self._about_extra_routes(used)
        elif has_unserved and used == network.fleet and not network.looped:
            reason = f"every vehicle is in use, and {self.item}s are left"
            yield _SERVED, f"{fleet} may be too small: {reason}"
        if not network.may_idle and used < network.fleet:
            yield _NO_IDLING, f"{network.fleet - used} of {fleet} stay idle, which is not allowed"

    def _about_impossible(self, stop: int, fault: Fault) -> str:
        demand = _number(self.network.demand[stop])
        capacity = _number(self.network.capacity.max())
        reasons = {
            Fault.BARRED: "no vehicle suits it",
            Fault.TOO_HEAVY: f"its demand of {demand} is above the capacity of {capacity}",
            Fault.NO_ROAD: "no roads lead there and back",
            Fault.TOO_FAR: "a trip to it alone is beyond the limit on a route",
            Fault.LATE: f"even a direct trip arrives after {self.show_due(stop)}",
            Fault.LATE_RETURN: "even a vehicle that serves it alone comes home too late",
            Fault.OTHER_RULE: "even a vehicle that serves it alone breaks a rule",
        }
        return f"{self._named(stop)} is impossible: {reasons[fault]}"

    def _about_unserved(self, unserved: list[int]) -> Iterator[str]:
        if len(unserved) == 1:
            yield f"{self._named(unserved[0])} is not served"
        elif unserved:
            names = ", ".join(map(self.stop_name, unserved[:_MOST_NAMED]))
            more = ", ..." * (len(unserved) > _MOST_NAMED)
            yield f"{len(unserved)} {self.item}s are not served: {names}{more}"

    def _about_route(self, vehicle: int, route: Sequence[int]) -> Iterator[tuple[str, str]]:
        network = self.network
        name = self.vehicle_name(vehicle)
        _, *visits, end = timetable(network, vehicle, route)
        if roadless := [each.node for each in (*visits, end) if each.leg >= self.barrier]:
            ends = (self._named(node) if node < network.size else "the depot" for node in roadless)
            yield from ((_ROADS, f"{name} goes to {each} where there is no road") for each in ends)
            return  # the times of such a route mean nothing
        prices = self._appraiser.prices(vehicle, route).tolist()
        excess = {rule.title: x for rule, (_, x) in zip(network.rules, prices, strict=True)}
        if excess.pop(_CAPACITY, 0):
            above = f"above its capacity of {_number(network.capacity[vehicle])}"
            yield _CAPACITY, f"{name} carries {_number(end.load)}, {above}"
        if over := excess.pop(_LIMIT, 0):
            limit = _number(network.limit[vehicle])
            yield _LIMIT, f"{name} is {over:.6g} beyond its limit of {limit}"
        for visit in visits:
            if vehicle < network.fleet and not network.suits(visit.node, vehicle):
                yield _SUITS, f"{name} does not suit {self._named(visit.node)}"
            if visit.start > network.due[visit.node]:
                late = self._lateness(visit.node, visit.start)
                yield _WINDOWS, f"{name} reaches {self._named(visit.node)} {late}"
        if route and end.arrival > network.due[end.node]:
            yield _WINDOWS, f"{name} comes home {self._lateness(end.node, end.arrival)}"
        for rule, over in excess.items():
            if over and rule not in (_SUITS, _WINDOWS):
                yield rule, f"{name} breaks the rule {quote(rule)} by {over:.6g}"

    @functools.cached_property
    def _appraiser(self) -> Appraiser:
        return Appraiser(self.network)

    def _named(self, stop: int) -> str:
        return f"{self.item} {self.stop_name(stop)}"

    def _lateness(self, node: int, time: float) -> str:
        lateness = f"{time - self.network.due[node]:.4g} {self.time_unit}".rstrip()
        return f"{lateness} after {self.show_due(node)}"
