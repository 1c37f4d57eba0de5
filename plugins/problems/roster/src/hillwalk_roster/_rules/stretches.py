"""Limits on runs: days, nights and days off in a row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hillwalk import Array
from hillwalk_model import constant, runs
from hillwalk_roster._instance import OFF, UNKNOWN, UNLIMITED, Limit
from hillwalk_roster._rules.clauses import Clause, Grid, Rows, grouped, rows_of


def run_clauses(grid: Grid, limits: Sequence[Limit]) -> Iterator[Clause]:
    for alike in grouped(limits, lambda limit: limit.options).values():
        yield from _clauses(grid, Rows(alike))


def _clauses(grid: Grid, rows: Rows) -> Iterator[Clause]:
    """Limit each run at its last day.

    A run that touches an end of the known days may be longer than it seems, so it has no least.
    One that ends with the previous period can only be too short, since it could have gone on.
    """
    instance = grid.instance
    options = rows.first.options
    previous = instance.previous[rows.people]
    was_in = np.isin(previous, options)
    lead = int(_lengths_so_far(was_in)[:, -1:].max(initial=0))
    was_in = was_in[:, was_in.shape[1] - lead :]
    is_in = rows_of(grid.among(options), rows.people)
    lengths = runs(np.concatenate([was_in, is_in], axis=1) if lead else is_in)

    days = np.arange(-lead, instance.calendar.days)
    known = (previous != UNKNOWN).sum(axis=1)[:, None] + days + 1  # the days up to each element
    least = np.where((days >= -1) & (days < days[-1]), rows.least, 0)
    most = np.where(days >= 0, rows.most, UNLIMITED)
    is_early = least > known
    if rows.is_hard:
        least = np.minimum(least, known)  # which a run reaches just if it touches the first day
    else:
        if (is_late_start := is_early & (known > 1)).any():
            inner = constant(np.where(lengths == known, 0, lengths))
            early = np.where(is_late_start, least, 0)
            yield rows.clause(inner, days=days, least=early, most=UNLIMITED, has_gaps=True)
        least = np.where(is_early, 0, least)
    least = np.where(least > 1, least, 0)
    clause = rows.clause(lengths, days=days, least=least, most=most, has_gaps=True)

    can_be_in = np.hstack([was_in, grid.allowed[rows.people][..., options].any(axis=2)])
    is_over = days < instance.past
    is_sick = np.pad(instance.is_sick[rows.people], [(0, 0), (lead, 0)])
    # The last column has no least, so what is rolled into it does not matter.
    is_cut_short = is_over & ~np.roll(can_be_in, -1, axis=1)
    if OFF not in options:
        is_cut_short |= np.roll(is_sick, -1, axis=1)
    clause.excused_least = np.where(is_cut_short, 0, UNLIMITED)
    clause.excused_most = _lengths_so_far(can_be_in & is_over)
    is_away = instance.is_away[rows.people]
    if OFF in options and is_away.any() and (rows.most < UNLIMITED).any():
        # Leave and sickness count as days off toward a least, but toward a most they end the run.
        is_free = is_in & ~is_away
        lengths = runs(np.concatenate([was_in, is_free], axis=1) if lead else is_free)
        was_free = can_be_in & is_over & ~np.pad(is_away, [(0, 0), (lead, 0)])
        excused = _lengths_so_far(was_free)
        yield rows.clause(lengths, days=days, least=0, most=most, excused_most=excused)
        clause.most = UNLIMITED
    yield clause


def _lengths_so_far(mask: Array) -> Array:
    """Count, for each element, the true elements in a row that end with it."""
    so_far = mask.cumsum(axis=1)
    lengths: Array = so_far - np.maximum.accumulate(np.where(mask, 0, so_far), axis=1)
    return lengths
