"""Messages that say why a set of routes is infeasible."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hillwalk_routes._network import Network
from hillwalk_routes._reach import Fault, impossible_stops
from hillwalk_routes._timetable import timetable

_MOST_NAMED = 8  # the most unserved stops that a message lists by name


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
    """

    network: Network
    barrier: float
    item: str
    stop_name: Callable[[int], str]
    vehicle_name: Callable[[int], str]
    show_due: Callable[[int], str]

    def explain(self, routes: Sequence[Sequence[int]]) -> list[str]:
        """List the causes that lie in the instance, and then the rules that the routes break."""
        network = self.network
        impossible = impossible_stops(network, self.barrier)
        served = {int(network.stop_at[site]) for route in routes for site in route}
        unserved = sorted(set(range(network.size)) - served - impossible.keys())
        return [
            *self._about_fleet(routes, list(impossible), bool(unserved)),
            *(self._about_impossible(stop, fault) for stop, fault in impossible.items()),
            *self._about_unserved(unserved),
            *(each for pair in enumerate(routes) for each in self._about_route(*pair)),
        ]

    def _about_fleet(
        self, routes: Sequence[Sequence[int]], impossible: list[int], has_unserved: bool
    ) -> Iterator[str]:
        network = self.network
        used = len(list(filter(None, routes)))
        fleet = f"the fleet of {network.fleet}"
        demand = np.delete(network.demand[: network.size], impossible).sum()
        capacity = network.capacity[: network.fleet].sum()
        if demand > capacity:
            needed = math.ceil(demand / network.capacity.max())
            yield (
                f"{fleet} is too small: it carries {_number(capacity)}, and the demand of "
                f"{_number(demand)} needs at least {needed} vehicles"
            )
        elif used > network.fleet:
            yield f"there are {used} routes for {fleet}"
        elif has_unserved and used == network.fleet and not network.looped:
            yield f"{fleet} may be too small: every vehicle is in use, and {self.item}s are left"
        if not network.may_idle and used < network.fleet:
            yield f"{network.fleet - used} of {fleet} stay idle, which is not allowed"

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
        }
        return f"{self._named(stop)} is impossible: {reasons[fault]}"

    def _about_unserved(self, unserved: list[int]) -> Iterator[str]:
        if len(unserved) == 1:
            yield f"{self._named(unserved[0])} is not served"
        elif unserved:
            names = ", ".join(map(self.stop_name, unserved[:_MOST_NAMED]))
            more = ", ..." * (len(unserved) > _MOST_NAMED)
            yield f"{len(unserved)} {self.item}s are not served: {names}{more}"

    def _about_route(self, vehicle: int, route: Sequence[int]) -> Iterator[str]:
        network = self.network
        name = self.vehicle_name(vehicle)
        _, *visits, end = timetable(network, vehicle, route)
        if roadless := [each.node for each in (*visits, end) if each.leg >= self.barrier]:
            ends = (self._named(node) if node < network.size else "the depot" for node in roadless)
            yield from (f"{name} goes to {each} where there is no road" for each in ends)
            return  # the times of such a route mean nothing
        if network.overload(vehicle, end.load):
            capacity = _number(network.capacity[vehicle])
            yield f"{name} carries {_number(end.load)}, above its capacity of {capacity}"
        work = sum(network.work[each.node] for each in visits)
        if over := network.overtime(vehicle, end.distance, work):
            yield f"{name} is {over:.6g} beyond its limit of {_number(network.limit[vehicle])}"
        for visit in visits:
            if vehicle < network.fleet and not network.suits(visit.node, vehicle):
                yield f"{name} does not suit {self._named(visit.node)}"
            if visit.start > network.due[visit.node]:
                late = self._lateness(visit.node, visit.start)
                yield f"{name} reaches {self._named(visit.node)} {late}"
        if route and end.arrival > network.due[end.node]:
            yield f"{name} comes home {self._lateness(end.node, end.arrival)}"

    def _named(self, stop: int) -> str:
        return f"{self.item} {self.stop_name(stop)}"

    def _lateness(self, node: int, time: float) -> str:
        return f"{time - self.network.due[node]:.4g} after {self.show_due(node)}"
