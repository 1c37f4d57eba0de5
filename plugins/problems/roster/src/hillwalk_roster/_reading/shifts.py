"""The table of shifts, which lists either their kinds or every post."""

from __future__ import annotations

import re

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_roster._calendar import MINUTES_A_DAY
from hillwalk_roster._instance import OFF_LABEL, Shifts
from hillwalk_roster._reading.fields import error_at, read_minutes
from hillwalk_roster._reading.layouts import POSTS, SHIFTS
from hillwalk_tables import (
    Columns,
    Row,
    Table,
    find_columns,
    folded,
    read_column,
    read_times,
    require_columns,
)

_DEAD_OF_NIGHT = 3 * 60
_SHORTEST_BREAK = 5  # a smaller number was meant as hours


def read_shifts(table: Table) -> tuple[Shifts, Columns | None]:
    """Read the kinds of shift. If the table lists posts, its columns are returned too."""
    posts = find_columns(table, POSTS)
    columns = posts or require_columns(table, SHIFTS)
    labels = columns.text("shift", distinct=not posts)
    columns.require(np.array([folded(x) != OFF_LABEL for x in labels]), "shift", "a shift worked")
    details = _details(columns)
    first_row: dict[str, int] = {}
    for row, label in enumerate(labels):
        first = first_row.setdefault(label, row)
        if any(each[row] != each[first] for each in details):
            other = f"the shift {quote(label)} has other times on line {columns.rows[first].line}"
            raise error_at(columns, row, f"{other}; give each kind of shift a name of its own")
    rows = [*first_row.values()]
    minutes, is_night, *clock = (np.insert(each[rows], 0, 0) for each in details)
    shifts = Shifts([OFF_LABEL, *first_row], minutes, is_night)
    if clock:
        shifts.starts, shifts.ends = clock
    if not posts:
        shifts.titles = {x: option for option, x in enumerate(columns.cells("title"), 1) if x}
    return shifts, posts


def _details(columns: Columns) -> list[Array]:
    """Give each row's minutes and whether it is a night, and then any start and end."""
    minutes = read_minutes(columns, "hours")
    is_night = np.zeros(len(minutes), bool)
    clock = _clock_times(columns, minutes) if "start" in columns else []
    if clock:
        starts, ends = clock
        breaks = read_column(columns, "break")
        is_minutes = (breaks == 0) | (breaks >= _SHORTEST_BREAK)
        columns.require(is_minutes, "break", "minutes such as 30, or a time such as 0:30,")
        breaks = np.round(breaks)
        columns.require(breaks <= ends - starts, "break", "minutes that fit into the shift")
        minutes = np.where(np.isnan(minutes), ends - starts - breaks, minutes)
        is_night = (_DEAD_OF_NIGHT - starts) % MINUTES_A_DAY < ends - starts
    columns.require(minutes <= 2 * MINUTES_A_DAY, "hours", "at most 48 hours")
    is_stated = np.array([bool(cell) for cell in columns.peek("night")])
    is_night = np.where(is_stated, read_column(columns, "night"), is_night)
    return [minutes.astype(np.int64), is_night, *clock]


def _with_colons(columns: Columns) -> Columns:
    """Write times such as 0600 as 06:00, if all of them have these four digits."""
    names = ("start", "end")
    pairs = list(zip(*map(columns.cells, names), strict=True))
    if not all(re.fullmatch(r"([01]\d|2[0-4])[0-5]\d", x) for pair in pairs for x in pair):
        return columns
    rows = [
        Row(row.line, [f"{cell[:2]}:{cell[2:]}" for cell in pair])
        for row, pair in zip(columns.rows, pairs, strict=True)
    ]
    return Columns(columns.table, Row(columns.header.line, [*names]), rows, {"start": 0, "end": 1})


def _clock_times(columns: Columns, minutes: Array) -> list[Array]:
    (starts, ends), is_clock = read_times(_with_colons(columns), {"start": np.nan, "end": np.nan})
    if not is_clock:
        message = f"expected clock times such as 7:00, got {quote(columns.peek('start')[0])}"
        raise InputError(message, columns.table.path, columns.rows[0].line)
    columns.require(starts < MINUTES_A_DAY, "start", "a time from 0:00 to 23:59")
    ends = np.where(np.isnan(ends), starts + minutes, ends)
    columns.require(ends <= starts + 2 * MINUTES_A_DAY, "end", "a time within 48 hours")
    ends = np.where(ends <= starts, ends + MINUTES_A_DAY, ends)
    return [np.round(starts).astype(np.int64), np.round(ends).astype(np.int64)]
