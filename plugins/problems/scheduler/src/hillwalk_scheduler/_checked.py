"""The builder for models whose rules look at later tasks, and for places that are given."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_scheduler import _machine as row
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._judge import SOUND, Judge
from hillwalk_scheduler._model import Assignments, Model
from hillwalk_scheduler._reach import OPEN
from hillwalk_scheduler._rules import TOLERANCE, Rules
from hillwalk_scheduler._timeline import EARLIER, LATER, NOWHERE, Spot


class Given(Record):
    """A user's schedule, which its own order would not build.

    That order then stands for this very schedule. In any other order, a task that still follows
    the same task keeps its resource and start while they are legal, and the rest are placed anew.
    With ``repairs``, its own order is treated like those, and its unassigned tasks are placed too.
    """

    def __init__(self, tasks: int) -> None:
        self.exists = self.repairs = False
        self.follows, self.holders, self.by_time = np.zeros((3, tasks), np.int64)
        self.starts = np.zeros(tasks)

    def take(self, schedule: Assignments) -> None:
        """Take every task, in an order that the builder keeps."""
        self.exists = True
        self.follows[schedule.tasks] = np.append(-1, schedule.tasks[:-1])
        self.holders[schedule.tasks] = schedule.resources
        self.starts[schedule.tasks] = np.where(schedule.resources < 0, np.inf, schedule.starts)
        self.by_time[:] = schedule.tasks[np.argsort(self.starts[schedule.tasks], kind="stable")]


def builder_for(model: Model, given: Given) -> Builder:
    """Give the simplest builder that is right, so that a plain model pays for no check."""
    is_plain = not (model.is_open or model.varies or len(model.frozen) or given.exists)
    return Builder(model) if is_plain else CheckedBuilder(model, given)


class CheckedBuilder(Builder):
    """Judges the finished schedule. ``judge.fault`` then has what each placed task breaks.

    If a rule is broken, it builds once more with ``guards`` set, and refuses each place that would
    break the rule of a placed task. ``spared`` has the last such task for each task, or -1.
    """

    def __init__(self, model: Model, given: Given) -> None:
        super().__init__(model)
        self.given = given
        self.rules = Rules(self.timeline)
        self.judge = Judge(self.timeline, self.rules)
        self.spared = np.zeros(model.tasks, np.int64)
        self.guards = self.stands = False
        self.taken = -1

    @compiled
    def build(self, values: Array) -> tuple[float, int]:
        self.guards = False
        faults = self._attempt(values)
        if faults > 0 and self.model.is_open and not self.stands:
            self.guards = True
            faults = self._attempt(values)
        for task in range(self.model.tasks):
            faults += int(math.isnan(self.state[row.START, task]) and self.model.is_needed(task))
        return self._score(faults)

    @compiled(inline=False)
    def _attempt(self, values: Array) -> int:
        """Build, and count the placed tasks that break a rule."""
        model = self.model
        judge = self.judge
        self.stands = self.given.exists and not self.given.repairs
        self.taken = -1
        self._place_all(values)
        judge.reset()
        is_doubtful = model.varies
        for frozen in model.frozen:  # one that was not legal when it was placed may be so now
            is_doubtful |= bool(self.broken[frozen])
        if self.stands:
            self._list_given()
        elif is_doubtful:
            self._list_built()
        if self.stands or is_doubtful:
            judge.run()
        elif model.is_open:
            for task in range(model.tasks):
                if not math.isnan(self.state[row.START, task]):
                    judge.check_clauses(task, OPEN)
        faults = 0
        for task in range(model.tasks):
            faults += int(judge.fault[task] != SOUND)
        return faults

    @compiled
    def _list_given(self) -> None:
        for task in self.given.by_time:
            if self.given.holders[task] >= 0:
                self.judge.add(task, self.given.holders[task], self.given.starts[task])

    @compiled
    def _list_built(self) -> None:
        """Go round each resource's ring, which alone orders the tasks that start together."""
        model = self.model
        timeline = self.timeline
        state = self.state
        for resource in range(model.resources):
            leader = timeline.links[LATER, model.tasks + resource]
            while leader < model.tasks:
                task = leader
                while task >= 0:
                    self.judge.add(task, resource, state[row.START, task])
                    task = timeline.batched[task]
                leader = timeline.links[LATER, leader]
        for task in self.sequence[: model.tasks if model.overlaps else 0]:
            if not math.isnan(state[row.START, task]):
                self.judge.add(task, int(state[row.HOLDER, task]), state[row.START, task])

    @compiled
    def _is_decided(self, task: int) -> bool:
        model = self.model
        given = self.given
        is_unmoved = given.exists and given.follows[task] == self.taken
        self.stands = self.stands and is_unmoved
        self.taken = task
        self.spared[task] = -1
        if not math.isnan(model.frozen_at[task]):
            self._hold(task, model.first_option[task])
            return True
        if not is_unmoved or self.broken[task]:
            return False
        if given.holders[task] < 0:
            return model.may_skip and not given.repairs
        option = model.option_of(task, given.holders[task])
        spot = self._exactly(task, option, given.starts[task]) if option >= 0 else NOWHERE
        if math.isnan(spot.start) or self._harms(spot):
            return False
        self.spot = spot
        self.option = option
        return True

    @compiled(inline=False)
    def _exactly(self, task: int, option: int, start: float) -> Spot:
        """Give the spot at a start, if that is legal."""
        spot = self.timeline.nearest(start, LATER) if self.timeline.aim(task, option) else NOWHERE
        return spot if spot.start <= start + TOLERANCE else NOWHERE

    @compiled
    def _hold(self, task: int, option: int) -> None:
        """Choose a frozen task's own start, whether or not that is legal."""
        timeline = self.timeline
        start = float(self.model.frozen_at[task])
        spot = self._exactly(task, option, start)
        if math.isnan(spot.start):
            anchor = timeline.links[EARLIER, self.model.tasks + timeline.resource]
            while anchor < self.model.tasks and self.state[row.START, anchor] > start:
                anchor = timeline.links[EARLIER, anchor]
            spot = Spot(start, anchor, False)
            self.broken[task] = True
        self.spot = spot
        self.option = option

    @compiled
    def _consider(self, spot: Spot, wanted: float, side: int) -> None:
        # Two tries get past each task of the resource: one for its rule, and one for itself.
        for _ in range(2 * int(self.state[row.COUNT, self.timeline.resource]) + 2):
            if math.isnan(spot.start):
                return
            rank = self._rate(spot), abs(spot.start - wanted)
            if not (math.isnan(self.spot.start) or rank < self.rank):
                return
            if not self._harms(spot):
                self.rank = rank
                self.spot = spot
                self.option = self.timeline.option
                return
            spot = self._beyond(spot.start, side)

    @compiled(inline=False)
    def _harms(self, spot: Spot) -> bool:
        if not self.guards:
            return False
        task = self.timeline.task
        self._write(spot)
        self.state[row.WORK, task] = 0.0 if spot.joins else self.timeline.length
        self.rules.set_aside(task)
        victim = self.rules.victim(task)
        if victim >= 0:
            self.spared[task] = victim
        return victim >= 0

    @compiled(inline=False)
    def _beyond(self, start: float, side: int) -> Spot:
        """Find the next legal start that might do no harm.

        It is past the resource's next task, or as far as would clear an interval that moves along.
        """
        state = self.state
        timeline = self.timeline
        least = float(self.rules.depths[side])
        fellow = state[row.NEWEST, timeline.resource]
        sign = 2 * side - 1
        while not math.isnan(fellow):
            other = int(fellow)
            edge = state[row.END, other]
            if side == EARLIER:
                edge = state[row.START, other] - timeline.length
            if (edge - start) * sign > TOLERANCE:
                least = min(least, (edge - start) * sign)
            fellow = state[row.FELLOW, other]
        return timeline.nearest(start + sign * least, side) if least < math.inf else NOWHERE
