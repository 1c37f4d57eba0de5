"""Schedules as users see them: assignments, their table and a chart."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, quote, warn
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._machine import END, HOLDER, SETUP, START, WRAPUP
from hillwalk_scheduler._model import Assignments, Model
from hillwalk_scheduler._times import shown, times
from hillwalk_tables import (
    Columns,
    Table,
    format_clock,
    format_csv,
    is_number,
    read_moments,
    require_columns,
    table_of,
)

_HEADINGS = ("task", "resource", "start", "end", "order")
_MOST_LABELS = 120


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


def table(builder: Builder) -> str:
    rows = [(*each.values(), order) for order, each in enumerate(assignments(builder), 1)]
    state = builder.state[:, builder.sequence]
    return format_csv([_HEADINGS, *(rows[x] for x in np.lexsort((state[HOLDER], state[START])))])


def columns_of(solution: Any) -> Columns:
    """Take a table, or the list that `assignments` gives."""
    if not isinstance(solution, Table):
        solution = table_of(solution.get("solution") if isinstance(solution, Mapping) else solution)
    return require_columns(solution, _HEADINGS, _HEADINGS[:3])


def read(model: Model, columns: Columns) -> Assignments:
    """Give the rows by their order, if they have one. An unassigned task has the resource -1."""
    columns.text("task", distinct=True)
    tasks = columns.find("task", model.task_names, "a task")
    resources = columns.find("resource", ["", *model.resource_names], "a resource") - 1
    starts = times(columns, "start")
    columns.require(np.isfinite(starts) | (resources < 0), "start", "a time")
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


def draw(builder: Builder, axes: Any) -> None:
    """Draw a line for each resource. Tasks that overlap share its height."""
    model = builder.model
    state = builder.state[:, : builder.model.tasks]
    unit = 1440.0 if model.notation == "date" else 1.0  # matplotlib also counts days from 1970
    for resource in range(model.resources):
        tasks = np.flatnonzero(state[HOLDER] == resource)
        tasks = tasks[np.argsort(state[START, tasks], kind="stable")]
        start, end, setup, wrapup = state[[START, END, SETUP, WRAPUP]][:, tasks] / unit
        lanes = _lanes(start, end)
        height = 0.8 / (lanes.max(initial=0) + 1)
        lines = resource - 0.4 + height * (lanes + 0.5)
        axes.barh(lines, end + wrapup - start + setup, height / 3, start - setup, color="#d5d8dc")
        axes.barh(lines, end - start, height, start, color="#a9cce3", edgecolor="#2e6da4", lw=0.5)
        for task, middle, line in zip(tasks, (start + end) / 2, lines, strict=True):
            if model.tasks <= _MOST_LABELS:
                style = {"ha": "center", "va": "center", "size": 6, "rotation": 90 * (height > 0.5)}
                axes.text(middle, line, model.task_names[task], parse_math=False, **style)
    if model.notation == "date":
        axes.xaxis_date()
        axes.tick_params("x", labelrotation=30)
    elif model.notation == "clock":
        axes.xaxis.set_major_formatter(lambda minutes, _: format_clock(minutes))
    if model.resources <= 50:
        axes.set_yticks(range(model.resources), model.resource_names, parse_math=False)
    axes.set(xlabel="time (gray is setup and wrap-up)", ylim=(model.resources - 0.5, -0.5))


def _lanes(start: Array, end: Array) -> Array:
    lanes = []
    latest = list[tuple[float, float]]()
    for span in zip(start.tolist(), end.tolist(), strict=True):
        free = (n for n, last in enumerate(latest) if last[1] <= span[0] and last != span)
        lanes.append(next(free, len(latest)))
        latest[lanes[-1] : lanes[-1] + 1] = [span]
    return np.array(lanes, np.int64)
