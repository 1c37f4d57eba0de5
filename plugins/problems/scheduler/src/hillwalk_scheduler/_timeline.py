"""What each resource does when, and the search for a legal start."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_scheduler._machine import END, FELLOW, NEWEST, SETUP, START, WRAPUP, Machine, Rule
from hillwalk_scheduler._model import Model

SLACK = 1e-7  # what rounding can leave of an overlap
EARLIER = 0
LATER = 1


class Spot(NamedTuple):
    """A start, or NaN. The task comes after the entry ``anchor``, or else joins its batch."""

    start: float
    anchor: int
    joins: bool


NOWHERE = Spot(math.nan, 0, False)


class Timeline(Record):
    """Each resource's entries form a ring in the order of time, through a node of its own.

    An entry is a task, and under grouped multitasking it leads a batch, whose other tasks follow it
    in ``batched``. Under ungrouped multitasking the rings stay empty. ``used`` has the load of each
    batch, and after those each resource's total. `aim` says which task the search is for.
    """

    def __init__(self, model: Model, machine: Machine) -> None:
        self.model = model
        self.machine = machine
        self.state = machine.state
        self.duration, self.setup, self.wrapup, self.groupable = (
            Rule(machine, model.formulas[key], model.tasks, model.resources, 0.0)
            for key in ("duration", "setup", "wrapup", "groupable")
        )
        nodes = model.tasks + model.resources
        bans = model.formulas["task_unavailable"]
        self.links = np.zeros((2, nodes), np.int64)
        self.batched = np.zeros(model.tasks, np.int64)
        self.used = np.zeros((nodes, model.loads.shape[1]))
        self.bans = np.zeros(bans.width)
        self.ban_entry = bans.entry
        self.ban_count = 0
        self.task = self.resource = self.option = 0
        self.length = 0.0

    @compiled
    def aim(self, task: int, option: int) -> bool:
        """Say whether the resource can take the task at all."""
        model = self.model
        self.task = task
        self.resource = model.offered[option]
        self.option = option
        totals = not (model.overlaps or model.batches)
        if not self._has_room(model.tasks + self.resource if totals else -1):
            return False
        self.measure()
        if len(self.bans) > 0:
            self.ban_count = self.machine.ask(self.ban_entry, task, self.resource, -1)
            for index in range(self.ban_count):
                self.bans[index] = self.machine.output[index]
        return not math.isnan(self.length)

    @compiled
    def measure(self) -> None:
        self.length = self.duration.value(self.task, self.resource, -1)

    @compiled
    def _has_room(self, node: int) -> bool:
        """Say whether the task's load fits beside that of a batch or a resource, or else alone."""
        for kind in range(self.used.shape[1]):
            load = self.model.loads[self.option, kind] + (
                self.used[node, kind] if node >= 0 else 0.0
            )
            if load > self.model.thresholds[self.resource, kind] + SLACK:
                return False
        return True

    @compiled
    def task_at(self, node: int) -> int:
        return node if node < self.model.tasks else -1

    @compiled
    def margins(self, earlier: int, later: int) -> tuple[float, float, float, float]:
        """Give the four times that the task needs between two entries, in the order of time."""
        task = self.task
        resource = self.resource
        before = self.task_at(earlier)
        after = self.task_at(later)
        return (
            self.wrapup.value(before, resource, task) if before >= 0 else 0.0,
            self.setup.value(task, resource, before),
            self.wrapup.value(task, resource, after),
            self.setup.value(after, resource, task) if after >= 0 else 0.0,
        )

    @compiled
    def nearest(self, wanted: float, side: int) -> Spot:
        """Find the legal start that is nearest to one side of a time."""
        node = sentinel = self.model.tasks + self.resource
        if self.model.overlaps:
            return Spot(self._among_others(wanted, side), sentinel, False)
        while True:
            other = self.links[nonnegative(side), nonnegative(node)]
            earlier, later = (node, other) if side == LATER else (other, node)
            start = self._in_gap(earlier, later, wanted, side)
            if not math.isnan(start) or other == sentinel:
                return Spot(start, earlier, False)
            if self.model.batches and self._can_join(other, wanted, side):
                return Spot(float(self.state[START, other]), other, True)
            node = other

    @compiled
    def _in_gap(self, earlier: int, later: int, wanted: float, side: int) -> float:
        model = self.model
        length = self.length - SLACK
        opens = self.state[END, nonnegative(earlier)] if earlier < model.tasks else model.opens
        closes = self.state[START, nonnegative(later)] if later < model.tasks else model.closes
        is_past = closes - length < wanted if side == LATER else opens > wanted + SLACK
        if is_past or closes - opens < length:
            return math.nan
        tail, before, after, lead = self.margins(earlier, later)
        first, last = opens + tail + before, closes - lead - after - self.length
        if first < model.now + before:
            first = max(first, model.soonest(self.option, before))
        if (
            not first <= last + SLACK
            or self._is_closed(opens, tail)
            or self._is_closed(closes - lead, lead)
        ):
            return math.nan
        start = max(first, wanted) if side == LATER else min(last, wanted)
        start = self._clear(float(start), before, after, side)
        return start if first - SLACK <= start <= last + SLACK else math.nan

    @compiled
    def _closures(self) -> Array:
        return self.model.closures_of(self.resource)

    @compiled
    def _is_closed(self, start: float, length: float) -> bool:
        if length == 0.0:
            return False
        return self._past(self._closures(), start, 0.0, length, LATER) != start

    @compiled
    def _clear(self, start: float, before: float, after: float, side: int) -> float:
        """Push a start to one side until the task and its resource are both available."""
        while True:
            moved = self._past(self.bans[: self.ban_count], start, 0.0, self.length, side)
            moved = self._past(self._closures(), moved, before, self.length + after, side)
            if not (moved > start or moved < start):
                return start
            start = moved

    @compiled
    def _past(
        self, intervals: Array, start: float, before: float, after: float, side: int
    ) -> float:
        """Push a start past each interval that it meets. The window's start stands for ever ago."""
        for index in range(0, len(intervals), 2):
            begin, end = float(intervals[index]), float(intervals[index + 1])
            begin = -math.inf if begin <= self.model.opens else begin
            if start - before < end - SLACK and start + after > begin + SLACK and begin < end:
                start = max(start, end + before) if side == LATER else min(start, begin - after)
        return start

    @compiled
    def _can_join(self, leader: int, wanted: float, side: int) -> bool:
        start = float(self.state[START, leader])
        fits = self.length <= self.state[END, leader] - start + SLACK and self._has_room(leader)
        is_past = start < self.model.soonest(self.option, 0.0) - SLACK
        if not fits or is_past or (start - wanted) * (2 * side - 1) < -SLACK:
            return False
        member = leader
        while member >= 0 and self.groupable.value(self.task, 0, member) != 1.0:
            member = self.batched[member]
        bans = self.bans[: self.ban_count]
        return member >= 0 and self._past(bans, start, 0.0, self.length, LATER) == start

    @compiled
    def _among_others(self, wanted: float, side: int) -> float:
        sentinel = self.model.tasks + self.resource
        _, before, after, _ = self.margins(sentinel, sentinel)
        first, last = self.model.opens + before, self.model.closes - after - self.length
        if first < self.model.now + before:
            first = max(first, self.model.soonest(self.option, before))
        start = max(first, wanted) if side == LATER else min(last, wanted)
        while first - SLACK <= start <= last + SLACK:
            cleared = self._clear(start, before, after, side)
            begin, end = cleared - before, cleared + self.length + after
            moved = cleared + self._relief(begin, end, side) if math.isfinite(cleared) else cleared
            if moved == start:
                return start
            start = moved
        return math.nan

    @compiled
    def span(self, task: int) -> tuple[float, float]:
        state = self.state
        return state[START, task] - state[SETUP, task], state[END, task] + state[WRAPUP, task]

    @compiled
    def _relief(self, begin: float, end: float, side: int) -> float:
        """Give 0 if a span overloads nothing, or else the least shift that leaves some task."""
        shift = math.inf
        overloaded = False
        fellow = self.state[NEWEST, self.resource]
        while not math.isnan(fellow):
            opens, closes = self.span(int(fellow))
            if opens < end - SLACK and closes > begin + SLACK:
                shift = min(shift, closes - begin if side == LATER else end - opens)
                overloaded = overloaded or self._overloads(max(opens, begin))
            fellow = self.state[FELLOW, int(fellow)]
        return shift * (2 * side - 1) if overloaded else 0.0

    @compiled
    def _overloads(self, time: float) -> bool:
        for kind in range(self.used.shape[1]):
            load = self.model.loads[self.option, kind]
            fellow = self.state[NEWEST, self.resource]
            while not math.isnan(fellow):
                opens, closes = self.span(int(fellow))
                load += self.used[int(fellow), kind] * (opens <= time + SLACK < closes)
                fellow = self.state[FELLOW, int(fellow)]
            if load > self.model.thresholds[self.resource, kind] + SLACK:
                return True
        return False
