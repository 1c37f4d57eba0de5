"""The score of a decoded schedule."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_schedules._decoding.decoder import Decoder
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.rule import ScheduleRule
from hillwalk_schedules._decoding.schedule import ABSENT, Schedule
from hillwalk_schedules._rows import Rows
from hillwalk_schedules._statement import NEVER, Statement
from hillwalk_schedules._terms import MODE_COSTS, OPTION_COSTS, TERMS

MAKESPAN, TARDINESS, MAX_TARDINESS, LATE_JOBS, EARLINESS, FLOW_TIME, SETUP_TIME = range(len(TERMS))
_MODES = len(TERMS)
_OPTIONS = len(TERMS) + 1
_NAMES = (*TERMS, MODE_COSTS, OPTION_COSTS)


class Objective(Record):
    """Weighs the terms, and measures by how much a schedule breaks the rules that it can break.

    Costs are integers if every weight and cost is one, and a tick is the unit of time.

    Attributes
    ----------
    weights
        For each term, the cost of a tick or of a late job. Then come those of modes and options.
    last_tasks
        For each job, the tasks that can end it.
    limited, limits
        The indexes into a schedule's ``times`` that have a latest value, and that value.
    """

    constants = frozenset({"weighs_jobs", "weighs_choices", "has_limits"})

    def __init__(
        self, statement: Statement, instance: Instance, rules: Sequence[ScheduleRule]
    ) -> None:
        self.instance = instance
        self.rules = tuple(rules)
        self.ticks = statement.timebase.ticks
        jobs = statement.jobs
        weights = np.array([statement.objective.get(term, 0) for term in TERMS], float)
        weights[np.arange(len(TERMS)) != LATE_JOBS] /= self.ticks
        weights = np.append(weights, [instance.cost.any(), instance.option_cost.any()])
        costs = (
            weights,
            np.array([x.weight for x in jobs], float),
            instance.cost,
            instance.option_cost,
        )
        is_whole = not (any((each % 1).any() for each in costs) or any(x.has_cost for x in rules))
        typed = [each.astype(np.int64 if is_whole else float) for each in costs]
        self.weights, self.job_weight, self.mode_cost, self.option_cost = typed
        self.weighs_jobs = len(jobs) > 0 and bool(weights[TARDINESS : FLOW_TIME + 1].any())
        self.weighs_choices = bool(weights[_MODES:].any())

        self.due = np.array([NEVER if job.due is None else job.due for job in jobs], np.int64)
        self.released = np.array([job.release for job in jobs], np.int64)
        self.job_tasks = Rows([job.tasks for job in jobs])
        self.job_of = np.full(instance.size, -1)  # one of each task's jobs
        for index, job in enumerate(jobs):
            self.job_of[list(job.tasks)] = index
        self.last_tasks = Rows(_last_tasks(statement, instance))

        tasks = statement.tasks
        limits = [x.latest_start for x in tasks] + [x.deadline for x in tasks]
        self.limited = np.flatnonzero([limit is not None for limit in limits])
        self.limits = np.array([limit for limit in limits if limit is not None], np.int64)
        checks = len(self.limited) + len(instance.links.checked)
        self.has_limits = checks > 0 or instance.has_stocks or instance.has_firm_holds

    def new_totals(self) -> Array:
        """Make the array in which `price` leaves each term before it is weighed."""
        return np.zeros_like(self.weights)

    def counts(self, term: int) -> bool:
        return bool(self.weights[term] != 0)

    def is_makespan(self) -> bool:
        """Say whether nothing but the makespan counts, and no schedule can be infeasible."""
        is_alone = self.counts(MAKESPAN) and np.count_nonzero(self.weights) == 1
        return is_alone and not (self.rules or self.has_limits)

    def costs(self, decoder: Decoder, values: Array) -> dict[str, float]:
        """Return the cost of each term and rule that counts, by its name."""
        totals = self.new_totals()
        decoder.decode(values)
        self.price(decoder, values, totals)
        shares = zip(_NAMES, self.weights.tolist(), totals.tolist(), strict=True)
        costs = {name: weight * total for name, weight, total in shares if weight}
        for rule in (rule for rule in self.rules if rule.has_cost):
            costs[rule.title] = costs.get(rule.title, 0) + float(rule.price(decoder.schedule)[0])
        return costs

    @compiled(inline=False)
    def price(self, decoder: Decoder, values: Array, totals: Array) -> tuple[Any, float]:
        """Return the cost and the violation of the schedule that a vector was decoded to."""
        instance = self.instance
        schedule = decoder.schedule
        makespan = 0
        for end in schedule.end:
            makespan = max(makespan, int(end))
        totals[MAKESPAN] = makespan
        if instance.has_setups:
            totals[SETUP_TIME] = schedule.setup.sum()
        if self.weighs_jobs:
            self._add_up_jobs(schedule, totals)
        if self.weighs_choices:
            self._add_up_choices(schedule, values, totals)
        cost = self.weights[0] * 0
        for term in range(len(totals)):
            cost += self.weights[term] * totals[term]

        violation = self._violation(decoder, values) if self.has_limits else 0.0
        if makespan > instance.horizon:
            for end in schedule.end:
                violation += max(0, end - instance.horizon) / self.ticks
        for rule in self.rules:
            own, excess = rule.price(schedule)
            cost += type(cost)(own)
            violation += excess
        return cost, violation

    @compiled
    def job_end(self, schedule: Schedule, job: int) -> int:
        """Return the end of a job, or ABSENT if none of its tasks is done."""
        end = ABSENT
        for index in range(self.last_tasks.begin(job), self.last_tasks.end(job)):
            end = max(end, int(schedule.end[self.last_tasks.at(index)]))
        return end

    @compiled
    def _add_up_jobs(self, schedule: Schedule, totals: Array) -> None:
        tardiness = most = late = earliness = flow = self.weights[0] * 0
        for job in range(len(self.due)):
            end = self.job_end(schedule, job)
            if end == ABSENT:
                continue
            weight = self.job_weight[job]
            lateness = end - self.due[job]
            tardiness += weight * max(lateness, 0)
            most = max(most, weight * lateness)
            late += weight * int(lateness > 0)
            earliness += weight * (max(-lateness, 0) if self.due[job] < NEVER else 0)
            flow += weight * (end - self.released[job])
        totals[TARDINESS] = tardiness
        totals[MAX_TARDINESS] = most
        totals[LATE_JOBS] = late
        totals[EARLINESS] = earliness
        totals[FLOW_TIME] = flow

    @compiled
    def _add_up_choices(self, schedule: Schedule, values: Array, totals: Array) -> None:
        modes = options = self.weights[0] * 0
        for mode in schedule.mode:
            if mode >= 0:
                modes += self.mode_cost[mode]
        for cell in range(self.instance.options_at, self.instance.length):
            options += self.option_cost[values[cell]]
        totals[_MODES] = modes
        totals[_OPTIONS] = options

    @compiled
    def _violation(self, decoder: Decoder, values: Array) -> float:
        links = self.instance.links
        times = decoder.schedule.times
        ticks = 0
        for index in range(len(self.limited)):
            ticks += max(0, int(times[self.limited[index]] - self.limits[index]))
        for link in links.checked:
            if decoder.applies(link):
                lag = int(times[links.target[link]] - times[links.source[link]])
                ticks += max(0, int(links.lag[link]) - lag, lag - int(links.max_lag[link]))
                ticks += decoder.intrusion(link)
        if self.instance.has_firm_holds:
            ticks += decoder.cramped_setups(values)
        return ticks / self.ticks + self.instance.stocks.shortage(decoder.schedule.spare)


def _last_tasks(statement: Statement, instance: Instance) -> list[list[int]]:
    """Leave out of each job the tasks that another of its tasks is sure to end after."""
    is_sure = ((instance.choice_of < 0) & (instance.units.unit_of >= 0)).tolist()
    followers: list[list[int]] = [[] for _ in statement.tasks]
    for link in statement.links:
        if link.kind[0] == "F" and link.lag >= 0 and is_sure[link.after]:
            followers[link.before].append(link.after)
    rows = []
    for job in statement.jobs:
        own = set(job.tasks)
        rows.append([task for task in job.tasks if own.isdisjoint(followers[task])])
    return rows
