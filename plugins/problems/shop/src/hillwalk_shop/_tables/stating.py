"""Making a statement of what a shop's tables say."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs

from hillwalk import quote
from hillwalk_schedules import Choice, Job, Machine, Mode, Placement, Statement, Task
from hillwalk_shop._tables.cells import NONE, error_at
from hillwalk_shop._tables.jobs import Order, Step
from hillwalk_shop._tables.links import Precedences
from hillwalk_shop._tables.reading import Reading
from hillwalk_shop._tables.rows import Record
from hillwalk_shop._tables.shifts import Shift
from hillwalk_shop._tables.sources import Sources
from hillwalk_tables import key_of


def statement_of(sources: Sources) -> Statement:
    """Read a shop's tables. Raises InputError."""
    return _Stating(Reading(sources)).statement()


class _Stating:
    """Makes a statement of what was read, with times in ticks."""

    def __init__(self, read: Reading) -> None:
        self._read = read
        self._clock = read.clock
        self._precedences = Precedences(read.orders)
        self._last_steps = self._precedences.last_steps()
        steps = (step for order in read.orders for step in order.steps)
        pins = [step.facts["pinned start"] for step in steps if "pinned start" in step.facts]
        self._timebase = read.clock.settle(min([read.begin, *pins]), read.sources.routing)
        self._now = read.clock.tick(read.begin)
        self._crews = read.operators.pools(read.calendars)

    def statement(self) -> Statement:
        read = self._read
        orders = read.orders
        tasks = [self._task(order, step) for order in orders for step in order.steps]
        machines = self._machines()
        for step in (x for order in orders for x in order.steps if "pinned start" in x.facts):
            tasks[step.index] = self._pinned(tasks[step.index], step, machines)
        has_dues = any("due" in order.facts for order in orders)
        return Statement(
            tasks=tasks,
            machines=machines,
            pools=[*self._crews, *read.tools.pools()],
            stocks=read.stocks.stocks(self._clock),
            links=self._precedences.links(self._clock),
            jobs=list(map(self._job, orders)),
            choices=[choice for order in orders for choice in _choices(order)],
            families=read.setups.names if read.setups else (),
            objective={"tardiness": 1, "setup time": 1} if has_dues else {"makespan": 1},
            now=self._now,
            timebase=self._timebase,
            source=read.figures,
        )

    def _machines(self) -> list[Machine]:
        read = self._read
        setups = read.setups
        stated = read.machines.stated
        families = [
            setups.family(x.family, x.origin) if setups and x.family and x.origin else None
            for x in stated
        ]
        matrices = setups.matrices(read.machines) if setups else [None] * len(stated)
        return [
            Machine(
                machine.name,
                read.calendars.calendar(index, machine.shifts or [Shift()]),
                matrices[index],
                None if matrices[index] is None else families[index],
                machine.origin,
            )
            for index, machine in enumerate(stated)
        ]

    def _task(self, order: Order, step: Step) -> Task:
        clock = self._clock
        facts = step.facts
        ready = max(order.facts.get("release", 0), self._read.begin)
        ready += (
            facts.get("queue", 0) if "queue" in facts and self._precedences.is_first(step) else 0
        )
        has_deadline = "deadline" in order.facts and step in self._last_steps
        is_number = step.label.isascii() and step.label.isdecimal() and step.label[0] != "0"
        return Task(
            step.name,
            self._modes(step),
            release=clock.tick(max(ready, facts.get("earliest start", 0))),
            deadline=clock.tick(order.facts["deadline"]) if has_deadline else None,
            pauses=facts.get("pauses", self._read.sources.settings.pauses),
            label=int(step.label) if is_number and len(step.label) < 16 else step.label,
            source=step.origin,
        )

    def _modes(self, step: Step) -> list[Mode]:
        # Of a pinned step's alternatives, those count on whose rows the pin stands.
        rows = [row for row in step.rows if "pinned start" in row.cells] or step.rows
        modes = [mode for row in rows for mode in self._modes_of(row)]
        if not modes:
            advice = 'if it runs unattended, put 0 under "operators"'
            raise error_at(step.origin, f"nobody can staff {quote(step.name)}; {advice}")
        first: dict[object, Mode] = {}
        for mode in modes if len(rows) > 1 else ():
            twin = first.setdefault((mode.machine, mode.pools, mode.stocks, mode.cost), mode)
            if twin is not mode and mode.source and twin.source:
                again = (
                    f"{quote(step.name)} is on this machine again, after line {twin.source.line}"
                )
                raise error_at(mode.source, f"{again}; give each step a number of its own")
        return modes

    def _modes_of(self, row: Record) -> Iterator[Mode]:
        read = self._read
        cells = row.cells
        cell = cells["machine"]
        is_free = cell.casefold() in NONE and key_of(cell) not in read.machines.known
        machines: Sequence[int | None] = (
            [None] if is_free else read.machines.listed(cell, row.origin)
        )
        duration = self._clock.span(cells["duration"])
        setup = self._clock.span(cells.get("setup", 0))
        if is_free or not duration:  # a setup needs a machine and some work, so it is the work here
            duration, setup = duration + setup, 0
        family = 0
        if read.setups and not is_free:
            family = read.setups.family(cells.get("family", ""), row.origin)
        tools = read.tools.needs(row, len(self._crews))
        stocks = read.stocks.needs(row)
        cost = cells.get("cost", 0)
        for machine in machines:
            for crews, label in read.operators.ways(row, machine):
                pools = crews + tools
                yield Mode(duration, machine, pools, stocks, setup, family, cost, label, row.origin)

    def _pinned(self, task: Task, step: Step, machines: Sequence[Machine]) -> Task:
        """Fix a task whose place is certain. For any other, the search finds the rest of it."""
        start = self._clock.tick(step.facts["pinned start"])
        mode = task.modes[0]
        has_started = start < self._now
        if has_started and len(task.modes) > 1:
            message = "a step that is pinned before the plan begins needs one machine and operator"
            raise error_at(step.origin, message)
        if not has_started and start < task.release:
            raise error_at(step.origin, f"{quote(task.name)} is pinned before its release")
        has_setup = mode.setup or (
            mode.machine is not None and machines[mode.machine].setups is not None
        )
        if has_started or not (task.modes[1:] or has_setup or task.pauses):
            place = Placement(0, start, start + mode.duration)
            return attrs.evolve(task, release=min(task.release, start), fixed=place)
        return attrs.evolve(task, release=start, latest_start=start)

    def _job(self, order: Order) -> Job:
        facts = order.facts
        return Job(
            order.name,
            [step.index for step in order.steps],
            self._clock.tick(facts["due"]) if "due" in facts else None,
            facts.get("priority", 1),
            max(0, self._clock.tick(facts.get("release", 0))),
            order.origin,
        )


def _choices(order: Order) -> Iterator[Choice]:
    options = [([step.index for step in route], 0.0) for route in order.routes]
    if order.skip_cost is not None:
        options.append(([], order.skip_cost))
    if len(options) > 1:
        yield Choice(order.name, options)
    for step in order.steps:
        if step.skip_cost is not None:
            yield Choice(step.name, [([step.index], 0), ([], step.skip_cost)])
