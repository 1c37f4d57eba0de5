"""Rules on who works with whom. Two people work together if they have one shift on one day."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hillwalk_model import Expression, constant, counts
from hillwalk_roster._instance import Kind, Limit
from hillwalk_roster._rules.clauses import Clause, Grid, Rows, grouped


def company_clauses(grid: Grid, limits: Sequence[Limit]) -> Iterator[Clause]:
    """State limits that each have one person, and the ``others`` whom that person's rule names."""
    instance = grid.instance
    days = np.arange(instance.calendar.days)
    groups = grouped(limits, lambda x: (x.options, x.others if len(x.others) > 1 else ()))
    for (_, group), alike in groups.items():
        rows = Rows(alike)
        is_broken = _lacks_all(grid, rows, group) if group else _of_pairs(grid, rows)
        clause = rows.clause(is_broken, days=days, most=0)
        clause.excuse(days < instance.past)
        if rows.first.kind is Kind.TOGETHER:
            partners = [limit.others[0] for limit in rows.limits]
            clause.excuse(instance.is_sick[rows.people] | instance.is_sick[partners])
        yield clause


def _of_pairs(grid: Grid, rows: Rows) -> Expression:
    shifts = grid.instance.shifts
    counts_for = shifts.mask(rows.first.options)
    is_same = np.eye(len(shifts), dtype=bool)
    table = {
        Kind.APART: is_same & counts_for,
        Kind.TOGETHER: ~is_same & (counts_for | counts_for[:, None]),
        Kind.ONLY_WITH: ~is_same & counts_for[:, None],
    }[rows.first.kind]
    partners = np.array([limit.others[0] for limit in rows.limits])
    return constant(table)[grid.shift[rows.people], grid.shift[partners]]


def _lacks_all(grid: Grid, rows: Rows, group: tuple[int, ...]) -> Expression:
    """Say on which days somebody works a shift that nobody of a group has."""
    present = counts(grid.shift[np.array(group)], axis="person")
    days = np.arange(grid.instance.calendar.days)
    is_alone = present[days, grid.shift[rows.people]] == 0
    lacks: Expression = grid.among(rows.first.options)[rows.people] & is_alone
    return lacks
