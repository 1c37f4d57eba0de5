"""Earliest and latest times along the links, and the lower bound that follows from them."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array
from hillwalk_schedules._decoding import objective
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.objective import Objective
from hillwalk_schedules._placing import shortest_modes
from hillwalk_schedules._precedences import in_order
from hillwalk_schedules._statement import NEVER, Statement

_MOST_MACHINE_SETS = 200
_MOST_LEVELS = 30


class Paths:
    """The longest paths through the tasks that are sure to be done, in their shortest modes.

    Attributes
    ----------
    is_sure
        Whether each task is done in every solution.
    duration, starts, ends
        Each task's least duration, and times before which it cannot start and end.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        size = instance.size
        links = instance.links
        is_forced = np.append(np.diff(instance.possible.starts) == 1, True)[instance.choice_of]
        is_possible = np.isin(instance.option_of, np.append(instance.possible.items, -1))
        self.is_sure = is_forced & is_possible
        self.duration = instance.duration[shortest_modes(instance)]

        self._outgoing: list[list[tuple[int, int, int]]] = [[] for _ in range(size)]
        is_free = instance.units.unit_of[links.after] >= 0
        for link in np.flatnonzero(self.is_sure[links.before] & is_free).tolist():
            arc = int(links.source[link]), int(links.target[link]), int(links.lag[link])
            self._outgoing[arc[0] % size].append(arc)
        successors = [[target % size for _, target, _ in row] for row in self._outgoing]
        self._order = in_order(successors, range(size))

        times = np.append(instance.release, np.zeros(size, np.int64)).tolist()
        fixed = {task: (start, end) for task, _, start, end, _ in instance.fixed.tolist()}
        for task in self._order:
            end = max(times[size + task], times[task] + int(self.duration[task]))
            times[task], times[size + task] = fixed.get(task, (times[task], end))
            for source, target, lag in self._outgoing[task]:
                times[target] = max(times[target], times[source] + lag)
        self.starts, self.ends = np.array(times, np.int64).reshape(2, size)

    def latest(self, limits: Array) -> Array:
        """Tighten limits on all starts and then all ends, so that later tasks can keep theirs."""
        size = self.instance.size
        times = limits.tolist()
        for task in reversed(self._order):
            for source, target, lag in self._outgoing[task]:
                if self.is_sure[target % size]:
                    times[source] = min(times[source], times[target] - lag)
            times[task] = min(times[task], times[size + task] - int(self.duration[task]))
        return np.array(times, np.int64)


def lower_bound(statement: Statement, instance: Instance, terms: Objective) -> float:
    """Return the sum of a bound on each term. Open hours and setups by sequence are ignored."""
    paths = Paths(instance)
    totals = terms.new_totals()
    if terms.counts(objective.MAKESPAN):
        totals[objective.MAKESPAN] = _makespan(statement, instance, paths)
    for job, (due, weight) in enumerate(zip(terms.due, terms.job_weight, strict=True)):
        ends = [int(paths.ends[x]) for x in terms.job_tasks.row(job) if paths.is_sure[x]]
        lateness = max(max(ends, default=-NEVER) - due, 0)
        totals[objective.TARDINESS] += weight * lateness
        totals[objective.MAX_TARDINESS] = max(totals[objective.MAX_TARDINESS], weight * lateness)
        totals[objective.LATE_JOBS] += weight * (lateness > 0)
        # A job's release holds back no task, so its flow time can be negative.
        unsure = min(paths.ends[terms.job_tasks.row(job)].min(initial=NEVER), terms.released[job])
        totals[objective.FLOW_TIME] += weight * (max(ends, default=unsure) - terms.released[job])
    is_free = paths.is_sure & (instance.units.unit_of >= 0)
    totals[objective.SETUP_TIME] = _least(instance, instance.setups.own)[is_free].sum()
    mode_costs = _least(instance, terms.mode_cost)
    totals[-2] = np.where(paths.is_sure, mode_costs, mode_costs.clip(max=0)).sum()
    choices = range(len(statement.choices))
    totals[-1] = sum(terms.option_cost[instance.possible.row(x)].min() for x in choices)
    bound: float = (terms.weights @ totals).item()
    return bound


def _least(instance: Instance, figures: Array) -> Array:
    """Return for each task the least of a figure over its modes."""
    return np.minimum.reduceat(figures, instance.first_mode[:-1])


def _makespan(statement: Statement, instance: Instance, paths: Paths) -> int:
    """Bound the makespan by the longest path, and by the work on pools and on sets of machines."""
    bound = int(paths.ends[paths.is_sure].max(initial=0))
    is_free = paths.is_sure & (instance.units.unit_of >= 0)
    tails = -paths.latest(np.zeros(2 * instance.size, np.int64))[instance.size :]

    def by_work(tasks: Array, work: Array, capacity: int) -> int:
        return _by_work(paths.starts[tasks], work[tasks], tails[tasks], capacity)

    machines = [
        frozenset(instance.machine[instance.usable.row(x)].tolist()) for x in range(instance.size)
    ]
    numbers = {each: number for number, each in enumerate(dict.fromkeys(machines))}
    set_of = np.array([numbers[each] for each in machines])
    groups = sorted((each for each in numbers if each and -1 not in each), key=len)
    for group in [*groups[:_MOST_MACHINE_SETS], frozenset().union(*groups)]:
        is_within = np.array([each <= group for each in numbers])[set_of]
        bound = max(bound, by_work(is_free & is_within, paths.duration, len(group)))

    needs = np.zeros((len(statement.pools), len(instance.duration)), np.int64)
    for index, mode in enumerate(mode for task in statement.tasks for mode in task.modes):
        for pool, units in mode.pools:
            needs[pool, index] = units
    for row, (_, capacity) in zip(needs, instance.open_hours.capacities, strict=True):
        work = _least(instance, row * instance.duration)
        bound = max(bound, by_work(is_free & (work > 0), work, int(capacity.max())))
    return bound


def _by_work(heads: Array, work: Array, tails: Array, capacity: int) -> int:
    """Return the greatest least head + work / capacity + least tail over some sets of tasks."""
    bound = 0
    levels = np.unique(tails)
    latest_first = np.argsort(-heads)
    for tail in levels[:: math.ceil(len(levels) / _MOST_LEVELS) or 1].tolist() if capacity else ():
        tasks = latest_first[tails[latest_first] >= tail]
        bound = max(bound, int((heads[tasks] - (-work[tasks].cumsum() // capacity)).max()) + tail)
    return bound
