"""The reader for a table of stops, with an optional table of travel between them."""

from __future__ import annotations

import dataclasses
import math
import re
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_places import ReadsPlaces, Roads
from hillwalk_tables import (
    NAME,
    POINT,
    Column,
    Columns,
    Layout,
    Row,
    find_columns,
    is_number,
    no_header,
    read_column,
    read_times,
    unit_of,
)
from hillwalk_vrp._depot import find_depot
from hillwalk_vrp._description import Wording
from hillwalk_vrp._instance import Instance

_READY = (
    *("ready time", "earliest", "earliest time", "earliest arrival", "from", "open", "opens"),
    *("opening", "open time", "window start", "window from", "window open", "tw start"),
    *("time window start", "time from", "start", "start time", "not before"),
)
_DUE = (
    *("due time", "due date", "latest", "latest time", "latest arrival", "to", "until", "close"),
    *("closes", "closing", "close time", "window end", "window to", "window close", "tw end"),
    *("time window end", "time to", "end", "end time", "deadline", "not after"),
)
_DEMAND = (
    *("quantity", "qty", "load", "amount", "weight", "volume", "pallets", "units", "parcels"),
    *("demand kg", "weight kg", "kg"),
)
STOPS = Layout(
    "stops",
    "A row for each stop, and one for the depot.",
    [
        Column(
            "name",
            "name",
            "The stop's name. A repeated name is another order for the same place.",
            NAME["name"],
        ),
        *POINT,
        Column(
            "demand",
            "amount",
            "The load that is delivered to the stop.",
            _DEMAND,
            if_fitting=("delivery", "deliveries"),
            unit="load",
            default=0,
        ),
        Column(
            "ready",
            "time",
            "The earliest start of service. For the depot, when it opens.",
            _READY,
            if_fitting=("deliver after", "deliver from"),
            default=0,
        ),
        Column(
            "due",
            "time",
            "The latest start of service. For the depot, when it closes.",
            _DUE,
            if_fitting=("deliver by", "deliver before"),
            default=math.inf,
        ),
        Column(
            "window",
            "text",
            "The ready and due times in one cell, as in 8:00-12:00.",
            ("time window", "delivery window", "opening hours", "hours", "slot"),
            instead_of=("ready", "due"),
        ),
        Column(
            "service",
            "duration",
            "How long service takes. For the depot, the loading time before departure.",
            ("service time", "service duration", "duration", "stop time", "dwell", "unloading"),
            default=0,
        ),
        Column("type", "text", "The word depot marks the depot.", ("kind", "role")),
        Column("depot", "flag", "A yes marks the depot.", ("is depot",), instead_of=("type",)),
        Column(
            "capacity",
            "amount",
            "The most load that a vehicle can carry. Give it in any row.",
            ("vehicle capacity",),
            if_fitting=("max capacity", "max load"),
            unit="load",
        ),
        Column(
            "vehicles",
            "count",
            "The size of the fleet. Give it in any row.",
            ("fleet", "fleet size", "trucks", "vans"),
        ),
        Column(
            "speed",
            "amount",
            "Units of distance per hour, or km/h with latitude and longitude. Give it in any row.",
            ("speed kmh", "average speed"),
        ),
    ],
    [("x", "y"), ("latitude", "longitude"), ("name",)],
    synonyms=("orders", "customers", "deliveries"),
)
STOPS_AT_ANY_TIME = dataclasses.replace(
    STOPS, columns=[x for x in STOPS.columns if x.name not in ("ready", "due", "window")]
)
_PICKUP = re.compile(r"(pick[ _-]?ups?|collect(ions?)?|backhauls?)\b", re.IGNORECASE)
_PICKUP_LOAD = re.compile(
    rf"{_PICKUP.pattern}( ?(quantity|qty|amount|demand|load|weight|kg|\(.*\)))?", re.IGNORECASE
)
_HOURS_IN_A_DAY = 24
# Each unit of length in kilometers, and each unit of speed in kilometers per hour.
_KILOMETERS: dict[str | None, float] = {
    "km": 1,
    "km/h": 1,
    "m": 0.001,
    "mi": 1.609344,
    "mph": 1.609344,
    "m/s": 3.6,
}


def from_table(path: Path, reader: ReadsPlaces, *, has_capacity: bool) -> Instance:
    """Read an instance from a table of stops.

    ``has_capacity`` says whether the problem's parameter sets a capacity, which needs demands.
    """
    table = reader.read_table(path)
    travel = reader.travel_table(path)
    wanted = STOPS.required[: 3 if travel else 2]
    columns = find_columns(table, STOPS, *wanted)
    if not columns:
        forms = (
            'a CVRPLIB or Solomon file, or a table of stops with "x" and "y", with '
            '"latitude" and "longitude", or with "name" and --set problem.matrix=FILE'
        )
        raise no_header(table, forms, STOPS)
    roads = reader.read_roads(columns, travel, may_repeat=True)
    ready, due, has_clock = _windows(columns)
    demand = read_column(columns, "demand")
    service = read_column(columns, "service")
    depot = find_depot(columns, roads.places.labels, demand)
    _refuse_pickups(columns, depot)
    capacity = _setting(columns, "capacity")
    vehicles = _setting(columns, "vehicles")
    if (capacity or has_capacity) and "demand" not in columns:
        _refuse_capacity(columns)
    in_minutes = not roads.has_matrix and (has_clock or roads.places.on_sphere)
    # Due times that are all at most 24 are probably hours, and would be misread as minutes.
    if in_minutes and not has_clock and 0 < due[np.isfinite(due)].max(initial=0) <= _HOURS_IN_A_DAY:
        columns.require(np.isinf(due), "due", "a clock time such as 8:00, or minutes")
    if service[depot]:
        ready[depot] += service[depot]
        message = f"the depot's {service[depot]:g} of service is loading, and delays each departure"
        warn(message, table.path, columns.rows[depot].line, calm=True)
    # Times without a unit may be in the matrix's own unit. So the matrix is converted to minutes
    # only if the windows are clock times or state their unit.
    is_stated = has_clock or any(
        unit_of(columns.heading(each)) for each in ("ready", "due") if each in columns
    )
    return Instance(
        roads.places,
        depot,
        demand,
        service,
        ready,
        due,
        capacity,
        None if vehicles is None else int(vehicles),
        speed=_speed(columns, roads) or (roads.per_hour if is_stated else None),
        has_clock=has_clock,
        in_minutes=in_minutes or (is_stated and roads.are_lengths),
        wording=_wording(columns, roads),
    )


def _wording(columns: Columns, roads: Roads) -> Wording:
    names = list(map(str, columns.peek("name")))
    pairs = zip(roads.places.labels, names, strict=True)
    has_ids = not all(str(label).startswith(name) for label, name in pairs)
    load_unit = unit_of(columns.heading("demand")) if "demand" in columns else None
    return Wording(names if has_ids else (), roads.unit, load_unit or "")


def _refuse_capacity(columns: Columns) -> None:
    """Raise the error for a capacity without a column of demands."""
    others = ", ".join(quote(columns.header.cell(index)) for index in columns.others())
    advice = f'; if it is one of {others}, head that "demand"' * bool(others)
    message = f"a capacity is set, but no column gives the demand{advice}"
    raise InputError(message, columns.table.path, columns.header.line)


def _refuse_pickups(columns: Columns, depot: int) -> None:
    """Raise InputError if the table mixes pickups with deliveries.

    The model has one kind of load. A table of pickups alone is equivalent to one of deliveries.
    """
    reason = "this problem has one kind of load, so it cannot mix pickups with deliveries"
    is_stop = np.arange(len(columns.rows)) != depot
    is_pickup = np.array([bool(_PICKUP.match(cell)) for cell in columns.peek("type")]) & is_stop
    if is_pickup.sum() < is_stop.sum():
        columns.require(~is_pickup, "type", "a delivery", f"; {reason}")
    for index in columns.others():
        if not _PICKUP_LOAD.fullmatch(columns.header.cell(index).replace("_", " ")):
            continue
        pickups = columns.only(index, "pickup")
        is_load = [is_number(cell) and bool(cell.strip("0.,")) for cell in pickups.peek("pickup")]
        advice = 'if all loads are pickups, head the column "demand"'
        pickups.require(~np.array(is_load), "pickup", "a blank or 0", f"; {reason}; {advice}")


def _speed(columns: Columns, roads: Roads) -> float | None:
    """Return the table's speed, converted to the unit of its distances if both units are known."""
    speed = _setting(columns, "speed")
    if not speed or roads.has_matrix:
        return speed
    distance = "km" if roads.places.on_sphere else unit_of(columns.heading("x"))
    per_hour = unit_of(columns.heading("speed"))
    if distance in _KILOMETERS and per_hour in _KILOMETERS:
        return speed * _KILOMETERS[per_hour] / _KILOMETERS[distance]
    return speed


def _windows(columns: Columns) -> tuple[Array, Array, bool]:
    """Return the ready times, the due times, and whether they were given as clock times."""
    if "window" in columns and "ready" not in columns and "due" not in columns:
        columns = _split_windows(columns)
    (ready, due), has_clock = read_times(columns, {"ready": 0, "due": math.inf})
    if "due" in columns:
        expectation = "a time no earlier than the window opens (26:00 is 2:00 on the next day)"
        columns.require(ready <= due, "due", expectation)
    return ready, due, has_clock


def _split_windows(columns: Columns) -> Columns:
    """Split a column of cells like 8:00-12:00 into the columns ``ready`` and ``due``."""
    halves = [
        list(map(str.strip, re.split(r"[-\u2013\u2014]|\bto\b", cell or "-")))
        for cell in columns.cells("window")
    ]
    columns.require(
        np.array([len(each) == 2 for each in halves]), "window", "a window such as 8:00-12:00"
    )
    header = Row(columns.header.line, [columns.heading("window")] * 2)
    rows = [Row(row.line, each) for row, each in zip(columns.rows, halves, strict=True)]
    return Columns(columns.table, header, rows, {"ready": 0, "due": 1})


def _setting(columns: Columns, meaning: str) -> float | None:
    """Read one number for the whole fleet from a column. All rows that state it must agree."""
    values = columns.optional(meaning, math.nan)
    given = values[~np.isnan(values)]
    if not len(given):
        return None
    whole = values % 1 == 0 if meaning == "vehicles" else True
    valid = np.isnan(values) | ((values == given[0]) & (values > 0) & whole)
    columns.require(
        valid, meaning, f"one {'whole ' * (meaning == 'vehicles')}number above 0 for all rows"
    )
    return float(given[0])
