"""An exact model of any small `Statement`: a time-indexed integer program, solved by SciPy.

A column is a task with a mode, a start, and the family that its machine was set up for before.
Each machine is one unit of flow through the pairs of a tick and a family.
"""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from benchmarks.schedule_checks import Checker, Span
from hillwalk_schedules import Link, Placement, Statement

_NONE = -1  # no machine, or no family


class Optimum(NamedTuple):
    cost: float
    placements: list[Placement | None]


class _Column(NamedTuple):
    task: int
    place: Placement
    span: Span
    machine: int
    family_before: int
    family: int


def solve(statement: Statement, horizon: int) -> Optimum | None:
    """Return the best of the schedules that end by the horizon, if there is one."""
    return _Program(statement, horizon).solve()


class _Program:
    """Rows are given as coefficients of the tasks' columns, and of further variables by index."""

    def __init__(self, statement: Statement, horizon: int) -> None:
        self.statement = statement
        self.checker = Checker(statement)
        self.ticks = range(horizon + 1)
        self.columns = list(self._columns(horizon))
        self.modes = [statement.tasks[x.task].modes[x.place.mode] for x in self.columns]
        figures = [(x.task, *x.span[:3], *x[3:]) for x in self.columns]
        arrays = np.array(figures, int).reshape(-1, 7).T
        self.task, self.begin, self.start, self.end, self.machine, self.before, self.after = arrays
        self.costs = [
            mode.cost + self.checker.weighed({"setup time": column.place.setup})
            for column, mode in zip(self.columns, self.modes, strict=True)
        ]
        self.entries: list[tuple[int, int, float]] = []
        self.limits: list[tuple[float, float]] = []

    def _families(self, machine: int | None) -> list[int]:
        setups = None if machine is None else self.statement.machines[machine].setups
        return [_NONE, *range(0 if setups is None else len(setups))]

    def _columns(self, horizon: int) -> Iterator[_Column]:
        checker = self.checker
        for index, task in enumerate(self.statement.tasks):
            for number, mode in enumerate(task.modes):
                machine = checker.machine_of(mode)
                families = self._families(machine if mode.duration else None)
                for before, start in itertools.product(families, self.ticks):
                    setup = checker.setup_after(None if before == _NONE else before, mode)
                    span = checker.span(task, mode, start, setup)
                    place = Placement(number, start, span.end, setup)
                    if span.end <= horizon and not checker.alone(task, place, span):
                        after = mode.family if len(families) > 1 else _NONE
                        line = _NONE if machine is None else machine
                        yield _Column(index, place, span, line, before, after)

    def _variable(self, cost: float = 0) -> int:
        self.costs.append(cost)
        return len(self.costs) - 1

    def _row(self, own: Any, low: float, high: float, more: dict[int, float] | None = None) -> None:
        own = np.asarray(own, float)
        terms = [*zip(np.flatnonzero(own).tolist(), own[own != 0].tolist(), strict=True)]
        terms += (more or {}).items()
        self.entries += [(len(self.limits), column, value) for column, value in terms]
        self.limits.append((low, high))

    def _not_all(self, *conditions: Any) -> None:
        """Forbid that some sets of columns, of which each has at most one chosen, all have one."""
        if all(each.any() for each in conditions):
            self._row(np.sum(conditions, axis=0), 0, len(conditions) - 1)

    def solve(self) -> Optimum | None:
        self._choices()
        for machine in range(len(self.statement.machines)):
            self._machine(machine)
        for link in self.statement.links:
            if not all(self.statement.tasks[x].fixed for x in (link.before, link.after)):
                self._link(link)
        self._resources()
        self._objective()
        rows, columns, values = zip(*self.entries, strict=True)
        matrix = sparse.csr_array((values, (rows, columns)), (len(self.limits), len(self.costs)))
        low, high = np.array(self.limits).T
        found = optimize.milp(
            self.costs,
            constraints=optimize.LinearConstraint(matrix, low, high),
            integrality=(np.arange(len(self.costs)) < len(self.columns)).astype(int),
            options={"mip_rel_gap": 0},
        )
        if found.status == 2:
            return None
        assert found.success, found.message
        assert found.x is not None
        placements: list[Placement | None] = [None] * len(self.statement.tasks)
        for column in itertools.compress(self.columns, found.x > 0.5):
            placements[column.task] = column.place
        return Optimum(round(float(found.x @ self.costs), 4), placements)

    def _choices(self) -> None:
        option_of: dict[int, int] = {}
        for choice in self.statement.choices:
            chosen = [self._variable(cost) for _, cost in choice.options]
            self._row([], 1, 1, dict.fromkeys(chosen, 1))
            for variable, (tasks, _) in zip(chosen, choice.options, strict=True):
                option_of |= dict.fromkeys(tasks, variable)
        for index, task in enumerate(self.statement.tasks):
            if index in option_of:
                self._row(self.task == index, 0, 0, {option_of[index]: -1})
            if index not in option_of or task.fixed:
                self._row(self.task == index, 1, 1)

    def _machine(self, machine: int) -> None:
        is_here = self.machine == machine
        lasts = is_here & (self.begin < self.end)
        first = self.statement.machines[machine].family
        families = self._families(machine)
        first = first if first in families else _NONE
        for family in families:
            idle = [self._variable() for _ in self.ticks]  # from each tick to the next
            for tick in self.ticks:
                leaves = lasts & (self.begin == tick) & (self.before == family)
                arrives = lasts & (self.end == tick) & (self.after == family)
                waits: dict[int, float] = {idle[tick]: 1} | ({idle[tick - 1]: -1} if tick else {})
                supply = tick == 0 and family == first
                self._row(leaves.astype(int) - arrives, supply, supply, waits)
        for point in np.flatnonzero(is_here & ~lasts):
            around = lasts & (self.begin < self.start[point]) & (self.start[point] < self.end)
            self._not_all(np.arange(len(self.columns)) == point, around)

    def _link(self, link: Link) -> None:
        is_first, is_second = self.task == link.before, self.task == link.after
        first, second = (self.end if letter == "F" else self.start for letter in link.kind)
        for tick in self.ticks:
            self._not_all(is_first & (first >= tick), is_second & (second < tick + link.lag))
            if link.max_lag is not None:
                is_late = second > tick + link.max_lag
                self._not_all(is_first & (first <= tick), is_second & is_late)
        machines = set(self.machine[is_first].tolist()) - {_NONE} if link.blocks else set()
        for machine, tick in itertools.product(machines, self.ticks):
            holds = is_first & (self.machine == machine)
            waits = is_second & (self.start > tick)
            third = ~is_first & ~is_second & (self.machine == machine)
            works = third & (self.begin <= tick) & (tick < self.end)
            self._not_all(holds & (self.end <= tick), waits, works)
            for point in np.flatnonzero(third & (self.begin == tick) & (self.end == tick)):
                is_point = np.arange(len(self.columns)) == point
                self._not_all(holds & (self.begin < tick), waits, is_point)

    def _resources(self) -> None:
        for pool in range(len(self.statement.pools)):
            needs = np.array([dict(mode.pools).get(pool, 0) for mode in self.modes])
            for tick in self.ticks:
                works = [tick in column.span.work for column in self.columns]
                self._row(needs * works, 0, self.checker.capacity(pool, tick))
        for index, stock in enumerate(self.statement.stocks):
            needs = np.array([dict(mode.stocks).get(index, 0) for mode in self.modes])
            for tick in self.ticks:
                arrived = sum(units for time, units in stock.deliveries if time <= tick)
                self._row(needs * (self.start <= tick), 0, arrived)

    def _objective(self) -> None:
        checker = self.checker
        makespan = self._variable(checker.weighed({"makespan": 1}))
        for task in range(len(self.statement.tasks)):
            self._row(self.end * (self.task == task), -np.inf, 0, {makespan: -1})
        worst = self._variable(checker.weighed({"max tardiness": 1}))
        for job in self.statement.jobs:
            terms = [checker.job_terms(job, tick) for tick in self.ticks]
            # A job ends at one tick at most: when one of its tasks does, and none does later.
            ends = [self._variable(checker.weighed(each)) for each in terms]
            self._row([], 0, 1, dict.fromkeys(ends, 1))
            is_member = np.isin(self.task, job.tasks)
            for tick in self.ticks:
                self._row(is_member & (self.end == tick), 0, np.inf, {ends[tick]: -1})
                for task in job.tasks:
                    ends_later = (self.task == task) & (self.end >= tick)
                    self._row(ends_later, -np.inf, 0, dict.fromkeys(ends[tick:], -1))
            tardiness = {end: each["tardiness"] for end, each in zip(ends, terms, strict=True)}
            self._row([], -np.inf, 0, tardiness | {worst: -1})
