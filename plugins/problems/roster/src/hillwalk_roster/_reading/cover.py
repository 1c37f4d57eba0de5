"""The cover that is needed, from its table in any of three forms, or from a list of posts."""

from __future__ import annotations

import collections
import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError
from hillwalk_roster._instance import HARD, SHIFTS_RUN, UNLIMITED, Demand, Instance
from hillwalk_roster._reading.days import DayReader, Days, dates_in, lines_and_cells, read_days
from hillwalk_roster._reading.fields import (
    ShiftNames,
    error_at,
    note_outside,
    read_shift_lists,
    read_skills,
    read_weights,
)
from hillwalk_roster._reading.layouts import COVER, COVER_BY_DAY, COVER_BY_SHIFT
from hillwalk_roster._reading.unread import doubt_skills
from hillwalk_roster._rules.clauses import grouped
from hillwalk_roster._rules.posts import heads_needed
from hillwalk_tables import Columns, Table, find_columns, grid_columns, no_header, weekdays_in

_SURPLUS = 1.0
_MOST_HEADS = 100_000


class Entry(NamedTuple):
    """A row or a cell of the table. A limit or a weight that it does not give is NaN."""

    line: int
    days: Days
    shifts: tuple[int, ...]
    skill: str
    least: float
    most: float = math.nan
    under: float = math.nan
    over: float = math.nan
    is_need: bool = True


class CoverTable:
    """The table of cover, whose dates are needed before the rest of it can be read."""

    def __init__(self, table: Table) -> None:
        forms = (COVER, COVER_BY_DAY, COVER_BY_SHIFT)
        found = ((form, find_columns(table, form)) for form in forms)
        form, columns = next((each for each in found if each[1]), (COVER, None))
        if columns is None:
            wanted = 'a table with the columns "shift" and "need", or with a column for each shift'
            raise no_header(table, wanted, *forms)
        if form is COVER_BY_DAY and "day" in (find_columns(table, COVER_BY_SHIFT) or ()):
            raise no_header(table, 'a column "need", "least" or "most"', COVER)
        self._form = form
        self._columns = columns

    def _day_cells(self) -> list[tuple[int, str]]:
        columns = self._columns
        if self._form is COVER_BY_DAY:
            return [(columns.header.line, columns.header.cell(x)) for x in columns.others()]
        return lines_and_cells(columns, "day")

    def dates(self) -> list[datetime.date]:
        return dates_in(self._columns.table, "day", self._day_cells())

    def repeats(self) -> bool:
        """Say whether some of the cover goes by weekday, or is for every day."""
        is_grid = self._form is COVER_BY_DAY
        cells = (cell for _, cell in self._day_cells() if cell or not is_grid)
        return any(weekdays_in(cell) is not None for cell in cells)

    def entries(self, instance: Instance) -> list[Entry]:
        """Read the rows. Of those on one shift and skill, a day keeps the most precise."""
        entries = list(self._rows(instance) if self._form is COVER else self._cells(instance))
        period = range(instance.calendar.days)
        outside = [x.line for x in entries if not any(day in period for day in x.days.days)]
        note_outside(self._columns, outside)
        single = [
            entry._replace(days=Days([day], entry.days.precision), shifts=(shift,))
            for entry in entries
            for day in entry.days.days
            if day in period
            for shift in entry.shifts
        ]
        return [
            entry
            for alike in grouped(single, lambda x: (x.days.days[0], x.shifts, x.skill)).values()
            for entry in alike
            if entry.days.precision == max(each.days.precision for each in alike)
        ]

    def _rows(self, instance: Instance) -> Iterator[Entry]:
        columns = self._columns
        days = read_days(columns, "day", instance.calendar)
        shifts = read_shift_lists(columns, "shift", instance.shifts)
        columns.require(np.array([bool(each) for each in shifts]), "shift", "a shift")
        skills = read_skills(columns, [*instance.staff.skills])
        doubt_skills(columns, [*instance.staff.skills])
        need, least, most = (_heads(columns, name) for name in ("need", "least", "most"))
        weight = read_weights(columns, "weight")
        under, over = (read_weights(columns, x) for x in ("under weight", "over weight"))
        under = np.where(np.isnan(under), weight, under)
        over = np.where(np.isnan(over) & ~np.isnan(most), weight, over)
        for row, line in enumerate(each.line for each in columns.rows):
            if np.isnan([need[row], least[row], most[row]]).all():
                raise error_at(columns, row, "expected a need, a least or a most, got none")
            if (lowest := np.fmax(need[row], least[row])) > most[row]:
                message = f"expected a least up to the most of {most[row]:g}, got {lowest:g}"
                raise error_at(columns, row, message)
            is_need = not math.isnan(need[row])
            entry = Entry(line, days[row], shifts[row], skills[row], lowest, most[row])
            if is_need and not math.isnan(least[row]):  # the least is hard, and the need is a wish
                yield entry._replace(least=least[row], most=math.nan, under=HARD, is_need=False)
                under[row] = _SURPLUS if math.isnan(under[row]) else under[row]
            yield entry._replace(under=under[row], over=over[row], is_need=is_need)

    def _cells(self, instance: Instance) -> Iterator[Entry]:
        columns = self._columns
        skills = read_skills(columns, [*instance.staff.skills])
        names = ShiftNames(instance.shifts, columns.table)
        reader = DayReader(instance.calendar, columns.table, "day", self._day_cells())
        own = columns.cells("day" if self._form is COVER_BY_SHIFT else "shift")
        indices = grid_columns(columns)
        if not indices:
            message = f"expected a column of numbers for each {self._form.others}, got none"
            raise InputError(message, columns.table.path, columns.header.line)
        for index in indices:
            heading = (columns.header.cell(index), columns.header.line)
            needs = _heads(columns.only(index, "need"), "need")
            for row, cell, skill, need in zip(columns.rows, own, skills, needs, strict=True):
                pair = ((cell, row.line), heading)
                day, shift = pair if self._form is COVER_BY_SHIFT else pair[::-1]
                if not math.isnan(need):
                    yield Entry(row.line, reader.days(*day), names.listed(*shift), skill, need)


def _heads(columns: Columns, meaning: str, blank: float = math.nan) -> Array:
    heads = columns.optional(meaning, blank)
    is_wrong = (np.floor(heads) < heads) | (heads > _MOST_HEADS)
    columns.require(~is_wrong, meaning, f"a whole number of people up to {_MOST_HEADS:,}")
    return heads


def post_entries(columns: Columns, instance: Instance) -> list[Entry]:
    """Count the posts of each day, shift and skill. The shift has exactly as many people."""
    cells = lines_and_cells(columns, "date")
    reader = DayReader(instance.calendar, columns.table, "date", cells)
    options = columns.find("shift", instance.shifts.labels, "a shift").tolist()
    skills = read_skills(columns, [*instance.staff.skills])
    counts = _heads(columns, "count", 1)
    posts: collections.Counter[tuple[int, int, str]] = collections.Counter()
    outside = []
    for (line, cell), option, skill, count in zip(cells, options, skills, counts, strict=True):
        if 0 <= (day := reader.day(cell, line)) < instance.calendar.days:
            posts.update({(day, option, each): count for each in dict.fromkeys(("", skill))})
        else:
            outside.append(line)
    note_outside(columns, outside)
    return [
        Entry(0, Days([day], 0), (shift,), skill, count, math.nan if skill else count)
        for (day, shift, skill), count in posts.items()
    ]


def add_cover(
    instance: Instance, entries: Sequence[Entry], weights: Mapping[tuple[str, int], float]
) -> None:
    """Turn entries into demands, and bar each shift from the days that have no use for it.

    ``weights`` has what the rules table gives for the blank weights of each side and shift.
    """
    is_run = np.zeros((instance.calendar.days, len(instance.shifts)), bool)
    is_run[:, 0] = True
    for (day, shift), alike in grouped(entries, lambda x: (x.days.days[0], x.shifts[0])).items():
        under, over = (weights.get((side, shift), HARD) for side in ("least", "most"))
        demands = [
            Demand(
                day,
                shift,
                each.skill,
                0 if math.isnan(each.least) else int(each.least),
                UNLIMITED if math.isnan(each.most) else int(each.most),
                under if math.isnan(each.under) else float(each.under),
                over if math.isnan(each.over) else float(each.over),
            )
            for each in alike
        ]
        need = heads_needed(demands)
        is_run[day, shift] = need > 0 or not all(each.is_need for each in alike)
        needs = [each for each in alike if each.is_need]
        is_open_ended = all(x.skill or x.most > need for x in demands)
        if needs and is_open_ended and is_run[day, shift]:
            stated = [float(x.over) for x in needs if math.isnan(x.most) and not math.isnan(x.over)]
            surplus = max(stated, default=weights.get(("surplus", shift), _SURPLUS))
            demands.append(Demand(day, shift, "", 0, need, over=surplus))
        instance.demands += demands
    if not is_run.all():
        instance.barred_by(SHIFTS_RUN)[:] = ~is_run
