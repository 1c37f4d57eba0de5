"""The greedy builder, which turns an order of the tasks into a schedule."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_scheduler import _machine as row
from hillwalk_scheduler._machine import Rule
from hillwalk_scheduler._model import Model
from hillwalk_scheduler._timeline import EARLIER, LATER, NOWHERE, Spot, Timeline


class Builder(Record):
    """After `build`, ``sequence`` has the tasks as they were taken, and ``state`` the schedule.

    ``waiting`` counts a task's prerequisites that are yet to be taken, and is -1 once it has been.
    ``broken`` marks a frozen task that is not legal, and a task whose prerequisite got no place.

    It checks a task's rules as it places the task. That is enough only if no later task can break
    them and no place is given; `CheckedBuilder` does the rest.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.machine = model.machine()
        self.state = self.machine.state
        self.timeline = Timeline(model, self.machine)
        self.criterion, self.delta, self.best_time = (
            Rule(self.machine, model.formulas[key], model.tasks, model.resources, -math.inf)
            for key in ("criterion", "delta", "best_time")
        )
        self.order, self.place, self.waiting, self.sequence = np.zeros((4, model.tasks), np.int64)
        self.broken = np.zeros(model.tasks, np.bool_)
        self.rank = (0.0, 0.0)
        self.spot = NOWHERE
        self.option = 0

    @compiled
    def build(self, values: Array) -> tuple[float, int]:
        """Give the criterion and the count of violations."""
        return self._score(self._place_all(values))

    @compiled
    def _place_all(self, values: Array) -> int:
        self._clear()
        self._line_up(values)
        cursor = 0
        violations = 0
        for turn in range(len(values)):
            while self.waiting[nonnegative(self.order[cursor])] != 0:
                cursor += 1
            task = self.sequence[turn] = self.order[cursor]
            placed = self._place(task)
            violations += int(self.broken[task] if placed else not self.model.may_skip)
            cursor = min(cursor, self._release(task, placed))
        return violations

    @compiled
    def _score(self, violations: int) -> tuple[float, int]:
        criterion = self.criterion.value(0, 0, -1)
        return (0.0, violations + 1) if math.isnan(criterion) else (criterion, violations)

    @compiled
    def _clear(self) -> None:
        model = self.model
        state = self.state
        timeline = self.timeline
        for kind in range(row.NEWEST + 1):
            for index in range(state.shape[1]):
                state[kind, index] = math.nan
        for resource in range(model.resources):
            node = model.tasks + resource
            state[row.FINISH, resource] = model.opens
            state[row.BUSY, resource] = state[row.PREPARATION, resource] = 0.0
            state[row.COUNT, resource] = 0.0
            timeline.links[EARLIER, node] = timeline.links[LATER, node] = node
        for node in range(len(timeline.used)):
            for kind in range(timeline.used.shape[1]):
                timeline.used[node, kind] = 0.0

    @compiled
    def _line_up(self, values: Array) -> None:
        """The frozen tasks go first."""
        count = 0
        for frozen in self.model.frozen:
            self.order[count] = frozen
            count += 1
        for task in values:
            if math.isnan(self.model.frozen_at[task]):
                self.order[count] = task
                count += 1
        for index in range(count):
            task = nonnegative(self.order[index])
            self.place[task] = index
            self.waiting[task] = self.model.needs[task]
            self.broken[task] = False

    @compiled
    def _release(self, task: int, placed: bool) -> int:
        """Give the earliest place in the order of a task that may now be taken."""
        model = self.model
        earliest = self.model.tasks
        self.waiting[task] = -1
        for other in model.dependents[
            model.first_dependent[task] : model.first_dependent[task + 1]
        ]:
            self.waiting[other] -= 1
            self.broken[other] |= not placed
            if self.waiting[other] == 0:
                earliest = min(earliest, int(self.place[other]))
        return earliest

    @compiled
    def _place(self, task: int) -> bool:
        model = self.model
        timeline = self.timeline
        self.spot = NOWHERE
        options = range(model.first_option[task], model.first_option[task + 1])
        if not (self._is_decided(task) or self.broken[task]):
            for option in options:
                if timeline.aim(task, option):
                    self._try(self.best_time.value(task, timeline.resource, -1))
        if not math.isnan(self.spot.start):
            self._commit(task)
        return not math.isnan(self.spot.start)

    @compiled
    def _is_decided(self, task: int) -> bool:
        """Say whether a task's place is given, and make that ``spot``."""
        return False

    @compiled
    def _try(self, wanted: float) -> None:
        for side in range(LATER, -1 if not math.isnan(wanted) else LATER, -1):
            spot = self.timeline.nearest(wanted, side)
            if not math.isnan(spot.start):
                self._consider(spot, wanted, side)
            if spot.start == wanted or wanted <= self.model.opens:
                return

    @compiled
    def _consider(self, spot: Spot, wanted: float, side: int) -> None:
        rank = self._rate(spot), abs(spot.start - wanted)
        if math.isnan(self.spot.start) or rank < self.rank:
            self.rank = rank
            self.spot = spot
            self.option = self.timeline.option

    @compiled
    def _rate(self, spot: Spot) -> float:
        task = self.timeline.task
        self.machine.memory[row.ADDED] = self._write(spot)[2]
        delta = self.delta.value(task, self.timeline.resource, -1)
        for kind in range(row.FELLOW):
            self.state[kind, task] = math.nan
        return math.inf if math.isnan(delta) else self.model.sign * delta

    @compiled(inline=False)
    def _write(self, spot: Spot) -> tuple[float, float, float]:
        """Write the task's state. Give its neighbors' new margins, and the preparation added."""
        timeline = self.timeline
        state = self.state
        task = self.timeline.task
        tail = before = after = lead = added = 0.0
        if not spot.joins:
            earlier = spot.anchor
            later = timeline.links[LATER, spot.anchor]
            tail, before, after, lead = timeline.margins(earlier, later)
            added = tail + before + after + lead
            added -= state[row.WRAPUP, earlier] if earlier < self.model.tasks else 0.0
            added -= state[row.SETUP, later] if later < self.model.tasks else 0.0
        state[row.START, task], state[row.END, task] = spot.start, spot.start + timeline.length
        state[row.SETUP, task], state[row.WRAPUP, task] = before, after
        state[row.HOLDER, task] = timeline.resource
        return tail, lead, added

    @compiled
    def _commit(self, task: int) -> None:
        timeline = self.timeline
        state = self.state
        spot = self.spot
        resource = timeline.resource = self.model.offered[self.option]
        timeline.measure()
        tail, lead, added = self._write(spot)
        state[row.FELLOW, task], state[row.NEWEST, resource] = state[row.NEWEST, resource], task
        state[row.WORK, task] = 0.0 if spot.joins else timeline.length
        state[row.BUSY, resource] += state[row.WORK, task]
        state[row.PREPARATION, resource] += added
        state[row.COUNT, resource] += 1.0
        for kind in range(timeline.used.shape[1]):
            load = self.model.loads[self.option, kind]
            timeline.used[spot.anchor if spot.joins else task, kind] += load
            timeline.used[self.model.tasks + resource, kind] += load
        done = state[row.END, task] + state[row.WRAPUP, task]
        if self.model.overlaps:
            state[row.FINISH, resource] = max(state[row.FINISH, resource], done)
        elif spot.joins:
            timeline.batched[task], timeline.batched[spot.anchor] = (
                timeline.batched[spot.anchor],
                task,
            )
        else:
            self._link(task, tail, lead, done)

    @compiled
    def _link(self, task: int, tail: float, lead: float, done: float) -> None:
        timeline = self.timeline
        earlier = self.spot.anchor
        later = timeline.links[LATER, earlier]
        timeline.batched[task] = -1
        timeline.links[EARLIER, task], timeline.links[LATER, task] = earlier, later
        timeline.links[LATER, earlier] = timeline.links[EARLIER, later] = task
        if earlier < self.model.tasks:
            self.state[row.WRAPUP, earlier] = tail
        if later < self.model.tasks:
            self.state[row.SETUP, later] = lead
        else:
            self.state[row.FINISH, timeline.resource] = done

    def formulas(self) -> dict[str, Rule]:
        own = {key: getattr(self, key) for key in ("criterion", "delta", "best_time")}
        return own | {key: getattr(self.timeline, key) for key in ("duration", "setup", "wrapup")}
