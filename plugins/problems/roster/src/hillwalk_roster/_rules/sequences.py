"""Rules on two days of one person: rest, successions and whole weekends."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_model import constant
from hillwalk_roster._calendar import MINUTES_A_DAY
from hillwalk_roster._instance import HARD, OFF, UNKNOWN, Limit, Shifts
from hillwalk_roster._rules.clauses import Clause, Grid, Rows, grouped, rows_of, whole_if_possible


class DayPair(NamedTuple):
    """The subject of a clause on two cells of one person, which are ``gap`` days apart."""

    limit: Limit
    gap: int


def rest_between(shifts: Shifts, gap: int) -> Array:
    """Give the minutes from the end of each shift to the start of each, ``gap`` days later."""
    assert shifts.starts is not None
    assert shifts.ends is not None
    minutes: Array = gap * MINUTES_A_DAY + shifts.starts - shifts.ends[:, None]
    return minutes


def rest_clauses(grid: Grid, limits: Sequence[Limit]) -> Iterator[Clause]:
    shifts = grid.instance.shifts
    for limit in limits:
        applies = np.outer(shifts.mask(limit.options), shifts.mask(shifts.working))
        for gap in itertools.count(1):
            lack = np.maximum(limit.least - rest_between(shifts, gap), 0) * applies
            if not lack.any():
                break
            hours = (lack / 60) ** (2 if limit.is_squared else 1)
            table = lack > 0 if limit.weight == HARD else limit.weight * hours
            yield from _by_table(grid, DayPair(limit, gap), np.array(limit.people), table)


def succession_clauses(grid: Grid, limits: Sequence[Limit]) -> Iterator[Clause]:
    """Merge all of a person's successions into one table, which people with the same ones share."""
    is_hard = limits[0].weight == HARD
    options = len(grid.instance.shifts)
    tables = np.zeros((len(grid.instance.staff), options, options), bool if is_hard else float)
    for limit in limits:
        tables[np.ix_(limit.people, limit.options, limit.others)] += is_hard or limit.weight
    for people in grouped(range(len(tables)), lambda x: tables[x].tobytes()).values():
        if tables[people[0]].any():
            yield from _by_table(grid, DayPair(limits[0], 1), np.array(people), tables[people[0]])


def whole_weekend_clauses(grid: Grid, limits: Sequence[Limit]) -> Iterator[Clause]:
    """Ask for both days of a weekend or neither, wherever both are known."""
    instance = grid.instance
    sundays = instance.calendar.saturdays() + 1
    inside = sundays[(sundays > 0) & (sundays < instance.calendar.days)]
    for options, alike in grouped(limits, lambda limit: limit.options).items():
        rows = Rows(alike)
        works = rows_of(grid.among(options), rows.people)
        is_sick = instance.is_sick[rows.people]
        if len(inside):
            clause = rows.clause(works[:, inside - 1] != works[:, inside], days=inside, most=0)
            clause.excuse((inside < instance.past) | is_sick[:, inside - 1] | is_sick[:, inside])
            yield clause
        saturday = instance.before(-1)[rows.people, None]
        if 0 in sundays and (saturday != UNKNOWN).any():
            is_split = (works[:, :1] != np.isin(saturday, options)) & (saturday != UNKNOWN)
            clause = rows.clause(is_split, most=0)
            clause.excuse((instance.past > 0) | is_sick[:, :1])
            yield clause


def _by_table(grid: Grid, pair: DayPair, people: Array, table: Array) -> Iterator[Clause]:
    """Look each two cells up in a table, which says whether they are barred or what they cost."""
    instance = grid.instance
    is_hard = table.dtype == bool
    table = table if is_hard else whole_if_possible(table)
    shift = rows_of(grid.shift, people)
    days = np.arange(instance.calendar.days)
    gap = pair.gap
    pieces = []
    if gap < len(days):
        pieces.append((constant(table)[shift[:, :-gap], shift[:, gap:]], days[gap:]))
    # The first days follow cells of the previous period, which are data.
    before = np.column_stack([instance.before(day - gap)[people] for day in days[:gap].tolist()])
    table_rows = np.where((before == UNKNOWN)[..., None], table[OFF] * False, table[before])
    if table_rows.any():
        cells = np.arange(before.size).reshape(before.shape)
        amount = constant(table_rows.reshape(before.size, -1))[cells, shift[:, :gap]]
        pieces.append((amount, days[:gap]))
    for amount, last_days in pieces:
        clause = Clause(
            name=pair.limit.name,
            amount=amount,
            subjects=[pair] * len(people),
            people=people[:, None],
            days=last_days,
            most=0,
            weight=None if is_hard else 1,
        )
        clause.excuse(last_days < instance.past)
        yield clause
