"""CP-SAT's model of the shops and projects of the benchmarks.

Machines are `no_overlap` and pools `cumulative`. Calendars are domains of the starts.

Setups have two models. The pairwise one is far quicker, and exact for the published files. It
cannot tell which setup a task gets, so it ignores their cost, and keeps the longest free when a
shift opens. A circuit on each machine is exact in that too. So a shop with calendars starts from
one pass in order of due dates, goes on pairwise, and ends with circuits. Building models and hints
does not count toward the time.
"""

import bisect
import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.process import Outcome
from benchmarks.schedule_checks import Checker, Placements
from hillwalk_schedules import ALWAYS, Placement, Statement

_WORKERS = 8
_PAIRWISE_SHARE = 0.6


def solve(statement: Statement, seconds: float, seed: int) -> Outcome:
    """Return the best schedule found, as placements."""
    from ortools.sat.python import cp_model

    pairwise = _Model(cp_model, statement, has_circuits=False)
    if all(machine.calendar == ALWAYS for machine in statement.machines):
        return pairwise.solve(seconds, seed, None)
    hint = due_date_pass(statement)
    first = pairwise.solve(_PAIRWISE_SHARE * seconds, seed, hint)
    exact = _Model(cp_model, statement, has_circuits=True)
    hint = first.solution or hint
    last = exact.solve(max(0, seconds - first.search_seconds), seed, hint)
    spent = first.search_seconds + last.search_seconds
    if last.solution is None:
        last = Outcome(hint, Checker(statement).score(hint).cost, feasible=True)
    return last._replace(search_seconds=spent)


def _longest_setup(statement: Statement, mode: Any) -> int:
    """Return the ticks that the pairwise model keeps free for a mode when a shift opens."""
    machine = None if mode.machine is None else statement.machines[mode.machine]
    if machine is None or machine.setups is None or machine.calendar == ALWAYS:
        return 0
    return int(machine.setups[:, mode.family].max())


def due_date_pass(statement: Statement) -> Placements:
    """Put each operation, job by job, into the gap in which it ends first."""
    checker = Checker(statement)
    horizon = _horizon(statement)
    operators = statement.pools[0].crews[0][0] if statement.pools else len(statement.machines)
    idle = np.full(horizon, operators)
    # For each machine, in order: the start, end and mode of its operations.
    lines: list[list[tuple[int, int, Any]]] = [[] for _ in statement.machines]

    def starts(mode: Any, ready: int) -> Iterator[int]:
        shifts = statement.machines[mode.machine].calendar.shifts
        margin = _longest_setup(statement, mode)
        line = [(0, 0, None), *lines[mode.machine], (horizon, horizon, None)]
        for (_, free, before), (taken, _, after) in itertools.pairwise(line):
            setup = checker.setup_after(before and before.family, mode)
            until = taken - (checker.setup_after(mode.family, after) if after else 0)
            if after and not any(x <= until and taken < y for x, y in shifts):
                continue
            for opens, closes in shifts:
                first = max(ready, free + setup, opens + margin)
                fitting = range(first, min(until, closes) - mode.duration + 1)
                yield from (x for x in fitting if idle[x : x + mode.duration].all())

    places: list[Placement | None] = [None] * len(statement.tasks)
    for job in sorted(statement.jobs, key=lambda job: (job.due or 0, -job.weight)):
        end = 0
        for index in job.tasks:
            task = statement.tasks[index]
            offers = (next(starts(mode, max(end, task.release))) for mode in task.modes)
            start, number = min((start, number) for number, start in enumerate(offers))
            mode: Any = task.modes[number]
            end = start + mode.duration
            bisect.insort(lines[mode.machine], (start, end, mode))
            idle[start:end] -= 1
            places[index] = Placement(number, start, end)
    return checker.completed(places)


def _horizon(statement: Statement) -> int:
    calendars = [each.calendar for each in statement.machines if each.calendar != ALWAYS]
    if calendars:
        return max(last for calendar in calendars for _, last in calendar.shifts)
    setup = max((x.setups.max() for x in statement.machines if x.setups is not None), default=0)
    work = sum(max(mode.duration for mode in task.modes) + setup for task in statement.tasks)
    return int(work)


class _Model:
    def __init__(self, cp_model: Any, statement: Statement, has_circuits: bool) -> None:
        self.has_circuits = has_circuits
        self.cp_model = cp_model
        self.statement = statement
        self.model = model = cp_model.CpModel()
        self.horizon = _horizon(statement)
        self.starts: list[Any] = []
        self.ends: list[Any] = []
        self.flags: list[list[Any]] = []
        self.intervals: list[Any] = []
        self.setups: list[Any] = []
        # For each machine: the task, its mode, whether it is chosen, and its interval there.
        self.lines: list[list[Any]] = [[] for _ in statement.machines]
        for index in range(len(statement.tasks)):
            self._task(index)
        for link in statement.links:
            model.add(self.ends[link.before] <= self.starts[link.after])
        for machine, line in zip(statement.machines, self.lines, strict=True):
            model.add_no_overlap(interval for *_, interval in line)
            if machine.setups is not None:
                (self._circuit if has_circuits else self._pairs)(machine, line)
        for index, pool in enumerate(statement.pools):
            needs = [dict(task.modes[0].pools).get(index, 0) for task in statement.tasks]
            model.add_cumulative(self.intervals, needs, pool.crews[0][0])
        if any(len(task.modes) > 1 for task in statement.tasks):
            # This is implied, and it bounds the makespan before the machines are chosen.
            model.add_cumulative(self.intervals, [1] * len(self.intervals), len(self.lines))
        self.objective = self._objective()
        model.minimize(self.objective)

    def _fitting(self, machine: int | None, setup: int, duration: int) -> Any:
        """Return the starts at which a setup and some work fit into one shift."""
        calendar = ALWAYS if machine is None else self.statement.machines[machine].calendar
        stretches = [[x + setup, min(y, self.horizon) - duration] for x, y in calendar.shifts]
        return self.cp_model.Domain.from_intervals([x for x in stretches if x[0] <= x[1]])

    def _task(self, index: int) -> None:
        model, domain = self.model, self.cp_model.Domain
        task = self.statement.tasks[index]
        fitting = []
        for mode in task.modes:
            margin = 0 if self.has_circuits else _longest_setup(self.statement, mode)
            fitting.append(self._fitting(mode.machine, margin, mode.duration))
        anywhere = functools.reduce(domain.union_with, fitting)
        released = anywhere.intersection_with(domain(task.release, self.horizon))
        start = model.new_int_var_from_domain(released, "")
        durations = [mode.duration for mode in task.modes]
        flags = [model.new_bool_var("") for _ in task.modes]
        model.add_exactly_one(flags)
        if len(set(durations)) == 1:
            end = start + durations[0]
            self.intervals.append(model.new_fixed_size_interval_var(start, durations[0], ""))
        else:
            size = model.new_int_var_from_domain(domain.from_values(durations), "")
            model.add(size == sum(x * flag for x, flag in zip(durations, flags, strict=True)))
            end = model.new_int_var(0, self.horizon, "")
            self.intervals.append(model.new_interval_var(start, size, end, ""))
        for mode, flag, starts in zip(task.modes, flags, fitting, strict=True):
            if mode.machine is not None:
                if self.statement.machines[mode.machine].calendar != ALWAYS:
                    model.add_linear_expression_in_domain(start, starts).only_enforce_if(flag)
                own = model.new_optional_fixed_size_interval_var(start, mode.duration, flag, "")
                self.lines[mode.machine].append((index, mode, flag, own))
        self.starts.append(start)
        self.ends.append(end)
        self.flags.append(flags)

    def _pairs(self, machine: Any, line: list[Any]) -> None:
        """Order each two tasks. No task may be shorter than a setup that it saves."""
        for one, other in itertools.combinations(line, 2):
            families = one[1].family, other[1].family
            if not (machine.setups[families] or machine.setups[families[::-1]]):
                continue
            is_first = self.model.new_bool_var("")
            for first, second, flag in ((one, other, is_first), (other, one, ~is_first)):
                gap = first[1].duration + int(machine.setups[first[1].family, second[1].family])
                ordered = self.model.add(self.starts[first[0]] + gap <= self.starts[second[0]])
                ordered.only_enforce_if(flag, one[2], other[2])

    def _circuit(self, machine: Any, line: list[Any]) -> None:
        model = self.model
        arcs = [(0, 0, model.new_bool_var(""))]
        for node, (task, mode, flag, _) in enumerate(line, 1):
            arcs += [(0, node, model.new_bool_var("")), (node, 0, model.new_bool_var(""))]
            arcs.append((node, node, ~flag))
            by_setup: dict[int, list[Any]] = {}
            for tail, (other, before, *_) in enumerate(line, 1):
                if tail != node:
                    arcs.append((tail, node, follows := model.new_bool_var("")))
                    setup = int(machine.setups[before.family, mode.family])
                    ready = self.starts[other] + before.duration + setup
                    model.add(ready <= self.starts[task]).only_enforce_if(follows)
                    by_setup.setdefault(setup, []).append(follows)
            for setup in filter(None, by_setup):
                model.add((needs := model.new_bool_var("")) == sum(by_setup[setup]))
                fits = self._fitting(mode.machine, setup, mode.duration)
                model.add_linear_expression_in_domain(self.starts[task], fits).only_enforce_if(
                    needs
                )
                self.setups.append(setup * needs)
        model.add_circuit(arcs)

    def _objective(self) -> Any:
        model = self.model
        if "makespan" in self.statement.objective:
            makespan = model.new_int_var(0, self.horizon, "")
            followed = {link.before for link in self.statement.links}
            last = [end for task, end in enumerate(self.ends) if task not in followed]
            model.add_max_equality(makespan, last)
            return makespan
        costs = list(self.setups)
        for job in self.statement.jobs:
            tardiness = model.new_int_var(0, self.horizon, "")
            model.add_max_equality(tardiness, [0, self.ends[job.tasks[-1]] - job.due])
            costs.append(job.weight * tardiness)
        return sum(costs)

    def solve(self, seconds: float, seed: int, hint: Placements | None) -> Outcome:
        cp_model = self.cp_model
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = _WORKERS
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.random_seed = seed
        if hint:
            self._hint(hint)
            solver.parameters.cp_model_probing_level = 0  # it would take much of the time
        status = solver.solve(self.model)
        if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
            raise RuntimeError(f"CP-SAT's model is wrong: {solver.status_name(status)}")
        if status == cp_model.UNKNOWN:
            return Outcome(search_seconds=solver.wall_time)
        modes = [list(map(solver.value, flags)).index(1) for flags in self.flags]
        starts = list(map(solver.value, self.starts))
        places = Checker(self.statement).completed(list(map(Placement, modes, starts, starts)))
        # Its `objective_value` is that of the presolved model, in which tardiness can have slack.
        cost = solver.value(self.objective)
        note = "proved" * (status == cp_model.OPTIMAL)
        return Outcome(places, cost, True, note, search_seconds=solver.wall_time)

    def _hint(self, places: Placements) -> None:
        """Hint every variable, with the values that follow from a schedule."""
        fixed = self.model.clone()
        for place, start, flags in zip(places, self.starts, self.flags, strict=True):
            assert place is not None
            fixed.add(start == place.start)
            fixed.add(flags[place.mode] == 1)
        solver = self.cp_model.CpSolver()
        solver.parameters.num_workers = 1
        if solver.solve(fixed) != self.cp_model.OPTIMAL:
            raise RuntimeError("CP-SAT's model refuses a schedule that the checker accepts")
        for index, value in enumerate(solver.response_proto.solution):
            self.model.add_hint(self.model.get_int_var_from_proto_index(index), value)
