"""Times as users write and read them. Inside, each is minutes since midnight, or since 1970."""

from __future__ import annotations

import datetime
import math
from typing import Any, Literal, TypeAlias

from hillwalk import Array, InputError
from hillwalk_tables import Columns, is_number, read_moments, require_columns, table_of, tidy

Notation: TypeAlias = Literal["number", "clock", "date"]

FIRST_DATE = 1000 * 60.0
"""A time below this was written on a clock, which goes on past 24:00, and not as a date."""

_EPOCH = datetime.datetime(1970, 1, 1)
_MINUTE = datetime.timedelta(minutes=1)
_LAST_DATE = 4e9
_MICROSECONDS = 60 * 10**6


def time_of(value: Any) -> tuple[float, Notation] | None:
    """Read a number, one of TOML's dates and times, or text such as 05:00."""
    if isinstance(value, str):
        return _time_in(value)
    if isinstance(value, datetime.time):
        moment = datetime.datetime.combine(_EPOCH, value, None)
        return (moment - _EPOCH) / _MINUTE, "clock"
    if isinstance(value, datetime.date):
        time = value.time() if isinstance(value, datetime.datetime) else datetime.time()
        return (datetime.datetime.combine(value, time) - _EPOCH) / _MINUTE, "date"
    is_number = isinstance(value, int | float) and abs(value) < 1e300
    return (float(value), "number") if is_number else None


def _time_in(text: str) -> tuple[float, Notation] | None:
    if not any(map(str.isdigit, text)):
        return None
    try:
        minutes = float(times(require_columns(table_of([{"time": text}]), ["time"]), "time")[0])
    except InputError:
        return None
    return minutes, "number" if is_number(text) else "clock" if minutes < FIRST_DATE else "date"


def times(columns: Columns, meaning: str) -> Array:
    """Read dates, clock times and numbers. A blank is not finite."""
    moments, is_moment = read_moments(columns, meaning)
    if not is_moment.all():
        moments[~is_moment] = columns.where(~is_moment).numbers([meaning], missing=True)[:, 0]
    return moments


def as_cell(time: float, notation: Notation, *, exact: bool = False) -> Any:
    """Give a time as a plan's table holds it, which is to the second on a clock.

    With ``exact``, a time between two seconds is text instead, since a workbook would round it.
    """
    text = shown(time, notation)
    if not isinstance(text, str):
        return text if exact or text is None else tidy(time)
    if exact and "." in text:
        return text
    elapsed = datetime.timedelta(seconds=round(60 * time))
    return _EPOCH + elapsed if notation == "date" else elapsed


def shown(time: float, notation: Notation) -> float | str | None:
    """Write a time so that `times` reads it back."""
    if not math.isfinite(time):
        return None
    if notation == "date" and 0 <= time < _LAST_DATE:
        moment = _EPOCH + time * _MINUTE
        return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")
    if notation == "clock" and 0 <= time < FIRST_DATE:
        minutes, rest = divmod(round(time * _MICROSECONDS), _MICROSECONDS)
        seconds = f":{rest / 10**6:09.6f}".rstrip("0").rstrip(".") if rest else ""
        return f"{minutes // 60:02}:{minutes % 60:02}{seconds}"
    return tidy(time, 15)
