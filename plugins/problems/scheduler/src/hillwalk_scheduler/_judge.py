"""Judge a finished schedule from each task's resource and start alone, whoever made it."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_scheduler import _machine as row
from hillwalk_scheduler._reach import OPEN, QUEUE, SETTLED
from hillwalk_scheduler._rules import TOLERANCE, Rules
from hillwalk_scheduler._timeline import Timeline

# What a task can break. The detail of a fault is a clause, another task or a capacity.
SOUND, UNAVAILABLE, NO_DURATION, NO_SETUP, NO_WRAPUP, MOVED, INCAPABLE = range(7)
ORPHANED, OUTSIDE, PAST, CLOSED, OVERLAP, UNGROUPABLE, OVERLOAD = range(7, 14)
_KINDS = 14


class Judge(Record):
    """Works out the lengths and margins, and notes the first fault of each task.

    ``order[:count]`` has the assigned tasks. Once they are sorted, ``leader`` has the first task of
    each one's batch, and ``earlier`` and ``later`` a leader's neighbors on its resource, or -1.

    ``breaks`` marks every rule that a task with a fault breaks, in the column that `column_of`
    gives. Beside it, ``details`` has the fault's detail, and ``bans`` the interval that it meets.
    """

    __stored_as__: ClassVar = {"breaks": None, "details": None, "bans": None}

    def __init__(self, timeline: Timeline, rules: Rules) -> None:
        self.model = timeline.model
        self.state = timeline.state
        self.timeline = timeline
        self.rules = rules
        self.kept = rules.kept
        tasks = self.model.tasks
        self.count = 0
        self.order, self.leader, self.earlier, self.later = np.zeros((4, tasks), np.int64)
        self.fault, self.detail, self.option = np.zeros((3, tasks), np.int64)
        self.last = np.zeros(self.model.resources, np.int64)
        self.is_grouped, self.is_borrowed = np.zeros((2, tasks), np.bool_)
        columns = _KINDS + len(self.model.clause_entries) + self.model.loads.shape[1]
        self.breaks = np.zeros((tasks, columns), np.bool_)
        self.details = np.zeros((tasks, columns), np.int64)
        self.bans = np.zeros((tasks, columns, 2))

    @compiled
    def reset(self) -> None:
        self.count = 0
        for task in range(self.model.tasks):
            self.fault[task] = SOUND

    @compiled
    def add(self, task: int, resource: int, start: float) -> None:
        """Take an assignment. Of tasks that start together and are as long, the first stays so."""
        self.order[self.count] = task
        self.count += 1
        self.kept[row.HOLDER, task] = resource
        self.kept[row.START, task] = start

    @compiled
    def column_of(self, fault: int, detail: int) -> int:
        """Number the rules. Each clause and each capacity is one of its own."""
        if fault == UNAVAILABLE:
            return _KINDS + detail
        return _KINDS + len(self.model.clause_entries) + detail if fault == OVERLOAD else fault

    @compiled(inline=False)
    def blame(self, task: int, fault: int, detail: int) -> None:
        if self.fault[task] == SOUND:
            self.fault[task] = fault
            self.detail[task] = detail  # Released checkpoints have this field.
            for column in range(self.breaks.shape[1]):
                self.breaks[task, column] = False
        column = self.column_of(fault, detail)
        if not self.breaks[task, column]:
            self.breaks[task, column] = True
            self.details[task, column] = detail
            for side in range(2):
                self.bans[task, column, side] = self.rules.met[side]

    @compiled(inline=False)
    def run(self) -> None:
        """Make ``state`` the schedule of the tasks that were added, and check every rule on it."""
        self._clear()
        self._sort()
        tasks = self.order[: self.count]
        for task in tasks:
            self._append(task)
        for task in tasks:
            self.rules.lift(task)
            self._measure(task, False)
            self.rules.lower(task)
        for task in tasks:
            self._check_assignment(task)
            self._check_times(task)
            self.check_clauses(task, SETTLED)
            self.check_clauses(task, OPEN)
            if self.model.batches and self.leader[task] == task:
                self._check_batch(task)
        for kind in range(self.model.loads.shape[1]):
            if self.model.overlaps:
                self._check_peaks(kind)
            else:
                self._check_totals(kind)

    @compiled(inline=False)
    def check_clauses(self, task: int, kind: int) -> None:
        self.rules.lift(task)
        self._blame_clauses(task, kind)
        self.rules.lower(task)

    @compiled
    def _blame_clauses(self, task: int, kind: int) -> None:
        clause = self.rules.broken_clause(task, kind, 0)
        while clause >= 0:
            self.blame(task, UNAVAILABLE, clause)
            clause = self.rules.broken_clause(task, kind, clause + 1)

    @compiled
    def _clear(self) -> None:
        """Lift every task, and give each the length that it has on an empty schedule."""
        kept = self.kept
        for task in range(self.model.tasks):
            for kind in range(row.FELLOW):
                self.state[kind, task] = math.nan
            self.leader[task] = -1
        for resource in range(self.model.resources):
            self.rules.empty(resource)
            self.last[resource] = -1
        for task in self.order[: self.count]:
            length = self.timeline.duration.value(task, int(kept[row.HOLDER, task]), -1)
            self.state[row.WORK, task] = _or_zero(length)
            kept[row.END, task] = kept[row.START, task] + _or_zero(length)
            kept[row.SETUP, task] = kept[row.WRAPUP, task] = 0.0
            self.leader[task] = task
            self.earlier[task] = self.later[task] = -1

    @compiled
    def _sort(self) -> None:
        for index in range(1, self.count):
            task = self.order[index]
            place = index
            while place > 0 and self._precedes(task, self.order[place - 1]):
                self.order[place] = self.order[place - 1]
                place -= 1
            self.order[place] = task

    @compiled
    def _precedes(self, task: int, other: int) -> bool:
        """At one start, the longest task leads a batch; otherwise one of no length goes first."""
        gap = self.kept[row.START, other] - self.kept[row.START, task]
        if abs(gap) > TOLERANCE:
            return bool(gap > 0.0)
        length, other_length = self.state[row.WORK, task], self.state[row.WORK, other]
        return bool(length > other_length if self.model.batches else length == 0.0 < other_length)

    @compiled(inline=False)
    def _append(self, task: int) -> None:
        """Put a task after those that start earlier, which are all that a queue's formula sees."""
        model = self.model
        kept = self.kept
        rules = self.rules
        resource = int(kept[row.HOLDER, task])
        last = self.last[resource]
        if last >= 0 and model.batches and self._starts_with(task, last):
            self.leader[task] = last
        elif not model.overlaps:
            self.earlier[task] = last
            self.last[resource] = task
            if last >= 0:
                self.later[last] = task
        # A formula can count on the prerequisites, even on those that start later.
        needs = model.needed[model.first_need[task] : model.first_need[task + 1]]
        for other in needs:
            self.is_borrowed[other] = self.leader[other] >= 0 and self._is_lifted(other)
            if self.is_borrowed[other]:
                rules.lower(other)
        self._measure(task, True)
        self._blame_clauses(task, QUEUE)
        for other in needs:
            if self.is_borrowed[other]:
                rules.lift(other)
        if self.earlier[task] >= 0:
            wrapup = self.timeline.wrapup.value(last, resource, task)
            rules.lift(last)
            kept[row.WRAPUP, last] = self._usable(wrapup, last, NO_WRAPUP, True)
            rules.lower(last)
        rules.lower(task)

    @compiled
    def _is_lifted(self, task: int) -> bool:
        return math.isnan(self.state[row.HOLDER, task])

    @compiled
    def _starts_with(self, task: int, leader: int) -> bool:
        gap = self.kept[row.START, task] - self.kept[row.START, leader]
        return bool(gap <= TOLERANCE and self.state[row.WORK, leader] > 0.0)

    @compiled(inline=False)
    def _measure(self, task: int, is_early: bool) -> None:
        """Work out a lifted task's length and margins.

        While only the earlier tasks are placed, those of a queue are final and the others guessed.
        """
        timeline = self.timeline
        kept = self.kept
        kinds = self.model.value_kinds
        resource = int(kept[row.HOLDER, task])
        leads = self.leader[task] == task
        if is_early or kinds[0] != QUEUE:
            length = timeline.duration.value(task, resource, -1)
            length = self._usable(length, task, NO_DURATION, is_early)
            kept[row.END, task] = kept[row.START, task] + length
            self.state[row.WORK, task] = length if leads else 0.0
        if leads and (is_early or kinds[1] != QUEUE):
            setup = timeline.setup.value(task, resource, self.earlier[task])
            kept[row.SETUP, task] = self._usable(setup, task, NO_SETUP, is_early)
        if leads and (is_early or kinds[2] != QUEUE):
            wrapup = timeline.wrapup.value(task, resource, self.later[task])
            kept[row.WRAPUP, task] = self._usable(wrapup, task, NO_WRAPUP, is_early)

    @compiled
    def _usable(self, value: float, task: int, fault: int, is_early: bool) -> float:
        is_final = not is_early or self.model.value_kinds[fault - NO_DURATION] == QUEUE
        if is_final and math.isnan(value):
            self.blame(task, fault, -1)
        return _or_zero(value)

    @compiled
    def _check_assignment(self, task: int) -> None:
        model = self.model
        self.option[task] = model.option_of(task, int(self.state[row.HOLDER, task]))
        is_frozen = not math.isnan(model.frozen_at[task])
        if self.option[task] < 0:
            self.blame(task, MOVED if is_frozen else INCAPABLE, -1)
        elif is_frozen and abs(model.frozen_at[task] - self.state[row.START, task]) > TOLERANCE:
            self.blame(task, MOVED, -1)
        for other in model.needed[model.first_need[task] : model.first_need[task + 1]]:
            if self.leader[other] < 0:
                self.blame(task, ORPHANED, other)

    @compiled
    def _check_times(self, task: int) -> None:
        model = self.model
        state = self.state
        earlier = self.earlier[task]
        resource = int(state[row.HOLDER, task])
        option = self.option[task]
        begin, end = self.timeline.span(task)
        if begin < model.opens - TOLERANCE or end > model.closes + TOLERANCE:
            self.blame(task, OUTSIDE, -1)
        soonest = model.soonest(option, state[row.SETUP, task]) if option >= 0 else -math.inf
        if state[row.START, task] < soonest - TOLERANCE:
            self.blame(task, PAST, -1)
        if self.rules.meets(model.closures_of(resource), begin, end):
            self.blame(task, CLOSED, -1)
        if earlier >= 0 and begin < self.timeline.span(earlier)[1] - TOLERANCE:
            self.blame(task, OVERLAP, earlier)
        if state[row.END, task] > state[row.END, self.leader[task]] + TOLERANCE:
            self.blame(task, OVERLAP, self.leader[task])

    @compiled(inline=False)
    def _check_batch(self, leader: int) -> None:
        """The members must be able to join one by one, each being groupable with one inside."""
        tasks = self.order[: self.count]
        for task in tasks:
            self.is_grouped[task] = task == leader
        grows = True
        while grows:
            grows = False
            for task in tasks:
                if self.leader[task] == leader and not self.is_grouped[task]:
                    self.is_grouped[task] = self._can_join(task, tasks)
                    grows |= bool(self.is_grouped[task])
        for task in tasks:
            if self.leader[task] == leader and not self.is_grouped[task]:
                self.blame(task, UNGROUPABLE, leader)

    @compiled
    def _can_join(self, task: int, tasks: Array) -> bool:
        self.rules.lift(task)
        can_join = False
        for other in tasks:
            if self.is_grouped[other] and not can_join:
                can_join = self.timeline.groupable.value(task, 0, other) == 1.0
        self.rules.lower(task)
        return can_join

    @compiled
    def _load(self, task: int, kind: int) -> float:
        return float(self.model.loads[self.option[task], kind]) if self.option[task] >= 0 else 0.0

    @compiled
    def _limit(self, task: int, kind: int) -> float:
        return float(self.model.thresholds[int(self.state[row.HOLDER, task]), kind]) + TOLERANCE

    @compiled
    def _check_totals(self, kind: int) -> None:
        """Blame the latest tasks of a batch or a resource, until the others fit."""
        used = self.timeline.used
        for node in range(len(used)):
            used[node, kind] = 0.0
        for task in self.order[: self.count]:
            used[self._carrier(task), kind] += self._load(task, kind)
        for index in range(self.count - 1, -1, -1):
            task = self.order[index]
            node = self._carrier(task)
            load = self._load(task, kind)
            if load > 0.0 and used[node, kind] > self._limit(task, kind):
                used[node, kind] -= load
                self.blame(task, OVERLOAD, kind)

    @compiled
    def _carrier(self, task: int) -> int:
        resource = int(self.state[row.HOLDER, task])
        return int(self.leader[task]) if self.model.batches else self.model.tasks + resource

    @compiled
    def _check_peaks(self, kind: int) -> None:
        """A resource's load is greatest at some moment at which a task's setup begins."""
        for task in self.order[: self.count]:
            begin, end = self.timeline.span(task)
            load = self._load(task, kind)
            fellow = self.state[row.NEWEST, int(self.state[row.HOLDER, task])]
            while end > begin and not math.isnan(fellow):
                other = int(fellow)
                opens, closes = self.timeline.span(other)
                if other != task and opens <= begin + TOLERANCE < closes:
                    load += self._load(other, kind)
                fellow = self.state[row.FELLOW, other]
            if self._load(task, kind) > 0.0 and load > self._limit(task, kind):
                self.blame(task, OVERLOAD, kind)


@compiled
def _or_zero(value: float) -> float:
    return 0.0 if math.isnan(value) else value
