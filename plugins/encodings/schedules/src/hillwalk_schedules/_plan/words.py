"""How plans and messages name things, and show times."""

from __future__ import annotations

import collections
import datetime as dt
import functools
from typing import Any

from hillwalk import Cell, quote, show_cell, show_figure
from hillwalk_schedules._statement import Statement, Task
from hillwalk_schedules._timebase import ClockTime, WorkingDays
from hillwalk_tables import tidy

_LAST_DATE = "the end of time"


def name_cell(name: Any) -> Any:
    """Return a name in a type that JSON and a table can hold."""
    return name if name is None or type(name) in (str, int) else str(name)


def mode_words(task: Task) -> list[str]:
    """Return what tells each mode from the others on its machine: its label, or else a number."""
    if len(task.modes) == 1:
        return [task.modes[0].label]
    keys = [(mode.machine, mode.label) for mode in task.modes]
    words = []
    seen: dict[tuple[int | None, str], int] = {}
    counts = collections.Counter(keys)
    for key in keys:
        seen[key] = seen.get(key, 0) + 1
        words.append(key[1] if counts[key] == 1 else f"{key[1]} {seen[key]}".strip())
    return words


class Words:
    """The names and the units of one statement.

    Attributes
    ----------
    noun
        What a task is called.
    has_dates
        Whether times are dates, and not plain numbers.
    unit, moment_unit
        The unit of a length of time, and that of a point in time.
    """

    def __init__(self, statement: Statement, noun: str = "task") -> None:
        self.statement = statement
        self.noun = noun
        self.timebase = statement.timebase
        self.has_dates = isinstance(self.timebase, ClockTime | WorkingDays)
        self.unit = self.timebase.unit
        self.moment_unit = "" if self.has_dates else self.unit
        self._moments: dict[tuple[int, bool], Cell] = {}

    # What the instance has.

    @functools.cached_property
    def is_shop(self) -> bool:
        """Whether the plan is laid out by machine. If not, it is laid out by task."""
        modes = (mode for task in self.statement.tasks for mode in task.modes if mode.duration)
        is_on_machines = self.noun != "task" or all(mode.machine is not None for mode in modes)
        return bool(self.statement.machines) and is_on_machines

    @functools.cached_property
    def has_setups(self) -> bool:
        return any(machine.setups is not None for machine in self.statement.machines) or any(
            mode.setup for task in self.statement.tasks for mode in task.modes
        )

    @functools.cached_property
    def modes(self) -> list[list[str]]:
        """The `mode_words` of each task."""
        return list(map(mode_words, self.statement.tasks))

    @functools.cached_property
    def has_modes(self) -> bool:
        return any(map(any, self.modes))

    @functools.cached_property
    def job_of(self) -> dict[int, int]:
        """The smallest job of each task that is in any."""
        jobs = sorted(enumerate(self.statement.jobs), key=lambda each: -len(each[1].tasks))
        return {task: index for index, job in jobs for task in job.tasks}

    @functools.cached_property
    def shows_jobs(self) -> bool:
        """Whether a task's job tells something. A project's jobs often hold one task, or all."""
        sizes = (len(job.tasks) for job in self.statement.jobs)
        return self.is_shop or any(1 < size < len(self.statement.tasks) for size in sizes)

    @functools.cached_property
    def has_due_dates(self) -> bool:
        return any(job.due is not None for job in self.statement.jobs)

    # Cells.

    def task_name(self, task: int) -> Cell:
        cell: Cell = name_cell(self.statement.tasks[task].name)
        return cell

    def machine_name(self, machine: int | None) -> Cell:
        return None if machine is None else name_cell(self.statement.machines[machine].name)

    def job_name(self, task: int) -> Cell:
        job = self.job_of.get(task)
        return None if job is None else name_cell(self.statement.jobs[job].name)

    def amount(self, ticks: int) -> float:
        return tidy(self.timebase.amount(ticks), 12)

    def moment(self, tick: int, *, is_end: bool = False) -> Cell:
        key = (tick, is_end)
        if key not in self._moments:
            try:
                moment = self.timebase.moment(tick, is_end=is_end)
            except OverflowError:
                moment = None
            is_shown = isinstance(moment, dt.date) or not self.has_dates
            self._moments[key] = moment if is_shown else _LAST_DATE
        return self._moments[key]

    def start_and_end(self, start: int, end: int) -> tuple[Cell, Cell]:
        """Return the cells of a task's times. A milestone has the date of the work that it ends."""
        if start < end:
            return self.moment(start), self.moment(end, is_end=True)
        moment = self.moment(end, is_end=True)
        if end == 0 and isinstance(self.timebase, WorkingDays) and type(moment) is dt.date:
            # The first date alone would be read back as its evening.
            moment = dt.datetime.combine(moment, self.timebase.day_begins)
        return moment, moment

    # Parts of sentences.

    def task(self, task: int) -> str:
        return f"{self.noun} {quote(self.task_name(task))}"

    def machine(self, machine: int) -> str:
        return f"machine {quote(self.machine_name(machine))}"

    def job(self, job: int) -> str:
        return "job " * self.is_shop + quote(name_cell(self.statement.jobs[job].name))

    def at(self, tick: int, *, is_end: bool = False) -> str:
        """Write a time with its preposition, which is "on" for a date alone."""
        moment = self.moment(tick, is_end=is_end)
        return f"{'on' if type(moment) is dt.date else 'at'} {self.time(tick, is_end=is_end)}"

    def time(self, tick: int, *, is_end: bool = False) -> str:
        return show_cell(self.moment(tick, is_end=is_end)) if self.has_dates else self.span(tick)

    def span(self, ticks: int) -> str:
        amount = self.amount(ticks)
        return show_figure(amount, "day" if (amount, self.unit) == (1, "days") else self.unit)


def units(count: float, scale: int) -> float:
    """Return some units of a pool or a stock in the users' terms."""
    return tidy(count / scale)
