"""The reader for a table of steps, which a planner may have edited."""

from __future__ import annotations

from collections.abc import Collection, Iterator

import numpy as np

from hillwalk import InputError, note_breach, quote, warn
from hillwalk_routes import in_vehicle_order
from hillwalk_streets._description import DIRECTION, PASS, REACH, SERVE, UNREACHABLE, UNSERVED
from hillwalk_streets._streets import Streets
from hillwalk_streets._walks import number_of
from hillwalk_tables import Columns, Table, in_sequence, require_columns

_DECIDING = ("vehicle", "action", "link")
# The other columns only show whether the rows have been moved, sorted or changed in vain.
_HEADINGS = (*_DECIDING, "step", "street", "from", "to", "cost", "sofar")


def read_routes(
    table: Table, streets: Streets, ways: Collection[int], most: int
) -> list[list[int]]:
    """Read the links that each vehicle serves, as they are written in solutions.

    Parameters
    ----------
    table
        The table of steps.
    streets
        The instance's network.
    ways
        The ways in which the required links can be served.
    most
        The most routes that a solution can have. Any further ones are joined to the last.
    """
    columns = require_columns(table, _HEADINGS, _DECIDING, may_be_empty=True)
    columns = in_sequence(_served_rows(columns), "step", "vehicle", "sofar")
    by_vehicle: dict[str, list[int]] = {}
    for vehicle, way in zip(columns.cells("vehicle"), _ways(columns, streets, ways), strict=True):
        if way is not None:
            by_vehicle.setdefault(vehicle, []).append(number_of(way))
    routes = [by_vehicle[vehicle] for vehicle in in_vehicle_order(by_vehicle, table.path)]
    if len(routes) > most:
        note_breach("fleet size", f"there are {len(routes)} routes for the fleet of {most}")
        routes[most - 1 :] = [[link for route in routes[most - 1 :] for link in route]]
    return routes


def _served_rows(columns: Columns) -> Columns:
    """Keep the rows that serve a link. Giving a vehicle to one that was left out serves it too."""
    actions = np.array([cell.casefold() for cell in columns.cells("action")], str)
    is_known = np.isin(actions, (SERVE, PASS, UNSERVED, UNREACHABLE, ""))
    columns.require(is_known, "action", f"{SERVE}, {PASS} or {UNSERVED}")
    has_vehicle, has_link = (
        np.array(list(map(bool, columns.cells(each))), bool) for each in ("vehicle", "link")
    )
    # A plan for one vehicle need not name it.
    serves = (actions == SERVE) & (has_vehicle | (not has_vehicle.any()))
    return columns.where(serves | (has_vehicle & has_link & (actions != SERVE) & (actions != PASS)))


def _ways(columns: Columns, streets: Streets, ways: Collection[int]) -> Iterator[int | None]:
    """Yield the way that each row serves, or None for a link that no route can reach."""
    path = columns.table.path
    numbers = columns.numbers(["link"])[:, 0].tolist()
    ends = zip(columns.cells("from"), columns.cells("to"), strict=True)
    lines: dict[int, int] = {}
    is_told = False
    for row, number, stated in zip(columns.rows, numbers, ends, strict=True):
        link = int(abs(number)) - 1
        if number % 1 or not 0 <= link < len(streets.links):
            raise InputError(f"link {quote(str(number))} is not in the instance", path, row.line)
        name = f"link {quote(streets.describe(link))}"
        if not streets.links[link].required:
            raise InputError(f"{name} is not required, so it cannot be served", path, row.line)
        if lines.setdefault(link, row.line) != row.line:
            raise InputError(f"{name} is served twice, also on line {lines[link]}", path, row.line)
        way = 2 * link + int(number < 0)
        start, end = streets.ends(way)
        if all(stated) and stated != (start, end) and not is_told:
            advice = 'only the column "link" decides, and a minus sign turns a link round'
            warn(f"link {number} leads from {start} to {end}; {advice}", path, row.line, calm=True)
            is_told = True
        if way in ways:
            yield way
        elif way ^ 1 in ways:
            note_breach(DIRECTION, f"{name} cannot be served from {start} to {end}")
            yield way ^ 1
        else:
            note_breach(REACH, f"{name} is served, but no route can both reach it and leave it")
            yield None
