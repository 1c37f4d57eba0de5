"""A Gantt chart, with a lane for each resource."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk_pictures import Bar, TimeScale, gantt, label_points, legend
from hillwalk_scheduler import _machine as row
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._checked import CheckedBuilder
from hillwalk_scheduler._judge import SOUND
from hillwalk_scheduler._model import Model
from hillwalk_scheduler._wording import Wording

_SHADE = "#eceef1"


def draw(builder: Builder, wording: Wording, axes: Any) -> None:
    """Draw the tasks, their margins, and the times at which each resource is unavailable."""
    model = builder.model
    state = builder.state[:, : model.tasks]
    tasks = np.flatnonzero(~np.isnan(state[row.HOLDER])).tolist()
    heading, groups = _groups(wording, model, tasks, state[row.HOLDER].tolist())
    is_timed = bool(state[[row.START, row.END]][:, tasks].any())
    bars = []
    for task in tasks:
        holder, start, end, setup, wrapup = state[
            [row.HOLDER, row.START, row.END, row.SETUP, row.WRAPUP], task
        ].tolist()
        lane = int(holder)
        name = model.task_names[task]
        if isinstance(builder, CheckedBuilder) and builder.judge.fault[task] != SOUND:
            bars.append(Bar(lane, start, end, name, "breaks a rule", "alert"))
        else:
            bars.append(Bar(lane, start, end, name, groups[task]))
        if setup or wrapup:
            bars.append(Bar(lane, start - setup, end + wrapup, "", "setup or wrap-up", "idle"))
    scale = TimeScale(model.notation if is_timed else "number")
    gantt(
        axes,
        model.resource_names,
        bars if is_timed else _in_a_row(bars),
        scale,
        "resource",
        heading,
    )
    if is_timed:
        _shade_closures(model, axes)
        # A task of no length has no room for its name inside.
        instants = [bar for bar in bars if bar.label and bar.start == bar.end]
        points = np.array([(bar.start, bar.lane) for bar in instants]).reshape(-1, 2)
        label_points(axes, points, [bar.label for bar in instants])
    else:
        axes.set_xlabel("tasks")


def _in_a_row(bars: list[Bar]) -> list[Bar]:
    """In a model without times, such as an assignment, a resource's tasks stand side by side."""
    counts: dict[int | str, int] = {}
    lined = []
    for bar in (bar for bar in bars if bar.kind != "idle"):
        count = counts[bar.lane] = counts.get(bar.lane, 0) + 1
        lined.append(Bar(bar.lane, count - 1, count, bar.label, bar.group, bar.kind))
    return lined


def _groups(
    wording: Wording, model: Model, tasks: list[int], holders: list[float]
) -> tuple[str, list[str]]:
    """Choose the column that colors the tasks: the first of text that sorts them into groups.

    One that only repeats the resources would add nothing to the lanes.
    """
    for heading, cells in wording.task_columns.items():
        distinct = set(cells)
        is_grouping = all(isinstance(x, str) for x in distinct) and len(distinct) > 1
        pairs = {(cells[task], holders[task]) for task in tasks}
        if (
            is_grouping
            and len(distinct) <= math.ceil(len(cells) / 2)
            and len(distinct) < len(pairs)
        ):
            return heading, cells
    return "", [""] * model.tasks


def _shade_closures(model: Model, axes: Any) -> None:
    from matplotlib.collections import PolyCollection

    lanes = np.repeat(np.arange(model.resources), np.diff(model.first_closure) // 2)
    opens, closes = np.clip(model.closures.reshape(-1, 2), *axes.get_xlim()).T
    times = np.column_stack([opens, closes, closes, opens])
    heights = lanes[:, None] + np.array([-0.5, -0.5, 0.5, 0.5])
    boxes = np.stack([times, heights], axis=2)[opens < closes]
    if len(boxes):
        shade = PolyCollection(list(boxes), facecolors=_SHADE, linewidths=0, zorder=0)
        axes.add_collection(shade, autolim=False)
        legend(axes, {"unavailable": _SHADE})
