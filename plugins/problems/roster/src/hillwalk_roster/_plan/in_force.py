"""The table of the rules in force, so that a planner can see how the tables were understood."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hillwalk import Cell, PlanTable
from hillwalk_roster._instance import HARD, OFF, UNLIMITED, Instance, Kind, Limit
from hillwalk_roster._plan import words
from hillwalk_roster._replanning import CHANGES
from hillwalk_roster._rules.clauses import grouped
from hillwalk_roster._rules.cover import COVER, OVER, UNDER
from hillwalk_roster._rules.wishes import WISHES
from hillwalk_tables import tidy

_HEADINGS = ("rule", "who", "shifts", "least", "most", "weight", "growth", "then or with")


def in_force_table(instance: Instance, change_cost: float | None) -> PlanTable:
    rows = [*_of_cover(instance), *(_of_limit(instance, limit) for limit in instance.limits)]
    for rule, barred in instance.bars.items():
        if people := np.flatnonzero(barred.any(axis=(1, 2))).tolist():
            rows.append({"rule": rule, "who": words.group_name(instance, people), "weight": "hard"})
    for weight, wishes in sorted(grouped(instance.wishes, lambda wish: wish.weight).items()):
        who = words.group_name(instance, sorted({wish.person for wish in wishes}))
        rows.append({"rule": WISHES, "who": who, "weight": _weight(weight)})
    if change_cost is not None:
        rows.append({"rule": CHANGES, "who": "everyone", "weight": _weight(change_cost)})
    return PlanTable("rules in force", _HEADINGS, [[*map(row.get, _HEADINGS)] for row in rows])


def _weight(weight: float) -> Cell:
    return "hard" if weight == HARD else tidy(float(weight))


def _of_cover(instance: Instance) -> Iterator[dict[str, Cell]]:
    """Give a row for each weight of the cover, whose limits the table of cover has."""
    shifts: dict[tuple[str, float], set[int]] = {}
    for each in instance.demands:
        sides = [(UNDER, each.under)] * (each.least > 0)
        sides += [(OVER, each.over)] * (each.most < UNLIMITED)
        for name, weight in sides:
            shifts.setdefault((COVER if weight == HARD else name, weight), set()).add(each.shift)
    for (name, weight), options in shifts.items():
        yield {
            "rule": name,
            "shifts": _shifts(instance, (*sorted(options),)),
            "weight": _weight(weight),
        }


def _shifts(instance: Instance, options: tuple[int, ...]) -> Cell:
    if options in (instance.shifts.working, (OFF,)):
        return None
    return ", ".join(instance.shifts.labels[option] for option in options)


def _of_limit(instance: Instance, limit: Limit) -> dict[str, Cell]:
    unit = 60 if limit.kind.is_time else 1
    row: dict[str, Cell] = {
        "rule": limit.name,
        "who": words.group_name(instance, limit.people),
        "shifts": _shifts(instance, limit.options),
        "weight": _weight(limit.weight),
        "growth": "square" if limit.is_squared else None,
    }
    if limit.kind is Kind.SUCCESSION:
        return row | {"then or with": words.shift_names(instance, limit.others)}
    if limit.others:
        return row | {"then or with": words.group_name(instance, limit.others)}
    if limit.least:
        row["least"] = tidy(limit.least / unit)
    if limit.most < UNLIMITED and limit.kind is not Kind.WHOLE_WEEKENDS:
        row["most"] = tidy(limit.most / unit)
    return row
