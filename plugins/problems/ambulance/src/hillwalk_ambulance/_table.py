"""The dispatcher's table, and the way back from it. Stations are numbered from 1 in both."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from hillwalk import Cell, InputError, PlanTable, note_breach, quote, suggest, warn
from hillwalk_tables import Columns, Table, find_columns, folded, require_columns

STAFFING = "a station for each vehicle"
"""The hard rule that every encoded plan keeps."""

Staffed: TypeAlias = list[list[int]]
"""The stations to staff when 1, 2 and so on vehicles are free."""

_HEADINGS = {
    "plan": ("plan",),
    "free vehicles": ("freevehicles",),
    "stations": ("stations",),
    "names": ("names",),
}


def plan_table(
    names: Sequence[str | int], plans: Sequence[tuple[Staffed, Mapping[str, float]]]
) -> PlanTable:
    """Give the editable table: for each plan, a row for each number of free vehicles."""
    is_named = isinstance(names[0], str)
    rows: list[list[Cell]] = []
    for number, (staffed, figures) in enumerate(plans, 1):
        rounded = [float(f"{each:.10g}") for each in figures.values()]
        for free, stations in enumerate(staffed, 1):
            named = [listed(names, stations)] if is_named else []
            rows.append([number, *rounded, free, " ".join(map(str, stations)), *named])
    headings = ["plan", *plans[0][1], "free vehicles", "stations", *["names"] * is_named]
    return PlanTable("plans", headings, rows, editable=True)


def listed(names: Sequence[str | int], stations: Sequence[int]) -> str:
    """Join some stations' names, or their numbers if they have none."""
    mark = "; " if isinstance(names[0], str) else " "
    return mark.join(str(names[each - 1]) for each in stations)


def read_plans(table: Table, names: Sequence[str | int], vehicles: int) -> list[Any]:
    """Read the plans in a table. Raises InputError for an unknown or a repeated station."""
    wide = {f"state {count}": (f"state{count}",) for count in range(1, vehicles + 1)}
    if columns := find_columns(table, wide):  # a row for each plan
        return [list(map(_numbers, row)) for row in zip(*map(columns.text, wide), strict=True)]
    columns = require_columns(table, _HEADINGS, ["stations"], ["names"], may_be_empty=True)
    staffed = _stations(columns, names)
    labels = columns.text("plan") if "plan" in columns else [""] * len(staffed)
    counts = columns.optional("free vehicles", np.nan)
    counts = np.where(np.isnan(counts), list(map(len, staffed)), counts)
    is_state = np.isin(counts, np.arange(1, vehicles + 1))
    meaning = "free vehicles" if "free vehicles" in columns else next(iter(columns.index_of))
    columns.require(is_state, meaning, f"from 1 to {vehicles} vehicles")
    plans: dict[str, dict[int, list[int]]] = {}
    for row, label, free, stations in zip(columns.rows, labels, counts, staffed, strict=True):
        if plans.setdefault(label, {}).setdefault(int(free), stations) is not stations:
            message = f"the row for {_free(int(free))}{_of(label)} appears again"
            raise InputError(message, table.path, row.line)
    labeled = (plans or {"": {}}).items()
    return [_mended(label, plan, len(names), vehicles) for label, plan in labeled]


def _numbers(text: str) -> list[Any]:
    words = filter(None, re.split(r"[\s,;]+", text))
    return [int(word) if word.isdecimal() and len(word) < 9 else word for word in words]


def _stations(columns: Columns, names: Sequence[str | int]) -> Staffed:
    """Read each row's stations by their numbers, or by their names where it has no numbers."""
    path = columns.table.path
    number_of = {folded(str(name)): number for number, name in enumerate(names, 1)}
    number_of |= {str(name): number for number, name in enumerate(names, 1)}
    staffed = []
    doubtful = []
    cells = zip(columns.rows, columns.cells("stations"), columns.cells("names"), strict=True)
    for row, numbers, text in cells:
        words = list(filter(None, map(str.strip, text.split(";"))))
        by_name = [number_of.get(word) or number_of.get(folded(word), word) for word in words]
        stations: list[Any] = _numbers(numbers) or by_name
        for station in stations:
            if isinstance(station, str) and not numbers:
                hint = suggest(station, map(str, names))
                raise InputError(f"there is no station {quote(station)}; {hint}", path, row.line)
            if isinstance(station, str) or not 1 <= station <= len(names):
                message = f"expected a station from 1 to {len(names)}, got {quote(station)}"
                raise InputError(message, path, row.line)
        if len(set(stations)) < len(stations):
            message = f"expected different stations, got {quote(numbers or text)}"
            raise InputError(message, path, row.line)
        # A name can hold a semicolon, and a plan can be tried on a region without names.
        differs = set(by_name) != set(stations) and text != listed(names, stations)
        if text and differs and isinstance(names[0], str):
            doubtful.append(row.line)
        staffed.append(stations)
    for line in doubtful[:1]:
        advice = 'the numbers count, so clear the cell in "stations" if you mean the names'
        warn(f"the names are not those of the numbered stations; {advice}", path, line)
    return staffed


def _mended(label: str, plan: Mapping[int, list[int]], count: int, vehicles: int) -> Staffed:
    """Note each row with the wrong number of stations, and cut it or fill it from the one above."""
    staffed: Staffed = [[]]
    for free in range(1, vehicles + 1):
        stations = plan.get(free, [])
        if len(stations) != free:
            given = f"{len(stations)} station{'s are' if len(stations) != 1 else ' is'} staffed"
            note_breach(STAFFING, f"with {_free(free)}{_of(label)}, {given}")
            stations = list(dict.fromkeys([*stations, *staffed[-1], *range(1, count + 1)]))[:free]
        staffed.append(stations)
    return staffed[1:]


def _free(count: int) -> str:
    return f"{count} free vehicle{'s' * (count != 1)}"


def _of(label: str) -> str:
    return f" in plan {label}" if label else ""
