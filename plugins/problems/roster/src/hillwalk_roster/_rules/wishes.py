"""The cost of wishes that are not granted."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hillwalk_model import constant
from hillwalk_roster._rules.clauses import Clause, Grid, column, grouped, whole_if_possible

WISHES = "wishes"


def wish_clauses(grid: Grid) -> Iterator[Clause]:
    """Price each option of each cell that has wishes, so that a cell is looked up once."""
    shifts = grid.instance.shifts
    by_cell = grouped(grid.instance.wishes, lambda wish: (wish.person, wish.day))
    if not by_cell:
        return
    costs = np.zeros((len(by_cell), len(shifts)))
    for row, wishes in enumerate(by_cell.values()):
        for wish in wishes:
            costs[row] += wish.weight * (shifts.mask(wish.options) != wish.is_for)
    people = column(person for person, _ in by_cell)
    days = column(day for _, day in by_cell)
    table = constant(whole_if_possible(costs))
    yield Clause(
        name=WISHES,
        amount=table[column(range(len(costs))), grid.shift[people, days]],
        subjects=list(by_cell.values()),
        people=people,
        days=days,
        most=0,
        weight=1,
    )
