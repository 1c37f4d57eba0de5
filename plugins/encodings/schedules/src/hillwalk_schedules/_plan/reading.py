"""Reading a plan's table of tasks, which a planner may have edited, or a solution's records."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from hillwalk import InputError, quote, warn
from hillwalk_schedules._plan.words import Words
from hillwalk_schedules._timebase import Timebase, WorkingDays
from hillwalk_tables import (
    Columns,
    Table,
    folded,
    is_missing,
    listed,
    read_moments,
    refuse_repeats,
    require_columns,
    table_of,
)

_EPOCH = dt.datetime(1970, 1, 1)
_DATED = (366 * 1440, (dt.datetime(9999, 1, 1) - _EPOCH) / dt.timedelta(minutes=1))
_LARGEST = 2**45  # ticks
_FINER = 28_800  # parts of a tick, so that a second of a working day is still one


class Entry(NamedTuple):
    """What a row says of a task.

    Attributes
    ----------
    task, machine
        Their indices. The machine is None if the cell is blank.
    mode
        The word for the mode, which may be blank.
    start
        A time as `Timebase.tick_of` takes it, or None if the task is not done.
    line
        The row's line.
    """

    task: int
    machine: int | None
    mode: str
    start: Any
    line: int


def key(name: Any) -> str:
    """Return what is left of a name once a spreadsheet or its user has retyped it."""
    return folded(str(name)).lstrip("0")


def table_of_records(solution: Any) -> Table:
    """Make a table of a solution. Raises InputError."""
    is_list = isinstance(solution, list) and all(isinstance(x, Mapping) for x in solution)
    if not is_list or not all("task" in each and "start" in each for each in solution):
        expected = 'a list with an entry such as {"task": "A", "start": 0} for each task'
        raise InputError(f"expected {expected}, got {quote(solution)}")
    return table_of(solution or [{"task": None, "start": None}])


def columns_of(words: Words, table: Table) -> Columns:
    """Find the columns of a plan's table, and drop rows without a task. Raises InputError."""
    headings = {
        words.noun: tuple(dict.fromkeys((words.noun, "task", "operation"))),
        **{name: (name,) for name in ("machine", "mode", "start", "end", "setup")},
    }
    columns = require_columns(table, headings, [words.noun, "start"], may_be_empty=True)
    columns.others()  # They are results, and are not to be reported as unread.
    pairs = zip(columns.cells(words.noun), columns.cells("start"), strict=True)
    return columns.where(np.array([any(pair) for pair in pairs], bool))


def moments_in(columns: Columns, meaning: str, words: Words) -> list[Any]:
    """Read a column of times as `Timebase.tick_of` takes them, or None. Raises InputError."""
    if meaning not in columns or not columns.rows:
        return [None] * len(columns.rows)
    if not words.has_dates:
        numbers = columns.numbers([meaning], missing=True)[:, 0]
        is_blank = np.isinf(numbers)
        is_small = abs(numbers) < _LARGEST / words.timebase.ticks
        columns.require(is_blank | is_small, meaning, "a smaller number")
        return [None if math.isinf(number) else number for number in numbers.tolist()]
    # A spreadsheet saves a CSV file with dates such as 02/03/2027, which the instance makes clear.
    origin = np.datetime64(words.timebase.moment(0), "m").astype(float)
    minutes, _ = read_moments(columns, meaning, near=None if meaning == "now" else origin)
    is_blank = np.array(list(map(is_missing, columns.cells(meaning))), bool)
    is_dated = (minutes >= _DATED[0]) & (minutes < _DATED[1])
    columns.require(is_blank | is_dated, meaning, f"a date such as {words.time(0)}")
    return [None if math.isnan(x) else _moment(x, words.timebase) for x in minutes.tolist()]


def _moment(minutes: float, timebase: Timebase) -> dt.date:
    moment = _EPOCH + dt.timedelta(seconds=round(60 * minutes))
    # A spreadsheet holds a date as its midnight, which only a day that begins then can mean.
    if isinstance(timebase, WorkingDays) and moment.time() == dt.time():
        return moment.date() if timebase.day_begins != dt.time() or timebase.ticks == 1 else moment
    return moment


def exact_tick(timebase: Timebase, moment: Any, *, is_end: bool = False) -> float:
    """Return the tick of a time, with a fraction if the time lies between two."""
    finer = attrs.evolve(timebase, ticks=timebase.ticks * _FINER)
    return finer.tick_of(moment, is_end=is_end) / _FINER


def entries_in(columns: Columns, words: Words) -> list[Entry]:
    """Read the rows, whose tasks and machines the instance must have. Raises InputError."""
    statement = words.statement
    article = "an" if words.noun[0] in "aeiou" else "a"
    names = [str(task.name) for task in statement.tasks]
    tasks = columns.find(words.noun, names, f"{article} {words.noun}").tolist()
    refuse_repeats(columns, tasks, words.task)
    machine_names = ["", *(str(machine.name) for machine in statement.machines)]
    machines = columns.find("machine", machine_names, "a machine").tolist()
    cells = (tasks, machines, columns.cells("mode"), moments_in(columns, "start", words))
    return [
        Entry(task, machine - 1 if machine else None, mode, start, row.line)
        for row, task, machine, mode, start in zip(columns.rows, *cells, strict=True)
    ]


def fitting_modes(words: Words, task: int, machine: int | None, word: str) -> list[int]:
    """Return the modes that fit a row's machine and mode. A blank cell fits any."""
    modes = words.statement.tasks[task].modes
    fitting = [x for x, mode in enumerate(modes) if mode.machine == machine]
    if machine is None and not fitting:
        fitting = list(range(len(modes)))
    own = words.modes[task]
    # A word that is left from another machine means nothing where there is no choice.
    if not any(own[x] for x in fitting):
        return fitting
    exact = [x for x in fitting if own[x] == word]
    return exact or [x for x in fitting if not word or key(own[x]) == key(word)]


def check_entries(columns: Columns, entries: Sequence[Entry], words: Words) -> None:
    """Refuse a row that leaves its mode open, and tell of starts that have to be moved."""
    path = columns.table.path
    moved = []
    for entry in (each for each in entries if each.start is not None):
        fitting = fitting_modes(words, entry.task, entry.machine, entry.mode)
        modes = [words.statement.tasks[entry.task].modes[x] for x in fitting]
        if len(fitting) > 1:
            machines = list(dict.fromkeys(words.machine_name(mode.machine) for mode in modes))
            what = "machine" if len(machines) > 1 else "mode"
            options = (
                machines if len(machines) > 1 else [words.modes[entry.task][x] for x in fitting]
            )
            expected = (
                f"the {what} of {words.task(entry.task)}: {listed([*map(quote, options)], 'or')}"
            )
            raise InputError(f"expected {expected}", path, entry.line)
        if modes and modes[0].duration and not _is_shown_as_given(words, entry.start):
            moved.append(entry)
    if moved:
        taken = words.at(words.timebase.tick_of(moved[0].start))
        more = f"; so do {len(moved) - 1:,} more" * (len(moved) > 1)
        nearest = "the nearest time that the instance can express"
        warn(f"{words.task(moved[0].task)} starts {taken}, {nearest}{more}", path, moved[0].line)


def _is_shown_as_given(words: Words, start: Any) -> bool:
    shown: Any = words.moment(words.timebase.tick_of(start))
    if not words.has_dates:
        return math.isclose(shown, start, rel_tol=1e-9)
    if type(start) is dt.date and isinstance(shown, dt.datetime):
        return shown.date() == start
    return bool(shown == start)
