"""Reads a whole instance: a workbook or a folder of tables, or a benchmark's file."""

from __future__ import annotations

import contextlib
import datetime
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hillwalk import Array, InputError, parse_json, quote, read_text, warn
from hillwalk_roster._calendar import Calendar
from hillwalk_roster._instance import SICKNESS, Instance, Kind
from hillwalk_roster._reading import grids, layouts
from hillwalk_roster._reading.benchmark import is_benchmark, read_benchmark
from hillwalk_roster._reading.cover import CoverTable, Entry, add_cover, post_entries
from hillwalk_roster._reading.days import (
    DayReader,
    calendar_between,
    dates_in,
    lines_and_cells,
    setting_as_table,
)
from hillwalk_roster._reading.fields import read_people
from hillwalk_roster._reading.precedence import limits_in_force
from hillwalk_roster._reading.requests import read_leave, read_wishes
from hillwalk_roster._reading.rule_rows import RuleReader
from hillwalk_roster._reading.settings import Settings
from hillwalk_roster._reading.shifts import read_shifts
from hillwalk_roster._reading.staff import read_shifts_allowed, read_staff
from hillwalk_roster._reading.unread import doubt_others
from hillwalk_tables import Columns, Layout, Table, as_column, peek_text, require_columns, table_of


class Sources:
    """Finds each table in the instance, or in the file that a parameter of its name gives."""

    def __init__(self, settings: Settings, path: Path) -> None:
        self._settings = settings
        self._path = path
        self._is_benchmark = is_benchmark(peek_text(path))
        self._staff: Columns | None = None
        self._cover: list[Entry] = []

    def read(self) -> Instance:
        instance = self._read_benchmark() if self._is_benchmark else self._read_basics()
        rules = RuleReader(instance, self._staff)
        if columns := self._columns(layouts.RULE_ROWS):
            rules.read_rules(columns)
        if (columns := self._columns(layouts.CONTRACTS)) and columns.rows:
            rules.read_contracts(columns)
        rules.read_staff_limits()
        if not self._is_benchmark:
            add_cover(instance, self._cover, rules.cover_weights)
        elif rules.cover_weights:
            raise InputError('the rule "cover" has no use, since this file has weights', self._path)
        # Absences come before wishes and pins, which are checked against them.
        if columns := self._columns(layouts.LEAVE):
            read_leave(columns, instance)
        self._read_sick(instance)
        instance.earlier = self._read_earlier(instance)  # which tells of sickness too
        if columns := self._columns(layouts.WISHES):
            read_wishes(columns, instance, rules.wish_factors)
        if table := self._table(layouts.PINS[0]):
            grids.read_pins(table, instance)
        if table := self._table(layouts.PREVIOUS[0]):
            instance.previous = grids.read_previous(table, instance)
        instance.past = self._read_past(instance)
        instance.limits += limits_in_force(instance, rules.stated)
        if not self._is_benchmark:
            self._tell_if_no_rest(instance)
        return instance

    def _tell_if_no_rest(self, instance: Instance) -> None:
        """Nearly every workplace has such rules, but often not in its planner's files."""
        if not any(x.kind in (Kind.REST, Kind.SUCCESSION, Kind.RUN) for x in instance.limits):
            lack = "no rule gives anybody rest between shifts, or limits their days in a row"
            advice = "add a table rules, as in `hillwalk example roster FOLDER`"
            warn(f"{lack}; {advice}", self._path, calm=True)

    def _table(self, layout: Layout) -> Table | None:
        settings = self._settings
        file = getattr(settings, layout.name, None)
        if file and (plan := self._json(file)) is not None:
            return _table_in(plan, settings.companion(self._path, file))
        if self._is_benchmark:
            path = file and str(settings.companion(self._path, file))
            return settings.other_table(None, layout, path)
        return settings.other_table(self._path, layout, file)

    def _columns(self, layout: Layout) -> Columns | None:
        table = self._table(layout)
        if not table:
            return None
        columns = require_columns(table, layout, may_be_empty=True)
        doubt_others(columns, layout.name)
        return columns

    def _json(self, file: str) -> Any:
        path = self._settings.companion(self._path, file)
        is_json = peek_text(path).lstrip().startswith(("{", "["))
        return parse_json(read_text(path), path) if is_json else None

    def _read_benchmark(self) -> Instance:
        unused = ("shifts", "cover", "period", "sheet")
        self._settings.refuse_unused(*unused, because="a benchmark's file has all that it needs")
        return read_benchmark(self._path)

    def _read_basics(self) -> Instance:
        """Read the staff, the shifts and the cover, from which the period follows."""
        table = self._settings.read_table(self._path)
        otherwise = "a benchmark's SECTION_HORIZON"
        self._staff = require_columns(table, layouts.STAFF, otherwise=otherwise)
        doubt_others(self._staff, layouts.STAFF.name)
        staff = read_staff(self._staff)
        shifts, posts = read_shifts(self._table(layouts.SHIFTS) or self._lacks("shifts"))
        found = self._table(layouts.COVER) or (None if posts else self._lacks("cover"))
        cover = CoverTable(found) if found else None
        dates = cover.dates() if cover else []
        if posts:
            dates += dates_in(posts.table, "date", lines_and_cells(posts, "date"))
        instance = Instance(staff, shifts, self._calendar(dates, bool(cover and cover.repeats())))
        read_shifts_allowed(self._staff, instance)
        self._cover = post_entries(posts, instance) if posts else []
        self._cover += cover.entries(instance) if cover else []
        return instance

    def _lacks(self, name: str) -> Table:
        advice = f"a sheet or a file {name}.csv beside the staff in a workbook or a folder"
        message = f"expected the table {name}, as {advice}, or as --set problem.{name}=FILE"
        raise InputError(message, self._path)

    def _calendar(self, dates: list[datetime.date], repeats: bool) -> Calendar:
        """Give the period that is stated, or else that of the cover's dates.

        Where the cover also goes by weekday, its dates are exceptions, which say nothing of that.
        """
        period = self._settings.period
        if period and not self._settings.companion(self._path, period).is_file():
            table = setting_as_table("period")
            cells = [(0, text.strip()) for text in period.split("..")]
        elif columns := self._columns(layouts.PERIOD):
            table = columns.table
            cells = [x for name in ("first", "last") for x in lines_and_cells(columns, name)]
        else:
            if repeats or not dates:
                advice = (
                    "add a table period with first and last, or --set problem.period=FIRST..LAST"
                )
                raise InputError(f"the cover does not say which days to plan; {advice}", self._path)
            return calendar_between(dates, self._path)
        ends = dates_in(table, "date", cells)
        texts = [text for _, text in cells]
        if len(cells) != 2 or len(ends) != len(set(texts)) or ends[0] > ends[-1]:
            wanted = "a first and a last date, such as 2027-03-01 and 2027-03-28"
            line = cells[0][0] if cells else None
            raise InputError(f"expected {wanted}, got {quote(', '.join(texts))}", table.path, line)
        return calendar_between(ends, table.path)

    def _read_sick(self, instance: Instance) -> None:
        table = setting_as_table("sick")
        for entry in filter(str.strip, re.split("[;\n]", self._settings.sick or "")):
            name, _, when = (part.strip() for part in entry.rpartition(":"))
            if not (name and when):
                raise InputError(f'expected "NAME: FIRST..LAST", got {quote(entry)}', table.path)
            (person,) = read_people(as_column(table, "person", [(0, name)]), instance)
            days = DayReader(instance.calendar, table, "day", [(0, when)]).days(when, 0).days
            if not any(0 <= day < instance.calendar.days for day in days):
                raise InputError(f"{quote(when)} is outside the period", table.path)
            for day in days:
                instance.add_absence(SICKNESS, person, day)

    def _read_earlier(self, instance: Instance) -> Array | None:
        file = self._settings.earlier
        result = self._json(file) if file else None
        if file and result is not None and not (isinstance(result, Mapping) and "plan" in result):
            solution = result.get("solution") if isinstance(result, Mapping) else result
            try:
                return grids.parse_roster(solution, instance)
            except InputError as error:
                raise InputError(error.message, file) from None
        if file and (table := self._table(layouts.EARLIER[0])):
            return grids.read_earlier(table, instance)
        because = "there is no earlier roster; give one as problem.earlier"
        self._settings.refuse_unused("now", "change_cost", because=because)
        return None

    def _read_past(self, instance: Instance) -> int:
        if (text := self._settings.now) is None:
            return 0
        table = setting_as_table("now")
        day = DayReader(instance.calendar, table, "day", [(0, text)]).day(text, 0)
        if not 0 <= day < instance.calendar.days:
            raise InputError(f"{quote(text)} is outside the period", table.path)
        if re.search(r"\d:\d\d", text):
            label = instance.calendar.label(day)
            warn(f"a roster is replanned by whole days, so all of {label} can change", table.path)
        return day


def _table_in(result: Any, path: Path) -> Table:
    """Give the grid of a result's JSON, which unlike its solution has the names and the dates."""
    with contextlib.suppress(KeyError, TypeError, ValueError, StopIteration):
        grid = next(each for each in result["plan"]["tables"] if each["editable"])
        records = [dict(zip(grid["columns"], row, strict=True)) for row in grid["rows"]]
        return table_of(records)._replace(path=path)
    raise InputError("expected a table, or a result with a roster's plan", path)
