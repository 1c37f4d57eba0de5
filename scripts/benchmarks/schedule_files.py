"""Readers of the scheduling benchmarks' files and solutions, which share no code with ours."""

import csv
import datetime as dt
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk_schedules import (
    Calendar,
    ClockTime,
    Job,
    Link,
    Machine,
    Mode,
    Placement,
    Pool,
    Statement,
    Task,
)

_MINUTE = dt.timedelta(minutes=1)

# The alternatives of each operation of each job, as pairs of a machine and a duration.
Routings = list[list[list[tuple[int, int]]]]


def _numbers(text: str) -> Iterator[int]:
    return map(int, text.split())


def _shop(routings: Routings, machines: list[Machine], is_weighted: bool = False) -> Statement:
    tasks: list[Task] = []
    jobs = []
    for number, routing in enumerate(routings):
        members = range(len(tasks), len(tasks) + len(routing))
        for index, ways in zip(members, routing, strict=True):
            tasks.append(Task(index, [Mode(time, machine, family=index) for machine, time in ways]))
        # The rule of Singer and Pinedo, for ten jobs and a factor of 1.3.
        due = 13 * sum(ways[0][1] for ways in routing) // 10
        jobs.append(Job(number, members, due, 4 if number < 2 else 2 if number < 8 else 1))
    links = [Link(*pair) for job in jobs for pair in itertools.pairwise(job.tasks)]
    objective = {"tardiness" if is_weighted else "makespan": 1}
    return Statement(tasks=tasks, machines=machines, links=links, jobs=jobs, objective=objective)


def job_shop(path: Path, is_weighted: bool = False) -> Statement:
    words = _numbers(re.sub("#.*", "", path.read_text()))
    jobs, machines = next(words), next(words)
    routings = [[[(next(words), next(words))] for _ in range(machines)] for _ in range(jobs)]
    return _shop(routings, [Machine(number) for number in range(machines)], is_weighted)


def flexible_shop(path: Path) -> Statement:
    """Read a flexible job shop, with its setups if it has any."""
    head, _, rest = path.read_text().partition("\n")
    jobs, machines = map(int, head.split()[:2])
    words = _numbers(rest)
    routings = [
        [[(next(words) - 1, next(words)) for _ in range(next(words))] for _ in range(next(words))]
        for _ in range(jobs)
    ]
    size = sum(map(len, routings))
    setups: Any = np.array(list(words)).reshape(-1, size, size)
    setups = setups if len(setups) else [None] * machines
    return _shop(routings, [Machine(x + 1, setups=setups[x]) for x in range(machines)])


def project(path: Path) -> Statement:
    """Read a file of PSPLIB with one mode a task, or one in Patterson's format."""
    text = path.read_text()
    if path.suffix == ".sm":
        *_, precedences, requests, supply = (
            [list(_numbers(line)) for line in part.splitlines() if re.fullmatch(r"[\d\s]+", line)]
            for part in re.split(r"\*{9,}", text.strip().rstrip("*"))
        )
        capacities = supply[0]
        rows = [(x[2], x[3:], y[3:]) for x, y in zip(requests, precedences, strict=True)]
    else:
        words = _numbers(text)

        def take(count: int) -> list[int]:
            return list(itertools.islice(words, count))

        size, pools = take(2)
        capacities = take(pools)
        rows = [(next(words), take(pools), take(next(words))) for _ in range(size)]
    return Statement(
        tasks=[
            Task(index + 1, [Mode(duration, pools=[x for x in enumerate(needs) if x[1]])])
            for index, (duration, needs, _) in enumerate(rows)
        ],
        pools=[Pool(index + 1, [(units, Calendar())]) for index, units in enumerate(capacities)],
        links=[Link(index, each - 1) for index, row in enumerate(rows) for each in row[2]],
    )


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def machine_shop(routing: Path, operators: int = 0) -> Statement:
    """Read a routing with the tables of machines, days and setups beside it. A tick is a minute."""
    days = _rows(routing.with_name("days.csv"))
    origin = dt.datetime.fromisoformat(days[0]["Date"])

    def tick(moment: str) -> int:
        return (dt.datetime.fromisoformat(moment) - origin) // _MINUTE

    changes = _rows(routing.with_name("setups.csv"))
    families = [row[""] for row in changes]
    setups = np.array([[int(row[family]) for family in families] for row in changes])
    dates = [day["Date"] for day in days if day["Working"] == "yes"]
    machines = []
    for row in _rows(routing.with_name("machines.csv")):
        shifts = [(tick(f"{x} {row['Opens']}"), tick(f"{x} {row['Closes']}")) for x in dates]
        machines.append(Machine(row["Machine"], Calendar(shifts), setups))
    numbers = {machine.name: index for index, machine in enumerate(machines)}
    needs = [(0, 1)] * bool(operators)
    tasks: list[Task] = []
    jobs = []
    for name, group in itertools.groupby(_rows(routing), lambda row: row["Job"]):
        first = len(tasks)
        for row in group:
            duration, family = int(row["Duration (min)"]), families.index(row["Material"])
            able = (numbers[each.strip()] for each in row["Machine"].split(";"))
            modes = [Mode(duration, machine, needs, family=family) for machine in able]
            tasks.append(Task(f"{name}-{row['Step']}", modes, tick(row["Release"])))
        jobs.append(Job(name, range(first, len(tasks)), tick(row["Due"]), int(row["Priority"])))
    return Statement(
        tasks=tasks,
        machines=machines,
        pools=[Pool("operators", [(operators, Calendar())])] * bool(operators),
        links=[Link(*pair) for job in jobs for pair in itertools.pairwise(job.tasks)],
        jobs=jobs,
        objective={"tardiness": 1, "setup time": 1},
        timebase=ClockTime(origin=origin),
    )


def places_in(statement: Statement, solution: Any) -> list[Placement | None]:
    """Take the modes and starts from a result's solution. The ends are left to the checker."""
    if not statement.machines:
        return [Placement(0, start, start) for start in solution]
    if not isinstance(solution[0], dict) and isinstance(solution[0][0], int):  # from `jobshop`
        return [Placement(0, start, start) for job in solution for start in job]
    if isinstance(timebase := statement.timebase, ClockTime):
        records = {record["task"]: record for record in solution}
        rows = [records[task.name] for task in statement.tasks]
        moments = (dt.datetime.fromisoformat(row["start"]) - timebase.origin for row in rows)
        pairs = [(row["machine"], x // _MINUTE) for row, x in zip(rows, moments, strict=True)]
    else:
        pairs = [pair for job in solution for pair in job]
    places: list[Placement | None] = []
    for task, (machine, start) in zip(statement.tasks, pairs, strict=True):
        names = [statement.machines[mode.machine or 0].name for mode in task.modes]
        places.append(Placement(names.index(machine), start, start))
    return places
