"""A checker of schedules, written from the docstrings of `Statement` and going tick by tick.

It shares the data classes with the encoding, and none of its code.
"""

import functools
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hillwalk_schedules import Calendar, Job, Link, Mode, Placement, Statement, Task

Placements = Sequence[Placement | None]

_LONGEST_PAUSE = 50_000


class Score(NamedTuple):
    """The objective, and each breach as "rule: who"."""

    cost: float
    broken: list[str]


class Span(NamedTuple):
    """A task's time: the beginning of its setup, its start and end, and the ticks of its work."""

    begin: int
    start: int
    end: int
    work: Sequence[int]
    keeps_hours: bool


def is_open(calendar: Calendar, tick: int) -> bool:
    if any(first <= tick < last for first, last in calendar.closed):
        return False
    moments = [tick]
    if calendar.period:
        moments = [tick % calendar.period, tick % calendar.period + calendar.period]
    in_shift = any(first <= x < last for first, last in calendar.shifts for x in moments)
    return in_shift or any(first <= tick < last for first, last in calendar.extra)


def joined(link: Link, before: Placement, after: Placement) -> int:
    """Return the ticks between the two times that a link joins."""
    first = before.end if link.kind[0] == "F" else before.start
    return (after.end if link.kind[1] == "F" else after.start) - first


class Checker:
    """The rules of one statement."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.is_open = functools.cache(is_open)
        self.capacity = functools.cache(self._capacity)
        modes = (mode for task in statement.tasks for mode in task.modes)
        self._with_setups = {mode.machine for mode in modes if mode.setup and mode.duration}
        for index, machine in enumerate(statement.machines):
            if machine.setups is not None and machine.setups.any():
                self._with_setups.add(index)

    def _capacity(self, pool: int, tick: int) -> int:
        crews = self.statement.pools[pool].crews
        return sum(units for units, calendar in crews if self.is_open(calendar, tick))

    def machine_of(self, mode: Mode) -> int | None:
        """Return the machine that a mode occupies."""
        return mode.machine if mode.duration or mode.machine not in self._with_setups else None

    def setup_after(self, family: int | None, mode: Mode) -> int:
        """Return a mode's setup if its machine is set up for some family."""
        if not mode.duration:
            return 0
        setups = None if mode.machine is None else self.statement.machines[mode.machine].setups
        change = 0 if setups is None or family is None else int(setups[family, mode.family])
        return mode.setup + change

    def span(self, task: Task, mode: Mode, start: int, setup: int) -> Span:
        """Lay a task's setup and work out around its start."""
        calendars = [task.calendar]
        if mode.machine is not None:
            calendars.append(self.statement.machines[mode.machine].calendar)

        def is_in_hours(tick: int) -> bool:
            is_manned = all(self.capacity(pool, tick) >= need for pool, need in mode.pools)
            return is_manned and all(self.is_open(each, tick) for each in calendars)

        def take(ticks: range, count: int) -> list[int]:
            usable = filter(is_in_hours, ticks) if task.pauses else ticks
            return list(itertools.islice(usable, count))

        work = take(range(start, start + mode.duration + _LONGEST_PAUSE), mode.duration)
        before = take(range(start - 1, -1, -1), setup)
        if task.fixed:  # whatever the calendars say
            before = list(range(start - 1, start - 1 - setup, -1))
        is_whole = len(work) == mode.duration and len(before) == setup
        keeps_hours = is_whole and all(map(is_in_hours, [*before, *work, *[start] * bool(work)]))
        begin = before[-1] if before else start
        return Span(begin, start, work[-1] + 1 if work else start, work, keeps_hours)

    def lines(self, placements: Placements) -> dict[int, list[int]]:
        """Return the tasks that occupy each machine, in order."""
        lines = defaultdict(list)
        done = [(x.start, x.end, index, x.mode) for index, x in enumerate(placements) if x]
        for *_, index, mode in sorted(done):
            if (machine := self.machine_of(self.statement.tasks[index].modes[mode])) is not None:
                lines[machine].append(index)
        return lines

    def completed(self, placements: Placements) -> list[Placement | None]:
        """Work out the ends and setups that follow from the modes and starts."""
        tasks = self.statement.tasks
        done = {index: each for index, each in enumerate(placements) if each}
        modes = {index: tasks[index].modes[each.mode] for index, each in done.items()}
        setups = {index: self.setup_after(None, mode) for index, mode in modes.items()}
        for machine, line in self.lines(placements).items():
            family = self.statement.machines[machine].family
            for index in line:
                setups[index] = self.setup_after(family, modes[index])
                family = modes[index].family
        result: list[Placement | None] = [None] * len(tasks)
        for index, each in done.items():
            task = tasks[index]
            end = (task.fixed or self.span(task, modes[index], each.start, 0)).end
            result[index] = Placement(each.mode, each.start, end, setups[index])
        return result

    def score(self, placements: Placements) -> Score:
        """Judge a schedule. Its ends and setups must be those that follow from its starts."""
        if len(placements) != len(self.statement.tasks):
            raise ValueError(f"expected {len(self.statement.tasks)} places, got {len(placements)}")
        right = self.completed(placements)
        rows = zip(self.statement.tasks, placements, right, strict=True)
        broken = [f"end or setup: {task.name}" for task, given, own in rows if given != own]
        broken += [*self._choices(right), *self.breaches(right)]
        return Score(self._cost(right), broken)

    def breaches(self, placements: Placements) -> Iterator[str]:
        """Yield what the placed tasks break, whichever others are still to be placed."""
        statement = self.statement
        done = {index: each for index, each in enumerate(placements) if each}
        modes = {index: statement.tasks[index].modes[each.mode] for index, each in done.items()}
        spans = {
            index: self.span(statement.tasks[index], modes[index], each.start, each.setup)
            for index, each in done.items()
        }
        for index, each in done.items():
            task = statement.tasks[index]
            yield from (f"{rule}: {task.name}" for rule in self.alone(task, each, spans[index]))
        lines = self.lines(placements)
        for line in lines.values():
            for first, second in itertools.pairwise(line):
                if spans[second].begin < done[first].end and not self._are_fixed(first, second):
                    yield f"machine: {statement.tasks[second].name}"
        for link in statement.links:
            if link.before in done and link.after in done:
                machine = self.machine_of(modes[link.before])
                line = [] if machine is None else lines[machine]
                name = statement.tasks[link.after].name
                yield from (f"{rule}: {name}" for rule in self._link(link, done, spans, line))
        yield from self._resources(modes, spans)

    def alone(self, task: Task, place: Placement, span: Span) -> list[str]:
        """Return the rules that a task breaks by itself."""
        if task.fixed:
            return ["fixed"] * (place[:3] != task.fixed[:3] or place.setup > task.fixed.setup)
        rules = {
            "hours": not span.keeps_hours,
            "now": span.begin < self.statement.now,
            "release": place.start < task.release,
            "latest start": task.latest_start is not None and place.start > task.latest_start,
            "deadline": task.deadline is not None and place.end > task.deadline,
        }
        return [rule for rule, is_broken in rules.items() if is_broken]

    def _are_fixed(self, *tasks: int) -> bool:
        return all(self.statement.tasks[index].fixed for index in tasks)

    def _link(
        self, link: Link, done: dict[int, Placement], spans: dict[int, Span], line: list[int]
    ) -> Iterator[str]:
        if self._are_fixed(link.before, link.after):
            return
        gap = joined(link, done[link.before], done[link.after])
        if gap < link.lag:
            yield "lag"
        if link.max_lag is not None and gap > link.max_lag:
            yield "max lag"
        if link.blocks:
            begin, end = spans[link.before].begin, done[link.after].start
            others = (each for each in line if each not in (link.before, link.after))
            if any(spans[each].begin < end and begin < done[each].end for each in others):
                yield "blocking"

    def _resources(self, modes: dict[int, Mode], spans: dict[int, Span]) -> Iterator[str]:
        for index, pool in enumerate(self.statement.pools):
            used: Counter[int] = Counter()
            movable: set[int] = set()
            for task, mode in modes.items():
                if need := dict(mode.pools).get(index):
                    used.update(dict.fromkeys(spans[task].work, need))
                    movable.update(() if self._are_fixed(task) else spans[task].work)
            if any(used[tick] > self.capacity(index, tick) for tick in movable):
                yield f"pool: {pool.name}"
        for index, stock in enumerate(self.statement.stocks):
            taken = [(spans[x].start, dict(mode.stocks).get(index, 0)) for x, mode in modes.items()]
            for tick, _ in taken:
                arrived = sum(units for time, units in stock.deliveries if time <= tick)
                if sum(units for time, units in taken if time <= tick) > arrived:
                    yield f"stock: {stock.name}"
                    break

    def _choices(self, placements: Placements) -> Iterator[str]:
        optional = set()
        for choice in self.statement.choices:
            members = {task for tasks, _ in choice.options for task in tasks}
            optional |= members
            done = {task for task in members if placements[task]}
            if not any(done == set(tasks) for tasks, _ in choice.options):
                yield f"choice: {choice.name}"
        for index, task in enumerate(self.statement.tasks):
            if not placements[index] and (index not in optional or task.fixed):
                yield f"missing: {task.name}"

    def job_terms(self, job: Job, end: int) -> dict[str, float]:
        """Return a job's share of each term if it ends at some time, with times in ticks."""
        lateness = 0 if job.due is None else end - job.due
        return {
            "tardiness": job.weight * max(0, lateness),
            "earliness": job.weight * max(0, -lateness),
            "late jobs": job.weight * (lateness > 0),
            "flow time": job.weight * max(0, end - job.release),
        }

    def weighed(self, terms: dict[str, float]) -> float:
        """Return the cost of some terms whose times are in ticks."""
        weights, ticks = self.statement.objective, self.statement.timebase.ticks
        return sum(
            weights.get(term, 0) * amount / (1 if term == "late jobs" else ticks)
            for term, amount in terms.items()
        )

    def _cost(self, placements: Placements) -> float:
        statement = self.statement
        done = {index: each for index, each in enumerate(placements) if each}
        jobs = [
            self.job_terms(job, max(ends))
            for job in statement.jobs
            if (ends := [done[task].end for task in job.tasks if task in done])
        ]
        overall: dict[str, float] = {
            "makespan": max((each.end for each in done.values()), default=0),
            "max tardiness": max((each["tardiness"] for each in jobs), default=0),
            "setup time": sum(each.setup for each in done.values()),
        }
        cost = sum(map(self.weighed, [overall, *jobs]))
        cost += sum(statement.tasks[index].modes[each.mode].cost for index, each in done.items())
        for choice in statement.choices:
            chosen = {task for tasks, _ in choice.options for task in tasks if task in done}
            cost += sum(price for tasks, price in choice.options if set(tasks) == chosen)
        return cost
