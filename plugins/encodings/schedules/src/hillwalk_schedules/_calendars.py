"""Arithmetic on open hours, which are arrays with a row for each stretch, in order and apart."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from hillwalk import Array
from hillwalk_schedules._statement import ALWAYS, Calendar, Mode, Statement, Stretch, Task

Steps = tuple[Array, Array]
"""A function of time: the rising times at which it changes, from 0, and its value from each on."""

HoursKey = tuple[Calendar, Calendar, tuple[tuple[int, int], ...]]


def _as_array(stretches: Sequence[Stretch]) -> Array:
    return np.array(stretches, np.int64).reshape(-1, 2)


def summed(parts: Iterable[tuple[int, Array]], horizon: int) -> Steps:
    """Add up amounts that each hold in some stretches, from 0 to the horizon."""
    times = [np.zeros(1, np.int64)]
    changes = [np.zeros(1, np.int64)]
    for amount, stretches in parts:
        proper = stretches[stretches[:, 0] < stretches[:, 1]]
        times.append(proper.clip(0, horizon).ravel())
        changes.append(np.tile(np.array([amount, -amount], np.int64), len(proper)))
    moments, places = np.unique(np.concatenate(times), return_inverse=True)
    steps = np.zeros(len(moments), np.int64)
    np.add.at(steps, places, np.concatenate(changes))
    is_kept = (moments == 0) | ((steps != 0) & (moments < horizon))
    return moments[is_kept], steps.cumsum()[is_kept]


def at_least(steps: Steps, level: int, horizon: int) -> Array:
    """Return the stretches before the horizon in which a function reaches a level."""
    times, values = steps
    reaches = np.concatenate([[False], values >= level, [False]])
    return np.append(times, horizon)[np.flatnonzero(np.diff(reaches))].reshape(-1, 2)


def common(hours: Sequence[Array], horizon: int) -> Array:
    """Return the stretches that lie in all of several open hours."""
    return at_least(summed(((1, each) for each in hours), horizon), len(hours), horizon)


def open_hours(calendar: Calendar, horizon: int) -> Array:
    """Return a calendar's open stretches from 0 to the horizon."""
    shifts = _as_array(calendar.shifts)
    if calendar.period:
        offsets = np.arange(-calendar.period, horizon, calendar.period)
        shifts = (offsets[:, None, None] + shifts).reshape(-1, 2)
    opened = np.concatenate([shifts, _as_array(calendar.extra)])
    # One closed stretch outweighs all the open ones that can overlap it.
    parts = [(1, opened), (-len(opened), _as_array(calendar.closed))]
    return at_least(summed(parts, horizon), 1, horizon)


class OpenHours:
    """The open hours of a statement's modes and the capacities of its pools, up to a horizon."""

    def __init__(self, statement: Statement, horizon: int) -> None:
        self.statement = statement
        self.horizon = horizon
        self._of_calendar: dict[Calendar, Array] = {}
        self._of_key: dict[HoursKey, Array] = {}
        self.capacities = [
            summed(((size, self.of_calendar(hours)) for size, hours in pool.crews), horizon)
            for pool in statement.pools
        ]
        self._lowest = [int(values.min()) for _, values in self.capacities]

    def of_calendar(self, calendar: Calendar) -> Array:
        if calendar not in self._of_calendar:
            self._of_calendar[calendar] = open_hours(calendar, self.horizon)
        return self._of_calendar[calendar]

    def key(self, task: Task, mode: Mode) -> HoursKey:
        """Return what decides a mode's hours. Modes with one key have the same."""
        if mode.duration == 0:
            return ALWAYS, ALWAYS, ()
        machines = self.statement.machines
        calendar = ALWAYS if mode.machine is None else machines[mode.machine].calendar
        scarce = tuple(need for need in mode.pools if need[1] > self._lowest[need[0]])
        return task.calendar, calendar, scarce

    def of_key(self, key: HoursKey) -> Array:
        if key not in self._of_key:
            hours = [self.of_calendar(key[0]), self.of_calendar(key[1])]
            hours += [at_least(self.capacities[x], units, self.horizon) for x, units in key[2]]
            self._of_key[key] = common(hours, self.horizon)
        return self._of_key[key]

    def of_mode(self, task: Task, mode: Mode) -> Array:
        return self.of_key(self.key(task, mode))

    def pieces(self, task: Task, mode: Mode, start: int, end: int) -> Array:
        """Return the stretches in which a task works, and so uses its pools."""
        whole = _as_array([(start, end)])
        if not task.pauses:
            return whole
        pieces: Array = self.of_mode(task, mode).clip(start, end)
        return pieces[pieces[:, 0] < pieces[:, 1]]
