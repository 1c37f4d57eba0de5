"""Check one task's rules against all the other tasks, as if it were the last to be placed."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_scheduler import _machine as row
from hillwalk_scheduler._reach import OPEN
from hillwalk_scheduler._timeline import EARLIER, LATER, SLACK, Timeline

TOLERANCE = 10 * SLACK  # times that were written to a file and read again are this near


class Rules(Record):
    """A task that is lifted is off the schedule, and ``kept`` has its state until it is lowered.

    ``depths`` says how much earlier, and how much later, the last interval that `meets` found would
    have to lie in order to miss its span. ``met`` has that interval.
    """

    __stored_as__: ClassVar = {"met": None}

    def __init__(self, timeline: Timeline) -> None:
        self.model = timeline.model
        self.machine = timeline.machine
        self.state = timeline.state
        self.duration = timeline.duration
        self.kept = np.zeros((row.FELLOW, self.model.tasks))
        self.depths = np.zeros(2)
        self.met = np.zeros(2)

    @compiled(inline=False)
    def lift(self, task: int) -> None:
        state = self.state
        resource = int(state[row.HOLDER, task])
        fellow = state[row.NEWEST, resource]
        self.empty(resource)
        # The other tasks are entered again, since no subtraction gives the finish without this one.
        while not math.isnan(fellow):
            other = int(fellow)
            fellow = state[row.FELLOW, other]
            if other != task:
                self._enter(other, resource)
        self.set_aside(task)

    @compiled
    def set_aside(self, task: int) -> None:
        """Be `lift` for a task that its resource does not list."""
        for kind in range(row.FELLOW):
            self.kept[kind, task] = self.state[kind, task]
            self.state[kind, task] = math.nan

    @compiled(inline=False)
    def lower(self, task: int) -> None:
        for kind in range(row.FELLOW):
            self.state[kind, task] = self.kept[kind, task]
        self._enter(task, int(self.kept[row.HOLDER, task]))

    @compiled
    def empty(self, resource: int) -> None:
        self.state[row.NEWEST, resource] = math.nan
        self.state[row.FINISH, resource] = self.model.opens
        for kind in (row.BUSY, row.PREPARATION, row.COUNT):
            self.state[kind, resource] = 0.0

    @compiled
    def _enter(self, task: int, resource: int) -> None:
        state = self.state
        state[row.FELLOW, task] = state[row.NEWEST, resource]
        state[row.NEWEST, resource] = task
        done = state[row.END, task] + state[row.WRAPUP, task]
        state[row.FINISH, resource] = max(state[row.FINISH, resource], done)
        state[row.BUSY, resource] += state[row.WORK, task]
        state[row.PREPARATION, resource] += state[row.SETUP, task] + state[row.WRAPUP, task]
        state[row.COUNT, resource] += 1.0

    @compiled(inline=False)
    def broken_clause(self, task: int, kind: int, first: int) -> int:
        """Find a clause of ``task_unavailable``, of one reach, that a lifted task breaks, or -1.

        The search begins at the clause ``first``.
        """
        model = self.model
        resource = int(self.kept[row.HOLDER, task])
        start, end = self.kept[row.START, task], self.kept[row.END, task]
        for clause in range(first, len(model.clause_entries)):
            if model.clause_kinds[clause] == kind:
                count = self.machine.ask(model.clause_entries[clause], task, resource, -1)
                if self.meets(self.machine.output[:count], start, end):
                    return clause
        return -1

    @compiled
    def meets(self, intervals: Array, start: float, end: float) -> bool:
        """Say whether a span meets any interval. The window's start stands for ever ago."""
        for index in range(0, len(intervals), 2):
            opens, closes = float(intervals[index]), float(intervals[index + 1])
            opens = -math.inf if opens <= self.model.opens else opens
            if start < closes - TOLERANCE and end > opens + TOLERANCE and opens < closes:
                self.depths[EARLIER] = closes - start
                self.depths[LATER] = end - opens
                self.met[0], self.met[1] = opens, closes
                return True
        return False

    @compiled(inline=False)
    def victim(self, task: int) -> int:
        """Find a placed task whose rule holds now, but not once a lifted task is lowered, or -1."""
        resource = self.kept[row.HOLDER, task]
        found = -1
        self.lower(task)
        for other in range(self.model.tasks):
            holder = self.state[row.HOLDER, other]
            is_watched = holder >= 0.0 if self.model.watches_all else holder == resource
            if is_watched and other != task and self._is_broken(other):
                self.lift(task)
                is_new = not self._is_broken(other)
                self.lower(task)
                if is_new:
                    found = other
                    break
        self.lift(task)
        return found

    @compiled(inline=False)
    def _is_broken(self, task: int) -> bool:
        self.lift(task)
        is_broken = self.broken_clause(task, OPEN, 0) >= 0
        if self.model.value_kinds[0] == OPEN and not is_broken:
            length = self.duration.value(task, int(self.kept[row.HOLDER, task]), -1)
            is_broken = math.isnan(length)
            if is_broken:
                self.depths[EARLIER] = self.depths[LATER] = math.inf
        self.lower(task)
        return is_broken
