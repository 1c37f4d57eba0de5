"""When a plan begins, which turns its times into clock times or dates."""

from __future__ import annotations

import datetime
import math
from typing import Literal, NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_tables import Columns, is_number, read_moments, require_columns, table_of, tidy

DAY = 24 * 60
LONGEST_PLAN = 99_000 * 60.0
"""The most minutes that a plan on a clock can take, since a clock time has five digits of hours."""

_FIRST_DATE = 100_000 * 60.0
_LAST_DATE = 4e9
_EPOCH = datetime.datetime(1970, 1, 1)


class Clock(NamedTuple):
    """How times are shown. ``origin`` is time 0, in minutes since midnight or since 1970."""

    kind: Literal["number", "clock", "date"] = "number"
    origin: float = 0.0

    def cell(self, time: float) -> float | datetime.timedelta | datetime.datetime:
        """Give a time of the schedule as a table shows it. A clock shows whole seconds."""
        if self.kind == "number":
            return tidy(time, 12)
        elapsed = datetime.timedelta(seconds=round(60 * (self.origin + time)))
        return _EPOCH + elapsed if self.kind == "date" else elapsed

    def text(self, time: float) -> str:
        """Give a time of the schedule as a sentence shows it."""
        if self.kind == "number":
            return str(tidy(time))
        minutes, seconds = divmod(round(60 * (self.origin + time)), 60)
        day = ""
        if self.kind == "date":
            days, minutes = divmod(minutes, DAY)
            day = f"{np.datetime64(days, 'D')} "
        return f"{day}{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)


def clock_from(begins: str | None) -> Clock:
    """Read the parameter ``begins``. Raises InputError."""
    if begins is None:
        return Clock()
    try:
        moment = read_moments(require_columns(table_of([{"at": begins}]), ["at"]), "at")[0][0]
    except InputError:
        moment = math.nan
    if not (0 <= moment < DAY or _FIRST_DATE <= moment < _LAST_DATE):
        wanted = "a time such as 06:00, or a date and a time such as 2027-03-01 06:00"
        raise InputError(f"problem.begins must be {wanted}, got {quote(begins)}")
    return Clock("clock" if moment < DAY else "date", float(moment))


def read_starts(columns: Columns, clock: Clock) -> tuple[Array, Clock]:
    """Read a plan's column ``start`` as times of the schedule, with NaN for a blank.

    Also returns the clock on which the table shows them. Plain numbers count from the plan's
    beginning. What ``clock`` does not say about that beginning is taken from the earliest start.
    """
    cells = columns.cells("start")
    moments, is_moment = read_moments(columns, "start")
    is_timed = ~np.isnan(moments)
    # The notation of most cells is the table's, so that the error names the odd one.
    if is_timed.sum() <= sum(map(is_number, cells)):
        numbers = columns.numbers(["start"], missing=True)[:, 0]
        columns.require(np.isinf(numbers) | (abs(numbers) <= 2**53), "start", "a smaller number")
        return np.where(np.isinf(numbers), np.nan, numbers), Clock()
    is_dated = moments >= _FIRST_DATE
    has_dates = 2 * is_dated.sum() > is_timed.sum()
    wanted = "a date and a time such as 2027-03-01 08:30" if has_dates else "a time such as 08:30"
    columns.require(is_moment & (~is_timed | (is_dated == has_dates)), "start", wanted)
    earliest = float(np.nanmin(moments))
    if clock.kind == "number":
        origin = earliest
    elif not has_dates:
        origin = clock.origin % DAY
    else:
        origin = clock.origin if clock.kind == "date" else earliest - earliest % DAY + clock.origin
    return moments - origin, Clock("date" if has_dates else "clock", origin)
