"""An allocation as its leader wants it: who does what, and how much each role bears."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_pictures import INK, Bar, TimeScale, gantt
from hillwalk_tables import tidy
from hillwalk_tasks._table import ROLES

EVERY_TASK = "a role for each task"
_MOST_ANNOTATED = 40  # lanes that have room for a line of text


class Allocation(NamedTuple):
    """A solution's figures.

    Attributes
    ----------
    role_of, minutes
        For each task, its role and the time that it takes there: 0 if the role is not qualified.
    loads, stresses
        For each role, its minutes and the stress that they cause.
    has_qualifications
        Whether some role cannot do some task.
    """

    tasks: list[str]
    roles: list[str]
    role_of: Array
    minutes: Array
    loads: Array
    stresses: Array
    has_qualifications: bool


def describe(allocation: Allocation) -> Description:
    rules = [Rule("stress", allocation.stresses.sum()), Rule(EVERY_TASK)]
    if allocation.has_qualifications:
        rules.append(Rule("qualifications", None, unqualified(allocation)))
    return Description(
        key_figures=[
            KeyFigure("tasks", len(allocation.tasks)),
            KeyFigure("roles with a task", len(np.unique(allocation.role_of))),
            KeyFigure("total time", tidy(allocation.loads.sum()), "min"),
            KeyFigure("longest time of a role", tidy(allocation.loads.max()), "min"),
            KeyFigure("highest stress", tidy(allocation.stresses.max(), 6)),
            KeyFigure("most stressed role", allocation.roles[allocation.stresses.argmax()]),
        ],
        tables=[tasks_table(allocation), _roles_table(allocation)],
        rules=rules,
    )


def unqualified(allocation: Allocation) -> list[str]:
    return [
        f"{quote(allocation.roles[allocation.role_of[task]])} is not qualified "
        f"for {quote(allocation.tasks[task])}"
        for task in np.flatnonzero(allocation.minutes == 0)
    ]


def tasks_table(allocation: Allocation) -> PlanTable:
    order = np.argsort(allocation.role_of, kind="stable")
    roles = allocation.role_of[order].tolist()
    rows = [
        (allocation.roles[role], allocation.tasks[task], tidy(allocation.minutes[task]))
        for role, task in zip(roles, order.tolist(), strict=True)
    ]
    columns = "role", "task", "minutes"
    return PlanTable(
        "tasks", columns, rows, by=["role"], sources={ROLES.name: roles}, editable=True
    )


def _roles_table(allocation: Allocation) -> PlanTable:
    counts = np.bincount(allocation.role_of, minlength=len(allocation.roles))
    shares = 100 * allocation.stresses / (allocation.stresses.sum() or 1.0)
    figures = allocation.roles, counts, allocation.loads, allocation.stresses, shares
    rows = [
        (role, count, tidy(load), tidy(stress, 6), tidy(round(share, 1)))
        for role, count, load, stress, share in zip(*figures, strict=True)
    ]
    return PlanTable(
        "roles",
        ("role", "tasks", "minutes", "stress", "share of the stress"),
        rows,
        units={"share of the stress": "%"},
        by=["role"],
        sources={ROLES.name: range(len(rows))},
    )


def draw(allocation: Allocation, axes: Any) -> None:
    """Lay each role's tasks end to end. Many roles are sorted by their time, to show its spread."""
    is_few = len(allocation.roles) <= _MOST_ANNOTATED
    roles = np.arange(len(allocation.roles))
    if not is_few:
        roles = np.argsort(-allocation.loads, kind="stable")
    lane_of = np.argsort(roles).tolist()
    ends = [0.0] * len(roles)
    bars = []
    for task in np.argsort(-allocation.minutes, kind="stable").tolist():
        role = allocation.role_of[task]
        start = ends[role]
        ends[role] += float(allocation.minutes[task])
        style = ("", "work") if allocation.minutes[task] else ("not qualified", "alert")
        bars.append(Bar(lane_of[role], start, ends[role], allocation.tasks[task], *style))
    gantt(axes, [allocation.roles[role] for role in roles], bars, TimeScale(unit="min"), "role")
    if is_few:
        longest = max(ends) or 1.0
        for role, stress in enumerate(allocation.stresses.tolist()):
            text = f"stress {stress:,.0f}" if 1e3 <= stress < 1e9 else f"stress {stress:.3g}"
            axes.text(ends[role] + longest / 100, role, text, va="center", size=8, color=INK)
        axes.set_xlim(-longest / 100, 1.18 * longest)
