"""Reading the table of vehicles."""

from __future__ import annotations

import collections
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_tables import Columns, heading_words, key_of, read_column
from hillwalk_vrp._fleet.statement import Break, Name, Vehicle, Window
from hillwalk_vrp._fleet.tables.breaks import read_breaks, scheduled
from hillwalk_vrp._fleet.tables.cells import filled, listed_sets, minutes_in, read_amounts, units_in
from hillwalk_vrp._fleet.tables.clock import Clock
from hillwalk_vrp._fleet.tables.homes import Homes
from hillwalk_vrp._fleet.tables.profiles import Profiles

MOST_VEHICLES = 100_000
_TIME_RATES = ("time cost", "driving cost", "overtime cost")


class Fleet(NamedTuple):
    """The vehicles, and their indexes by the key of each vehicle and each kind."""

    vehicles: list[Vehicle]
    names: dict[str, set[int]]


def read_vehicles(
    columns: Columns,
    breaks: Columns | None,
    homes: Homes,
    profiles: Profiles,
    clock: Clock,
    capacities: Array,
    skills: Sequence[frozenset[str]],
) -> Fleet:
    """Read the vehicles, given the capacities and the skills of each row."""
    counts = _counts(columns) * read_column(columns, "in service")
    columns.require(counts.cumsum() <= MOST_VEHICLES, "count", f"at most {MOST_VEHICLES:,} in all")
    if not counts.any():
        raise InputError("expected at least one vehicle", columns.table.path, columns.header.line)
    rows = np.repeat(np.arange(len(counts)), counts.astype(int)).tolist()
    names = list(_names(columns, rows))
    known = _indexes_by_name(columns, rows, names)
    shifts = _shifts(columns, clock)
    figures = {
        "capacity": list(map(tuple, np.where(np.isnan(capacities), math.inf, capacities).tolist())),
        "skills": skills,
        "shift": shifts,
        **_limits(columns, clock, profiles.length_unit),
        **_costs(columns, clock, profiles.length_unit),
        **_travel(columns, profiles, counts),
    }
    own_breaks = read_breaks(columns, clock)
    further = breaks_by_vehicle(breaks, clock, known, len(rows))
    vehicles = []
    for index, (row, name) in enumerate(zip(rows, names, strict=True)):
        rests = scheduled([*own_breaks[row], *further[index]], shifts[row], breaks or columns)
        own: dict[str, Any] = {field: values[row] for field, values in figures.items()}
        vehicles.append(Vehicle(name=name, breaks=rests, source=row, **homes.fields(row), **own))
    return Fleet(vehicles, known)


def _counts(columns: Columns) -> Array:
    """A column "number" that counts up from 1 numbers the rows, and not the vehicles in each."""
    cells = columns.peek("count")
    counts_up = len(cells) > 2 and cells == [str(row + 1) for row in range(len(cells))]
    if counts_up and heading_words(columns.heading("count")) == ["number"]:
        columns.pass_over("count", why='if it says how many there are, head it "count"')
        return np.ones(len(cells))
    return np.asarray(read_column(columns, "count"))


def _labels(columns: Columns) -> list[str]:
    """Return each row's name, or else its kind, in its first spelling."""
    pairs = zip(columns.cells("vehicle"), columns.cells("kind"), strict=True)
    labels = [name or kind for name, kind in pairs]
    first = {key_of(label): label for label in reversed(labels)}
    return [first[key_of(label)] for label in labels]


def _names(columns: Columns, rows: list[int]) -> Iterator[Name]:
    """Yield each vehicle's name. Those that share one are numbered, as in Van 1 and Van 2."""
    labels = _labels(columns)
    sizes = collections.Counter(labels[row] for row in rows)
    taken = set(labels)
    numbers = collections.defaultdict[str, Iterator[int]](lambda: itertools.count(1))
    for row in rows:
        label = labels[row]
        if label and sizes[label] == 1:
            yield label
            continue
        name = next(y for x in numbers[label] if (y := f"{label} {x}".strip()) not in taken)
        taken.add(name)
        yield name if label else int(name)


def _indexes_by_name(columns: Columns, rows: list[int], names: list[Name]) -> dict[str, set[int]]:
    labels = list(zip(columns.peek("vehicle"), columns.peek("kind"), strict=True))
    # A vehicle that is out of service keeps its name, which stands for none.
    known: dict[str, set[int]] = {
        key_of(label): set() for each in labels for label in each if label
    }
    for index, (row, name) in enumerate(zip(rows, names, strict=True)):
        for label in filter(None, (str(name), *labels[row])):
            known.setdefault(key_of(label), set()).add(index)
    return known


def _shifts(columns: Columns, clock: Clock) -> list[Window]:
    is_span = filled(columns, "shift")
    spans = clock.spans(columns, "shift")
    is_single = np.array([len(each) < 2 for each in spans])
    columns.require(is_single, "shift", "one span of time", "; give the gap as a break")
    pairs = iter(clock.span(columns.where(~is_span), "shift start", "shift end"))
    shifts = (
        next(iter(x), None) if y else next(pairs) for x, y in zip(spans, is_span, strict=True)
    )
    return [shift or Window() for shift in shifts]


def _limits(columns: Columns, clock: Clock, unit: str) -> dict[str, list[float]]:
    (latest_start,) = clock.times(columns, {"latest start": math.inf})
    duration = clock.limits(columns, "max duration")
    regular = clock.limits(columns, "regular time")
    has_regular = np.isfinite(regular)
    columns.pass_over("max overtime", why='overtime needs a column "regular time"')
    if has_regular.any() or not any(columns.peek("max overtime")):
        overtime = clock.limits(columns.where(has_regular), "max overtime")
        duration[has_regular] = np.minimum(duration[has_regular], regular[has_regular] + overtime)
    lengths = columns.optional("max distance", math.inf) * units_in(columns, "max distance", unit)
    limits = {
        "latest_start": latest_start,
        "max_duration": duration,
        "regular_time": regular,
        "max_driving": clock.limits(columns, "max driving"),
        "max_length": lengths,
        "max_stops": read_column(columns, "max stops"),
    }
    return {field: values.tolist() for field, values in limits.items()}


def _costs(columns: Columns, clock: Clock, unit: str) -> dict[str, list[float]]:
    has_regular = filled(columns, "regular time")
    columns.pass_over("overtime cost", why='overtime needs a column "regular time"')
    overtime = np.zeros(len(has_regular))
    if has_regular.any() or not any(columns.peek("overtime cost")):
        overtime[has_regular] = _rate(columns.where(has_regular), "overtime cost")
    time_cost = _rate(columns, "time cost")
    if overtime.any() and time_cost.any():
        _tell_of_overtime(columns)
    if filled(columns, *_TIME_RATES).any():
        clock.has_limits = clock.is_stated = True
    is_rated = filled(columns, "distance cost", "time cost", "driving cost")
    has_rate = is_rated.any()
    length_cost = read_amounts(columns, "distance cost", 0.0 if has_rate else 1.0, is_money=True)
    for row in np.flatnonzero(~filled(columns, "distance cost"))[:1]:
        if length_cost.any() and has_rate:
            message = f"{quote(columns.heading('distance cost'))} is blank, which counts as 0"
            warn(message, columns.table.path, columns.rows[row].line)
    costs = {
        "fixed_cost": read_amounts(columns, "fixed cost", 0.0, is_money=True),
        "length_cost": length_cost / (units_in(columns, "distance cost", unit) if has_rate else 1),
        "driving_cost": _rate(columns, "driving cost"),
        "time_cost": time_cost,
        "overtime_cost": overtime,
    }
    return {field: values.tolist() for field, values in costs.items()}


def _rate(columns: Columns, meaning: str) -> Array:
    """Read a cost by time, as one for each minute."""
    return read_amounts(columns, meaning, 0.0, is_money=True) / minutes_in(columns, meaning, 60)


def _tell_of_overtime(columns: Columns) -> None:
    heading = columns.heading("overtime cost")
    if {"extra", "premium", "surcharge"}.isdisjoint(heading_words(heading)):
        message = f"{quote(heading)} is paid on top of {quote(columns.heading('time cost'))}"
        warn(message, columns.table.path, columns.header.line, calm=True)


def _travel(columns: Columns, profiles: Profiles, counts: Array) -> dict[str, list[Any]]:
    names = zip(
        columns.cells("profile"), columns.peek("kind"), columns.peek("vehicle"), strict=True
    )
    numbers = [profiles.number(*x) if count else 0 for x, count in zip(names, counts, strict=True)]
    factors = read_column(columns, "speed factor")
    columns.require(factors > 0, "speed factor", "a number above 0")
    is_timed = np.array([profiles.has_times(each, has_speed=True) for each in numbers])
    speeds = np.full(len(numbers), math.nan)
    columns.pass_over("speed", why='a matrix gives the times; scale them with a "speed factor"')
    if not is_timed.all():
        speeds[~is_timed] = read_speeds(columns.where(~is_timed), profiles.length_unit)
    paces = [
        profiles.pace(number, None if math.isnan(speed) else speed) / factor if count else 1.0
        for number, speed, factor, count in zip(
            numbers, speeds.tolist(), factors.tolist(), counts, strict=True
        )
    ]
    return {"profile": numbers, "pace": paces}


def read_speeds(columns: Columns, unit: str) -> Array:
    """Read the speeds in a unit of length per hour, with NaN for a blank."""
    speeds = columns.optional("speed", math.nan)
    columns.require(speeds != 0, "speed", "a number above 0")
    return np.asarray(speeds * units_in(columns, "speed", unit))


def breaks_by_vehicle(
    columns: Columns | None, clock: Clock, known: dict[str, set[int]], count: int
) -> list[list[Break]]:
    """Return each vehicle's breaks from the table of breaks."""
    breaks: list[list[Break]] = [[] for _ in range(count)]
    if columns is None:
        return breaks
    takers = listed_sets(columns, "vehicles", known, "the name of a vehicle or of a kind")
    rows = zip(read_breaks(columns, clock), columns.cells("name"), takers, strict=True)
    for stated, name, indexes in rows:
        named = [attrs.evolve(each, name=name or each.name) for each in stated]
        for index in range(count) if indexes is None else indexes:
            breaks[index] += named
    return breaks
