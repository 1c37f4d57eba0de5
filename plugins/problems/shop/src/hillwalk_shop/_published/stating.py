"""The statement of a published shop."""

from __future__ import annotations

import itertools
import math
from fractions import Fraction
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError
from hillwalk_schedules import Job, Link, Machine, Mode, Statement, Task, Timebase
from hillwalk_shop._published.reading import Operation, Published
from hillwalk_tables import decimal_unit

_MOST_TICKS = 10**13


def statement_of(shop: Published, due_factor: float | None, path: Path) -> Statement:
    """State a shop. With a ``due_factor`` its objective is the weighted tardiness."""
    operations = [operation for job in shop.jobs for operation in job]
    durations = np.array([duration for each in operations for duration in each.values()])
    ticks = max(1, round(1 / decimal_unit(durations)))
    if durations.sum(dtype=float) * ticks * max(1, due_factor or 1) > _MOST_TICKS:
        raise InputError(
            "the times are too large to be exact; round them, or use a larger unit", path
        )
    index_of = {number: index for index, number in enumerate(shop.machines)}
    # Each operation that a machine can do is a family of its own there.
    members: list[list[int]] = [[] for _ in shop.machines]
    tasks: list[Task] = []
    jobs = []
    for job, steps in enumerate(shop.jobs):
        own = range(len(tasks), len(tasks) + len(steps))
        for step, operation in enumerate(steps, 1):
            modes = []
            for number, duration in operation.items():
                machine = index_of[number]
                family = 0 if shop.setups is None else len(members[machine])
                modes.append(Mode(round(duration * ticks), machine, family=family))
                members[machine].append(len(tasks))
            tasks.append(Task(f"{job + 1}-{step}", modes, label=step))
        if due_factor is None:
            jobs.append(Job(job + 1, own))
        else:
            due = _due(steps, due_factor, ticks)
            jobs.append(Job(job + 1, own, due, _weight(job, len(shop.jobs))))
    return Statement(
        tasks=tasks,
        machines=[
            Machine(number, setups=_setups(shop, index, members[index]))
            for number, index in index_of.items()
        ],
        links=[Link(*pair) for job in jobs for pair in itertools.pairwise(job.tasks)],
        jobs=jobs,
        objective={"makespan" if due_factor is None else "tardiness": 1},
        timebase=Timebase(ticks=ticks),
        source=shop,
    )


def _setups(shop: Published, machine: int, members: list[int]) -> Array | None:
    """Keep the changes that can happen. Files fill the other cells with a number such as 10**6."""
    if shop.setups is None or not members:
        return None
    setups: Array = shop.setups[machine][np.ix_(members, members)]
    np.fill_diagonal(setups, 0)
    return setups


def _due(steps: list[Operation], factor: float, ticks: int) -> int:
    """Multiply fractions, since 1.15 * 100 is below 115 in floating point."""
    work = Fraction(sum(round(min(step.values()) * ticks) for step in steps), ticks)
    return math.floor(Fraction(str(factor)) * work) * ticks


def _weight(job: int, jobs: int) -> int:
    """Weigh a job as Singer and Pinedo (1998) do."""
    fifth = jobs // 5
    if job < fifth:
        return 4
    return 1 if job >= jobs - fifth else 2
