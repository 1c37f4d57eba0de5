"""The rows of the routing and of the jobs, with their cells read but not yet put together."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from hillwalk import Array, warn
from hillwalk_schedules import Origin
from hillwalk_shop._tables.cells import origins, texts
from hillwalk_shop._tables.clock import Clock
from hillwalk_shop._tables.declared import JOBS, ROUTING
from hillwalk_shop._tables.setups import Setups
from hillwalk_tables import Columns, folded, heading_words, read_column, unit_of

_PRIORITIES = {"low": 0.5, "normal": 1, "medium": 1, "high": 2, "urgent": 4, "rush": 4}
_LARGEST = 10**12
_MOMENTS = {
    "release": False,
    "due": True,
    "deadline": True,
    "earliest start": False,
    "pinned start": False,
}  # whether each is an end
_DURATIONS = ("duration", "setup", "transfer", "wait", "queue", "max wait")
_AMOUNTS = ("amount", "cost", "skip cost", "job skip cost")
_FLAGS = ("no wait", "blocking", "pauses", "optional")
_TEXTS = ("after", "operators", "consumes", "route")


@dataclasses.dataclass(slots=True)
class Record:
    """A row. Its ``cells`` are those that are not blank, by meaning, with times in minutes."""

    origin: Origin
    job: str
    cells: dict[str, Any]


def read_routing(
    columns: Columns, first: int, clock: Clock, setups: Setups | None, *, has_quantities: bool
) -> list[Record]:
    """Read a routing, whose rows are numbered from ``first``."""
    step = next((x for x in ("step", "operation") if x in columns), None)
    read: dict[str, Any] = {
        "step": columns.text(step) if step else [""] * len(columns.rows),
        "machine": _machines(columns),
        "tools": _joined(columns, "tools"),
        **dict(_common(columns, clock, setups, has_quantities=has_quantities)),
    }
    is_timed = ~np.isnan(read.get("duration", np.full(len(columns.rows), math.nan)))
    if "time per piece" in columns:
        per_piece = np.full(len(columns.rows), math.nan)
        rest = columns.where(~is_timed)
        per_piece[~is_timed] = clock.durations(rest, "time per piece", is_exact=False)
        if is_timed.any():
            columns.pass_over("time per piece", why="a row's duration counts in its place")
        read["time per piece"] = per_piece
        is_timed |= ~np.isnan(per_piece)
    columns.require(is_timed, "duration" if "duration" in columns else "time per piece", "a time")
    return _records(origins(columns, ROUTING.name, first), _jobs(columns), read)


def read_jobs(
    columns: Columns, clock: Clock, setups: Setups | None, *, has_quantities: bool
) -> list[Record]:
    read = dict(_common(columns, clock, setups, has_quantities=has_quantities))
    return _records(origins(columns, JOBS.name), columns.text("job", distinct=True), read)


def _records(places: list[Origin], jobs: list[str], read: dict[str, Any]) -> list[Record]:
    records = [Record(origin, job, {}) for origin, job in zip(places, jobs, strict=True)]
    for meaning, values in read.items():
        listed = values.tolist() if isinstance(values, np.ndarray) else values
        for record, value in zip(records, listed, strict=True):
            if value != "" and value == value:  # noqa: PLR0124 (a blank number is NaN)
                record.cells[meaning] = value
    return records


def _common(
    columns: Columns, clock: Clock, setups: Setups | None, *, has_quantities: bool
) -> Iterator[tuple[str, Any]]:
    clock.learn_order(columns, *_MOMENTS)
    for meaning in columns.index_of:
        if meaning in _MOMENTS:
            yield meaning, clock.moments(columns, meaning, is_end=_MOMENTS[meaning])
        elif meaning in _DURATIONS:
            yield meaning, clock.durations(columns, meaning)
        elif meaning in _AMOUNTS or (meaning == "quantity" and has_quantities):
            yield meaning, _amounts(columns, meaning)
        elif meaning in _FLAGS:
            flags = zip(read_column(columns, meaning).tolist(), columns.peek(meaning), strict=True)
            yield meaning, [flag if cell else "" for flag, cell in flags]
        elif meaning in _TEXTS:
            yield meaning, texts(columns, meaning)
    if "priority" in columns:
        yield "priority", _priorities(columns)
    if not has_quantities:
        why = 'a duration is for the whole job, unless it is headed "time per piece"'
        columns.pass_over("quantity", why=why)
    if column := family_column(columns, setups):
        yield "family", texts(column, "family")


def _amounts(columns: Columns, meaning: str) -> Array:
    amounts = columns.optional(meaning, math.nan)
    columns.require(~(amounts > _LARGEST), meaning, f"at most {_LARGEST:,}")
    return amounts


def _priorities(columns: Columns) -> Array:
    if unit_of(columns.heading("priority")) in ("kg", "g", "t", "lb"):
        columns.pass_over("priority")
        return np.full(len(columns.rows), math.nan)
    weights = np.array([_PRIORITIES.get(folded(x), math.nan) for x in columns.cells("priority")])
    is_number = np.isnan(weights)
    weights[is_number] = _amounts(columns.where(is_number), "priority")
    return weights


def family_column(columns: Columns, setups: Setups | None) -> Columns | None:
    """Of such columns as a material and a color, choose the one whose names the setups have."""
    options = columns.each("family")
    plain = [x for x in options if {"family", "setup"} & {*heading_words(x.heading("family"))}]
    if setups is None:
        for column in plain:
            column.pass_over("family", why="there is no table of setups")
        return None
    counts = [sum(name in setups for name in set(x.peek("family"))) for x in options]
    if any(counts):
        return options[counts.index(max(counts))]
    # Rows with "any" need name no family.
    return next(iter(plain or (options if not setups.names else [])), None)


def _jobs(columns: Columns) -> list[str]:
    cells = columns.cells("job")
    if all(cells) or not cells[0]:
        return columns.text("job")
    line = columns.rows[cells.index("")].line
    warn("a row without a job continues the one above", columns.table.path, line, calm=True)
    for row in range(1, len(cells)):
        cells[row] = cells[row] or cells[row - 1]
    return cells


def _machines(columns: Columns) -> list[str]:
    pairs = zip(texts(columns, "machine"), texts(columns, "group"), strict=True)
    cells = [machine or group for machine, group in pairs]
    meaning = "machine" if "machine" in columns else "group"
    columns.require(np.array(list(map(bool, cells))), meaning, 'a machine, or "none",')
    further = zip(cells, _joined(columns, "alternatives"), strict=True)
    return [f"{cell};{others}" if others else cell for cell, others in further]


def _joined(columns: Columns, meaning: str) -> list[str]:
    """Make one list of the cells in all columns of a meaning."""
    each = [texts(column, meaning) for column in columns.each(meaning)] or [texts(columns, meaning)]
    return [";".join(filter(None, cells)) for cells in zip(*each, strict=True)]
