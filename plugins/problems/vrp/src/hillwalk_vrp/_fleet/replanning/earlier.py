"""Reading the plan that is to be revised. The instance may have gained and lost orders since."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import InputError, parse_json, quote, read_text, warn
from hillwalk_tables import Columns, Table, folded, peek_text, read_table, read_times, table_of
from hillwalk_vrp._fleet import routes
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.plan import sheet
from hillwalk_vrp._fleet.plan.reading import routes_of, rows_of, vehicles_of
from hillwalk_vrp._fleet.plan.words import listed
from hillwalk_vrp._fleet.published.solutions import read_sol
from hillwalk_vrp._fleet.statement import Name, Statement
from hillwalk_vrp._solutions import is_sol


@dataclasses.dataclass
class Times:
    """When a run sheet says that a route, its calls and its breaks start. A blank is NaN."""

    start: float = math.nan
    calls: list[float] = dataclasses.field(default_factory=list)
    breaks: list[float] = dataclasses.field(default_factory=list)


@dataclasses.dataclass
class Earlier:
    """An earlier plan.

    Attributes
    ----------
    routes
        For each vehicle, the names of its stops and reloads that the instance still has.
    canceled
        The name of each other stop, with its vehicle.
    left_out
        The `key` of each stop that it lists as left out, or None if it has no such list.
    times
        The times of each vehicle, if it has any.
    """

    routes: list[list[Name]]
    canceled: list[tuple[Name, int]]
    left_out: set[str] | None = None
    times: list[Times] = dataclasses.field(default_factory=list)


def key(name: Name) -> str:
    """Return what is left of a name once a spreadsheet or its user has retyped it."""
    return folded(str(name)).lstrip("0")


def read_earlier(layout: Layout, path: Path, codepage: str | None) -> Earlier:
    """Read a run sheet, a result or a ``.sol`` file. Raises InputError."""
    text = peek_text(path)
    try:
        if text.lstrip().startswith(("{", "[")):
            earlier = _from_json(layout, parse_json(read_text(path), path), path)
        elif is_sol(text):
            earlier = _from_solution(layout, read_sol(layout.statement, text, path))
        else:
            earlier = _from_sheet(layout, read_table(path, codepage))
    except InputError as error:
        raise InputError(error.message, error.source or path, error.line) from None
    if earlier.canceled:
        names = listed(quote(name) for name, _ in earlier.canceled)
        if not any(earlier.routes):
            raise InputError(f"expected a plan of this instance, which has none of {names}", path)
        warn(f"what the instance no longer has counts as canceled: {names}", path)
    earlier.routes += [[] for _ in layout.statement.vehicles[len(earlier.routes) :]]
    return earlier


def _knows(layout: Layout) -> Callable[[Name], bool]:
    known = {key(stop.name) for stop in layout.stops}
    known |= {key(depot.name) for depot in layout.statement.depots}
    return lambda name: key(name) in known


def _from_json(layout: Layout, given: Any, path: Path) -> Earlier:
    if not (isinstance(given, Mapping) and "solution" in given):
        return _from_solution(layout, given)
    try:  # a result's run sheet has the times, which its solution lacks
        found = next(each for each in given["plan"]["tables"] if each["name"] == sheet.NAME)
        table = table_of([dict(zip(found["columns"], row, strict=True)) for row in found["rows"]])
    except (LookupError, TypeError, ValueError, StopIteration):
        return _from_solution(layout, given["solution"])
    earlier = _from_sheet(layout, table._replace(path=path))
    stated = _from_solution(layout, given["solution"])
    # If somebody has edited the solution, that counts, as it does for --start.
    return earlier if _used(earlier) == _used(stated) else stated


def _used(earlier: Earlier) -> dict[int, list[Name]]:
    return {vehicle: route for vehicle, route in enumerate(earlier.routes) if route}


def _from_solution(layout: Layout, solution: Any) -> Earlier:
    given = routes.by_vehicle(layout, solution)
    fleet = len(layout.statement.vehicles)
    if any(given[fleet:]):
        raise InputError(f"expected at most {fleet} routes, got {len(given)}")
    knows = _knows(layout)
    kept = routes.parsed(layout, [list(filter(knows, route)) for route in given[:fleet]])
    canceled = [(x, vehicle) for vehicle, route in enumerate(given) for x in route if not knows(x)]
    return Earlier(routes.names_of(layout, kept), canceled)


def _from_sheet(layout: Layout, table: Table) -> Earlier:
    statement = layout.statement
    rows = rows_of(statement, table)
    knows = _knows(layout)
    is_known = np.array(list(map(knows, rows.calls.text("stop"))), bool)
    calls = rows.calls.where(is_known)
    lost = rows.calls.where(~is_known)
    earlier = Earlier(
        routes_of(layout, calls, vehicles_of(statement, calls)),
        list(zip(lost.cells("stop"), vehicles_of(statement, lost), strict=True)),
        set(map(key, rows.left_out.cells("stop"))),
    )
    if "start" in calls and statement.now is not None:
        earlier.times = [Times() for _ in statement.vehicles]
        for vehicle, time in _starts(statement, rows.starts):
            earlier.times[vehicle].start = time
        for vehicle, time in _starts(statement, calls):
            earlier.times[vehicle].calls.append(time)
        for vehicle, time in _starts(statement, rows.breaks):
            earlier.times[vehicle].breaks.append(time)
    return earlier


def _starts(statement: Statement, rows: Columns) -> Iterator[tuple[int, float]]:
    """Yield each row's vehicle and the time of its start."""
    if statement.units.has_clock:
        times = read_times(rows, {"start": math.nan})[0][0]
    else:
        times = rows.optional("start", math.nan)
    return zip(vehicles_of(statement, rows), times.tolist(), strict=True)
