"""A planner's table of stops, and a table of travel between them."""

from __future__ import annotations

import dataclasses
import math
import re
import warnings
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, HillwalkWarning, InputError, quote
from hillwalk_places import ReadsPlaces
from hillwalk_tables import (
    COORDINATES,
    NAME,
    Columns,
    Table,
    find_columns,
    read_durations,
    read_times,
)
from hillwalk_vrp._instance import Instance


def _with_units(*words: str) -> tuple[str, ...]:
    return tuple(
        word + unit
        for word in words
        for unit in ("", "min", "mins", "minutes", "h", "hours", "s", "sec", "seconds")
    )


_HEADINGS = (
    NAME
    | COORDINATES
    | {
        "demand": (
            *("demand", "quantity", "qty", "load", "amount", "weight", "volume", "pallets"),
            *("units", "parcels", "demandkg", "weightkg", "kg"),
        ),
        "ready": _with_units(
            *("ready", "readytime", "earliest", "earliesttime", "earliestarrival", "from", "open"),
            *("opens", "opening", "opentime", "windowstart", "windowfrom", "windowopen", "twstart"),
            *("timewindowstart", "timefrom", "start", "starttime", "notbefore"),
        ),
        "due": _with_units(
            *("due", "duetime", "duedate", "latest", "latesttime", "latestarrival", "to", "until"),
            *("close", "closes", "closing", "closetime", "windowend", "windowto", "windowclose"),
            *("twend", "timewindowend", "timeto", "end", "endtime", "deadline", "notafter"),
        ),
        "window": ("window", "timewindow", "deliverywindow", "openinghours", "hours", "slot"),
        "service": _with_units(
            *("service", "servicetime", "serviceduration", "duration"),
            *("stoptime", "dwell", "unloading"),
        ),
        "type": ("type", "kind", "role"),
        "depot": ("depot", "isdepot"),
        "capacity": ("capacity", "vehiclecapacity"),
        "vehicles": ("vehicles", "fleet", "fleetsize", "trucks", "vans"),
        "speed": ("speed", "speedkmh", "averagespeed"),
    }
)
_YES = {"yes", "y", "true", "1", "x", "depot"}
_DEPOT = re.compile(r"\b(dep[oô]t|warehouse)\b", re.IGNORECASE)
_DOUBTFUL = re.compile(r"window|time|demand|weight|service|earliest|latest|capacity", re.IGNORECASE)
_HOURS_IN_A_DAY = 24


def from_table(table: Table, reader: ReadsPlaces) -> Instance:
    wanted = [("x", "y"), ("latitude", "longitude"), *[("name",)] * reader.has_matrix]
    columns = find_columns(table, _HEADINGS, *wanted)
    if not columns:
        message = (
            'expected a CVRPLIB or Solomon file, or a table of stops with "x" and "y", with '
            '"latitude" and "longitude", or with "name" and --set problem.matrix=FILE'
        )
        raise InputError(message, table.path, table.rows[0].line)
    places = reader.read_places(columns)
    ready, due, has_clock = _windows(columns)
    _warn_of_unread(columns)
    fleet = {key: _setting(columns, key) for key in ("capacity", "vehicles", "speed")}
    in_minutes = not reader.has_matrix and (has_clock or places.on_sphere)
    if in_minutes and not has_clock and 0 < due[np.isfinite(due)].max(initial=0) <= _HOURS_IN_A_DAY:
        columns.require(np.isinf(due), "due", "a clock time such as 8:00, or minutes")
    return Instance(
        places,
        _depot(columns, places.labels),
        columns.optional("demand", 0),
        read_durations(columns, "service"),
        ready,
        due,
        fleet["capacity"],
        None if fleet["vehicles"] is None else int(fleet["vehicles"]),
        speed=fleet["speed"],
        has_clock=has_clock,
        in_minutes=in_minutes,
    )


def _windows(columns: Columns) -> tuple[Array, Array, bool]:
    if "window" in columns and "ready" not in columns and "due" not in columns:
        columns = _split_windows(columns)
    (ready, due), has_clock = read_times(columns, {"ready": 0, "due": math.inf})
    if "due" in columns:
        expectation = "a time no earlier than the window opens (26:00 is 2:00 on the next day)"
        columns.require(ready <= due, "due", expectation)
    return ready, due, has_clock


def _split_windows(columns: Columns) -> Columns:
    """Turn a column of cells like 8:00-12:00 into two."""
    index = columns.index_of["window"]
    halves = [
        re.split(r"\s*(?:[-\u2013\u2014]|\bto\b)\s*", row.cell(index) or "-")
        for row in columns.rows
    ]
    columns.require(
        np.array([len(each) == 2 for each in halves]), "window", "a window such as 8:00-12:00"
    )
    return dataclasses.replace(
        columns,
        header=columns.header._replace(cells=[columns.header.cell(index)] * 2),
        rows=[row._replace(cells=each) for row, each in zip(columns.rows, halves, strict=True)],
        index_of={"ready": 0, "due": 1},
    )


def _warn_of_unread(columns: Columns) -> None:
    for heading in (columns.header.cell(index) for index in columns.others()):
        if _DOUBTFUL.search(heading):
            known = "the known ones are demand, ready, due and service"
            message = f"the column {quote(heading)} is not read; {known}"
            located = InputError(message, columns.table.path, columns.header.line)
            warnings.warn(str(located), HillwalkWarning, stacklevel=2)


def _setting(columns: Columns, meaning: str) -> float | None:
    """Read a fact about the fleet, which any rows may state as long as they agree."""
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


def _depot(columns: Columns, labels: Sequence[str | int]) -> int:
    """Find the row that a column marks, or else the only one so named, or else the first."""
    for meaning, words in (("depot", _YES), ("type", {"depot", "warehouse"})):
        if meaning in columns:
            cells = [row.cell(columns.index_of[meaning]).casefold() for row in columns.rows]
            marked = np.array([cell in words for cell in cells])
            columns.require(~marked | (marked.cumsum() == 1), meaning, "only one depot")
            if marked.any():
                return int(marked.argmax())
    named = [index for index, label in enumerate(labels) if _DEPOT.fullmatch(str(label))]
    named = named or [index for index, label in enumerate(labels) if _DEPOT.search(str(label))]
    # A customer can have the word in its name, but a depot has no demand.
    demand = columns.optional("demand", 0)
    return next((index for index in named if demand[index] == 0), 0)
