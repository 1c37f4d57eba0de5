"""Checking all that compiled code trusts of a statement."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from hillwalk import InputError, quote, suggest
from hillwalk_schedules._diagnosis.circles import find_circle
from hillwalk_schedules._diagnosis.places import place_of
from hillwalk_schedules._statement import (
    NEVER,
    Calendar,
    Choice,
    Job,
    Link,
    Machine,
    Mode,
    Placement,
    Pool,
    Statement,
    Stock,
    Task,
)
from hillwalk_schedules._terms import TERMS
from hillwalk_schedules._timebase import Timebase, WorkingDays

_LONGEST = 2**40  # ticks, so that sums of times stay far below NEVER
_MOST_UNITS = 2**40
_DEAREST = 1e15
_MOST_IN_A_CIRCLE = 30
_KINDS = ("FS", "SS", "FF", "SF")


def check_statement(statement: Statement, path: Path | None, noun: str = "task") -> None:
    """Raise InputError if a statement is not well formed, or its links form a circle."""
    _Checker(statement, path, noun).check()


class _Checker:
    """Goes through a statement. It keeps what it looks at, to word a message only if needed."""

    def __init__(self, statement: Statement, path: Path | None, noun: str) -> None:
        self.statement = statement
        self.path = path
        self.noun = noun
        self._kind = ""
        self._things: tuple[Any, ...] = ()
        self._calendars: set[Calendar] = set()
        self._matrices: set[int] = set()

    def check(self) -> None:
        statement = self.statement
        self._check_whole()
        parts: list[tuple[str, Sequence[Any], type, Any]] = [
            ("machine", statement.machines, Machine, self._check_machine),
            ("resource", statement.pools, Pool, self._check_pool),
            ("stock", statement.stocks, Stock, self._check_stock),
            (self.noun, statement.tasks, Task, self._check_task),
            ("job", statement.jobs, Job, self._check_job),
            ("link", statement.links, Link, self._check_link),
            ("choice", statement.choices, Choice, self._check_choice),
        ]
        for kind, things, cls, check in parts:
            names: set[str] = set()
            for thing in things:
                self._look_at("")
                self._expect(isinstance(thing, cls), f"a {cls.__name__}", thing)
                self._look_at(kind, thing)
                check(thing)
                if cls not in (Link, Choice):
                    name = str(thing.name)
                    if name in names or not name.strip():
                        self._refuse(
                            "its name is given twice" if name in names else "it has no name"
                        )
                    names.add(name)
        self._check_together()

    # Messages.

    def _look_at(self, kind: str, *things: Any) -> None:
        self._kind = kind
        self._things = things

    def _refuse(self, message: str) -> NoReturn:
        subject = self._things[-1] if self._things else None
        if self._kind == "link":
            ends = (self._task_name(subject.before), self._task_name(subject.after))  # type: ignore[union-attr]
            message = f"the link from {ends[0]} to {ends[1]}: {message}"
        elif subject is not None:
            message = f"{self._kind} {quote(subject.name)}: {message}"
        raise InputError(message, *place_of(self.path, *self._things))

    def _task_name(self, index: Any) -> str:
        tasks = self.statement.tasks
        return quote(tasks[index].name if _is_whole(index) and 0 <= index < len(tasks) else index)

    def _expect(self, holds: bool, expected: str, got: Any) -> None:
        if not holds:
            self._refuse(f"expected {expected}, got {quote(got)}")

    def _whole(self, value: Any, what: str, least: int = 0, most: int = _LONGEST) -> None:
        if not (_is_whole(value) and least <= value <= most):
            self._expect(False, f"{what} as a whole number from {least:,} to {most:,}", value)

    def _time(self, value: Any, what: str) -> None:
        """Check a time that may be absent, or lie before the origin."""
        if value is not None:
            self._whole(value, what, -_LONGEST)

    def _index(self, value: Any, what: str, among: Sequence[Any]) -> None:
        if not (_is_whole(value) and 0 <= value < len(among)):
            self._expect(False, f"the index of {what}, of which there are {len(among):,}", value)

    def _cost(self, value: Any, what: str) -> None:
        is_number = type(value) in (int, float) or isinstance(value, numbers.Real)
        if not (is_number and 0 <= value <= _DEAREST):
            self._expect(False, f"{what} from 0 to {_DEAREST:g}", value)

    def _pairs(self, pairs: Any, what: str) -> None:
        for pair in pairs:
            self._expect(
                isinstance(pair, tuple | list) and len(pair) == 2, f"a pair of {what}", pair
            )

    # The parts.

    def _check_whole(self) -> None:
        statement = self.statement
        if not len(statement.tasks):
            self._refuse(f"expected at least one {self.noun}")
        timebase = statement.timebase
        self._expect(isinstance(timebase, Timebase), "a Timebase", timebase)
        self._whole(timebase.ticks, "the ticks in a unit of time", 1, 10**9)
        if isinstance(timebase, WorkingDays):
            days = timebase.weekdays
            self._expect(any(x in days for x in range(7)), "a working day in the week", days)
            self._expect(0 < timebase.hours <= 24, "up to 24 hours in a day", timebase.hours)
        self._whole(statement.now, "now")
        for term, weight in statement.objective.items():
            if term not in TERMS:
                self._refuse(
                    f"the objective has no term {quote(term)}; {suggest(str(term), TERMS)}"
                )
            self._cost(weight, f"a weight of {term}")

    def _check_calendar(self, calendar: Calendar) -> None:
        self._expect(isinstance(calendar, Calendar), "a Calendar", calendar)
        if calendar in self._calendars:
            return
        self._calendars.add(calendar)
        period = calendar.period
        self._whole(period, "a calendar's period")
        for start, end in (*calendar.shifts, *calendar.extra, *calendar.closed):
            is_proper = -2 * NEVER <= start <= end <= 2 * NEVER
            self._expect(is_proper, "a stretch that does not end before it begins", (start, end))
        for start, end in calendar.shifts if period else ():
            expected = f"a shift that begins in the first period of {period} and ends by the second"
            self._expect(0 <= start < period and end <= 2 * period, expected, (start, end))

    def _check_machine(self, machine: Machine) -> None:
        self._check_calendar(machine.calendar)
        setups = machine.setups
        if setups is None:
            return
        if id(setups) not in self._matrices:
            self._matrices.add(id(setups))
            self._expect(isinstance(setups, np.ndarray), "its setups as an array", type(setups))
            is_square = setups.ndim == 2 and setups.shape[0] == setups.shape[1] > 0
            self._expect(is_square, "a square array of setups", setups.shape)
            self._expect(setups.dtype.kind in "iu", "setups in whole numbers", setups.dtype)
            self._whole(setups.min(), "a setup")
            self._whole(setups.max(), "a setup")
            if names := len(self.statement.families):
                self._expect(len(setups) <= names, f"setups of {names} families", len(setups))
        if machine.family is not None:
            self._index(machine.family, "a family in its setups", range(len(setups)))

    def _check_pool(self, pool: Pool) -> None:
        self._whole(pool.scale, "its scale", 1)
        self._pairs(pool.crews, "a capacity and a calendar")
        for size, calendar in pool.crews:
            self._whole(size, "a capacity", 0, _MOST_UNITS)
            self._check_calendar(calendar)

    def _check_stock(self, stock: Stock) -> None:
        self._whole(stock.scale, "its scale", 1)
        self._pairs(stock.deliveries, "a time and an amount")
        for time, amount in stock.deliveries:
            self._whole(time, "the time of a delivery")
            self._whole(amount, "the amount of a delivery", 0, _MOST_UNITS)

    def _check_task(self, task: Task) -> None:
        self._whole(task.release, "its release")
        self._time(task.deadline, "its deadline")
        self._time(task.latest_start, "its latest start")
        self._check_calendar(task.calendar)
        if not len(task.modes):
            self._refuse("it has no machine or mode in which it can be done")
        if (fixed := task.fixed) is not None:
            self._expect(isinstance(fixed, Placement), "a Placement", fixed)
            self._index(fixed.mode, "its fixed mode", task.modes)
            self._whole(fixed.start, "its fixed start")
            self._whole(fixed.end, "its fixed end", fixed.start)
            self._whole(fixed.setup, "its fixed setup")
        for mode in task.modes:
            self._expect(isinstance(mode, Mode), "a Mode", mode)
            self._look_at(self.noun, mode, task)
            self._check_mode(mode)
        self._look_at(self.noun, task)

    def _check_mode(self, mode: Mode) -> None:
        statement = self.statement
        self._whole(mode.duration, "its duration")
        self._whole(mode.setup, "its setup")
        self._whole(mode.family, "its family")
        self._cost(mode.cost, "a cost")
        self._expect(isinstance(mode.label, str), "a mode's label as text", mode.label)
        if mode.machine is not None:
            self._index(mode.machine, "a machine", statement.machines)
            if (setups := statement.machines[mode.machine].setups) is not None:
                self._index(mode.family, "a family in its machine's setups", range(len(setups)))
        if mode.pools:
            self._check_needs(mode.pools, "a pool", statement.pools)
        if mode.stocks:
            self._check_needs(mode.stocks, "a stock", statement.stocks)

    def _check_needs(
        self, needs: Sequence[tuple[int, int]], what: str, among: Sequence[Any]
    ) -> None:
        seen = set()
        for index, need in needs:
            self._index(index, what, among)
            self._whole(need, "a need", 0, _MOST_UNITS)
            if index in seen:
                self._refuse(f"it lists {quote(among[index].name)} twice")
            seen.add(index)

    def _check_tasks_listed(self, tasks: Sequence[int]) -> None:
        for task in tasks:
            self._index(task, "a task", self.statement.tasks)
        if len(set(tasks)) < len(tasks):
            self._refuse(f"it lists one {self.noun} twice")

    def _check_job(self, job: Job) -> None:
        self._check_tasks_listed(job.tasks)
        self._time(job.due, "its due date")
        self._whole(job.release, "its release", -_LONGEST)
        self._cost(job.weight, "a weight")

    def _check_link(self, link: Link) -> None:
        self._index(link.before, "a task", self.statement.tasks)
        self._index(link.after, "a task", self.statement.tasks)
        self._expect(link.kind in _KINDS, "the kind FS, SS, FF or SF", link.kind)
        self._whole(link.lag, "its lag", -_LONGEST)
        self._time(link.max_lag, "its longest lag")
        if link.max_lag is not None and link.max_lag < link.lag:
            self._refuse("its longest lag is less than its shortest")
        if link.blocks and (link.kind != "FS" or link.lag < 0):
            self._refuse("one that blocks needs the kind FS and no negative lag")

    def _check_choice(self, choice: Choice) -> None:
        self._pairs(choice.options, "some tasks and a cost")
        for tasks, cost in choice.options:
            self._check_tasks_listed(tasks)
            self._cost(cost, "a cost")
        if not len(choice.options):
            self._refuse("it has no option")
        if sum(not len(tasks) for tasks, _ in choice.options) > 1:
            self._refuse("only one of its options can be empty")
        every = self.statement.tasks
        if sum(any(every[x].fixed for x in tasks) for tasks, _ in choice.options) > 1:
            self._refuse("two of its options have work that is fixed")

    def _check_together(self) -> None:
        statement = self.statement
        tasks = statement.tasks
        chosen: set[int] = set()
        for choice in statement.choices:
            for task in (task for option, _ in choice.options for task in option):
                self._look_at(self.noun, tasks[task])
                if task in chosen:
                    self._refuse("it is in two options")
                chosen.add(task)
        self._look_at("")
        total = sum(max(int(x.setup) + int(x.duration) for x in task.modes) for task in tasks)
        if total + sum(abs(int(link.lag)) for link in statement.links) > 4 * _LONGEST:
            self._refuse("the durations and lags are too long in sum; use a coarser unit of time")
        if circle := find_circle(len(tasks), statement.links):
            names = [self._task_name(link.before) for link in (*circle, circle[0])]
            if len(names) > _MOST_IN_A_CIRCLE:
                names[_MOST_IN_A_CIRCLE - 2 : -1] = [f"{len(names) - _MOST_IN_A_CIRCLE + 1:,} more"]
            message = f"the precedences form a circle: {' before '.join(names)}; remove one of them"
            if len(circle) == 1:
                message = f"{self.noun} {names[0]} cannot come after itself"
            last = circle[-1]
            raise InputError(message, *place_of(self.path, last, tasks[last.after]))


def _is_whole(value: Any) -> bool:
    return type(value) is int or isinstance(value, np.integer)
