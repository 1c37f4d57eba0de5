"""The hours that a row of a table states."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_shop._tables.cells import texts
from hillwalk_shop._tables.clock import DAY, Clock
from hillwalk_tables import Columns, as_column, is_number, read_times, weekdays_in

Hours = tuple[tuple[float, float], ...]
"""Stretches in minutes from a midnight. Each begins on that day, and can end on the next."""

ALL_DAY: Hours = ((0, DAY),)
_RANGE = re.compile(r"\s*(?:-|\u2013|\u2014|\.\.|\bto\b)\s*")


class Shift(NamedTuple):
    """Some hours, on some weekdays. Without weekdays, they are on the shop's working days."""

    hours: Hours = ALL_DAY
    weekdays: frozenset[int] | None = None


def read_shifts(columns: Columns, clock: Clock) -> list[Shift]:
    shifts = []
    stated = zip(columns.rows, read_hours(columns, clock), texts(columns, "days"), strict=True)
    for row, hours, cell in stated:
        weekdays = weekdays_in(cell)
        if weekdays is None:
            message = f"expected weekdays such as Mon-Fri, got {quote(cell)}"
            raise InputError(message, columns.table.path, row.line)
        shifts.append(Shift(hours or ALL_DAY, frozenset(weekdays) if cell else None))
    return shifts


def read_hours(columns: Columns, clock: Clock) -> list[Hours]:
    """Read each row's hours, which are empty if it states none."""
    hours: list[Hours] = [()] * len(columns.rows)
    ends = {meaning: texts(columns, meaning) for meaning in ("opens", "closes")}
    for meaning, other in (("opens", "closes"), ("closes", "opens")):
        is_paired = [bool(x or not y) for x, y in zip(ends[meaning], ends[other], strict=True)]
        columns.require(np.array(is_paired), meaning, "a time of day")
    stated = [(row, x, y) for row, (x, y) in enumerate(zip(*ends.values(), strict=True)) if x]
    for column in columns.each("shifts"):
        for row, cell in enumerate(texts(column, "shifts")):
            for item in filter(None, map(str.strip, re.split(r"[;|,\n&]|\band\b", cell))):
                if len(pair := _RANGE.split(item)) != 2:
                    message = f"expected hours such as 6:00-14:00, got {quote(item)}"
                    raise InputError(message, columns.table.path, columns.rows[row].line)
                stated.append((row, pair[0], pair[1]))
    opens = _times_of_day(columns, "opens", [(row, text) for row, text, _ in stated])
    closes = _times_of_day(columns, "closes", [(row, text) for row, _, text in stated])
    for (row, _, _), first, last in zip(stated, opens.tolist(), closes.tolist(), strict=True):
        hours[row] += ((first % DAY, first % DAY + ((last - first) % DAY or DAY)),)
    clock.note([*opens, *closes])
    return hours


def _times_of_day(columns: Columns, heading: str, cells: list[tuple[int, str]]) -> Array:
    """A whole number is an hour."""
    timed = [(columns.rows[row].line, x + ":00" * x.isdecimal()) for row, x in cells]
    column = as_column(columns.table, heading, timed)
    wanted = "a time of day such as 6:00"
    column.require(
        np.array([bool(x) and not is_number(x) for _, x in timed], bool), heading, wanted
    )
    (minutes,), is_clock = read_times(column, {heading: math.nan})
    column.require((minutes <= 2 * DAY) & is_clock, heading, wanted)
    return minutes
