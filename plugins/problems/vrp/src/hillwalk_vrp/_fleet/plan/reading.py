"""Reading a run sheet back, after a dispatcher may have edited it."""

from __future__ import annotations

import collections
import itertools
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import InputError, quote
from hillwalk_routes import in_vehicle_order
from hillwalk_tables import Columns, Table, in_sequence, read_table, require_columns
from hillwalk_vrp._description import UNSERVED
from hillwalk_vrp._fleet.day import Day
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.plan.sheet import BREAK, END, START
from hillwalk_vrp._fleet.statement import Name, Statement

_HEADINGS = {
    "vehicle": ("vehicle", "route", "truck", "van"),
    "stop": ("stop", "name", "order"),
    "position": ("position",),
    "activity": ("activity",),
    "start": ("start",),
    "distance": ("distancesofar",),
}


class Rows(NamedTuple):
    """The rows of a run sheet, by what they stand for.

    Attributes
    ----------
    calls
        The stops and the reloads, with those of each vehicle together and in order.
    starts, breaks, left_out
        The rows for the routes' starts, for their breaks, and for stops that have no vehicle.
    """

    calls: Columns
    starts: Columns
    breaks: Columns
    left_out: Columns


def rows_of(statement: Statement, table: Table) -> Rows:
    """Sort out the rows of a run sheet, whose names need not be in the instance."""
    otherwise = 'lines like "Route #1: 4 2 7"'
    columns = require_columns(
        table, _HEADINGS, ["vehicle", "stop"], may_be_empty=True, otherwise=otherwise
    )
    columns.others()  # they are results, and are not to be reported as unread
    nobody = {"", UNSERVED} - {str(each.name).casefold() for each in statement.vehicles}
    has_vehicle = np.array([x.casefold() not in nobody for x in columns.cells("vehicle")], bool)
    activities = np.array([cell.casefold() for cell in columns.cells("activity")], str)
    is_call = ~np.isin(activities, (START, BREAK, END))
    witness = "start" if "start" in columns else "distance"
    calls = in_sequence(columns.where(is_call & has_vehicle), "position", "vehicle", witness)
    return Rows(
        _without_ends(calls, {str(depot.name).casefold() for depot in statement.depots}),
        columns.where((activities == START) & has_vehicle),
        columns.where((activities == BREAK) & has_vehicle),
        columns.where(is_call & ~has_vehicle),
    )


def _without_ends(calls: Columns, depots: Collection[str]) -> Columns:
    """Drop a depot's rows at the ends of each route, unless they say reload."""
    is_stop = np.array([cell.casefold() not in depots for cell in calls.cells("stop")], bool)
    is_kept = np.array([cell.casefold() == "reload" for cell in calls.cells("activity")], bool)
    first = 0
    for _, group in itertools.groupby(calls.cells("vehicle")):
        rows = slice(first, first := first + len(list(group)))
        stops = np.flatnonzero(is_stop[rows])
        if len(stops):
            is_kept[rows][stops[0] : stops[-1] + 1] = True
        else:
            is_kept[rows] = False
    return calls.where(is_kept)


def vehicles_of(statement: Statement, rows: Columns) -> list[int]:
    """Return the number of each row's vehicle. Raises InputError."""
    names = [vehicle.name for vehicle in statement.vehicles]
    return list(rows.find("vehicle", names, "a vehicle").tolist())


def routes_of(layout: Layout, calls: Columns, vehicles: Sequence[int]) -> list[list[Name]]:
    """Return each vehicle's route of names, given the vehicle of each call. Raises InputError."""
    supplies = collections.Counter(stop.name for stop in layout.stops)
    depots = [depot.name for depot in layout.statement.depots]
    names = list(dict.fromkeys([*supplies, *depots]))
    stops = [names[index] for index in calls.find("stop", names, "a stop or a depot")]
    lines = collections.defaultdict(list)
    routes: list[list[Name]] = [[] for _ in range(max(vehicles, default=-1) + 1)]
    for row, vehicle, name in zip(calls.rows, vehicles, stops, strict=True):
        lines[name].append(row.line)
        if len(lines[name]) > supplies[name]:
            message = f"stop {quote(name)} appears twice, also on line {lines[name][0]}"
            if name in depots:
                allowed = f"at most {supplies[name]} reloads" if supplies[name] else "no reload"
                message = f"expected {allowed} at the depot {quote(name)}"
            raise InputError(message, calls.table.path, row.line)
        routes[vehicle].append(name)
    return routes


def read_visits(day: Day, path: Path, codepage: str | None) -> list[list[Name]]:
    """Read each vehicle's route of names from a run sheet. Raises InputError."""
    calls = rows_of(day.statement, read_table(path, codepage)).calls
    if not day.network.alike:
        return routes_of(day.layout, calls, vehicles_of(day.statement, calls))
    cells = calls.cells("vehicle")
    numbers = {x: at for at, x in enumerate(in_vehicle_order(dict.fromkeys(cells), path))}
    return routes_of(day.layout, calls, [numbers[cell] for cell in cells])
