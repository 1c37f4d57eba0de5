"""Moves that rewrite the whole order from the times of a schedule."""

from __future__ import annotations

import attrs
import numpy as np

from hillwalk import NO_MOVE, Array, Move, compiled, copy_values, new_move, nonnegative, parameter
from hillwalk_schedules._decoding.decoder import Decoder
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.schedule import Schedule
from hillwalk_schedules._orders.drafted import Drafted
from hillwalk_schedules._orders.sorter import Sorter
from hillwalk_schedules._statement import ALWAYS, Link, LinkKind, Placement, Statement

_MIRRORED: dict[LinkKind, LinkKind] = {"FS": "FS", "SS": "FF", "FF": "SS", "SF": "SF"}


def _strays(instance: Instance) -> bool:
    """Say whether an order by starts can break a link."""
    return instance.has_overtaking or instance.has_ties or instance.has_choices


class SortTasks(Drafted):
    """Order the tasks by their starts.

    That seldom changes the schedule. But tasks that are near in time are then near in the order,
    where the other moves look for them.
    """

    kind = 6

    def setup(self) -> None:
        self.sorter = Sorter(self.problem.instance, levels=_strays(self.problem.instance))

    @compiled
    def sample(self) -> Move:
        return new_move(0) if self.problem.draft.count > 1 else NO_MOVE

    @compiled
    def edit(self, move: Move) -> None:
        draft = self.problem.draft
        start = draft.timed(self.solution.values).start
        for unit in range(draft.count):
            self.sorter.keys[unit] = max(start[self.problem.instance.units.lead[unit]], 0)
        self.sorter.sort(draft.values)
        draft.reorder(self.sorter.sorted)


class Justify(Drafted):
    """Push every task as late as it can go, last first, and then as early, first first.

    This is forward-backward improvement, or double justification (Valls, Ballestin and Quintanilla,
    2005). It never lengthens a project that has only links and pools of constant capacity. The
    backward pass sees no dates, calendars or stocks, so with those it is only a guess.
    """

    kind = 7

    shift: float = parameter(
        0.25, "The chance that a random task is shifted in the order first.", at_least=0, at_most=1
    )

    def setup(self) -> None:
        mirror = Instance(_mirrored(self.problem.statement, self.problem.instance))
        self.backward = Decoder(mirror, ())
        self.backward_values = np.zeros(mirror.length, np.int64)
        self.reversed = np.zeros(mirror.units.count, np.int64)
        levels = _strays(self.problem.instance) or _strays(mirror)
        self.sorter = Sorter(self.problem.instance, levels=levels)
        self.backward_sorter = Sorter(mirror, levels=levels)

    @compiled
    def sample(self) -> Move:
        count = self.problem.draft.count
        if count < 2:
            return NO_MOVE
        origin = self.rng.below(count)
        is_shifted = self.rng.uniform() < self.shift
        return new_move(origin, self.rng.below(count) if is_shifted else origin)

    @compiled
    def edit(self, move: Move) -> None:
        instance = self.problem.instance
        draft = self.problem.draft
        values = self.backward_values
        draft.shift(draft.values[move.first], move.second)
        draft.decode()
        copy_values(draft.values, values)
        for cell in range(instance.holds_at, instance.options_at):
            values[nonnegative(cell)] = 0
        self._sort_last_first(draft.decoder.schedule, draft.values, self.backward_sorter)
        copy_values(self.backward_sorter.sorted, values)
        self.backward.decode(values)
        self._sort_last_first(self.backward.schedule, values, self.sorter)
        draft.reorder(self.sorter.sorted)

    @compiled(inline=False)
    def _sort_last_first(self, schedule: Schedule, order: Array, sorter: Sorter) -> None:
        """Order the units by their ends, for the other direction of time."""
        lead = self.problem.instance.units.lead
        makespan = 0
        for end in schedule.end:
            makespan = max(makespan, int(end))
        for unit in range(len(lead)):
            end = schedule.end[nonnegative(lead[unit])]
            sorter.keys[unit] = makespan - end if end >= 0 else 0
            self.reversed[unit] = order[nonnegative(len(lead) - 1 - unit)]
        sorter.sort(self.reversed)


def _mirrored(statement: Statement, instance: Instance) -> Statement:
    """Return the statement with time running backward, the same units and the same modes."""
    tasks = [
        attrs.evolve(
            task,
            modes=[attrs.evolve(mode, stocks=()) if mode.stocks else mode for mode in task.modes],
            release=0,
            calendar=ALWAYS,
            fixed=task.fixed and Placement(task.fixed.mode, 0, 0),
        )
        for task in statement.tasks
    ]
    transposed = {id(x.setups): x.setups.T for x in statement.machines if x.setups is not None}
    machines = [
        attrs.evolve(x, calendar=ALWAYS, setups=transposed.get(id(x.setups)), family=None)
        for x in statement.machines
    ]
    pools = [
        attrs.evolve(pool, crews=[(int(capacity.max()), ALWAYS)])
        for pool, (_, capacity) in zip(statement.pools, instance.open_hours.capacities, strict=True)
    ]
    links = [
        Link(x.after, x.before, _MIRRORED[x.kind], x.lag, x.max_lag, x.blocks)
        for x in statement.links
        if tasks[x.before].fixed is None and tasks[x.after].fixed is None
    ]
    return Statement(
        tasks=tasks, machines=machines, pools=pools, links=links, choices=statement.choices
    )
