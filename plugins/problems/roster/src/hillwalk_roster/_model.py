"""The model of an instance: one choice for each person and day, and a clause for each rule."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from hillwalk_model import Model
from hillwalk_roster._instance import HARD, Instance, Kind, Limit
from hillwalk_roster._rules import company, sequences, stretches, totals
from hillwalk_roster._rules.clauses import Clause, Grid, grouped
from hillwalk_roster._rules.cover import cover_clauses
from hillwalk_roster._rules.wishes import wish_clauses

SHIFT = "shift"

_FAMILIES: dict[Kind, Callable[[Grid, Sequence[Limit]], Iterator[Clause]]] = {
    Kind.SHIFTS: totals.total_clauses,
    Kind.HOURS: totals.total_clauses,
    Kind.WEEKLY_SHIFTS: totals.total_clauses,
    Kind.WEEKLY_HOURS: totals.total_clauses,
    Kind.WEEKENDS: totals.weekend_clauses,
    Kind.RUN: stretches.run_clauses,
    Kind.WHOLE_WEEKENDS: sequences.whole_weekend_clauses,
    Kind.REST: sequences.rest_clauses,
    Kind.SUCCESSION: sequences.succession_clauses,
    Kind.APART: company.company_clauses,
    Kind.TOGETHER: company.company_clauses,
    Kind.ONLY_WITH: company.company_clauses,
}


def add_grid(model: Model, instance: Instance) -> Grid:
    """Give a model the decision. What is barred from single cells needs no rule."""
    calendar = instance.calendar
    days = [str(calendar.cell(day)) for day in range(calendar.days)]
    allowed = instance.allowed()
    shift = model.choices(
        {"person": instance.staff.names, "day": days if calendar.first else calendar.days},
        instance.shifts.labels,
        allowed=allowed,
        name=SHIFT,
    )
    return Grid(instance, shift, allowed)


def add_rules(model: Model, grid: Grid) -> list[Clause]:
    """State the instance's rules, and return their clauses."""
    clauses = [*cover_clauses(grid)]
    groups = grouped(
        grid.instance.limits, lambda x: (x.name, x.kind, x.weight == HARD, x.is_squared)
    )
    for limits in groups.values():
        clauses += _FAMILIES[limits[0].kind](grid, limits)
    clauses += wish_clauses(grid)
    hard = {clause.name for clause in clauses if clause.weight is None}
    for clause in clauses:
        if clause.weight is not None and clause.name in hard:
            clause.name += " (soft)"  # a line of the score is either a hard rule or a cost
        clause.add_to(model)
    return clauses
