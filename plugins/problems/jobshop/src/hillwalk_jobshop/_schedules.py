"""Schedules as users see them: start times, a table, and a Gantt chart."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, HillwalkWarning, InputError, Numbers, as_numbers, quote
from hillwalk_jobshop._shop import Shop
from hillwalk_tables import Table, format_csv, require_columns, tidy

_HEADINGS = ("job", "step", "start")
_MOST_LABELS = 150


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


def order_of(shop: Shop, solution: Any) -> Array:
    """Give the order of some start times. Raises InputError if they are no schedule."""
    starts = _flat(shop, solution)
    ends = starts + shop.duration
    slack = 1e-9 * ends.max() if ends.dtype.kind == "f" else 0
    order = np.lexsort((ends, starts))
    by_machine = order[np.argsort(shop.machine[order], kind="stable")]
    for line, owner in ((np.arange(len(starts)), shop.job), (by_machine, shop.machine)):
        overlaps = (np.diff(owner[line]) == 0) & (starts[line[1:]] < ends[line[:-1]] - slack)
        for earlier, later in zip(line[:-1][overlaps], line[1:][overlaps], strict=True):
            machine = quote(shop.machine_names[shop.machine[earlier]])
            raise InputError(
                f"{shop.name_of(later)} starts at {tidy(starts[later])}, before "
                f"{shop.name_of(earlier)} ends at {tidy(ends[earlier])} on machine {machine}"
            )
    if (shortest := (starts_of(shop, order) + shop.duration).max()) < ends.max() - slack:
        warnings.warn(
            f"the schedule ends at {tidy(ends.max())}; it is scored with every step as early as "
            f"its order allows, and then ends at {tidy(shortest)}",
            HillwalkWarning,
            stacklevel=2,
        )
    return order


def _flat(shop: Shop, solution: Any) -> Array:
    if not isinstance(solution, list | tuple) or len(solution) != shop.jobs:
        raise InputError(f"expected the start times of {shop.jobs} jobs, got {quote(solution)}")
    rows = [as_numbers(own, "a job's start times", 1) for own in solution]
    for name, own, steps in zip(shop.job_names, rows, np.diff(shop.firsts), strict=True):
        if len(own) != steps or own.min() < 0 or own.max() > 2**53:
            raise InputError(f"expected {steps} start times from 0 on for job {quote(name)}")
    return np.concatenate(rows)


def table(shop: Shop, values: Array) -> str:
    starts = starts_of(shop, values)
    rows = []
    for operation, job in enumerate(shop.job.tolist()):
        step = operation - shop.firsts[job] + 1
        start = starts[operation]
        times = tidy(start, 12), tidy(start + shop.duration[operation], 12)
        machine = shop.machine_names[shop.machine[operation]]
        rows.append((shop.job_names[job], step, machine, *times))
    return format_csv([("job", "step", "machine", "start", "end"), *rows])


def read_table(shop: Shop, source: Table) -> list[Array]:
    columns = require_columns(source, _HEADINGS)
    job = columns.find("job", shop.job_names, "a job")
    step, start = columns.numbers(["step", "start"]).T
    known = (step >= 1) & (step <= np.diff(shop.firsts)[job]) & (step % 1 == 0)
    columns.require(known, "step", "one of the job's steps")
    operations = shop.firsts[job] + step.astype(np.int64) - 1
    counts = np.bincount(operations, minlength=len(shop.job))
    for operation in np.flatnonzero(counts != 1).tolist():
        fault = "appears twice" if counts[operation] else "is missing"
        raise InputError(f"{shop.name_of(operation)} {fault}")
    return np.split(start[np.argsort(operations)], shop.firsts[1:-1])


def read_numbers(shop: Shop, text: str, path: Path) -> list[Array]:
    numbers = Numbers(text, path)
    starts = numbers.array(len(shop.job), "the start times")
    numbers.finish()
    return np.split(starts, shop.firsts[1:-1])


def draw(shop: Shop, values: Array, axes: Any) -> None:
    from matplotlib import colormaps

    starts = starts_of(shop, values)
    colors = colormaps["tab20"]((2 * shop.job + 1 - shop.job // 10 % 2) % 20)
    axes.barh(shop.machine, shop.duration, 0.7, starts, color=colors, edgecolor="white", lw=0.4)
    letter = (starts + shop.duration).max() / 110  # about the width of one, in time
    for operation, job in enumerate(shop.job if len(starts) <= _MOST_LABELS else ()):
        name = shop.job_names[job]
        duration = shop.duration[operation]
        if len(name) * letter <= duration:
            middle = starts[operation] + duration / 2
            line = shop.machine[operation]
            axes.text(middle, line, name, ha="center", va="center", size=6, parse_math=False)
    if shop.machines <= 50:
        axes.set_yticks(range(shop.machines), shop.machine_names, parse_math=False)
    axes.set(xlabel="time (a color is a job)", ylabel="machine", ylim=(shop.machines - 0.5, -0.5))
