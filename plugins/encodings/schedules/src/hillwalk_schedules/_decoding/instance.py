"""An instance as the arrays that compiled code reads."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_schedules._calendars import HoursKey, OpenHours, Steps, summed
from hillwalk_schedules._decoding.hours import Hours
from hillwalk_schedules._decoding.profiles import Capacities
from hillwalk_schedules._decoding.setups import Setups
from hillwalk_schedules._decoding.stocks import Stocks
from hillwalk_schedules._horizon import ENDLESS, calendars_of, horizon_of
from hillwalk_schedules._precedences import Links, Units
from hillwalk_schedules._rows import Rows
from hillwalk_schedules._statement import ALWAYS, NEVER, Mode, Statement

# Pools are kept tick by tick if tasks are this short on average, and that takes this little room.
_LONGEST_FOR_TICKS = 24
_MOST_TICKS = 2**19
_FEWEST_TICKS = 2**15


class Instance(Record):
    """The modes of all tasks are numbered in one row, and a task's begin at ``first_mode``.

    A solution's vector has the order of the units. Then come, from ``modes_at``, ``holds_at`` and
    ``options_at``, each task's mode, each task's hold and each choice's option.

    Attributes
    ----------
    duration, machine, calendar, pauses, cost, is_usable
        For each mode. The machine is -1 if it occupies none. A mode is usable if it fits some open
        stretch.
    usable, possible
        The usable modes of each task, and the options of each choice that can be chosen.
    choice_of, option_of
        For each task, the option that it belongs to and its choice, or -1. Options are numbered in
        one row, like modes.
    fixed
        A row for each fixed task, by their starts: the task, its mode, start, end and setup.
    most_setup
        For each task, the setup that it is fixed with, or NEVER.
    fills_gaps
        Whether a task can go between two on its machine. Otherwise it goes after all that are
        placed, which is faster, and reaches every schedule in which no task waits without need.
    has_firm_holds
        Whether a hold until ``t`` can be *firm*, which is written as ``-1 - t``. Such a task is
        placed without regard to setups, and the objective checks those. A given schedule can need
        that if gaps are filled, since a task's neighbors as it is placed need not be its last.
    """

    constants = frozenset(
        {"has_machines", "has_setups", "has_pools", "has_calendars", "has_pauses", "has_stocks"}
        | {"has_choices", "has_end_links", "has_ties", "fills_gaps", "has_firm_holds"}
    )
    python_only = frozenset({"open_hours"})
    __stored_as__: ClassVar = {"open_hours": None}

    def __init__(self, statement: Statement) -> None:
        tasks = statement.tasks
        modes = [mode for task in tasks for mode in task.modes]
        self.size = len(tasks)
        self.machines = len(statement.machines)
        self.now = max(statement.now, 0)
        self.first_mode = np.cumsum([0, *(len(task.modes) for task in tasks)])
        self.task_of = np.repeat(np.arange(self.size), np.diff(self.first_mode))
        self.release = np.array([max(task.release, self.now) for task in tasks], np.int64)
        self.duration = np.array([mode.duration for mode in modes], np.int64)
        self.cost = np.array([mode.cost for mode in modes], float)
        self.links = Links(statement)
        self.units = Units(statement)
        self.stocks = Stocks(statement, modes)
        self._take_machines(statement, modes)
        self._take_hours(statement, modes)
        self._take_fixed(statement)
        self._take_choices(statement)
        self.capacities = Capacities(self._left_by_fixed(statement), modes, self.horizon)

        self.modes_at = self.units.count
        self.holds_at = self.modes_at + self.size
        self.options_at = self.holds_at + self.size
        self.length = self.options_at + len(statement.choices)

        self.has_stocks = len(self.stocks.units) > 0
        self.has_end_links = len(self.links.to_end.items) > 0
        self.has_ties = len(self.links.tying.items) > 0
        # Whether a task can start before one that precedes it.
        self.has_overtaking = any(x.lag < 0 or x.kind[1] == "F" for x in statement.links)
        is_pinned = (self.fixed[:, 2] > self.now) & (self.machine[self.fixed[:, 1]] >= 0)
        needs_gaps = self.has_ties or self.has_overtaking or bool(is_pinned.any())
        self.fills_gaps = self.has_machines and (needs_gaps or _has_optional_paths(statement))
        self.has_firm_holds = self.fills_gaps and self.has_setups

    def _take_machines(self, statement: Statement, modes: list[Mode]) -> None:
        self.setups = Setups(statement, modes)
        machine = np.array([-1 if x.machine is None else x.machine for x in modes], np.int64)
        is_skipped = np.append(self.setups.is_needed, False)[machine] & (self.duration == 0)
        self.machine = np.where(is_skipped, -1, machine)
        self.has_machines = bool((self.machine >= 0).any())
        self.has_setups = bool(self.setups.is_needed.any() or self.setups.own.any())

    def _take_hours(self, statement: Statement, modes: list[Mode]) -> None:
        self.has_pools = any(mode.pools and mode.duration for mode in modes)
        self.horizon = horizon_of(statement)
        self.keeps_ticks = bool(
            self.has_pools
            and self.duration.mean() <= _LONGEST_FOR_TICKS
            and max(self.horizon, _FEWEST_TICKS) * (1 + len(statement.pools) // 8) <= _MOST_TICKS
        )
        if calendars_of(statement) == {ALWAYS}:
            self.horizon = max(self.horizon, _FEWEST_TICKS) if self.keeps_ticks else ENDLESS
        self.open_hours = OpenHours(statement, self.horizon)

        numbers: dict[HoursKey, int] = {}
        keys = (self.open_hours.key(task, x) for task in statement.tasks for x in task.modes)
        self.calendar = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
        calendars = [self.open_hours.of_key(key) for key in numbers]
        self.hours = Hours(calendars, self.horizon)
        is_closed = (self.hours.longest < self.horizon)[self.calendar]
        may_pause = np.array([task.pauses for task in statement.tasks])[self.task_of]
        self.pauses = may_pause & is_closed
        totals = np.array([np.diff(each).sum() for each in calendars])
        room = np.where(self.pauses, totals[self.calendar], self.hours.longest[self.calendar])
        self.is_usable = self.duration + self.setups.own <= room
        self.has_calendars = bool((is_closed & self.is_usable).any())
        self.has_pauses = bool((self.pauses & self.is_usable).any())

    def _take_fixed(self, statement: Statement) -> None:
        usable: list[list[int]] = [[] for _ in range(self.size)]
        for mode, task in enumerate(self.task_of.tolist()):
            if self.is_usable[mode]:
                usable[task].append(mode)
        fixed = []
        for task, place in enumerate(each.fixed for each in statement.tasks):
            if place:
                usable[task] = [int(self.first_mode[task]) + place.mode]
                fixed.append((task, usable[task][0], place.start, place.end, place.setup))
        self.usable = Rows(usable)
        self.fixed = np.array(sorted(fixed, key=lambda row: row[2:4]), np.int64).reshape(-1, 5)
        self.most_setup = np.full(self.size, NEVER)
        self.most_setup[self.fixed[:, 0]] = self.fixed[:, 4]

    def _take_choices(self, statement: Statement) -> None:
        self.choice_of = np.full(self.size, -1)
        self.option_of = np.full(self.size, -1)
        possible = []
        options: list[list[int]] = []
        for index, choice in enumerate(statement.choices):
            own = range(len(options), len(options) + len(choice.options))
            options += [list(tasks) for tasks, _ in choice.options]
            for option in own:
                self.choice_of[options[option]] = index
                self.option_of[options[option]] = option
            begun = [x for x in own if (self.units.unit_of[options[x]] < 0).any()]
            possible.append([x for x in begun or own if all(map(self.usable.row, options[x]))])
        self.options = Rows(options)
        self.possible = Rows(possible)
        self.option_cost = np.array(
            [x for each in statement.choices for _, x in each.options], float
        )
        self.has_choices = len(options) > 0

    def _left_by_fixed(self, statement: Statement) -> list[Steps]:
        """Return each pool's capacity, less what the fixed tasks take."""
        hours = self.open_hours
        parts: list[list[tuple[int, Array]]] = [
            [(size, hours.of_calendar(calendar)) for size, calendar in pool.crews]
            for pool in statement.pools
        ]
        for task in statement.tasks:
            if task.fixed and (mode := task.modes[task.fixed.mode]).duration:
                for pool, units in mode.pools:
                    pieces = hours.pieces(task, mode, task.fixed.start, task.fixed.end)
                    parts[pool].append((-units, pieces))
        return [summed(each, self.horizon) for each in parts]

    @compiled
    def mode_in(self, values: Array, task: int) -> int:
        return nonnegative(int(values[nonnegative(self.modes_at + task)]))

    @compiled
    def hold_in(self, values: Array, task: int) -> int:
        hold = self.held_as(values, task)
        return -1 - hold if self.has_firm_holds and hold < 0 else hold

    @compiled
    def held_as(self, values: Array, task: int) -> int:
        """Return a task's cell among the holds, which is 0 for none and negative for a firm one."""
        return int(values[nonnegative(self.holds_at + task)])

    @compiled
    def is_done(self, values: Array, task: int) -> bool:
        if not self.has_choices or self.choice_of[task] < 0:
            return True
        return bool(values[self.options_at + self.choice_of[task]] == self.option_of[task])


def _has_optional_paths(statement: Statement) -> bool:
    """Say whether links lead through an option. They order their ends even if it is not chosen."""
    options = [tasks for choice in statement.choices for tasks, _ in choice.options]
    option_of = {task: option for option, tasks in enumerate(options) for task in tasks}
    pairs = [(option_of.get(x.before), option_of.get(x.after)) for x in statement.links]
    left = {before for before, after in pairs if before != after}
    return any(after in left for before, after in pairs if after not in (before, None))
