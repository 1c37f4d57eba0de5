"""Schedules as users give and get them: a list or a table of assignments."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import quote, warn
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._machine import END, HOLDER, START
from hillwalk_scheduler._model import Assignments, Model
from hillwalk_scheduler._times import FIRST_DATE, shown, times
from hillwalk_tables import (
    Columns,
    Table,
    is_number,
    read_moments,
    require_columns,
    table_of,
)

_HEADINGS = ("task", "resource", "start", "end", "order")


def assignments(builder: Builder) -> list[dict[str, Any]]:
    """List the tasks as the builder took them. That order builds the same schedule again."""
    model = builder.model
    rows = []
    for task in builder.sequence.tolist():
        start, end, holder = builder.state[[START, END, HOLDER], task].tolist()
        resource = None if math.isnan(holder) else model.resource_names[int(holder)]
        cells = model.task_names[task], resource, *(shown(x, model.notation) for x in (start, end))
        rows.append(dict(zip(_HEADINGS, cells, strict=False)))
    return rows


def columns_of(solution: Any) -> Columns:
    """Take a table, or the list that `assignments` gives."""
    if not isinstance(solution, Table):
        solution = table_of(solution.get("solution") if isinstance(solution, Mapping) else solution)
    return require_columns(solution, _HEADINGS, _HEADINGS[:3], may_be_empty=True)


def read(model: Model, columns: Columns) -> Assignments:
    """Give the rows by their order, if they have one. An unassigned task has the resource -1."""
    columns.text("task", distinct=True)
    tasks = columns.find("task", model.task_names, "a task")
    resources = columns.find("resource", ["", *model.resource_names], "a resource") - 1
    starts = times(columns, "start")
    columns.require(np.isfinite(starts) | (resources < 0), "start", "a time")
    if model.notation == "date":
        is_clock = read_moments(columns, "start")[0] < FIRST_DATE
        columns.require(~is_clock | (resources < 0), "start", "a date with the time")
    order = np.argsort(columns.optional("order", np.inf), kind="stable")
    return Assignments(tasks[order], resources[order], starts[order])


def check_ends(builder: Builder, columns: Columns) -> None:
    """Say so if a table's ends, which count for nothing, are not those of its schedule."""
    tasks = columns.find("task", builder.model.task_names, "a task")
    ends = read_moments(columns, "end")[0]
    is_bare = np.array(list(map(is_number, columns.cells("end"))))
    if is_bare.any():
        ends[is_bare] = times(columns.where(is_bare), "end")
    for index in np.flatnonzero(abs(builder.state[END, tasks] - ends) > 0.5)[:1]:
        name = quote(builder.model.task_names[tasks[index]])
        end = shown(builder.state[END, tasks[index]], builder.model.notation)
        message = f"an end follows from the start and the duration, so {name} ends at {end}"
        warn(message, columns.table.path, columns.rows[index].line, calm=True)
