"""What follows from the modes and the starts of a schedule: setups, ends, pauses and sequences."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_schedules._calendars import HoursKey, OpenHours, Steps, summed
from hillwalk_schedules._plan.words import Words
from hillwalk_schedules._statement import Mode, Placement, Stretch, Task


class Hours:
    """Some open stretches, in which to count ticks forward and backward."""

    def __init__(self, stretches: Array) -> None:
        self.stretches = stretches
        self.opens: list[int] = stretches[:, 0].tolist()
        self.closes: list[int] = stretches[:, 1].tolist()
        self.longest = int(np.diff(stretches).max(initial=0))
        self._before: list[int] = [0, *np.diff(stretches).cumsum().tolist()]

    def until(self, time: int) -> int:
        """Count the open ticks before a time."""
        begun = bisect.bisect_right(self.opens, time)
        return self._before[begun] - max(0, self.closes[begun - 1] - time) if begun else 0

    def between(self, start: int, end: int) -> int:
        return self.until(end) - self.until(start)

    def after(self, start: int, ticks: int) -> int | None:
        """Return when some open ticks from a start are over, or None if there are too few."""
        count = self.until(start) + ticks
        stretch = bisect.bisect_left(self._before, count)
        if not ticks or stretch == len(self._before):
            return None if ticks else start
        return self.closes[stretch - 1] - (self._before[stretch] - count)

    def before(self, end: int, ticks: int) -> int | None:
        """Return when the last open ticks before an end begin, or None if there are too few."""
        count = self.until(end) - ticks
        if not ticks or count < 0:
            return None if ticks else end
        stretch = bisect.bisect_right(self._before, count) - 1
        return self.opens[stretch] + count - self._before[stretch]

    def pieces(self, start: int, end: int) -> list[Stretch]:
        """Return the open stretches between two times."""
        first = bisect.bisect_right(self.closes, start)
        stretches = range(first, bisect.bisect_left(self.opens, end) if start < end else first)
        return [(max(start, self.opens[x]), min(end, self.closes[x])) for x in stretches]


class ModeHours:
    """The `Hours` of each mode."""

    def __init__(self, open_hours: OpenHours) -> None:
        self.open_hours = open_hours
        self._known: dict[HoursKey, Hours] = {}

    def of(self, task: Task, mode: Mode) -> Hours:
        key = self.open_hours.key(task, mode)
        if key not in self._known:
            self._known[key] = Hours(self.open_hours.of_key(key))
        return self._known[key]


class Slot(NamedTuple):
    """The place of a task that is done.

    Attributes
    ----------
    number, mode, hours
        The index of its mode, that mode, and the mode's hours.
    setup, needed_setup
        The ticks of its setup, and those that its place calls for. They differ only if it is fixed.
    setup_start, start, end
        When its setup begins, and when its work begins and ends.
    is_fixed
        Whether this is the task's fixed place.
    """

    number: int
    mode: Mode
    hours: Hours
    setup: int
    needed_setup: int
    setup_start: int
    start: int
    end: int
    is_fixed: bool


class Timetable:
    """A schedule, worked out from its modes and starts alone. It need not be feasible.

    Attributes
    ----------
    slots
        The place of each task that is done, in the order of the tasks.
    sequences
        The tasks that occupy each machine, in order.
    blocked
        For a task that keeps its machine after its end, the task whose start it waits for.
    """

    def __init__(
        self, words: Words, open_hours: OpenHours, placements: Sequence[Placement | None]
    ) -> None:
        self.words = words
        self.statement = words.statement
        self.open_hours = open_hours
        self.hours = ModeHours(open_hours)
        placed = {task: each for task, each in enumerate(placements) if each is not None}
        self.sequences = self._sequences(placed)
        changes = self._changes(placed)
        self.slots = {x: self._slot(x, each, changes.get(x, 0)) for x, each in placed.items()}
        self.blocked: dict[int, int] = {}
        for link in self.statement.links:
            if link.blocks and link.before in placed and link.after in placed:
                are_fixed = self.slots[link.before].is_fixed and self.slots[link.after].is_fixed
                if placed[link.after].start > self.freed(link.before) and not are_fixed:
                    self.blocked[link.before] = link.after

    def _sequences(self, placed: dict[int, Placement]) -> list[list[int]]:
        tasks = self.statement.tasks
        machines = self.statement.machines
        with_setups = {
            mode.machine for task in tasks for mode in task.modes if mode.setup and mode.duration
        }
        with_setups |= {
            x for x, each in enumerate(machines) if each.setups is not None and each.setups.any()
        }
        modes = {task: tasks[task].modes[each.mode] for task, each in placed.items()}
        sequences: list[list[int]] = [[] for _ in machines]
        for task in sorted(placed, key=lambda x: (placed[x].start, modes[x].duration)):
            mode = modes[task]
            if mode.machine is not None and (mode.duration or mode.machine not in with_setups):
                sequences[mode.machine].append(task)
        return sequences

    def _changes(self, placed: dict[int, Placement]) -> dict[int, int]:
        """Return the ticks that its machine needs to change to each task's family."""
        changes = {}
        for machine, sequence in zip(self.statement.machines, self.sequences, strict=True):
            if machine.setups is None:
                continue
            families = [self.statement.tasks[x].modes[placed[x].mode].family for x in sequence]
            pairs = itertools.pairwise([machine.family, *families])
            for task, (before, after) in zip(sequence, pairs, strict=True):
                changes[task] = 0 if before is None else int(machine.setups[before, after])
        return changes

    def _slot(self, index: int, placement: Placement, change: int) -> Slot:
        task = self.statement.tasks[index]
        mode = task.modes[placement.mode]
        hours = self.hours.of(task, mode)
        start = int(placement.start)
        setup = needed = mode.setup + change if mode.duration else 0
        end = hours.after(start, mode.duration) if task.pauses else None
        is_fixed = task.fixed is not None and task.fixed[:2] == placement[:2]
        if task.fixed is not None and is_fixed:
            setup = min(needed, task.fixed.setup)
            end = task.fixed.end
        setup_start = hours.before(start, setup) if task.pauses else None
        return Slot(
            number=placement.mode,
            mode=mode,
            hours=hours,
            setup=setup,
            needed_setup=needed,
            setup_start=start - setup if setup_start is None else setup_start,
            start=start,
            end=start + mode.duration if end is None else end,
            is_fixed=is_fixed,
        )

    def freed(self, task: int) -> int:
        """Return when a task leaves its machine."""
        return (
            self.slots[self.blocked[task]].start if task in self.blocked else self.slots[task].end
        )

    def pieces(self, task: int) -> list[Stretch]:
        """Return the stretches in which a task works."""
        slot = self.slots[task]
        if self.statement.tasks[task].pauses:
            return slot.hours.pieces(slot.start, slot.end)
        return [(slot.start, slot.end)] * (slot.start < slot.end)

    def span(self) -> Stretch:
        """Return when the first setup or work begins, and when the last ends."""
        first = min((slot.setup_start for slot in self.slots.values()), default=0)
        return first, max((slot.end for slot in self.slots.values()), default=0)

    def job_ends(self) -> dict[int, int]:
        """Return the end of each job of which something is done."""
        ends = (
            [self.slots[task].end for task in job.tasks if task in self.slots]
            for job in self.statement.jobs
        )
        return {job: max(each) for job, each in enumerate(ends) if each}

    def pool_users(self) -> list[dict[int, int]]:
        """Return for each pool the units that each of its tasks takes."""
        users: list[dict[int, int]] = [{} for _ in self.statement.pools]
        for task, slot in self.slots.items():
            for pool, need in slot.mode.pools:
                if need and slot.mode.duration:
                    users[pool][task] = need
        return users

    def load(self, users: dict[int, int]) -> Steps:
        """Return the units that some of a pool's users take over time."""
        by_need: dict[int, list[Stretch]] = {}
        for task, need in users.items():
            by_need.setdefault(need, []).extend(self.pieces(task))
        parts = ((need, np.array(x, np.int64).reshape(-1, 2)) for need, x in by_need.items())
        return summed(parts, self.open_hours.horizon)


def value_at(steps: Steps, times: Array | int) -> Array:
    """Return a function's values at some times, of which none is negative."""
    values: Array = steps[1][np.searchsorted(steps[0], times, "right") - 1]
    return values
