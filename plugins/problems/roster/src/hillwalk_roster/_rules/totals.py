"""Limits on a person's totals: shifts and hours in a week or in the period, and weekends."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hillwalk import Array
from hillwalk_model import constant, counts
from hillwalk_roster._instance import UNKNOWN, UNLIMITED, Instance, Kind, Limit
from hillwalk_roster._rules.clauses import Clause, Grid, Rows, column, grouped, rows_of


def worth_of(instance: Instance, limit: Limit) -> Array:
    """Give what each option adds to the total that a limit is about."""
    shifts = instance.shifts
    worth: Array = shifts.mask(limit.options) * (shifts.minutes if limit.kind.is_time else 1)
    return worth


def spans_of(instance: Instance, limit: Limit) -> list[range]:
    """Give the days of each total that a limit is about. A week can reach beyond the period."""
    calendar = instance.calendar
    if limit.kind.is_weekly:
        return [range(monday, monday + 7) for monday in calendar.mondays()]
    return [range(calendar.days)]


class Tally:
    """What the data alone say of some people's totals, with a column for each span of days.

    Attributes
    ----------
    base
        What counts besides the period's shifts: the previous period's, and paid leave.
    is_whole
        Whether all the days of the span are known. If not, no least applies.
    lowest, highest
        Bounds on what the period's shifts add, from the options that the cells may have.
    past
        What the days that are over add.
    sick
        The most that the days of sickness could have added.
    """

    def __init__(self, grid: Grid, people: Array, limit: Limit, spans: Sequence[range]) -> None:
        instance = grid.instance
        worth = worth_of(instance, limit)
        allowed = grid.allowed[people]
        inside = [slice(max(span.start, 0), span.stop) for span in spans]

        def totals(cells: Array) -> Array:
            return np.column_stack([cells[:, days].sum(axis=1) for days in inside])

        lowest = np.full(allowed.shape[:2], worth.max())
        highest = np.zeros(allowed.shape[:2], np.int64)
        for value in np.unique(worth):
            can_have = allowed[..., worth == value].any(axis=2)
            lowest[can_have] = np.minimum(lowest[can_have], value)
            highest[can_have] = value
        self.lowest = totals(lowest)
        self.highest = totals(highest)
        self.past = totals(lowest * (np.arange(instance.calendar.days) < instance.past))
        self.sick = totals(instance.is_sick[people] * worth.max())
        is_paid = limit.kind.is_time and limit.options == instance.shifts.working
        self.base = totals(instance.credits[people] * is_paid)
        self.is_whole = np.tile([x.stop <= instance.calendar.days for x in spans], (len(people), 1))
        for day in range(spans[0].start, 0):
            options = instance.before(day)[people]
            self.base[:, 0] += np.where(options == UNKNOWN, 0, worth[options])
            self.is_whole[:, 0] &= options != UNKNOWN


def total_clauses(grid: Grid, limits: Sequence[Limit]) -> Iterator[Clause]:
    days = grid.instance.calendar.days
    by_options = grouped(limits, lambda limit: limit.options)
    singles = [options for options in by_options if len(options) == 1]
    if limits[0].kind is Kind.SHIFTS and len(singles) > 1:
        yield _counts_by_shift(grid, [x for options in singles for x in by_options.pop(options)])
    for alike in by_options.values():
        spans = spans_of(grid.instance, alike[0])
        # A week that an end of the period cuts short is summed apart from the whole ones.
        for stretch in grouped(spans, lambda x: (min(x.start, 0), max(x.stop, days))).values():
            yield _sums(grid, Rows(alike), stretch)


def _sums(grid: Grid, rows: Rows, spans: Sequence[range]) -> Clause:
    """Limit the totals over some consecutive spans, which have equally many days in the period."""
    instance = grid.instance
    limit = rows.first
    tally = Tally(grid, rows.people, limit, spans)
    least = np.where(tally.is_whole, rows.least - tally.base, 0)
    most = np.where(rows.most < UNLIMITED, rows.most - tally.base, UNLIMITED)
    worth = worth_of(instance, limit)
    unit = 1
    if limit.kind.is_time and not rows.is_hard:
        # A weight is for an hour, so whole hours keep the objective a whole number.
        numbers = np.concatenate([worth, least.ravel(), most[most < UNLIMITED]])
        unit = 1 if (numbers % 60).any() else 60
    cells = constant(worth // unit)[grid.shift] if limit.kind.is_time else grid.among(limit.options)
    cells = rows_of(cells, rows.people)[:, max(spans[0].start, 0) : spans[-1].stop]
    clause = rows.clause(
        cells.reshape(len(rows.people), len(spans), -1).sum(axis=2),
        days=np.array([span[-1] for span in spans]),
        least=least // unit,
        most=np.where(most < UNLIMITED, most // unit, UNLIMITED),
        unit=unit,
        base=tally.base,
        excused_least=least - tally.sick,
        excused_most=tally.past,
        lowest=tally.lowest // unit,
        highest=tally.highest // unit,
    )
    if limit.kind.is_time and not rows.is_hard:
        clause.weight = clause.weight / (60 // unit) ** (2 if limit.is_squared else 1)
    clause.excuse(clause.days < instance.past)
    return clause


def _counts_by_shift(grid: Grid, limits: Sequence[Limit]) -> Clause:
    """Limit the counts of single shifts. A change then updates two counts, and not one for each."""
    instance = grid.instance
    rows = Rows(limits)
    options = column(limit.options[0] for limit in rows.limits)
    people = rows.people[:, None]
    past = grid.allowed[:, : instance.past].sum(axis=1)
    return rows.clause(
        counts(grid.shift, axis="day")[people, options],
        days=instance.calendar.days - 1,
        excused_least=rows.least - instance.is_sick.sum(axis=1)[people],
        excused_most=past[people, options],
        highest=grid.allowed.sum(axis=1)[people, options],
    )


def weekend_clauses(grid: Grid, limits: Sequence[Limit]) -> Iterator[Clause]:
    """Limit the weekends on which somebody works either day."""
    instance = grid.instance
    firsts, lasts = instance.calendar.weekend_days()
    for options, alike in grouped(limits, lambda limit: limit.options).items():
        rows = Rows(alike)
        works = rows_of(grid.among(options), rows.people)
        worked = grid.allowed[rows.people][..., options].any(axis=2)
        worked[:, instance.past :] = False
        sick = instance.is_sick[rows.people]
        yield rows.clause(
            (works[:, firsts] | works[:, lasts]).sum(axis=1)[:, None],
            days=instance.calendar.days - 1,
            excused_least=rows.least - (sick[:, firsts] | sick[:, lasts]).sum(axis=1)[:, None],
            excused_most=(worked[:, firsts] | worked[:, lasts]).sum(axis=1)[:, None],
        )
