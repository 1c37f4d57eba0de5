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
"""Stretches in minutes from a midnight. Those of a night shift reach into the next day."""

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
    """Read each row's hours less its breaks. They are empty if it states none."""
    ends = {meaning: texts(columns, meaning) for meaning in ("opens", "closes")}
    for meaning, other in (("opens", "closes"), ("closes", "opens")):
        is_paired = [bool(x or not y) for x, y in zip(ends[meaning], ends[other], strict=True)]
        columns.require(np.array(is_paired), meaning, "a time of day")
    stated = [(row, x, y) for row, (x, y) in enumerate(zip(*ends.values(), strict=True)) if x]
    stated += _ranges(columns, "shifts")
    if not stated:
        columns.pass_over("shift name", why='give its hours under "opens" and "closes"')
    hours = _by_row(columns, stated, clock)
    for row, breaks in enumerate(_by_row(columns, _ranges(columns, "breaks"), clock)):
        if breaks:  # a night shift's break can be after midnight
            later = tuple((first + DAY, last + DAY) for first, last in breaks)
            hours[row] = without(hours[row] or ALL_DAY, breaks + later)
            if not hours[row]:
                raise InputError(
                    "the breaks leave no time", columns.table.path, columns.rows[row].line
                )
    return hours


def without(hours: Hours, others: Hours) -> Hours:
    for first, last in others:
        parts = (part for x, y in hours for part in ((x, min(y, first)), (max(x, last), y)))
        hours = tuple((x, y) for x, y in parts if x < y)
    return hours


def _ranges(columns: Columns, meaning: str) -> list[tuple[int, str, str]]:
    """List the row and the two ends of each range in the columns of a meaning."""
    ranges = []
    for column in columns.each(meaning):
        for row, cell in enumerate(texts(column, meaning)):
            for item in filter(None, map(str.strip, re.split(r"[;|,\n&]|\band\b", cell))):
                if len(pair := _RANGE.split(item)) != 2:
                    message = f"expected hours such as 6:00-14:00, got {quote(item)}"
                    raise InputError(message, columns.table.path, columns.rows[row].line)
                ranges.append((row, pair[0], pair[1]))
    return ranges


def _by_row(columns: Columns, ranges: list[tuple[int, str, str]], clock: Clock) -> list[Hours]:
    hours: list[Hours] = [()] * len(columns.rows)
    opens = _times_of_day(columns, "opens", [(row, text) for row, text, _ in ranges])
    closes = _times_of_day(columns, "closes", [(row, text) for row, _, text in ranges])
    for (row, _, _), first, last in zip(ranges, opens.tolist(), closes.tolist(), strict=True):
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
