"""Working days, holidays and downtime, and the calendars that they make of shifts."""

from __future__ import annotations

import collections
import re
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import InputError, quote, warn
from hillwalk_schedules import ALWAYS, Calendar, Origin
from hillwalk_shop._tables.cells import error_at, origins, setting, texts
from hillwalk_shop._tables.clock import DAY, Clock, datetime_of, weekday_of
from hillwalk_shop._tables.declared import DOWNTIME, HOLIDAYS
from hillwalk_shop._tables.shifts import Hours, Shift, read_hours, without
from hillwalk_shop._tables.sources import Sources, columns_in
from hillwalk_tables import Columns, Row, Table, read_column

Whose = Callable[[str, Origin], Collection[object]]
"""Finds the machines and the operators that a cell names."""

_WEEK = 7 * DAY
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LONGEST_HOLIDAY = 1000
_OUTAGE = re.compile(r"(?P<machine>.+?): +(?P<from>.+?) ?(?:\.\.| to | - ) ?(?P<to>.+)")


class _Day(NamedTuple):
    """What a row says of a day. It can have hours of its own."""

    is_working: bool
    hours: Hours = ()


class Calendars:
    """The days and the downtime of a shop. An *owner* is a machine or an operator, None is all.

    Attributes
    ----------
    first_day
        The moment at which the first working day begins, if the table lists all days.
    """

    def __init__(self, sources: Sources, clock: Clock, whose: Whose) -> None:
        self._clock = clock
        self._whose = whose
        self._days: dict[object, dict[int, _Day]] = collections.defaultdict(dict)
        self._downtime: dict[object, list[tuple[float, float]]] = collections.defaultdict(list)
        self._weekdays = frozenset(range(7))
        self.first_day: float | None = None
        if columns := sources.days():
            self._read_days(columns)
        if columns := sources.columns(HOLIDAYS):
            self._read_holidays(columns)
        for columns in (sources.columns(DOWNTIME), _further_downtime(sources)):
            if columns:
                self._read_downtime(columns)

    def _owners(self, columns: Columns) -> list[Collection[object]]:
        cells = zip(texts(columns, "machine"), origins(columns, ""), strict=True)
        return [self._whose(cell, origin) if cell else [None] for cell, origin in cells]

    def _dates(self, columns: Columns, meaning: str) -> list[float]:
        moments = self._clock.moments(columns, meaning)
        is_blank = np.isnan(moments) & (meaning != "date")
        is_date = (moments % DAY == 0) & self._clock.has_dates
        columns.require(is_blank | is_date, meaning, "a date without a time of day")
        return list((moments / DAY).tolist())

    def _read_days(self, columns: Columns) -> None:
        stated = zip(
            self._dates(columns, "date"),
            read_column(columns, "working").tolist(),
            read_hours(columns, self._clock),
            self._owners(columns),
            origins(columns, ""),
            strict=True,
        )
        # Where only the working days are marked, a blank means a day off.
        marks = {cell.casefold() for cell in columns.peek("working")}
        is_ticked = "" in marks and read_column(columns, "working").all() and len(marks) > 1
        for (date, is_working, hours, owners, origin), mark in zip(
            stated, columns.peek("working"), strict=True
        ):
            day = _Day(is_working and bool(mark or not is_ticked), hours)
            for owner in owners:
                known = self._days[owner].get(int(date), _Day(day.is_working))
                if known.is_working != day.is_working:
                    raise error_at(origin, "this day is listed both as working and as not")
                self._days[owner][int(date)] = day._replace(hours=known.hours + hours)
        self._learn_week(columns.table.path)

    def _learn_week(self, path: Path) -> None:
        """Take the usual working days from a table that lists all days, and not just odd ones."""
        days = self._days[None]
        worked = collections.Counter(weekday_of(x) for x, day in days.items() if day.is_working)
        if len(worked) < 4:
            return
        if worked.total() == len(days):  # it lists only the working days
            days |= {x: _Day(False) for x in range(min(days), max(days)) if x not in days}
        listed = collections.Counter(map(weekday_of, days))
        self._weekdays = frozenset(x for x in worked if 2 * worked[x] >= listed[x])
        self.first_day = DAY * min(x for x, day in days.items() if day.is_working)
        last = datetime_of(DAY * max(days)).date()
        names = ", ".join(_WEEKDAYS[x] for x in sorted(self._weekdays))
        warn(f"after {last}, the working days are {names}", path, calm=True)

    def _read_holidays(self, columns: Columns) -> None:
        self._clock.learn_order(columns, "to")
        firsts = np.array(self._dates(columns, "date"))
        lasts = np.array(self._dates(columns, "to"))
        lasts = np.where(np.isnan(lasts), firsts, lasts)
        is_valid = (firsts <= lasts) & (lasts < firsts + _LONGEST_HOLIDAY)
        columns.require(is_valid, "to", f"a day within {_LONGEST_HOLIDAY:,} after the first")
        for first, last, owners in zip(firsts, lasts, self._owners(columns), strict=True):
            for owner in owners:
                self._days[owner] |= dict.fromkeys(range(int(first), int(last) + 1), _Day(False))

    def _read_downtime(self, columns: Columns) -> None:
        self._clock.learn_order(columns, "to")
        starts = self._clock.moments(columns, "from")
        columns.require(~np.isnan(starts), "from", "a time")
        ends = self._clock.moments(columns, "to", is_end=True)
        ends = np.where(np.isnan(ends), starts + self._clock.durations(columns, "duration"), ends)
        columns.require(ends > starts, "to" if "to" in columns else "duration", "a later time")
        for start, end, owners in zip(starts, ends, self._owners(columns), strict=True):
            for owner in owners:
                self._downtime[owner].append((float(start), float(end)))

    def has_days_off(self) -> bool:
        return len(self._weekdays) < 7

    def names(self, owner: object) -> bool:
        """Say whether an owner has days or downtime of its own."""
        return bool(self._days[owner] or self._downtime[owner])

    def calendar(self, owner: object, shifts: Sequence[Shift]) -> Calendar:
        """Return the calendar of an owner's shifts."""
        clock = self._clock
        named = self._days[owner]
        days = self._days[None] | named
        down = self._downtime[None] + self._downtime[owner]
        extra: list[tuple[float, float]] = []
        for date, day in days.items():
            usual = self._on(weekday_of(date), shifts)
            # A working day of the whole shop is none for a shift whose weekdays leave it out.
            fitting = [x for x in shifts if x.weekdays is None or weekday_of(date) in x.weekdays]
            fitting = fitting or (list(shifts) if date in named else [])
            hours = tuple(x for shift in fitting for x in shift.hours)
            if day.hours and (date in named or not usual):
                hours = day.hours
            elif day.hours:  # on a usual day, the shop's hours only cut a shift short
                hours = without(hours, without(hours, day.hours))
            hours = hours if day.is_working else ()
            start = date * DAY
            extra += [(start + x, start + y) for x, y in without(hours, usual)]
            down += [(start + x, start + y) for x, y in without(usual, hours)]
        closed = [(clock.tick(x), clock.tick(y)) for x, y in sorted(down) if clock.tick(y) > 0]
        if not self.has_days_off() and set(shifts) == {Shift()}:
            return Calendar(closed=closed) if closed else ALWAYS
        period = clock.span(_WEEK)
        weekly = {
            (clock.tick(date * DAY + opens) % period, clock.span(closes - opens))
            for date in range(7)
            for opens, closes in self._on(weekday_of(date), shifts)
        }
        return Calendar(
            shifts=[(start, start + length) for start, length in sorted(weekly)],
            period=period,
            extra=[(clock.tick(x), clock.tick(y)) for x, y in sorted(extra) if clock.tick(y) > 0],
            closed=closed,
        )

    def _on(self, weekday: int, shifts: Sequence[Shift]) -> Hours:
        worked = (x for x in shifts if weekday in (x.weekdays or self._weekdays))
        return tuple(stretch for shift in worked for stretch in shift.hours)


def _further_downtime(sources: Sources) -> Columns | None:
    """Read the parameter, which is text if it has a name, a colon and a space, and else a file."""
    text = sources.settings.downtime
    if not text:
        return None
    if ": " not in text and not re.search(r"\d\.\.|\d:\d", text):
        if not sources.settings.companion(sources.path or Path(), text).exists():
            wanted = 'a file, or "MACHINE: FROM..TO"'
            raise InputError(f"expected {wanted}, got {quote(text)}", setting("downtime"))
        return columns_in(sources.settings.other_table(sources.path, DOWNTIME, text), DOWNTIME)
    rows = [Row(0, ["machine", "from", "to"])]
    for entry in filter(None, map(str.strip, re.split("[;\n]", text))):
        if not (found := _OUTAGE.fullmatch(entry)):
            raise InputError(
                f'expected "MACHINE: FROM..TO", got {quote(entry)}', setting("downtime")
            )
        machine, start, end = found.groups()
        is_same_day = re.fullmatch(r"\d\d?:\d\d", end)
        end = re.sub(r"\d\d?:\d\d.*$", end, start) if is_same_day and ":" in start else end
        rows.append(Row(0, [machine, start, end]))
    table = Table(setting("downtime"), rows, ",", "point")
    return Columns(table, rows[0], rows[1:], {"machine": 0, "from": 1, "to": 2})
