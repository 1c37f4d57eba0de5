"""Solutions as users see them: for each vehicle, the names of its stops and of its reloads."""

from __future__ import annotations

import collections
from collections.abc import Mapping, Sequence
from typing import Any

from hillwalk import InputError, quote, suggest
from hillwalk_vrp._fleet import vroom
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.statement import Name


def exported(layout: Layout, routes: Sequence[Sequence[int]]) -> Any:
    """Return routes of stops by vehicle's name, or as a list if the vehicles have only numbers."""
    named = names_of(layout, routes)
    if layout.statement.is_numbered:
        return named[: max((number for number, route in enumerate(named, 1) if route), default=0)]
    vehicles = layout.statement.vehicles
    return {str(each.name): route for each, route in zip(vehicles, named, strict=True) if route}


def names_of(layout: Layout, routes: Sequence[Sequence[int]]) -> list[list[Name]]:
    return [[layout.stops[stop].name for stop in route] for route in routes]


def by_vehicle(layout: Layout, solution: Any) -> Sequence[Sequence[Name]]:
    """Return an exported solution or a VROOM reply as routes, in the order of the vehicles."""
    if vroom.is_reply(solution):
        solution = vroom.routes_in_reply(solution)
    if isinstance(solution, Mapping):
        names = [str(vehicle.name) for vehicle in layout.statement.vehicles]
        given = {str(name): route for name, route in solution.items()}
        for name in sorted(given.keys() - names):
            raise InputError(
                f"vehicle {quote(name)} is not in the instance; {suggest(name, names)}"
            )
        solution = [given.get(name, []) for name in names]
    lists = (list, tuple)
    if not (isinstance(solution, lists) and all(isinstance(each, lists) for each in solution)):
        raise InputError(f"expected a list of stops for each vehicle, got {quote(solution)}")
    return solution


def parsed(layout: Layout, solution: Any) -> list[list[int]]:
    """Return the routes of stops that an exported solution names. Raises InputError."""
    routes = by_vehicle(layout, solution)
    supplies = collections.Counter(str(stop.name) for stop in layout.stops)
    depots = {str(depot.name) for depot in layout.statement.depots}
    for name, count in collections.Counter(str(x) for route in routes for x in route).items():
        if count <= supplies[name]:
            continue
        if name not in depots:
            fault = "appears twice" if supplies[name] else "is not in the instance"
            raise InputError(f"stop {quote(name)} {fault}")
        allowed = f"at most {supplies[name]} reloads" if supplies[name] else "no reload"
        raise InputError(f"expected {allowed} at the depot {quote(name)}, got {count}")
    # Routes of what is done get the same reloads as in the layout, since they take theirs first.
    done = [vehicle.done for vehicle in layout.statement.vehicles]
    counts = [
        _shared_start(x, y) for x, y in zip(routes, [*done, *[()] * len(routes)], strict=False)
    ]
    fixed = [*layout.fixed, *[[]] * len(routes)]
    rests = [route[count:] for route, count in zip(routes, counts, strict=True)]
    starts = [each[:count] for each, count in zip(fixed, counts, strict=False)]
    rest = layout.stops_of(rests, taken={stop for start in starts for stop in start})
    return [start + later for start, later in zip(starts, rest, strict=True)]


def _shared_start(route: Sequence[Name], done: Sequence[Name]) -> int:
    """Count the names with which both routes begin."""
    pairs = enumerate(zip(route, done, strict=False))
    return next((at for at, (x, y) in pairs if str(x) != str(y)), min(len(route), len(done)))
