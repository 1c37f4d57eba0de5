"""The dates in all of a project's tables. They are read together, to tell day from month."""

from __future__ import annotations

import contextlib
import datetime as dt
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from hillwalk import InputError, quote, warn
from hillwalk_project._tables.cells import amount_in, is_blank
from hillwalk_project._tables.sources import Sources
from hillwalk_tables import Table, as_column, in_figures, read_moments, weekdays_in

_DATE_COLUMNS = (
    *("start", "finish", "earliest start", "due", "deadline", "pinned start", "constraint date"),
    *("actual start", "actual finish", "from", "to"),
)
_LABELS = ("projectstart", "projectstartdate", "startdate", "start", "begins")
_EPOCH = dt.datetime(1970, 1, 1)
_IN_EITHER_ORDER = re.compile(r"(?:([A-Za-z]{3,9})[.,]? )?(\d\d?)[-/](\d\d?)[-/](\d\d|\d{4})\b")
_DAY = 24 * 60


class _Text(NamedTuple):
    table: Table
    heading: str
    line: int
    text: str


class Dates:
    """Every text that is a date, and the day on which the project begins.

    Attributes
    ----------
    known
        The date of each text, with its time unless that is midnight.
    begins
        The first day of the project, or None if it has no dates.
    first
        That day, or an earlier one on which a task has started.
    """

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._tasks = sources.tables["tasks"]
        stated = self._stated_beginning()
        self.known = _read([*self._texts(), *filter(None, [stated])])
        self.begins: dt.date | None = None
        if stated:
            if stated.text not in self.known:
                message = f"expected a date such as 2027-03-01, got {quote(stated.text)}"
                raise InputError(message, stated.table.path, stated.line)
            self.begins = day_of(self.known[stated.text])
        elif self.known:
            self.begins = self._assumed_beginning()
        past = self._days("actual start") + (
            self._days("start") if "complete" in self._tasks else []
        )
        self.first = self.begins and min([self.begins, *past])

    def _stated_beginning(self) -> _Text | None:
        if self._sources.begins is not None:
            table = Table(Path("problem.begins"), [], ",", None)
            return _Text(table, "begins", 0, str(self._sources.begins))
        for row in filter(None, map(self._tasks.above, _LABELS)):
            cells = [*filter(None, row.cells[1:]), ""]
            return _Text(self._tasks.table, row.cell(0), row.line, cells[0])
        return None

    def _texts(self) -> Iterator[_Text]:
        for columns in self._sources.tables.values():
            for meaning in (each for each in _DATE_COLUMNS if each in columns):
                for row, cell in zip(columns.rows, columns.peek(meaning), strict=True):
                    if not is_blank(cell) and amount_in(cell) is None:
                        yield _Text(columns.table, columns.heading(meaning), row.line, cell)

    def _days(self, meaning: str) -> list[dt.date]:
        return [day_of(self.known[x]) for x in self._tasks.peek(meaning) if x in self.known]

    def _assumed_beginning(self) -> dt.date:
        advice = "give the first day with --set problem.begins=2027-03-01"
        planned = self._days("start") + self._days("actual start")
        if days := planned + self._days("earliest start") + self._days("pinned start"):
            message = f"the project begins on {min(days)}, its earliest start; if not, {advice}"
            warn(message, self._tasks.table.path, calm=bool(planned))
            return min(days)
        first = next(text for text in self._texts() if text.text in self.known)
        message = f"{quote(first.text)} is a date, but the project's start is not known; {advice}"
        raise InputError(message, first.table.path, first.line)


def day_of(moment: dt.date) -> dt.date:
    return moment.date() if isinstance(moment, dt.datetime) else moment


def _read(texts: list[_Text]) -> dict[str, dt.date]:
    figures = {each.text: in_figures(each.text) for each in texts}
    orders = _orders_shown(figures)
    context = [(0, text) for text in orders if len(orders) == 1]
    known: dict[str, dt.date] = {}
    tables = {(each.table.path, each.heading): each.table for each in texts}
    for (path, heading), table in tables.items():
        own = [each for each in texts if (each.table.path, each.heading) == (path, heading)]
        cells = [(each.line, figures[each.text]) for each in own]
        minutes = read_moments(as_column(table, heading, cells + context), heading)[0].tolist()
        for each, count in zip(own, minutes, strict=False):
            if not math.isnan(count) and 10 * 365 * _DAY < count < 200 * 365 * _DAY:
                moment = _EPOCH + dt.timedelta(minutes=count)
                known[each.text] = moment if count % _DAY else moment.date()
    return known


def _orders_shown(texts: Iterable[str]) -> set[str]:
    """Return a date that reads one way for each order of day and month that some text shows.

    A text shows it by a day above 12, or by its weekday, as Mon 3/1/27 does.
    """
    shown: set[str] = set()
    for found in filter(None, map(_IN_EITHER_ORDER.match, texts)):
        first, second, year = map(int, found.group(2, 3, 4))
        fitting = []
        for sample, day, month in (("13/1/2000", first, second), ("1/13/2000", second, first)):
            with contextlib.suppress(ValueError):
                weekday = dt.date(year + 2000 * (year < 100), month, day).weekday()
                fitting += [sample] * (weekday in (weekdays_in(found[1] or "") or ()))
        shown.update(fitting if len(fitting) == 1 else ())
    return shown
