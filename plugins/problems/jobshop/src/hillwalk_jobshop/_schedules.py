"""Schedules as start times, and the rules that those must keep."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Numbers, as_numbers, quote, warn
from hillwalk_jobshop._clock import Clock
from hillwalk_jobshop._shop import Shop

STEP_ORDER = "steps in order"
ONE_AT_A_TIME = "one step at a time"
COMPLETE = "every step planned"
OWN_MACHINE = "the step's own machine"
BEGINNING = "no start before the plan begins"
HARD_RULES = (STEP_ORDER, ONE_AT_A_TIME, OWN_MACHINE, COMPLETE, BEGINNING)
"""Every order of the operations keeps these. Only a table that was edited can break them."""


def starts_of(shop: Shop, values: Array) -> Array:
    """Start each operation as early as the order allows."""
    upcoming, machines, durations = (x.tolist() for x in (shop.firsts, shop.machine, shop.duration))
    job_ends = [0] * shop.jobs
    machine_ends = [0] * shop.machines
    starts = [0] * len(values)
    for job in shop.job[values].tolist():
        operation = upcoming[job]
        starts[operation] = max(job_ends[job], machine_ends[machines[operation]])
        job_ends[job] = machine_ends[machines[operation]] = starts[operation] + durations[operation]
        upcoming[job] += 1
    return np.array(starts, shop.duration.dtype)


def by_job(shop: Shop, starts: Array) -> list[Array]:
    return np.split(starts, shop.firsts[1:-1])


def order_of(shop: Shop, solution: Any) -> Array:
    """Give the order of some start times. Raises InputError if they are no schedule."""
    starts = _flat(shop, solution)
    ends = starts + shop.duration
    slack = 1e-9 * ends.max() if ends.dtype.kind == "f" else 0
    for sentences in overlaps(shop, starts, slack, Clock()).values():
        for sentence in sentences:
            raise InputError(sentence)
    order = np.lexsort((ends, starts))
    warn_if_shortened(shop, starts, starts_of(shop, order), slack, Clock())
    return order


def overlaps(shop: Shop, starts: Array, slack: float, clock: Clock) -> dict[str, Iterator[str]]:
    """Say, by rule, which steps start before another has ended. A start of NaN is passed over."""
    ends = starts + shop.duration
    order = np.lexsort((ends, starts))
    by_machine = order[np.argsort(shop.machine[order], kind="stable")]

    def along(line: Array, owner: Array) -> Iterator[str]:
        last = -1  # of the owner's operations so far, the one that the next must wait for
        for operation in line[~np.isnan(starts[line])].tolist():
            follows = last >= 0 and owner[last] == owner[operation]
            if follows and starts[operation] < ends[last] - slack:
                machine = quote(shop.machine_names[shop.machine[last]])
                yield (
                    f"{shop.name_of(operation)} starts at {clock.text(starts[operation])}, before "
                    f"{shop.name_of(last)} ends at {clock.text(ends[last])} on machine {machine}"
                )
            if not follows or owner is shop.job or ends[operation] >= ends[last]:
                last = operation

    return {
        STEP_ORDER: along(np.arange(len(starts)), shop.job),
        ONE_AT_A_TIME: along(by_machine, shop.machine),
    }


def warn_if_shortened(shop: Shop, given: Array, scored: Array, slack: float, clock: Clock) -> bool:
    """Warn if the schedule that is scored ends before the given one, and say whether it does."""
    end, shortest = ((starts + shop.duration).max() for starts in (given, scored))
    if shortest < end - slack:
        warn(
            f"the schedule ends at {clock.text(end)}; it is scored with every step as early as "
            f"its order allows, and then ends at {clock.text(shortest)}"
        )
    return bool(shortest < end - slack)


def _flat(shop: Shop, solution: Any) -> Array:
    if not isinstance(solution, list | tuple) or len(solution) != shop.jobs:
        raise InputError(f"expected the start times of {shop.jobs} jobs, got {quote(solution)}")
    rows = [as_numbers(own, "a job's start times", 1) for own in solution]
    for name, own, steps in zip(shop.job_names, rows, np.diff(shop.firsts), strict=True):
        if len(own) != steps or own.min() < 0 or own.max() > 2**53:
            raise InputError(f"expected {steps} start times from 0 on for job {quote(name)}")
    return np.concatenate(rows)


def read_numbers(shop: Shop, text: str, path: Path) -> list[Array]:
    numbers = Numbers(text, path)
    starts = numbers.array(len(shop.job), "the start times")
    numbers.finish()
    return by_job(shop, starts)
