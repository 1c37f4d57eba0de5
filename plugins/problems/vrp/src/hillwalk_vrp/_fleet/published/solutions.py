"""Solution files: ``.sol`` with a line for each vehicle, and the tours of LKH-3."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from hillwalk import InputError, Numbers, quote
from hillwalk_tables import tidy
from hillwalk_tsplib import Document
from hillwalk_vrp._fleet.published.sections import rows_of
from hillwalk_vrp._fleet.statement import Name, Statement

_ROUTE = re.compile(r"\s*Route\s*+#?\s*+(\d{1,9})\s*:(.*)", re.IGNORECASE)


def _numbers(statement: Statement) -> dict[Name, int]:
    """Number the depots and stops. Those that have names count from 0, the depots first."""
    names = [depot.name for depot in statement.depots]
    names += [stop.name for order in statement.orders for stop in order.stops]
    return {x: int(x) if statement.is_numbered else index for index, x in enumerate(names)}


def format_sol(statement: Statement, routes: Sequence[Sequence[Name]], cost: float) -> str:
    """Write routes of names. Route k is that of vehicle k, and a depot's number is a reload."""
    numbers = _numbers(statement)
    last = max((number for number, route in enumerate(routes, 1) if route), default=0)
    lines = [
        f"Route #{number}:{''.join(f' {numbers[name]}' for name in route)}\n"
        for number, route in enumerate(routes[:last], 1)
    ]
    return "".join(lines) + f"Cost {tidy(cost, 12)}\n"


def read_sol(statement: Statement, text: str, path: Path) -> list[list[Name]]:
    """Read a route of names for each vehicle, up to the last that has a line."""
    names = {number: name for name, number in _numbers(statement).items()}
    routes: dict[int, list[Name]] = {}
    for line, content in enumerate(text.split("\n"), 1):
        if found := _ROUTE.fullmatch(content):
            numbers = Numbers(found[2], path, line)
            nodes = numbers.integers(numbers.remaining, "a node", 0, 2**53).tolist()
            for node in (each for each in nodes if each not in names):
                raise InputError(f"node {node} is not in the instance", path, line)
            if int(found[1]) in routes or not 0 < int(found[1]) <= len(names) + len(
                statement.vehicles
            ):
                raise InputError(
                    f"expected a new vehicle's number from 1, got {found[1]}", path, line
                )
            routes[int(found[1])] = [names[node] for node in nodes]
        elif re.match(r"\s*(route|[^a-z\s])", content, re.IGNORECASE):
            message = f'expected a line like "Route #1: 4 2 7", got {quote(content)}'
            raise InputError(message, path, line)
    return [routes.get(number + 1, []) for number in range(max(routes, default=0))]


def read_tour(statement: Statement, path: Path) -> list[list[Name]]:
    """Read a giant tour, in which the first node and those beyond the last are the depot."""
    routes: list[list[Name]] = [[]]
    for _, row in rows_of(Document(path), "TOUR_SECTION"):
        for node in (int(each) for each in row if each != -1):
            if node == 1 or node > len(statement.places):
                routes.append([])
            else:
                routes[-1].append(node - 1)
    return list(filter(None, [*routes[1:-1], routes[-1] + routes[0]] if routes[1:] else routes))
