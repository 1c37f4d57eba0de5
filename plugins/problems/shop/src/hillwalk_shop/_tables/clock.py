"""The times in a shop's tables. They are read as minutes, and become ticks once all are known."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_schedules import ClockTime, Timebase
from hillwalk_shop._tables.cells import setting
from hillwalk_tables import (
    Columns,
    Table,
    as_column,
    heading_words,
    in_figures,
    is_missing,
    is_number,
    read_durations,
    read_moments,
)

DAY = 24 * 60
_EPOCH = dt.datetime(1970, 1, 1)
_MINUTES_IN = {"s": 1 / 60, "min": 1.0, "h": 60.0, "days": float(DAY)}
_UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "days": "days"}
_IN_DAYS = re.compile(r"(.*\d) ?(?:d|days?)", re.IGNORECASE)
_DATE = re.compile(r"(\d{1,4})[-./](\d\d?)[-./]\d{1,4}")
_YEAR_1990, _YEAR_2200 = 20 * 365 * DAY, 230 * 365 * DAY
_LONGEST = 10**9
_BEGIN = "--set 'problem.begins=2027-03-01 06:00'"


def datetime_of(minutes: float) -> dt.datetime:
    return _EPOCH + dt.timedelta(seconds=round(60 * minutes))


def weekday_of(day: int) -> int:
    """Return the place in its week of a day since 1970, with 0 for Monday."""
    return (day + _EPOCH.weekday()) % 7


def unit_in(heading: str) -> str:
    """Return the unit of time that a heading states, or a blank. "Min wait" states none."""
    words = ["days" if word in ("d", "day") else word for word in heading_words(heading)]
    if re.match(r"min\W*(wait|lag)", heading, re.IGNORECASE):
        words = words[1:]
    return next((word for word in words if word in _MINUTES_IN), "")


class Clock:
    """Reads durations and moments. A moment with a date counts its minutes from 1970.

    Parameters
    ----------
    heading
        That of the routing's durations. Its unit is also that of the columns that state none.
    begin
        The parameter of that name.
    """

    def __init__(self, heading: str, begin: str | None) -> None:
        self._heading = heading
        self._unit = unit_in(heading)
        self._has_units = bool(self._unit)
        self._noted: list[Array] = [np.zeros(1)]
        self._clear_date: list[tuple[int, str]] = []
        self._dated: Columns | None = None
        self._undated: tuple[Columns, str] | None = None
        self._origin = 0.0
        self._ticks_per_minute = 1.0
        self.begin: float | None = None
        self.begin = None if begin is None else self.setting("begins", begin)

    @property
    def has_dates(self) -> bool:
        return self._dated is not None

    def setting(self, name: str, text: str) -> float:
        """Read a parameter that is a date, perhaps with a time."""
        column = as_column(Table(setting(name), [], ",", "point"), name, [(0, text.strip())])
        if not _DATE.match(in_figures(text.strip())):
            wanted = "a date and a time such as 2027-03-01 06:00"
            raise InputError(f"expected {wanted}, got {quote(text)}", setting(name))
        return float(self.moments(column, name)[0])

    def note(self, minutes: Array | Sequence[float]) -> None:
        """Have the ticks hold some times exactly."""
        self._noted.append(np.asarray(minutes, float))

    def minutes_in(self, unit: str, what: str, table: Table) -> float:
        """Return the minutes in a unit, which if blank is that of the routing's durations."""
        self._has_units |= bool(unit)
        if not unit and self._unit not in ("", "min"):
            same = f"in {_UNIT_NAMES[self._unit]}, like {quote(self._heading)}"
            warn(f"{what} states no unit, so it is read {same}", table.path)
        return _MINUTES_IN[unit or self._unit or "min"]

    def durations(self, columns: Columns, meaning: str, *, is_exact: bool = True) -> Array:
        """Read a column of durations, with NaN for a blank. Exact ones become whole ticks."""
        minutes = np.full(len(columns.rows), math.nan)
        if meaning not in columns:
            return minutes
        heading = columns.heading(meaning)
        cells = columns.cells(meaning)
        is_plain = {cell: is_number(cell) for cell in set(cells)}
        is_bare = np.array([is_plain[cell] for cell in cells], bool)
        if is_bare.any():
            unit = self.minutes_in(unit_in(heading), quote(heading), columns.table)
            minutes[is_bare] = columns.where(is_bare).optional(meaning, math.nan) * unit
        in_days = {x: f"{found[1]} h" for x in is_plain if (found := _IN_DAYS.fullmatch(x))}
        worded = np.flatnonzero(~is_bare & np.array(list(map(bool, cells)), bool)).tolist()
        if worded:
            texts = [(columns.rows[x].line, in_days.get(cells[x], cells[x])) for x in worded]
            read = read_durations(as_column(columns.table, heading, texts), heading, math.nan)
            minutes[worded] = read * [24 if cells[x] in in_days else 1 for x in worded]
            self._has_units |= not np.isnan(read).all()
        if in_days or unit_in(heading) == "days":
            warn(f"a day under {quote(heading)} has 24 hours", columns.table.path, calm=True)
        columns.require(~(minutes > _LONGEST), meaning, "a shorter time")
        self.note(minutes if is_exact else [])
        return minutes

    def learn_order(self, columns: Columns, *meanings: str) -> None:
        """Look for a date such as 25/03/2027, which tells day from month in all other columns."""
        cells = (cell for meaning in meanings for cell in dict.fromkeys(columns.peek(meaning)))
        for found in filter(None, (_DATE.match(x) for x in cells if "/" in x or "-" in x[:3])):
            if not self._clear_date and 12 < max(int(found[1]), int(found[2])) <= 31:
                self._clear_date = [(0, found[0])]

    def moments(self, columns: Columns, meaning: str, *, is_end: bool = False) -> Array:
        """Read dates or plain times, with NaN for a blank. An end's date alone means 24:00."""
        if meaning not in columns:
            return np.full(len(columns.rows), math.nan)
        self.learn_order(columns, meaning)
        heading = columns.heading(meaning)
        cells = columns.cells(meaning)
        lines: dict[str, int] = {}
        for row, cell in zip(columns.rows, cells, strict=True):
            lines.setdefault(cell, row.line)
        texts = {cell: in_figures(cell) for cell in lines if not is_missing(cell)}
        dated = [cell for cell, text in texts.items() if _DATE.match(text)]
        known = dict.fromkeys(lines, math.nan)
        if dated:
            given = [(lines[cell], texts[cell]) for cell in dated]
            column = as_column(columns.table, heading, given + self._clear_date)
            near = None if self._clear_date else self.begin
            read = read_moments(column, heading, near=near)[0][: len(dated)]
            column.require((read > _YEAR_1990) & (read < _YEAR_2200), heading, "a date")
            read += [DAY * (is_end and bool(_DATE.fullmatch(texts[cell]))) for cell in dated]
            known |= zip(dated, read.tolist(), strict=True)
            self._dated = self._dated or column
        if plain := [cell for cell in texts if math.isnan(known[cell])]:
            column = as_column(columns.table, heading, [(lines[x], x) for x in plain])
            known |= zip(plain, self._plain_moments(column, heading).tolist(), strict=True)
        self.note(list(known.values()))
        return np.array([known[cell] for cell in cells], float)

    def _plain_moments(self, column: Columns, heading: str) -> Array:
        """Read numbers, which count from the plan's beginning."""
        cells = column.peek(heading)
        is_bare = np.array(list(map(is_number, cells)), bool)
        column.require(is_bare, heading, "a date such as 2027-03-01 14:00, or a number,")
        numbers = column.optional(heading, math.nan)
        if ((numbers > 44_000) & (numbers < 50_000)).all():
            advice = "if they are a spreadsheet's dates, format them as dates"
            warn(
                f"the numbers under {quote(heading)} are read as times; {advice}", column.table.path
            )
        unit = unit_in(heading)
        self._has_units |= bool(unit)
        minutes: Array = numbers * _MINUTES_IN[unit or self._unit or "min"]
        column.require(minutes <= _LONGEST, heading, "an earlier time")
        if self.begin is None:
            self._undated = self._undated or (column, heading)
        return minutes + (self.begin or 0)

    def require_dates(self, columns: Columns) -> None:
        """Refuse a table with hours or days, if nothing says on which day the plan begins."""
        if not self.has_dates:
            message = f"these hours need the date on which the plan begins, as in {_BEGIN}"
            raise InputError(message, columns.table.path, columns.header.line)

    def settle(self, origin: float, table: Table) -> Timebase:
        """Choose the coarsest tick that holds all times, given the moment of tick 0."""
        if self._dated and self._undated:
            column, heading = self._undated
            hint = f"; numbers can stand beside dates only if they count from a {_BEGIN}"
            column.require(np.zeros(1, bool), heading, "a date", hint)
        unit = "min" if self._dated else self._unit or "min" * self._has_units
        size = _MINUTES_IN[unit or "min"]
        finest = round(60 * size) if unit in ("min", "h", "days") else 1000
        minutes = np.concatenate([*self._noted, [origin]])
        exact = minutes[np.isfinite(minutes)] * (finest / size)
        grains = np.round(exact).astype(np.int64)
        if (np.abs(exact - grains) > 1e-3).any():
            grain = "a thousandth" if finest == 1000 else "a second"
            warn(f"times are rounded to {grain}", table.path, calm=True)
        ticks = finest // math.gcd(finest, int(np.gcd.reduce(grains)))
        self._origin = origin
        self._ticks_per_minute = ticks / size
        if self._dated:
            return ClockTime(origin=datetime_of(origin), ticks=ticks)
        return Timebase(unit=unit, ticks=ticks)

    def span(self, minutes: float) -> int:
        """Return a duration in ticks. What takes any time takes at least one."""
        return round(minutes * self._ticks_per_minute) or int(minutes > 0)

    def spans(self, minutes: Array) -> Array:
        return np.round(minutes * self._ticks_per_minute).astype(np.int64)

    def tick(self, moment: float) -> int:
        return round((moment - self._origin) * self._ticks_per_minute)
