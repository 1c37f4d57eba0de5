"""From a project's tables to its statement."""

from __future__ import annotations

import collections
import math
from fractions import Fraction
from typing import Any, cast

from hillwalk import InputError, quote, warn
from hillwalk_project._tables import pools
from hillwalk_project._tables.cells import error, origin, place
from hillwalk_project._tables.clock import Clock
from hillwalk_project._tables.needs import Needs, read_needs
from hillwalk_project._tables.network import Network
from hillwalk_project._tables.notation import Notation
from hillwalk_project._tables.outline import Item, Outline
from hillwalk_project._tables.resources import Resource, Resources
from hillwalk_project._tables.sources import Sources
from hillwalk_project._tables.timing import Timing
from hillwalk_schedules import Choice, Job, Link, Mode, Origin, Placement, Statement, Task
from hillwalk_tables import read_column


class Reading:
    """Reads all cells first, since the tick follows from all times, and then states them."""

    def __init__(self, sources: Sources) -> None:
        self._columns = columns = sources.tables["tasks"]
        self._clock = clock = Clock(sources)
        self._outline = outline = Outline(columns)
        self._timing = timing = Timing(outline, clock)
        self._tasks = [task for task in outline.tasks if task not in timing.gone]
        if not self._tasks:
            raise InputError("has no task that is left to plan", columns.table.path)
        self._index_of = {task: index for index, task in enumerate(self._tasks)}

        self._resources = Resources(sources.tables.get("resources"), clock)
        self._needs = read_needs(outline, self._resources, sources.tables.get("assignments"))
        for table in filter(None, map(sources.tables.get, ("absences", "holidays"))):
            self._resources.read_absences(table)

        self._skip_costs = self._read_skip_costs()
        optional = {task for item in self._skip_costs for task in item.leaves()}
        ties = Notation(outline, clock, timing.full_durations).ties()
        self._ties = Network(outline, ties, timing.gone, optional, timing.started).ties
        self._labels = columns.cells("mode")
        self._costs = read_column(columns, "mode cost").tolist()
        self._unbroken = outline.flagged("pauses", False)

    def _numbers(self, meaning: str) -> dict[Item, float]:
        numbers = self._columns.optional(meaning, math.nan).tolist()
        return self._outline.each(meaning, [None if math.isnan(x) else x for x in numbers])

    def _read_skip_costs(self) -> dict[Item, float]:
        """Return what it costs to leave out each optional item that has not begun."""
        costs = self._numbers("skip cost")
        flagged = self._outline.flagged("optional", True)
        required = self._outline.flagged("optional", False)
        optional = {}
        for item in self._outline.items:
            tasks = [task for task in item.leaves() if task in self._index_of]
            is_optional = item in flagged or (item in costs and item not in required)
            if not (is_optional and tasks) or any(task in self._timing.started for task in tasks):
                continue
            if outer := next((each for each in item.lineage() if each in optional), None):
                message = f"{quote(item.name)} cannot be optional within the optional"
                raise error(self._columns, item.row, f"{message} {quote(outer.name)}")
            if item not in costs:
                message = f'leaving out {quote(item.name)} costs 1, since it has no "skip cost"'
                warn(message, *place(self._columns, item.row), calm=True)
            optional[item] = costs.get(item, 1)
        return optional

    def statement(self, *, counts_flow_time: bool) -> Statement:
        """State the project. With ``counts_flow_time``, each task is a job, due or not."""
        amounts: dict[Resource, list[Fraction]] = collections.defaultdict(list)
        for row in (row for task in self._tasks for row in task.rows):
            for resource, amount in (pair for needs in self._needs[row] for pair in needs.items()):
                amounts[resource].append(amount)
        largest = {resource: max(needs) for resource, needs in amounts.items()}
        self._resources.assume_capacities(largest, self._columns.table.path)
        limited = [each for each in self._resources.by_key.values() if each.is_limited]
        self._scales = {each: pools.scale_of(each, amounts[each]) for each in limited}
        self._pools = {x: y for y, x in enumerate(x for x in limited if not x.is_consumable)}
        self._stocks = {x: y for y, x in enumerate(x for x in limited if x.is_consumable)}
        clock = self._clock
        jobs = self._jobs(counts_flow_time)
        is_due = any(job.due is not None for job in jobs)
        return Statement(
            tasks=list(map(self._task, self._tasks)),
            pools=[pools.pool_of(each, self._scales[each], clock) for each in self._pools],
            stocks=[pools.stock_of(each, self._scales[each], clock) for each in self._stocks],
            links=self._links(),
            jobs=jobs,
            choices=[
                Choice(item.name, [(self._indices(item), 0), ((), cost)])
                for item, cost in self._skip_costs.items()
            ],
            objective={"makespan": 1, "tardiness": 1} if is_due else {"makespan": 1},
            now=clock.ticks(self._timing.now),
            timebase=clock.timebase(),
        )

    def _origin(self, row: int) -> Origin:
        return origin("tasks", self._columns, row)

    def _indices(self, item: Item) -> list[int]:
        return [self._index_of[task] for task in item.leaves() if task in self._index_of]

    def _release(self, item: Item) -> int:
        releases = (x for each in item.lineage() for x in self._timing.limits[each].releases)
        return self._clock.ticks(max([0, *releases]))

    def _task(self, item: Item) -> Task:
        ticks = self._clock.ticks
        timing = self._timing
        modes = [self._mode(item, row, needs) for row in item.rows for needs in self._needs[row]]
        pauses = self._unbroken.isdisjoint(item.lineage())
        source = self._origin(item.row)
        if item in timing.started:  # what has happened is beyond any limit
            if len(modes) > 1:
                message = f"{quote(item.name)} has started, so name the resources that it has"
                raise error(self._columns, item.row, message)
            start = ticks(timing.started[item])
            fixed = Placement(0, start, start + modes[0].duration)
            return Task(item.name, modes, pauses=pauses, fixed=fixed, source=source)
        deadlines = [x for each in item.lineage() for x in timing.limits[each].deadlines]
        latest_starts = timing.limits[item].latest_starts
        if min([0, *deadlines, *latest_starts]) < 0:
            message = f"{quote(item.name)} must start or end before the project begins"
            raise error(self._columns, item.row, message)
        return Task(
            item.name,
            modes,
            release=self._release(item),
            deadline=ticks(min(deadlines)) if deadlines else None,
            latest_start=ticks(min(latest_starts)) if latest_starts else None,
            pauses=pauses,
            source=source,
        )

    def _mode(self, item: Item, row: int, needs: Needs) -> Mode:
        label = self._labels[row]
        if len(self._needs[row]) > 1 or (len(item.rows) > 1 and not label):
            words = (f"{float(y):g} " * (y != 1) + x.name for x, y in needs.items())
            label = ": ".join(filter(None, [label, ", ".join(words)]))
        units = {x: round(y * self._scales[x]) for x, y in needs.items() if x in self._scales}
        return Mode(
            self._clock.ticks(self._timing.durations[row]),
            pools=[(self._pools[x], count) for x, count in units.items() if x in self._pools],
            stocks=[(self._stocks[x], count) for x, count in units.items() if x in self._stocks],
            cost=self._costs[row],
            label=label,
            source=self._origin(row),
        )

    def _links(self) -> list[Link]:
        return [
            Link(
                self._index_of[tie.before],
                self._index_of[tie.after],
                cast("Any", tie.kind),
                self._clock.ticks(tie.lag),
                source=self._origin(tie.row),
            )
            for tie in self._ties
        ]

    def _jobs(self, counts_flow_time: bool) -> list[Job]:
        due = self._timing.due
        weights = self._numbers("weight") if due or counts_flow_time else {}
        return [
            Job(
                item.name,
                self._indices(item),
                self._clock.ticks(due[item]) if item in due else None,
                weights.get(item, 1),
                self._release(item),
                self._origin(item.row),
            )
            for item in self._outline.items
            if (item in due or (counts_flow_time and not item.children)) and self._indices(item)
        ]
