"""Random small statements that mix all the rules, each with a schedule that keeps them.

The rules that can leave an instance without a schedule, such as deadlines, are drawn after that
schedule and around it.
"""

import itertools
import random
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import attrs
import numpy as np

from benchmarks.schedule_checks import Checker, Placements, joined
from hillwalk_schedules import (
    ALWAYS,
    Calendar,
    Choice,
    Job,
    Link,
    Machine,
    Mode,
    Placement,
    Pool,
    Statement,
    Stock,
    Task,
    Timebase,
)

RULES = (
    *("modes", "pools", "stocks", "setups", "calendars", "pauses", "instants", "no machine"),
    *("lags", "max lags", "blocking", "releases", "deadlines", "choices", "fixed", "now", "terms"),
)
TERMS = ("makespan", "tardiness", "max tardiness", "late jobs", "earliness", "flow time")

_FAMILIES = 3
_LATEST_START = 25


class Drawn(NamedTuple):
    """A statement, the rules that it was drawn with, and a feasible schedule."""

    statement: Statement
    rules: Collection[str]
    schedule: Placements

    @property
    def horizon(self) -> int:
        """A time by which a best schedule very likely ends, and the given one does."""
        ends = [each.end for each in self.schedule if each]
        return 8 + max([*ends, *(job.due or 0 for job in self.statement.jobs)])


def draw(seed: int, rules: Collection[str] | None = None) -> Drawn:
    """Draw four to seven tasks. By default few rules, half of them or most apply, by the seed."""
    rng = random.Random(seed)
    if rules is None:
        rules = [rule for rule in RULES if rng.random() < (0.2, 0.5, 0.8)[seed % 3]]
    maker = _Maker(rng, rules)
    while True:
        statement = maker.statement()
        if schedule := maker.schedule(statement):
            statement = maker.tightened(statement, schedule)
            assert Checker(statement).score(schedule).broken == []
            return Drawn(statement, rules, schedule)


def wander(drawn: Drawn, seed: int, steps: int) -> Iterator[tuple[Placements, bool]]:
    """Yield schedules that differ in one task from a feasible one, and whether they are so too."""
    rng = random.Random(seed)
    checker = Checker(drawn.statement)
    current = drawn.schedule
    for _ in range(steps):
        index = rng.randrange(len(current))
        if place := current[index]:
            mode = rng.randrange(len(drawn.statement.tasks[index].modes))
            start = max(0, place.start + rng.choice([-5, -3, -2, -1, 0, 1, 2, 3, 7]))
            moved = Placement(mode, start, start)
            changed = checker.completed([*current[:index], moved, *current[index + 1 :]])
            is_feasible = not checker.score(changed).broken
            yield changed, is_feasible
            current = changed if is_feasible else current


class _Maker:
    def __init__(self, rng: random.Random, rules: Collection[str]) -> None:
        self.rng = rng
        self.rules = rules

    def _has(self, rule: str, chance: float) -> bool:
        return rule in self.rules and self.rng.random() < chance

    def _some(self, rule: str, chance: float, low: int, high: int) -> int:
        return self.rng.randint(low, high) if self._has(rule, chance) else 0

    def _stretches(self, count: int) -> list[tuple[int, int]]:
        begins = self.rng.sample(range(16), count)
        return [(begin, begin + self.rng.randint(1, 3)) for begin in begins]

    def _calendar(self, chance: float) -> Calendar:
        rng = self.rng
        if not self._has("calendars", chance):
            return ALWAYS
        if rng.random() < 0.4:
            return Calendar(closed=self._stretches(rng.randint(1, 2)))
        begin = rng.randrange(10)
        extra, closed = (self._stretches(rng.randint(0, 1)) for _ in range(2))
        return Calendar([(begin, begin + rng.randint(7, 9))], 10, extra, closed)

    def _machine(self, name: str) -> Machine:
        if not self._has("setups", 0.7):
            return Machine(name, self._calendar(0.6))
        setups = np.array(self.rng.choices([0, 1, 1, 2, 3], k=_FAMILIES**2)).reshape(_FAMILIES, -1)
        if self.rng.random() < 0.7:
            np.fill_diagonal(setups, 0)
        return Machine(name, self._calendar(0.6), setups, self.rng.choice([None, 0, 1]))

    def _mode(self, machines: int, pools: int, stocks: int) -> Mode:
        rng = self.rng
        return Mode(
            0 if self._has("instants", 0.2) else rng.randint(1, 4),
            None if self._has("no machine", 0.5) else rng.randrange(machines),
            [(pool, rng.randint(1, 2)) for pool in range(pools) if rng.random() < 0.6],
            [(stock, rng.randint(1, 3)) for stock in range(stocks) if rng.random() < 0.5],
            setup=self._some("setups", 0.2, 1, 2),
            family=rng.randrange(_FAMILIES),
            cost=self._some("terms", 0.2, 1, 3),
        )

    def _link(self, before: int, after: int) -> Link:
        if not self._has("lags", 0.6):
            return Link(before, after)
        kind: Any = self.rng.choice(["FS", "SS", "FF", "SF"])
        return Link(before, after, kind, self.rng.randint(-3, 3))

    def statement(self) -> Statement:
        rng = self.rng
        size = rng.randint(4, 7)
        machines = [self._machine(f"M{number}") for number in range(rng.randint(1, 3))]
        pools = [
            Pool(f"P{number}", [(2, self._calendar(0.3)), (rng.randint(0, 1), self._calendar(1))])
            for number in range(self._some("pools", 1, 1, 2))
        ]
        stocks = [
            Stock(f"S{number}", [(time, rng.randint(2, 4)) for time in (0, rng.randint(1, 12))])
            for number in range(self._some("stocks", 1, 1, 2))
        ]
        counts = len(machines), len(pools), len(stocks)
        tasks = [
            Task(
                f"T{number}",
                [self._mode(*counts) for _ in range(1 + self._some("modes", 0.6, 1, 2))],
                release=self._some("releases", 0.4, 1, 8),
                pauses=self._has("pauses", 0.6),
                calendar=self._calendar(0.15),
            )
            for number in range(size)
        ]
        order = rng.sample(range(size), size)
        cuts = [0, *sorted(rng.sample(range(1, size), 2)), size]
        groups = [order[first:last] for first, last in itertools.pairwise(cuts)]
        pairs = [pair for group in groups for pair in itertools.pairwise(group)]
        if rng.random() < 0.6:  # otherwise the links are chains, as in a job shop
            pairs += [pair for pair in itertools.combinations(order, 2) if rng.random() < 0.15]
            groups += [rng.sample(order, 2)] * (rng.random() < 0.3)
        return Statement(
            tasks=tasks,
            machines=machines,
            pools=pools,
            stocks=stocks,
            links=[self._link(*pair) for pair in pairs],
            jobs=[self._job(f"J{number}", each, tasks) for number, each in enumerate(groups)],
            choices=self._choices(size),
            objective=self._objective(),
            timebase=Timebase(ticks=1 + self._has("terms", 0.3)),
        )

    def _job(self, name: str, members: list[int], tasks: list[Task]) -> Job:
        due = self.rng.randint(2, 14) if self.rng.random() < 0.85 else None
        release = min(tasks[task].release for task in members)
        return Job(name, members, due, self.rng.choice([1, 1, 2, 0.5]), release)

    def _choices(self, size: int) -> list[Choice]:
        rng = self.rng
        first, second, third, fourth = rng.sample(range(size), 4)
        optional = Choice("optional", [([first], 0), ([], rng.randint(1, 8))])
        either = Choice("either", [([second], rng.randint(0, 4)), ([third, fourth], 0)])
        return [choice for choice in (optional, either) if self._has("choices", 0.7)]

    def _objective(self) -> dict[str, float]:
        if "terms" not in self.rules:
            return {self.rng.choice(TERMS[:2]): 1}
        terms = self.rng.sample(TERMS, self.rng.randint(1, 3))
        terms += ["setup time"] * self._has("setups", 0.6)
        return {term: self.rng.choice([1, 1, 2, 0.5]) for term in terms}

    def schedule(self, statement: Statement) -> Placements | None:
        """Place the tasks after their predecessors, mostly at the first start that is allowed."""
        rng = self.rng
        checker = Checker(statement)
        left = set(range(len(statement.tasks)))
        for choice in statement.choices:
            left -= {x for tasks, _ in rng.sample(list(choice.options), 1) for x in tasks}
        places: Placements = [None] * len(statement.tasks)
        while left:
            waiting = {link.after for link in statement.links if link.before in left}
            left.remove(index := rng.choice(sorted(left - waiting)))
            mode = rng.randrange(len(statement.tasks[index].modes))
            for start in range(rng.choice([0, 0, 0, 4]), _LATEST_START):
                place = Placement(mode, start, start)
                tried = checker.completed([*places[:index], place, *places[index + 1 :]])
                if not any(checker.breaches(tried)):
                    places = tried
                    break
            else:
                return None
        return places

    def tightened(self, statement: Statement, schedule: Placements) -> Statement:
        """Add rules that the schedule keeps."""
        checker = Checker(statement)
        now = self._some("now", 1, 1, 5)
        tasks = list(statement.tasks)
        for index, (task, place) in enumerate(zip(statement.tasks, schedule, strict=True)):
            if place is None:
                continue
            begin = checker.span(task, task.modes[place.mode], place.start, place.setup).begin
            if "fixed" not in self.rules:
                now = min(now, begin)
            if "fixed" in self.rules and (begin < now or self.rng.random() < 0.2):
                tasks[index] = attrs.evolve(task, fixed=place)
            elif self._has("deadlines", 0.3):
                tasks[index] = attrs.evolve(task, deadline=place.end + self.rng.randint(0, 3))
            elif self._has("deadlines", 0.2):
                tasks[index] = attrs.evolve(task, latest_start=place.start + self.rng.randint(0, 3))
        statement = attrs.evolve(statement, tasks=tasks, now=now)
        for index, link in enumerate(statement.links):
            before, after = schedule[link.before], schedule[link.after]
            gap = joined(link, before, after) if before and after else link.lag
            most = gap + self.rng.choice([0, 0, 1, 2]) if self._has("max lags", 0.5) else None
            can_block = link.kind == "FS" and link.lag >= 0 and self._has("blocking", 0.7)
            links = list(statement.links)
            links[index] = attrs.evolve(link, max_lag=most, blocks=can_block)
            tighter = attrs.evolve(statement, links=links)
            statement = statement if any(Checker(tighter).breaches(schedule)) else tighter
        return statement
