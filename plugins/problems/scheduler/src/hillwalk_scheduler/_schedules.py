"""Schedules as users see them: assignments, their table, their faults, and a chart."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._config import EPOCH, MINUTE
from hillwalk_scheduler._machine import END, HOLDER, SETUP, START, WRAPUP
from hillwalk_scheduler._model import Frozen, Model
from hillwalk_tables import (
    Columns,
    Table,
    format_csv,
    read_moments,
    require_columns,
    table_of,
    tidy,
)

_HEADINGS = ("task", "resource", "start", "end", "order")
_MOST_LABELS, _LAST_DATE = 120, 4e9


def _shown(model: Model, time: float) -> float | str | None:
    if not math.isfinite(time):
        return None
    if not (model.is_dated and 0 <= time < _LAST_DATE):
        return tidy(time, 15)
    moment = EPOCH + time * MINUTE
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")


def assignments(builder: Builder) -> list[dict[str, Any]]:
    """List the tasks as the builder took them. That order builds the same schedule again."""
    model, rows = builder.model, []
    for task in builder.sequence.tolist():
        start, end, holder = builder.state[[START, END, HOLDER], task].tolist()
        resource = None if math.isnan(holder) else model.resource_names[int(holder)]
        cells = model.task_names[task], resource, _shown(model, start), _shown(model, end)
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


def read(model: Model, columns: Columns) -> Frozen:
    """Give the rows by their order, if they have one. An unassigned task has the resource -1."""
    columns.text("task", distinct=True)
    tasks = columns.find("task", model.task_names, "a task")
    resources = columns.find("resource", ["", *model.resource_names], "a resource") - 1
    starts = times(columns, "start")
    columns.require(np.isfinite(starts) | (resources < 0), "start", "a time")
    order = np.argsort(columns.optional("order", np.inf), kind="stable")
    return Frozen(tasks[order], resources[order], starts[order])


def times(columns: Columns, meaning: str) -> Array:
    """Read dates, clock times or numbers. A blank is not finite."""
    moments, valid = read_moments(columns, meaning)
    return moments if valid.all() else columns.numbers([meaning], missing=True)[:, 0].astype(float)


def require_same(builder: Builder, given: Frozen) -> None:
    """Refuse assignments that their own order does not build."""
    holders, starts = builder.state[[HOLDER, START]][:, given.tasks]
    is_placed = given.resources >= 0
    same = np.nan_to_num(holders, nan=-1) == given.resources
    same[is_placed] &= np.isclose(starts[is_placed], given.starts[is_placed], 1e-13, 1e-6)
    for task in given.tasks[~same]:
        raise InputError(
            f"in this order, the builder does not place {quote(builder.model.task_names[task])} "
            "as given; to score a schedule of your own, name it as problem.frozen too"
        )


def faults(builder: Builder) -> list[str]:
    model, sentences = builder.model, []
    for key, rule in builder.rules().items():
        if rule.fault >= 0:
            subject = "" if key == "criterion" else f" for {quote(model.task_names[rule.fault])}"
            sentences.append(f"the formula {key} gives no usable number{subject}")
    for task in builder.sequence.tolist():
        name, is_placed = quote(model.task_names[task]), not math.isnan(builder.state[START, task])
        if is_placed and builder.broken[task]:
            sentences.append(f"{name} is frozen at a start that is not legal")
        elif not (is_placed or model.may_skip):
            sentences.append(f"{name} is unassigned: {_reason(builder, task)}")
    return sentences


def _reason(builder: Builder, task: int) -> str:
    if builder.model.first_option[task] == builder.model.first_option[task + 1]:
        return "no resource is capable of it"
    return "so is a prerequisite" if builder.broken[task] else "no resource has time or room"


def draw(builder: Builder, axes: Any) -> None:
    """Draw a line for each resource. Tasks that overlap share its height."""
    model, state = builder.model, builder.state[:, : builder.model.tasks]
    unit = 1440.0 if model.is_dated else 1.0  # matplotlib also counts days from 1970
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
    if model.is_dated:
        axes.xaxis_date()
        axes.tick_params("x", labelrotation=30)
    if model.resources <= 50:
        axes.set_yticks(range(model.resources), model.resource_names, parse_math=False)
    axes.set(xlabel="time (gray is setup and wrap-up)", ylim=(model.resources - 0.5, -0.5))


def _lanes(start: Array, end: Array) -> Array:
    lanes, latest = [], list[tuple[float, float]]()
    for span in zip(start.tolist(), end.tolist(), strict=True):
        free = (n for n, last in enumerate(latest) if last[1] <= span[0] and last != span)
        lanes.append(next(free, len(latest)))
        latest[lanes[-1] : lanes[-1] + 1] = [span]
    return np.array(lanes, np.int64)
