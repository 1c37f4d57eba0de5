"""Why a set of routes is infeasible, in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from hillwalk_routes._reach import Fault, lasting_faults
from hillwalk_routes._timetable import timetable

if TYPE_CHECKING:
    from hillwalk_routes._problem import Routing

_MOST_NAMED = 8


def _number(value: float) -> str:
    return f"{value:.9g}"


def _named(problem: Routing, stop: int) -> str:
    return f"{problem.item} {problem.stop_name(stop)}"


def impossible_stops(problem: Routing) -> dict[int, str]:
    """Give the stops that no vehicle could serve, alone or by way of other stops, and why."""
    faults = lasting_faults(problem.network, problem.barrier)
    return {
        stop: _why(problem, stop, Fault(faults[:, stop].max()))
        for stop in np.flatnonzero(faults.min(axis=0)).tolist()
    }


def _why(problem: Routing, stop: int, fault: Fault) -> str:
    network = problem.network
    demand, capacity = _number(network.demand[stop]), _number(network.capacity.max())
    why = {
        Fault.BARRED: "no vehicle suits it",
        Fault.TOO_HEAVY: f"its demand of {demand} is above the capacity of {capacity}",
        Fault.NO_ROAD: "no roads lead there and back",
        Fault.TOO_FAR: "a trip to it alone is beyond the limit on a route",
        Fault.LATE: f"even a direct trip arrives after {problem.show_due(stop)}",
        Fault.LATE_HOME: "even a vehicle that serves it alone comes home too late",
    }
    return f"{_named(problem, stop)} is impossible: {why[fault]}"


def explain(problem: Routing, routes: Sequence[Sequence[int]]) -> list[str]:
    """Give first the causes that lie in the instance, then what these routes break."""
    network = problem.network
    impossible = impossible_stops(problem)
    served = {int(network.stop_at[site]) for route in routes for site in route}
    unserved = sorted(set(range(problem.size)) - served - impossible.keys())
    return [
        *_about_the_fleet(problem, routes, list(impossible), bool(unserved)),
        *impossible.values(),
        *_about_unserved(problem, unserved),
        *(each for pair in enumerate(routes) for each in _breaches(problem, *pair)),
    ]


def _about_the_fleet(
    problem: Routing, routes: Sequence[Sequence[int]], impossible: list[int], unserved: bool
) -> Iterator[str]:
    network = problem.network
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
    elif unserved and used == network.fleet and not network.looped:
        yield f"{fleet} may be too small: every vehicle is in use, and {problem.item}s are left"
    if not network.may_idle and used < network.fleet:
        yield f"{network.fleet - used} of {fleet} stay idle, which is not allowed"


def _about_unserved(problem: Routing, unserved: list[int]) -> Iterator[str]:
    if len(unserved) == 1:
        yield f"{_named(problem, unserved[0])} is not served"
    elif unserved:
        names = ", ".join(map(problem.stop_name, unserved[:_MOST_NAMED]))
        more = ", ..." * (len(unserved) > _MOST_NAMED)
        yield f"{len(unserved)} {problem.item}s are not served: {names}{more}"


def _breaches(problem: Routing, vehicle: int, route: Sequence[int]) -> Iterator[str]:
    network = problem.network
    name = problem.vehicle_name(vehicle)
    _, *visits, end = timetable(network, vehicle, route)
    if gaps := [each.node for each in (*visits, end) if each.leg >= problem.barrier]:
        ends = (_named(problem, node) if node < problem.size else "the depot" for node in gaps)
        yield from (f"{name} goes to {each} where there is no road" for each in ends)
        return  # such a route has no times
    if network.overload(vehicle, end.load):
        capacity = _number(network.capacity[vehicle])
        yield f"{name} carries {_number(end.load)}, above its capacity of {capacity}"
    work = sum(network.work[each.node] for each in visits)
    if over := network.overtime(vehicle, end.distance, work):
        yield f"{name} is {over:.6g} beyond its limit of {_number(network.limit[vehicle])}"
    for visit in visits:
        if vehicle < network.fleet and not network.suits(visit.node, vehicle):
            yield f"{name} does not suit {_named(problem, visit.node)}"
        if visit.start > network.due[visit.node]:
            late = _lateness(problem, visit.node, visit.start)
            yield f"{name} reaches {_named(problem, visit.node)} {late}"
    if route and end.arrival > network.due[end.node]:
        yield f"{name} comes home {_lateness(problem, end.node, end.arrival)}"


def _lateness(problem: Routing, node: int, time: float) -> str:
    return f"{time - problem.network.due[node]:.4g} after {problem.show_due(node)}"
