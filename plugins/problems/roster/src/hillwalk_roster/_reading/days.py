"""Days as planners write them: dates, ranges of dates, and weekdays."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hillwalk import InputError, quote
from hillwalk_roster._calendar import MINUTES_A_DAY, MOST_DAYS, Calendar
from hillwalk_roster._reading.fields import split
from hillwalk_tables import Columns, Table, as_column, folded, in_figures, read_moments, weekdays_in

_EPOCH = datetime.date(1970, 1, 1)
_RANGE = re.compile(r"\s*\.\.\s*|\s+(?:to|-|\u2013)\s+")
# A plan's headings have no year, so those of an earlier period are looked for this far back.
_DAYS_BACK = 400


class Days(NamedTuple):
    """The days that a cell names, which can be outside the period.

    Attributes
    ----------
    precision
        It falls from a date to a range, then to one weekday, and with each further weekday.
    """

    days: Sequence[int]
    precision: int


def setting_as_table(name: str) -> Table:
    """Stand in for a table, so that an error in a parameter names it in place of a file."""
    return Table(Path(f"problem.{name}"), [], ",", "point")


def _dates(
    table: Table, heading: str, cells: Sequence[tuple[int, str]]
) -> dict[str, datetime.date]:
    """Give the date of each text that is one. All are read together, to tell day from month."""
    bare = [(line, in_figures(text)) for line, text in cells]
    moments = read_moments(as_column(table, heading, bare), heading)[0].tolist()
    return {
        text: _EPOCH + datetime.timedelta(days=moment // MINUTES_A_DAY)
        for (_, text), moment in zip(cells, moments, strict=True)
        if not math.isnan(moment) and moment > MOST_DAYS * MINUTES_A_DAY
    }


def dates_in(table: Table, heading: str, cells: Sequence[tuple[int, str]]) -> list[datetime.date]:
    """List the dates in some cells, with both ends of each range."""
    return [*_dates(table, heading, _ends(cells)).values()]


def _ends(cells: Sequence[tuple[int, str]]) -> list[tuple[int, str]]:
    return [(line, end) for line, cell in cells for x in _items(cell) for end in _RANGE.split(x)]


def _items(cell: str) -> list[str]:
    """Split a list of days. A date can have commas of its own, as in "March 8, 2027"."""
    is_one_date = "," in cell and re.fullmatch(r"[-./\d]+", in_figures(cell))
    return [cell] if is_one_date else split(cell)


def lines_and_cells(columns: Columns, meaning: str) -> list[tuple[int, str]]:
    return [(row.line, x) for row, x in zip(columns.rows, columns.cells(meaning), strict=True)]


def calendar_between(dates: Sequence[datetime.date], source: Path) -> Calendar:
    days = (max(dates) - min(dates)).days + 1
    if days > MOST_DAYS:
        message = (
            f"expected a period of at most {MOST_DAYS:,} days, got {min(dates)} to {max(dates)}"
        )
        raise InputError(message, source)
    return Calendar(days, min(dates))


class DayReader:
    """Reads the days in some cells of one table, which are given with their lines."""

    def __init__(
        self, calendar: Calendar, table: Table, heading: str, cells: Sequence[tuple[int, str]]
    ) -> None:
        self._calendar = calendar
        self._path = table.path
        near = range(-_DAYS_BACK, calendar.days + _DAYS_BACK)
        self._known = {folded(calendar.label(day)): day for day in near}
        if calendar.first:
            dates = _dates(table, heading, _ends(cells))
            self._known |= {folded(x): (date - calendar.first).days for x, date in dates.items()}
        else:
            self._known |= {str(day): day for day in near}

    def find_day(self, text: str) -> int | None:
        return self._known.get(folded(text))

    def day(self, text: str, line: int) -> int:
        day = self.find_day(text)
        if day is None:
            raise InputError(f"expected {self._example()}, got {quote(text)}", self._path, line)
        return day

    def find(self, text: str) -> Days | None:
        """Give the days of a cell, or None if it names none."""
        if (weekdays := weekdays_in(text)) is not None:
            calendar = self._calendar
            days = [day for day in range(calendar.days) if calendar.weekday(day) in weekdays]
            return Days(days, -len(weekdays))
        days = []
        is_range = False
        for item in _items(text):
            ends = [self.find_day(end) for end in _RANGE.split(item)]
            first = ends[0]
            last = ends[-1]
            if first is None or last is None or first > last or len(ends) > 2:
                return None
            days += range(first, last + 1)
            is_range |= first < last
        return Days(sorted(set(days)), 0 if is_range else 1)

    def days(self, text: str, line: int) -> Days:
        if days := self.find(text):
            return days
        wanted = f"{self._example()}, a range FIRST..LAST, or weekdays such as Mon-Fri"
        raise InputError(f"expected {wanted}, got {quote(text)}", self._path, line)

    def _example(self) -> str:
        first = self._calendar.first
        return f"a date such as {first}" if first else "a day's number from 0"


def read_days(columns: Columns, meaning: str, calendar: Calendar) -> list[Days]:
    cells = lines_and_cells(columns, meaning)
    reader = DayReader(calendar, columns.table, meaning, cells)
    return [reader.days(cell, line) for line, cell in cells]
