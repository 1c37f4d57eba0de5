"""Tables of shifts by person and day: a plan, an earlier plan, the previous period, and pins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, InputError, note_unread, quote, suggest, warn
from hillwalk_roster._instance import OFF, PINS, SICKNESS, UNKNOWN, Instance
from hillwalk_roster._reading import layouts
from hillwalk_roster._reading.days import DayReader, lines_and_cells
from hillwalk_roster._reading.fields import OFF_WORDS, ShiftNames, read_people
from hillwalk_roster._reading.requests import restrict
from hillwalk_tables import Columns, Layout, Table, find_columns, folded, require_columns


class _Cell(NamedTuple):
    """What a table has for a person on a day. A blank has the option `UNKNOWN`."""

    person: int
    day: int
    option: int
    line: int
    is_sick: bool


class _Cells(NamedTuple):
    """A table's cells. A list, unlike a grid, says nothing of the days off."""

    cells: list[_Cell]
    is_list: bool


def _read(table: Table, forms: Sequence[Layout], instance: Instance, lenient: bool) -> _Cells:
    """Read either form. If ``lenient``, people who are not on the staff are passed over."""
    listed = find_columns(table, forms[1], may_be_empty=True)
    columns = listed or require_columns(table, forms[0], may_be_empty=True)
    if lenient:
        columns = _without_strangers(columns, instance)
    names = ShiftNames(instance.shifts, table)
    options: dict[str, int] = {"": UNKNOWN}
    cells: dict[tuple[int, int], _Cell] = {}
    for person, day, text, line in (_listed if listed else _gridded)(columns, instance):
        if text not in options:
            found = names.find(text) or ((OFF,) if folded(text) in OFF_WORDS else None)
            found = found or names.find_word(text)
            if not found:
                raise names.unknown(text, line)
            options[text] = found[0]
        is_sick = options[text] == OFF and folded(text) == "sick"
        cell = _Cell(person, day, options[text], line, is_sick)
        if (first := cells.setdefault((person, day), cell)) is not cell:
            who = f"{instance.staff.names[person]} {instance.calendar.span(day, day)}"
            raise InputError(f"{who} appears again, after line {first.line}", table.path, line)
    return _Cells([*cells.values()], bool(listed))


def _without_strangers(columns: Columns, instance: Instance) -> Columns:
    known = {folded(name).lstrip("0") for name in instance.staff.names}
    names = columns.text("person")
    is_known = np.array([folded(name).lstrip("0") in known for name in names], bool)
    for name in dict.fromkeys(np.array(names, object)[~is_known]):
        why = "the staff has nobody of this name"
        line = columns.rows[names.index(name)].line
        note_unread(quote(name), columns.table.path, line, why=why)
    for index in columns.others() if "day" not in columns else ():
        columns.where(~is_known).only(index, "day").cells("day")
    columns.cells("day")
    columns.cells("shift")
    return columns.where(is_known)


def _listed(columns: Columns, instance: Instance) -> Iterator[tuple[int, int, str, int]]:
    days = lines_and_cells(columns, "day")
    reader = DayReader(instance.calendar, columns.table, "day", days)
    rows = zip(read_people(columns, instance), days, columns.cells("shift"), strict=True)
    for person, (line, text), shift in rows:
        if not text:
            reader.day(text, line)
        yield from ((person, day, shift, line) for day in reader.days(text, line).days)


def _gridded(columns: Columns, instance: Instance) -> Iterator[tuple[int, int, str, int]]:
    header = columns.header
    headings = [(header.line, header.cell(index)) for index in columns.others()]
    reader = DayReader(instance.calendar, columns.table, "day", headings)
    days = {
        x: day for x in columns.others() if (day := reader.find_day(header.cell(x))) is not None
    }
    if not days:
        example = quote(str(instance.calendar.cell(0)))
        wanted = f'a column for each day, headed as in {example}, or the columns "day" and "shift"'
        raise InputError(f"expected {wanted}", columns.table.path, header.line)
    people = read_people(columns, instance)
    for index, day in days.items():
        texts = columns.only(index, "shift").cells("shift")
        for person, text, row in zip(people, texts, columns.rows, strict=True):
            yield person, day, text, row.line


def _as_array(read: _Cells, instance: Instance, days: range) -> Array:
    """Give the options on some days. What a grid has no row or no column for is `UNKNOWN`."""
    array = np.full((len(instance.staff), len(days)), OFF if read.is_list else UNKNOWN)
    for cell in (cell for cell in read.cells if cell.day in days):
        array[cell.person, cell.day - days.start] = max(cell.option, OFF)
    return array


def read_plan(table: Table, instance: Instance) -> Array:
    """Read a whole roster of the period."""
    calendar = instance.calendar
    read = _read(table, layouts.PLAN, instance, lenient=False)
    period = range(calendar.days)
    for cell in (x for x in read.cells if x.day not in period and x.option > OFF):
        message = f"{calendar.label(cell.day)} is outside the period"
        raise InputError(message, table.path, cell.line)
    roster = _as_array(read, instance, period)
    for day in np.flatnonzero((roster == UNKNOWN).all(axis=0)).tolist():
        raise InputError(f"expected a column for {calendar.label(day)}", table.path)
    for person in np.flatnonzero((roster == UNKNOWN).any(axis=1)).tolist():
        raise InputError(f"expected a row for {quote(instance.staff.names[person])}", table.path)
    return roster


def read_earlier(table: Table, instance: Instance) -> Array:
    """Read an earlier roster. Somebody who has joined since had no shifts in it.

    Whoever it shows as sick stays so, or a second revision would call them back to work.
    """
    read = _read(table, layouts.EARLIER, instance, lenient=True)
    period = range(instance.calendar.days)
    if not any(cell.day in period for cell in read.cells):
        raise InputError(
            "expected a roster of this period, but it has none of its days", table.path
        )
    for cell in read.cells:
        if cell.is_sick and cell.day in period:
            instance.add_absence(SICKNESS, cell.person, cell.day)
    roster = _as_array(read, instance, period)
    return np.where((roster != UNKNOWN).any(axis=0), np.maximum(roster, OFF), UNKNOWN)


def read_previous(table: Table, instance: Instance) -> Array:
    """Read the days before the period, as far back as they go without a gap."""
    read = _read(table, layouts.PREVIOUS, instance, lenient=True)
    days = {cell.day for cell in read.cells}
    if max(days, default=-1) >= 0:
        warn("only the days before the period are read; pin any others", table.path)
    first = min(0, *days) if days and read.is_list else 0
    while first - 1 in days:
        first -= 1
    if days and first == 0:
        eve = instance.calendar.cell(-1)
        raise InputError(f"expected the days up to {eve}, the last before the period", table.path)
    return _as_array(read, instance, range(first, 0))


def read_pins(table: Table, instance: Instance) -> None:
    calendar = instance.calendar
    for person, day, option, line, _ in _read(table, layouts.PINS, instance, lenient=False).cells:
        if option == UNKNOWN:
            continue
        if not 0 <= day < calendar.days:
            raise InputError(f"{calendar.label(day)} is outside the period", table.path, line)
        restrict(instance, PINS, (person, day), instance.shifts.mask([option]), table.path, line)


def parse_roster(solution: Any, instance: Instance) -> Array:
    """Turn a list for each person, with a shift or None for each day, into options."""
    people, days = instance.shape
    labels = instance.shifts.labels
    if not isinstance(solution, list | tuple) or len(solution) != people:
        got = f"{len(solution):,}" if isinstance(solution, list | tuple) else quote(solution)
        raise InputError(f"expected a list for each of {people:,} people, got {got}")
    option_of = {label: option for option, label in enumerate(labels)}
    roster = np.zeros(instance.shape, np.int64)
    for person, (name, row) in enumerate(zip(instance.staff.names, solution, strict=True)):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != days:
            raise InputError(f"expected a shift or null for each of the {days:,} days of {name}")
        for day, shift in ((day, str(x)) for day, x in enumerate(row) if x is not None):
            if shift not in option_of:
                where = f"{name} {instance.calendar.span(day, day)}"
                advice = suggest(shift, labels[1:])
                raise InputError(f"there is no shift {quote(shift)}, as for {where}; {advice}")
            roster[person, day] = option_of[shift]
    return roster
