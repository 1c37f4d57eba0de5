"""The tables of a plan. A column that would be blank throughout is left out."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from hillwalk import PlanTable
from hillwalk_schedules._plan.timetable import Hours, Timetable
from hillwalk_schedules._plan.words import Words, name_cell, units
from hillwalk_schedules._statement import Origin

Record = dict[str, Any]

_MOMENTS = ("setup starts", "start", "end", "due", "earlier start")
_AMOUNTS = (
    *("setup", "duration", "paused", "late by", "early by", "flow time", "later by"),
    *("busy", "open"),
)


def table(
    words: Words,
    name: str,
    records: Sequence[Record],
    *,
    origins: Sequence[Sequence[Origin | None]] = (),
    always: Collection[str] = (),
    **options: Any,
) -> PlanTable:
    """Make a table of records that all have the same keys.

    ``origins`` has the rows of the instance's tables that each record is about, and ``always`` the
    columns that stay even if they are blank.
    """
    columns = [
        column
        for column in (records[0] if records else always)
        if column in always or any(record[column] is not None for record in records)
    ]
    sources: dict[str, list[int | None]] = {}
    for row, about in enumerate(origins):
        for origin in filter(None, about):
            if origin.table not in sources:
                sources[origin.table] = [None] * len(records)
            if sources[origin.table][row] is None:
                sources[origin.table][row] = origin.row
    known = dict.fromkeys(_MOMENTS, words.moment_unit) | dict.fromkeys(_AMOUNTS, words.unit)
    known["utilization"] = "%"
    return PlanTable(
        name,
        columns,
        [[record[column] for column in columns] for record in records],
        units={column: known[column] for column in columns if known.get(column)},
        by=[column for column in options.pop("by", ()) if column in columns],
        sources=sources,
        **options,
    )


def identity(words: Words, task: int | None) -> Record:
    """Return the cells that say which task a row is about. They are blank without a task."""
    job = words.job_name(task) if task is not None and words.shows_jobs else None
    return {
        words.noun: None if task is None else words.task_name(task),
        "job" if words.is_shop else "part of": job,
    }


def _times(timetable: Timetable, task: int) -> Record:
    words = timetable.words
    slot = timetable.slots.get(task)
    if slot is None:
        return dict.fromkeys(("setup starts", "setup", "start", "end", "duration", "paused"))
    start, end = words.start_and_end(slot.start, slot.end)
    paused = slot.end - slot.start - sum(y - x for x, y in timetable.pieces(task))
    return {
        "setup starts": words.moment(slot.setup_start) if slot.setup else None,
        "setup": words.amount(slot.setup) or None,
        "start": start,
        "end": end,
        "duration": words.amount(slot.end - slot.start - paused),
        "paused": words.amount(paused) or None,
    }


def _status(timetable: Timetable, task: int) -> str | None:
    slot = timetable.slots.get(task)
    now = timetable.statement.now
    if slot is None or not slot.is_fixed:
        return None if slot else "left out"
    if slot.start < now:
        return "done" if slot.end <= now else "under way"
    return "being set up" if slot.setup_start < now else "fixed"


def _origins(timetable: Timetable, task: int) -> list[Origin | None]:
    statement = timetable.statement
    slot = timetable.slots.get(task)
    job = timetable.words.job_of.get(task)
    return [
        slot.mode.source if slot else None,
        statement.tasks[task].source,
        None if job is None else statement.jobs[job].source,
    ]


def task_table(timetable: Timetable, critical: Collection[int] = ()) -> PlanTable:
    """Return the table that a planner can edit, with a row for every task."""
    words = timetable.words
    tasks = timetable.statement.tasks
    records = []
    for index, task in enumerate(tasks):
        slot = timetable.slots.get(index)
        records.append(
            identity(words, index)
            | {
                "step" if words.is_shop else "label": name_cell(task.label),
                "machine": words.machine_name(slot.mode.machine) if slot else None,
                "mode": (slot and words.modes[index][slot.number]) or None,
            }
            | _times(timetable, index)
            | {"critical": index in critical or None, "status": _status(timetable, index)}
        )
    always = ["start", "end", *["machine"] * bool(timetable.statement.machines)]
    return table(
        words,
        f"{words.noun}s",
        records,
        origins=[_origins(timetable, index) for index in range(len(tasks))],
        always=always + ["mode"] * words.has_modes,
        by=["job"],
        editable=True,
    )


def _neighbors(timetable: Timetable) -> tuple[Mapping[int, str], Mapping[int, str]]:
    """Return the machines from which each task's work comes, and those to which it goes."""
    words = timetable.words
    slots = timetable.slots
    sides: tuple[dict[int, dict[str, None]], ...] = ({}, {})
    for link in timetable.statement.links:
        pair = (link.before, link.after)
        if link.before in slots and link.after in slots:
            for side, (other, task) in zip(sides, (pair, pair[::-1]), strict=True):
                machine = slots[other].mode.machine
                place = words.task_name(other) if machine is None else words.machine_name(machine)
                side.setdefault(task, {})[str(place)] = None
    comes, goes = ({task: ", ".join(places) for task, places in x.items()} for x in sides)
    return comes, goes


def machine_lists(timetable: Timetable) -> PlanTable:
    """Return the work of each machine, in order."""
    words = timetable.words
    statement = timetable.statement
    slots = timetable.slots
    comes, goes = _neighbors(timetable)
    tasks = [task for task, slot in slots.items() if slot.mode.machine is not None]
    tasks.sort(key=lambda x: (slots[x].mode.machine, slots[x].start, slots[x].end))
    records = []
    for task in tasks:
        mode = slots[task].mode
        assert mode.machine is not None
        has_family = statement.machines[mode.machine].setups is not None and statement.families
        records.append(
            {"machine": words.machine_name(mode.machine)}
            | identity(words, task)
            | {
                "mode": words.modes[task][slots[task].number] or None,
                "family": name_cell(statement.families[mode.family]) if has_family else None,
            }
            | _times(timetable, task)
            | {"comes from": comes.get(task), "goes to": goes.get(task)}
            | {"status": _status(timetable, task)}
        )
    origins = [_origins(timetable, task) for task in tasks]
    return table(words, "work lists", records, origins=origins, by=["machine"])


def resource_lists(timetable: Timetable) -> PlanTable:
    """Return the work of each machine and each pool of a project, in order."""
    words = timetable.words
    statement = timetable.statement
    work: list[tuple[Any, dict[int, Any]]] = [
        (machine.name, dict.fromkeys(sequence))
        for machine, sequence in zip(statement.machines, timetable.sequences, strict=True)
    ]
    for pool, users in zip(statement.pools, timetable.pool_users(), strict=True):
        work.append((pool.name, {task: units(need, pool.scale) for task, need in users.items()}))
    records = []
    origins = []
    for name, needs in work:
        for task in sorted(needs, key=lambda x: timetable.slots[x].start):
            record = {"resource": name_cell(name)} | identity(words, task) | {"units": needs[task]}
            records.append(record | _times(timetable, task) | {"status": _status(timetable, task)})
            origins.append(_origins(timetable, task))
    return table(words, "work lists", records, origins=origins, by=["resource"])


def job_table(timetable: Timetable) -> PlanTable:
    """Return each job's end against its due date."""
    words = timetable.words
    jobs = timetable.statement.jobs
    ends = timetable.job_ends()
    has_weights = any(job.weight != 1 for job in jobs)
    records = []
    for index, job in enumerate(jobs):
        starts = [timetable.slots[task].start for task in job.tasks if task in timetable.slots]
        start, end = words.start_and_end(min(starts), ends[index]) if starts else (None, None)
        lateness = ends[index] - job.due if starts and job.due is not None else 0
        record = {
            "job" if words.is_shop else "name": name_cell(job.name),
            "start": start,
            "end": end,
            "due": None if job.due is None else words.moment(job.due, is_end=True),
            "late by": words.amount(max(lateness, 0)) or None,
            "early by": words.amount(max(-lateness, 0)) or None,
            "weight": job.weight if has_weights else None,
            "status": None if starts else "left out",
        }
        records.append(record)
    # A job that has no row of its own would show the columns of its first task.
    of_tasks = {task.source.table for task in timetable.statement.tasks if task.source}
    origins = [[x.source] if x.source and x.source.table not in of_tasks else [] for x in jobs]
    name = "jobs" if words.is_shop else "due dates"
    return table(words, name, records, origins=origins, by=["job"])


def use_table(timetable: Timetable) -> PlanTable:
    """Return how much each machine and pool works, from the plan's first moment to its last."""
    words = timetable.words
    statement = timetable.statement
    first, last = timetable.span()
    records = []

    def add(name: Any, count: int, busy: int, setup: int, opened: int, scale: int = 1) -> None:
        record = {
            "resource": name_cell(name),
            f"{words.noun}s": count,
            "busy": units(words.amount(busy), scale),
            "setup": words.amount(setup) or None,
            "open": units(words.amount(opened), scale),
            "utilization": round(100 * (busy + setup) / opened, 1) if opened else None,
        }
        records.append(record | {"peak": None, "capacity": None})

    for machine, sequence in zip(statement.machines, timetable.sequences, strict=True):
        pieces = itertools.chain.from_iterable(map(timetable.pieces, sequence))
        busy = sum(end - start for start, end in pieces)
        setup = sum(timetable.slots[task].setup for task in sequence)
        hours = Hours(timetable.open_hours.of_calendar(machine.calendar))
        add(machine.name, len(sequence), busy, setup, hours.between(first, last))
    pools = zip(
        statement.pools, timetable.pool_users(), timetable.open_hours.capacities, strict=True
    )
    for pool, users, capacity in pools:
        load = timetable.load(users)
        busy, opened = (
            round(np.diff(times.clip(first, last), append=last) @ values.astype(float))
            for times, values in (load, capacity)
        )
        add(pool.name, len(users), busy, 0, opened, pool.scale)
        records[-1]["peak"] = units(int(load[1].max()), pool.scale)
        records[-1]["capacity"] = units(int(capacity[1].max()), pool.scale)
    origins = [[x.source] for x in statement.machines] + [[x.source] for x in statement.pools]
    return table(words, "resources", records, origins=origins)


def stock_table(timetable: Timetable) -> PlanTable:
    """Return what is used of each stock, and what is left once all deliveries have come."""
    stocks = timetable.statement.stocks
    used = [0] * len(stocks)
    for slot in timetable.slots.values():
        for index, need in slot.mode.stocks:
            used[index] += need
    records = []
    for stock, taken in zip(stocks, used, strict=True):
        total = sum(amount for _, amount in stock.deliveries)
        amounts = {"available": total, "used": taken, "left": total - taken}
        shown = {column: units(amount, stock.scale) for column, amount in amounts.items()}
        records.append({"stock": name_cell(stock.name)} | shown)
    return table(timetable.words, "stocks", records, origins=[[x.source] for x in stocks])
