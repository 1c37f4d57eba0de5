"""Routes as lists of steps, in a reply or in a request's vehicles."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from typing import Any

from hillwalk import InputError, quote
from hillwalk_vrp._fleet.statement import Name, Statement
from hillwalk_vrp._fleet.vroom.objects import JsonObject, expected, shown
from hillwalk_vrp._fleet.vroom.source import TASK_TYPES, Source, stop_name

_STEP_TYPES = ("start", *TASK_TYPES, "break", "end")


def routes_in_steps(
    owners: Iterable[tuple[Name, JsonObject]], known: Container[Name] | None = None
) -> dict[str, list[Name]]:
    """Return the stops of each vehicle, given its name and the object that has its steps.

    With ``known``, a stop that is not among those is refused.
    """
    routes: dict[str, list[Name]] = {}
    seen: dict[Name, str] = {}
    for vehicle, owner in owners:
        if str(vehicle) in routes:
            raise InputError(f"{owner.path}: vehicle {vehicle} already has a route")
        route = routes[str(vehicle)] = []
        for step in owner.objects("steps"):
            if (kind := step.data.get("type")) not in _STEP_TYPES:
                raise expected(step.path_of("type"), f"one of {', '.join(_STEP_TYPES)}", kind)
            if kind not in TASK_TYPES:
                continue
            number = step.id()
            name = stop_name(kind, number)
            if known is not None and name not in known:
                raise InputError(f"{step.path}: there is no {kind} with the id {number}")
            if seen.setdefault(name, step.path) != step.path:
                raise InputError(f"{step.path}: {kind} {number} is already at {seen[name]}")
            route.append(name)
    return routes


def given_start(statement: Statement) -> Any:
    """Return the routes that a request's vehicles list, or None."""
    return statement.source.start if isinstance(statement.source, Source) else None


def is_reply(solution: Any) -> bool:
    """Tell a reply from an exported solution, whose keys could be the names of vehicles."""
    if not isinstance(solution, Mapping):
        return False
    routes = solution.get("routes")
    has_routes = isinstance(routes, list) and any(isinstance(each, Mapping) for each in routes)
    return has_routes or isinstance(solution.get("code"), int)


def routes_in_reply(reply: Mapping[str, Any]) -> dict[str, list[Name]]:
    """Return a reply's routes as an exported solution. Its times and totals are computed anew."""
    if reply.get("code"):
        error = quote(reply.get("error", ""))
        raise InputError(f"this reply has no routes, but the code {shown(reply['code'])}: {error}")
    routes = JsonObject(reply, "").objects("routes")
    for route in routes:
        route.require("vehicle", "steps")
    return routes_in_steps((each.whole("vehicle", most=2**64 - 1), each) for each in routes)
