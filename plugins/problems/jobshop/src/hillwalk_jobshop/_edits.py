"""The way back: read a plan's table of steps, which a planner may have edited."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, note_breach, quote, warn
from hillwalk_jobshop import _schedules
from hillwalk_jobshop._clock import Clock, read_starts
from hillwalk_jobshop._shop import Shop
from hillwalk_tables import Columns, Table, refuse_repeats, require_columns

_REQUIRED = ("job", "step", "start")
_ROUNDING = 1.01 / 60  # a clock shows whole seconds, so two of its times can be off by one


def read_plan(shop: Shop, table: Table, clock: Clock) -> list[Array]:
    """Give each job's start times in the nearest schedule, and note each rule that is broken."""
    columns = require_columns(table, (*_REQUIRED, "machine"), _REQUIRED, may_be_empty=True)
    operations = _operations(shop, columns)
    given = np.full(len(shop.job), np.nan)
    given[operations], shown = read_starts(columns, clock)
    if clock.kind == "number" and shown.kind != "number":
        message = f"the plan is taken to begin at {shown.text(0)}, with its first step"
        warn(f"{message}; set problem.begins to keep its times on the clock", table.path, calm=True)
    slack = _ROUNDING * (shown.kind != "number")
    if shop.duration.dtype.kind == "f" or (given % 1 > 0).any():
        slack += 1e-9 * float(np.nanmax(given + shop.duration, initial=0))
    breaches = _breaches(shop, given, slack, shown)
    breaches += _on_other_machines(shop, columns, operations)
    for rule, sentence in breaches:
        note_breach(rule, sentence)
    starts = _schedules.starts_of(shop, _nearest_order(shop, given))
    if not (breaches or _schedules.warn_if_shortened(shop, given, starts, slack, shown)):
        for row in np.flatnonzero((starts < given - slack)[operations])[:1]:
            moved = f"{shop.name_of(operations[row])} at {shown.text(starts[operations[row]])}"
            message = f"every step starts as early as its order allows, and so {moved}"
            warn(message, table.path, columns.rows[row].line, calm=True)
    return _schedules.by_job(shop, starts)


def _operations(shop: Shop, columns: Columns) -> Array:
    """Give each row's operation. Raises InputError for one that is unknown or repeated."""
    job = columns.find("job", shop.job_names, "a job")
    step = columns.numbers(["step"])[:, 0]
    known = (step >= 1) & (step <= np.diff(shop.firsts)[job]) & (step % 1 == 0)
    columns.require(known, "step", "one of the job's steps")
    operations: Array = shop.firsts[job] + step.astype(np.int64) - 1
    refuse_repeats(columns, operations.tolist(), shop.name_of)
    return operations


def _breaches(shop: Shop, starts: Array, slack: float, clock: Clock) -> list[tuple[str, str]]:
    overlaps = _schedules.overlaps(shop, starts, slack, clock)
    breaches = [(rule, each) for rule, sentences in overlaps.items() for each in sentences]
    for operation in np.flatnonzero(np.isnan(starts)).tolist():
        breaches.append((_schedules.COMPLETE, f"{shop.name_of(operation)} is missing"))
    for operation in np.flatnonzero(starts < -slack).tolist():
        times = f"{clock.text(starts[operation])}, before the plan begins at {clock.text(0)}"
        breaches.append((_schedules.BEGINNING, f"{shop.name_of(operation)} starts at {times}"))
    return breaches


def _on_other_machines(shop: Shop, columns: Columns, operations: Array) -> list[tuple[str, str]]:
    """A blank cell, or a table without the column, leaves a step on its own machine."""
    machines = columns.find("machine", ["", *shop.machine_names], "a machine") - 1
    breaches = []
    for operation, machine in zip(operations.tolist(), machines.tolist(), strict=True):
        if machine not in (-1, shop.machine[operation]):
            given, own = (quote(shop.machine_names[x]) for x in (machine, shop.machine[operation]))
            sentence = f"{shop.name_of(operation)} is on machine {given}, but needs {own}"
            breaches.append((_schedules.OWN_MACHINE, sentence))
    return breaches


def _nearest_order(shop: Shop, starts: Array) -> Array:
    """Order the operations by their starts, but never a step before the one that it follows.

    A step without a start comes as soon as its job is ready for it.
    """
    times = starts.copy()
    for operation, step in enumerate(shop.steps().tolist()):
        ready = times[operation - 1] + shop.duration[operation - 1] if step > 1 else 0.0
        if np.isnan(times[operation]) or (step > 1 and times[operation] < times[operation - 1]):
            times[operation] = ready
    return np.lexsort((times + shop.duration, times))
