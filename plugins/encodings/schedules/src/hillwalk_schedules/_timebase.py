"""What the ticks of a statement mean to its users."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np


@attrs.frozen(kw_only=True)
class Timebase:
    """Times that are plain numbers.

    Parameters
    ----------
    unit
        The unit in which durations are shown and the objective counts, such as ``"min"``.
    ticks
        The ticks in that unit. It is above 1 only if some time needs it.
    """

    __public__ = "__init__ unit ticks amount moment tick_of"

    unit: str = ""
    ticks: int = 1

    def amount(self, ticks: int) -> float:
        """Express a number of ``ticks`` in the unit, as an integer if it is one."""
        return ticks // self.ticks if ticks % self.ticks == 0 else ticks / self.ticks

    def moment(self, tick: int, *, is_end: bool = False) -> Any:
        """Return a time as a plan shows it.

        Parameters
        ----------
        tick
            The time.
        is_end
            Whether something ends then. That matters where the evening and the next morning are
            the same tick.
        """
        return self.amount(tick)

    def tick_of(self, moment: Any, *, is_end: bool = False) -> int:
        """Return the tick that is nearest to a time.

        Parameters
        ----------
        moment
            A time as `moment` gives it. A number always counts units from the origin.
        is_end
            Whether a date without a time of day stands for the end of that day.
        """
        return round(float(moment) * self.ticks)


@attrs.frozen(kw_only=True)
class ClockTime(Timebase):
    """Times on the clock, whose unit is the minute. Closed hours have ticks too.

    Parameters
    ----------
    origin
        The date and time of tick 0.
    ticks
        The ticks in a minute.
    """

    __public__ = "__init__ origin"

    origin: dt.datetime
    unit: str = attrs.field(default="min", init=False)

    def moment(self, tick: int, *, is_end: bool = False) -> Any:
        return self.origin + dt.timedelta(minutes=tick / self.ticks)

    def tick_of(self, moment: Any, *, is_end: bool = False) -> int:
        if not isinstance(moment, dt.date):
            return super().tick_of(moment)
        if not isinstance(moment, dt.datetime):
            moment = dt.datetime.combine(moment, dt.time()) + dt.timedelta(days=is_end)
        return super().tick_of((moment - self.origin) / dt.timedelta(minutes=1))


@attrs.frozen(kw_only=True)
class WorkingDays(Timebase):
    """Times that count working days. Nights, weekends and holidays have no ticks.

    If a tick is a whole day, a start is shown as the first date of work and an end as the last.

    Parameters
    ----------
    first
        The date of tick 0. If it is no working day, the next one is meant.
    weekdays
        The working days of a week, with 0 for Monday.
    holidays
        Dates on which nobody works.
    day_begins, hours
        When a working day begins, and how long it is. These place the fractions of a day.
    ticks
        The ticks in a working day.
    """

    __public__ = "__init__ first weekdays holidays day_begins hours"

    first: dt.date
    weekdays: Sequence[int] = (0, 1, 2, 3, 4)
    holidays: Sequence[dt.date] = ()
    day_begins: dt.time = dt.time(8)
    hours: float = 8
    unit: str = attrs.field(default="days", init=False)

    def business_days(self) -> dict[str, Any]:
        """Return the working days as the arguments of NumPy's ``busday`` functions."""
        weekmask = [day in self.weekdays for day in range(7)]
        return {"weekmask": weekmask, "holidays": np.array(self.holidays, "datetime64[D]")}

    def moment(self, tick: int, *, is_end: bool = False) -> Any:
        day = (tick - (is_end and tick > 0)) // self.ticks
        date: Any = np.busday_offset(self.first, day, roll="forward", **self.business_days()).item()
        if self.ticks == 1:
            return date
        seconds = round(3600 * self.hours * (tick / self.ticks - day))
        return dt.datetime.combine(date, self.day_begins) + dt.timedelta(seconds=seconds)

    def tick_of(self, moment: Any, *, is_end: bool = False) -> int:
        if not isinstance(moment, dt.date):
            return super().tick_of(moment)
        date = moment
        share = float(is_end)
        if isinstance(moment, dt.datetime):
            date = moment.date()
            since = moment - dt.datetime.combine(date, self.day_begins)
            share = min(max(since / dt.timedelta(hours=self.hours), 0.0), 1.0)
        # Counting from the earlier date keeps that one in the count, and the later one out.
        earlier, later = sorted((self.first, date))
        days = int(np.busday_count(earlier, later, **self.business_days()))
        is_worked = bool(np.is_busday(date, **self.business_days()))
        return super().tick_of((days if date >= self.first else -days) + share * is_worked)
