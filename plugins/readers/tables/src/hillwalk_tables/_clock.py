"""Times of day and durations as people write them, in minutes."""

from __future__ import annotations

import contextlib
import dataclasses
import datetime
import math
import re

import numpy as np

from hillwalk import Array, InputError
from hillwalk_tables._columns import Columns
from hillwalk_tables._numbers import is_missing, is_number
from hillwalk_tables._rows import Row
from hillwalk_tables._vocabulary import unit_of, words_of

_DAY = 24 * 60
_CLOCK = re.compile(
    r"(?:(?P<days>\d{1,3}) days?, |(?P<date>\d{1,4}[-./]\d\d?[-./]\d{1,4})[ t]+)?"
    r"(?P<hours>\d{1,5})(?:(?:[:.]| ?h ?)(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.? ?m\.?|h|uhr)?",
    re.ASCII,
)
_DATE = re.compile(r"(\d{1,4})([-./])(\d\d?)\2(\d{1,4})", re.ASCII)
_UNITS = {
    60.0: ("h", "hr", "hrs", "hour", "hours"),
    1.0: ("m", "min", "mins", "minute", "minutes"),
    1 / 60: ("s", "sec", "secs", "second", "seconds"),
}
_MINUTES_IN = {word: minutes for minutes, words in _UNITS.items() for word in words}
# Exported as a date, a duration counts its days from the start of one of the two date systems.
_SPREADSHEET_EPOCH = {
    "1899-12-30": 0,
    "1899-12-31": 0,
    **{f"1900-01-{day:02}": day for day in range(1, 32)},
    **{f"1904-01-{day:02}": day - 1 for day in range(1, 32)},
}


def _clock(text: str) -> tuple[float, str | None] | None:
    """Give the minutes since midnight and any date, or None if the text is no clock time."""
    found = _CLOCK.fullmatch(" ".join(text.lower().split()))
    if not found or is_number(text):
        return None
    hours = int(found["hours"])
    if found["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (found["half"] == "p")
    days = int(found["days"] or _SPREADSHEET_EPOCH.get(found["date"], 0))
    minutes = days * _DAY + 60 * hours + int(found["minutes"] or 0)
    date = None if found["date"] in _SPREADSHEET_EPOCH else found["date"]
    return minutes + float(found["seconds"] or 0) / 60, date


def _unit(columns: Columns, meaning: str) -> float | None:
    """Give the minutes in the unit that a column's heading states, if it does."""
    heading = columns.heading(meaning)
    words = words_of(heading)
    first = [word for word in words[:1] if len(word) > 3]  # as in "hours needed"
    joined = re.findall(r"(?:hours|seconds|sec)$", "".join(words[-1:]))  # as in "servicehours"
    units = (unit_of(heading) or "", *first, *joined)
    return next((_MINUTES_IN[each] for each in units if each in _MINUTES_IN), None)


def read_times(columns: Columns, blanks: dict[str, float]) -> tuple[list[Array], bool]:
    """Read some columns of times, in minutes. Raises InputError.

    Returns an array for each column, and whether they are clock times such as 8:30. Plain numbers
    are in the unit that their heading states, or else in minutes. They cannot be mixed with clock
    times, beside which 8 could mean 8:00.

    Parameters
    ----------
    columns
        The table's columns.
    blanks
        The meanings of the columns to read, each with its value for a blank cell.
    """
    cells = {meaning: columns.cells(meaning) for meaning in blanks if meaning in columns}
    known = {text: _clock(text) for text in set().union(*cells.values())}
    clocks = {meaning: [known[text] for text in texts] for meaning, texts in cells.items()}
    if not any(any(each) for each in clocks.values()):
        units = {meaning: _unit(columns, meaning) or 1.0 for meaning in cells}
        return [columns.optional(*each) * units.get(each[0], 1.0) for each in blanks.items()], False
    dates = {time[1] for each in clocks.values() for time in each if time and time[1]}
    if len(dates) > 1:
        message = f"expected one day, got {len(dates)} dates; write 26:00 for 2:00 on the next"
        raise InputError(message, columns.table.path, columns.header.line)
    times = {meaning: np.full(len(columns.rows), float(blank)) for meaning, blank in blanks.items()}
    for meaning, found in clocks.items():
        valid = [
            bool(time) or is_missing(text) for time, text in zip(found, cells[meaning], strict=True)
        ]
        columns.require(np.array(valid), meaning, "a time such as 8:30 or 2:15 pm")
        times[meaning][[bool(time) for time in found]] = [time[0] for time in found if time]
    return list(times.values()), True


def read_durations(columns: Columns, meaning: str, blank: float = 0.0) -> Array:
    """Read a column of durations, and return an array of minutes. Raises InputError.

    A cell is written like 1:30 or 90 min, or is a plain number. That is in the unit that the
    heading states, or else in minutes.

    Parameters
    ----------
    columns
        The table's columns.
    meaning
        The column to read.
    blank
        The value for a blank cell, and for every row if the column is absent.
    """
    if meaning not in columns:
        return np.full(len(columns.rows), blank)
    index = columns.index_of[meaning]
    usual = _unit(columns, meaning) or 1.0
    if math.isfinite(blank):
        columns.refuse_infinity(meaning)
    cells = columns.peek(meaning)
    known = {text: _duration(text, usual) for text in set(cells) if not is_number(text)}
    if re.search(r"(?<![h:])\bm?m:ss", columns.heading(meaning), re.IGNORECASE):
        known |= {x: ("1", unit / 60) for x, (_, unit) in known.items() if x.count(":") == 1}
    if all(number == text for text, (number, _) in known.items()):
        numbers = columns.optional(meaning, math.nan)
        return np.where(np.isnan(numbers), blank, numbers * usual)
    parts = [known.get(text, (text, usual)) for text in cells]
    rows = [
        Row(row.line, [*[""] * index, number])
        for row, (number, _) in zip(columns.rows, parts, strict=True)
    ]
    is_dated = np.array([math.isnan(unit) for _, unit in parts])
    columns.require(~is_dated, meaning, "a duration such as 1:30, not a date,")
    numbers = dataclasses.replace(columns, rows=rows).optional(meaning, math.nan)
    return np.where(np.isnan(numbers), blank, numbers * [unit for _, unit in parts])


def _duration(text: str, usual: float) -> tuple[str, float]:
    """Part a cell into the text of a number, and the minutes in its unit: NaN for a date."""
    found = re.fullmatch(r"(.{0,40}?\d)\s*([a-z]+)\.?", text.lower())
    if found and found[2] in _MINUTES_IN and is_number(found[1]):
        return found[1], _MINUTES_IN[found[2]]
    time = _clock(text)
    if (time and time[1]) or _DATE.fullmatch(text):
        return "1", math.nan
    return ("1", time[0]) if time else (text, usual)


def read_moments(
    columns: Columns, meaning: str, *, near: float | None = None
) -> tuple[Array, Array]:
    """Read a column of dates or clock times.

    Returns two arrays. The first holds minutes since 1970 for a date, minutes since midnight for a
    clock time alone, and NaN for any other cell. The second is true where the cell is such a time
    or is blank. Raises InputError if the order of day and month is ambiguous.

    Parameters
    ----------
    columns
        The table's columns.
    meaning
        The column to read.
    near
        A time, in minutes since 1970, around which the dates are known to lie. If they read both
        with the day and with the month first, the reading that is nearer to it is taken.
    """
    cells = columns.cells(meaning)
    clocks = [(0.0, cell) if _DATE.fullmatch(cell) else _clock(cell) for cell in cells]
    days = _days(columns, meaning, {time[1] for time in clocks if time and time[1]}, near)
    moments = np.array(
        [time[0] + _DAY * days[time[1] or ""] if time else math.nan for time in clocks]
    )
    return moments, ~np.isnan(moments) | np.array(list(map(is_missing, cells)), bool)


def _days(columns: Columns, meaning: str, dates: set[str], near: float | None) -> dict[str, float]:
    """With slashes, the column as a whole must show whether the day or the month comes first."""
    day_first, month_first = ({x: _day(x, swapped) for x in dates} for swapped in (False, True))
    fitting = [each for each in (day_first, month_first) if not np.isnan([*each.values()]).any()]
    if near is not None:
        fitting.sort(key=lambda days: sum(abs(day * _DAY - near) for day in days.values()))
    elif len(fitting) == 2 and day_first != month_first:
        texts = (re.split("[ T]", cell)[0] for cell in columns.cells(meaning))
        clear = [day_first.get(text) == month_first.get(text) for text in texts]
        columns.require(np.array(clear), meaning, "a date that reads one way, such as 2027-03-01,")
    return {"": 0.0, **(fitting or [day_first])[0]}


def _day(date: str, month_first: bool) -> float:
    if found := _DATE.fullmatch(date):
        day, month, year = map(int, found.group(1, 3, 4))
        if len(found[1]) == 4:
            day, year = year, day
        elif month_first and found[2] != ".":
            day, month = month, day
        with contextlib.suppress(ValueError):
            moment = datetime.date(year + 2000 * (year < 100), month, day)
            return (moment - datetime.date(1970, 1, 1)).days
    return math.nan


def as_clock(minutes: float) -> datetime.timedelta | None:
    """Return ``minutes`` as a plan's cell, rounded to the minute. Infinity gives a blank."""
    return datetime.timedelta(minutes=round(minutes)) if abs(minutes) < 1e12 else None


def format_clock(minutes: float) -> str:
    """Format ``minutes`` since midnight as in 08:30. The next day continues from 24:00."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02}:{rest:02}"
