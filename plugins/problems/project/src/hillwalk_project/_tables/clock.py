"""Durations and moments as minutes of working time, and then as ticks."""

from __future__ import annotations

import datetime as dt
import math
import re
from fractions import Fraction
from typing import Any

import attrs

from hillwalk import InputError, quote, warn
from hillwalk_project._tables.cells import NUMBER, expected, fraction, is_blank, place
from hillwalk_project._tables.dates import Dates, day_of
from hillwalk_project._tables.sources import Sources
from hillwalk_schedules import Timebase, WorkingDays
from hillwalk_tables import Columns, heading_words, is_number, read_column, weekdays_in

_SPELLINGS = {
    "min": "m min mins minute minutes",
    "h": "h hr hrs hour hours",
    "days": "d dy dys day days wd workday workdays",
    "weeks": "w wk wks week weeks",
    "months": "mo mon mons month months",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_ELAPSED_MINUTES = {"min": 1, "h": 60, "days": 1440, "weeks": 7 * 1440, "months": 30 * 1440}
_PART = re.compile(rf"({NUMBER})\s*(?:(working|work|business|elapsed|calendar)\s*)?([a-z]*)\.?\s*")
_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d)(?::00)?")
_MOST_DAYS = 36_500


class Clock:
    """Reads times as whole minutes of work. Once all are read, it knows the coarsest tick.

    Attributes
    ----------
    unit
        The unit of a bare number: that of the durations' heading, or else days.
    calendar
        The working days, with a tick for each minute, or None if the project has no dates.
    """

    def __init__(self, sources: Sources) -> None:
        self.weekdays = _weekdays(sources.weekdays)
        hours = 8 if sources.hours is None else sources.hours
        if not (isinstance(hours, int | float) and 1 <= hours <= 24):
            raise InputError(f"expected from 1 to 24 hours in a working day, got {quote(hours)}")
        self.day = round(60 * hours)
        week = self.day * len(self.weekdays)
        self._sizes = {"min": 1, "h": 60, "days": self.day, "weeks": week, "months": 4 * week}
        tasks = sources.tables["tasks"]
        self.unit = unit_in_heading(tasks, "duration") or "days"
        self.dates = Dates(sources)
        self.calendar = None
        if self.dates.first:
            self.calendar = WorkingDays(
                first=self.dates.first,
                weekdays=self.weekdays,
                day_begins=dt.time(min(8, int(24 - hours))),
                hours=self.day / 60,
                ticks=self.day,
            )
            self.calendar = attrs.evolve(self.calendar, holidays=self._holidays(sources))
        self._shown = "days" if self.calendar else self.unit
        self._tick = self._sizes[self._shown]
        self._told: set[str] = set()

    def _holidays(self, sources: Sources) -> list[dt.date]:
        """List the whole days that are off for everyone."""
        days = set()
        for columns in filter(None, map(sources.tables.get, ("holidays", "absences"))):
            if "working" in columns:
                why = "; a day off cannot be made a working day, so leave this row out"
                columns.require(~read_column(columns, "working"), "working", "no", why)
            for row in (x for x, cell in enumerate(columns.cells("resource")) if not cell):
                first, last = (self._holiday(columns, row, meaning) for meaning in ("from", "to"))
                if last < first:
                    raise expected(columns, row, "to", f"a date from {first} on")
                days |= {first + dt.timedelta(days=x) for x in range((last - first).days + 1)}
        return sorted(days)

    def _holiday(self, columns: Columns, row: int, meaning: str) -> dt.date:
        cell = columns.cells(meaning)[row] or columns.cells("from")[row]
        if cell not in self.dates.known:
            raise expected(columns, row, meaning, "a date such as 2027-03-01")
        return day_of(self.dates.known[cell])

    # Reading.

    def minutes(self, amount: Fraction | int, where: tuple[Any, int] | None = None) -> int:
        """Round a time to minutes, and see to it that the tick divides it."""
        whole = round(amount)
        if abs(float(whole - amount)) > 1e-6 and where:
            self._tell_once("times are rounded to whole minutes", where, calm=True)
        self._tick = math.gcd(self._tick, whole)
        return whole

    def span(self, text: str, where: tuple[Any, int], unit: str | None = None) -> int | None:
        """Read a duration such as 5, 5 days? or 1w 2d, or return None if the text is none."""
        text = text.casefold().lstrip("~").rstrip("?* ")
        if clock := _CLOCK.fullmatch(text):
            return self.minutes(60 * int(clock[1]) + int(clock[2]))
        parts = list(_PART.finditer(text))
        if not parts or "".join(part[0] for part in parts) != text:
            return None
        total = Fraction()
        for number, kind, word in (part.groups() for part in parts):
            is_elapsed = kind in ("elapsed", "calendar") or (word[:1] == "e" and word[1:] in _UNITS)
            own = _UNITS.get(word.removeprefix("e")) if word else unit or self.unit
            if own is None or (len(parts) > 1 and not word):
                return None
            amount = fraction(number)
            total += self._elapsed(amount, own, where) if is_elapsed else amount * self._sizes[own]
        return self.minutes(total, where) if total <= _MOST_DAYS * self.day else None

    def _elapsed(self, amount: Fraction, unit: str, where: tuple[Any, int]) -> int:
        """Return the most working time that some time on the calendar can hold."""
        days = math.ceil(amount * _ELAPSED_MINUTES[unit] / _ELAPSED_MINUTES["days"])
        weeks, rest = divmod(days, 7)
        worked = weeks * len(self.weekdays) + max(
            sum((first + day) % 7 in self.weekdays for day in range(rest)) for first in range(7)
        )
        message = (
            "elapsed time counts as the most working days that it can hold, so it is never cut "
            f"short and can run longer: {days} calendar days here are {worked} working days"
        )
        self._tell_once(message, where, kind="elapsed")
        return worked * self.day

    def _tell_once(
        self, message: str, where: tuple[Any, int], *, kind: str = "", calm: bool = False
    ) -> None:
        if (kind or message) not in self._told:
            self._told.add(kind or message)
            warn(message, *where, calm=calm)

    def spans(self, columns: Columns, meaning: str) -> list[int | None]:
        """Read a column of durations, with None for a blank. Raises InputError."""
        unit = unit_in_heading(columns, meaning)
        words = heading_words(columns.heading(meaning)) if meaning in columns else []
        elapsed = " elapsed" * bool({"elapsed", "calendar"}.intersection(words))
        cells = columns.cells(meaning)
        # The table knows whether a bare 1,250 has decimals or thousands.
        bare = {x: (columns.rows[x].line, meaning, y) for x, y in enumerate(cells) if is_number(y)}
        for row, number in zip(bare, columns.table.numbers([*bare.values()]), strict=True):
            cells[row] = f"{number:.12f}{elapsed}"
        spans = [self.span(cell, place(columns, row), unit) for row, cell in enumerate(cells)]
        for row, cell in enumerate(cells):
            if spans[row] is None and not is_blank(cell):
                raise expected(columns, row, meaning, "a duration such as 5, 5d, 2w or 4h")
        return spans

    def moments(
        self, columns: Columns, meaning: str, *, is_end: bool = False, whole_days: bool = False
    ) -> list[int | None]:
        """Read a column of dates, or of times since the beginning. Raises InputError.

        A blank gives None. A date before the beginning gives a negative time.

        Parameters
        ----------
        columns, meaning
            The column.
        is_end
            Whether a date stands for the end of its day.
        whole_days
            Whether to drop the time of day.
        """
        unit = unit_in_heading(columns, meaning)
        moments: list[int | None] = []
        for row, cell in enumerate(columns.cells(meaning)):
            if is_blank(cell):
                moments.append(None)
            elif self.calendar and (date := self.dates.known.get(cell)):
                date = day_of(date) if whole_days else date
                moments.append(self.minutes(self.calendar.tick_of(date, is_end=is_end)))
            elif ":" in cell or (since := self.span(cell, place(columns, row), unit)) is None:
                wanted = "a date such as 2027-03-01, or the days since the beginning,"
                raise expected(columns, row, meaning, wanted)
            else:
                moments.append(self.beginning() + since)
        return moments

    def beginning(self) -> int:
        """Return when the project begins. That is after 0 if a task has started before."""
        return self.calendar.tick_of(self.dates.begins) if self.calendar else 0

    def whole_units(self, minutes: Fraction) -> int:
        """Round a time up to whole units of the durations."""
        size = self._sizes[self.unit]
        return self.minutes(math.ceil(minutes / size) * size)

    # Once all is read.

    def ticks(self, minutes: int) -> int:
        assert minutes % self._tick == 0
        return minutes // self._tick

    def timebase(self) -> Timebase:
        ticks = self.ticks(self._sizes[self._shown])
        if self.calendar:
            return attrs.evolve(self.calendar, ticks=ticks)
        return Timebase(unit=self._shown, ticks=ticks)


def _weekdays(text: str | None) -> list[int]:
    days = weekdays_in(str(text or "Mon-Fri"))
    if not days:
        raise InputError(f"problem.weekdays must be days such as Mon-Sat, got {quote(text)}")
    return sorted(days)


def unit_in_heading(columns: Columns, meaning: str) -> str | None:
    words = heading_words(columns.heading(meaning)) if meaning in columns else []
    return next((_UNITS[word] for word in reversed(words) if word in _UNITS), None)
