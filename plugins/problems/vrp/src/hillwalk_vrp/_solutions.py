"""Solution files: CVRPLIB's ``.sol``, and the table of visits that a planner may have edited."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import InputError, Numbers, quote
from hillwalk_routes import Network, in_vehicle_order, timetable
from hillwalk_tables import NAME, Table, in_sequence, refuse_repeats, require_columns, tidy
from hillwalk_vrp._description import UNSERVED

_ROUTE = re.compile(r"\s*Route\s*+#?\s*+\d+\s*:(.*)", re.IGNORECASE)
_REMARK = re.compile(r"\s*([A-Za-z][A-Za-z _]*[\s:].*)?")
_HEADINGS = NAME | {
    "vehicle": ("vehicle", "route", "truck", "van"),
    "order": ("order",),
    "distance": ("distancesofar",),
}


def _numbers(names: Sequence[str | int]) -> list[Any]:
    """Return each stop's number in a ``.sol`` file. Named stops count from 1, in row order."""
    return list(range(1, len(names)) if isinstance(names[-1], str) else names[:-1])


def format_sol(network: Network, names: Sequence[str | int], routes: list[list[int]]) -> str:
    """Write routes as CVRPLIB does. ``names`` has those of the stops, and then the depot's."""
    numbers = _numbers(names)
    lines = [
        f"Route #{vehicle}: {' '.join(str(numbers[stop]) for stop in route)}\n"
        for vehicle, route in enumerate(routes, 1)
    ]
    length = sum(timetable(network, 0, route)[-1].distance for route in routes)
    return "".join(lines) + f"Cost {tidy(length, 12)}\n"


def is_sol(text: str) -> bool:
    lines = text.split("\n")
    return any(map(_ROUTE.fullmatch, lines)) or lines[0].lower().startswith("cost")


def read_sol(text: str, path: Path, names: Sequence[str | int]) -> list[list[Any]]:
    labels = dict(zip(_numbers(names), names[:-1], strict=True))
    routes = []
    for line, content in enumerate(text.split("\n"), 1):
        if route := _ROUTE.fullmatch(content):
            numbers = Numbers(route[1], path, line)
            stops = numbers.integers(numbers.remaining, "a stop", 0, 2**53).tolist()
            for stop in (each for each in stops if each not in labels):
                raise InputError(f"stop {stop} is not in the instance", path, line)
            routes.append([labels[stop] for stop in stops])
        elif not _REMARK.fullmatch(content) or content.strip().lower().startswith("route"):
            message = f'expected a line like "Route #1: 4 2 7", got {quote(content)}'
            raise InputError(message, path, line)
    return routes


def read_visits(table: Table, names: Sequence[str | int]) -> list[list[Any]]:
    """Read routes of names from a table of visits. The rows of the depot do not count."""
    otherwise = 'lines like "Route #1: 4 2 7"'
    columns = require_columns(
        table, _HEADINGS, ["vehicle", "name"], may_be_empty=True, otherwise=otherwise
    )
    is_served = [cell.casefold() != UNSERVED for cell in columns.text("vehicle")]
    columns = in_sequence(columns.where(np.array(is_served, bool)), "order", "vehicle", "distance")
    found = [str(names[site]) for site in columns.find("name", names, "a stop")]
    stops = [None if name == str(names[-1]) else name for name in found]
    refuse_repeats(columns, stops, lambda name: f"stop {quote(name)}")
    routes: dict[str, list[Any]] = {}
    for vehicle, stop in zip(columns.cells("vehicle"), stops, strict=True):
        if stop is not None:
            routes.setdefault(vehicle, []).append(stop)
    return [routes[vehicle] for vehicle in in_vehicle_order(routes, table.path)]
