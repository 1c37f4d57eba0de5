"""Resources as the pools and the stocks of a statement."""

from __future__ import annotations

import datetime as dt
import itertools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import attrs

from hillwalk import quote, warn
from hillwalk_project._tables.clock import Clock
from hillwalk_project._tables.resources import Resource, Supply
from hillwalk_schedules import ALWAYS, NEVER, Calendar, Pool, Stock, WorkingDays

_FINEST = 10_000


def scale_of(resource: Resource, needs: Iterable[Fraction]) -> int:
    """Return the least number that makes all of a resource's amounts whole."""
    stated = [each.units for each in (*resource.supplies, *resource.absences) if each.units]
    scale = math.lcm(*(amount.denominator for amount in (*stated, *needs)))
    if scale > _FINEST:
        message = f"the amounts of {quote(resource.name)} are rounded to 1/{_FINEST:,}"
        warn(message, *resource.where, calm=True)
    return min(scale, _FINEST)


def stock_of(resource: Resource, scale: int, clock: Clock) -> Stock:
    deliveries = [(clock.ticks(x.first), round((x.units or 0) * scale)) for x in resource.supplies]
    return Stock(resource.name, deliveries, scale, resource.source)


def pool_of(resource: Resource, scale: int, clock: Clock) -> Pool:
    """State a renewable resource. Units that are absent together become a crew of their own."""

    def in_ticks(each: Supply) -> tuple[int, int, int]:
        end = NEVER if each.end is None else clock.ticks(each.end)
        return (
            clock.ticks(each.first),
            end,
            NEVER if each.units is None else round(each.units * scale),
        )

    absences = list(map(in_ticks, resource.absences))
    supplies = list(map(in_ticks, resource.supplies))
    times = sorted({time for each in (*absences, *supplies) for time in each[:2]})
    # The units that are away in each stretch, and that no crew so far has given up.
    away = {
        (first, end): sum(units for since, until, units in absences if since <= first < until)
        for first, end in itertools.pairwise(times)
    }
    crews = []
    for supply, (first, end, size) in zip(resource.supplies, supplies, strict=True):
        taken = {x: min(units, size) for x, units in away.items() if units and first <= x[0] < end}
        for stretch, units in taken.items():
            away[stretch] -= units
        usual = _on_weekdays(supply.weekdays, clock) if supply.weekdays else ALWAYS
        outside = [each for each in ((0, first), (end, NEVER)) if each[0] < each[1]]
        for lower, upper in itertools.pairwise(sorted({0, size, *taken.values()})):
            closed = [*usual.closed, *outside, *(x for x, units in taken.items() if units >= upper)]
            crews.append((upper - lower, attrs.evolve(usual, closed=closed)))
    return Pool(resource.name, crews or [(0, ALWAYS)], scale, resource.source)


def _on_weekdays(weekdays: set[int], clock: Clock) -> Calendar:
    """Holidays have no ticks, so the week repeats only after the last. Earlier days are listed."""
    timebase = clock.timebase()
    assert isinstance(timebase, WorkingDays)
    week = len(timebase.weekdays)
    last = max([timebase.first, *timebase.holidays]) + dt.timedelta(days=1)
    regular = timebase.tick_of(last) // timebase.ticks

    def is_open(day: int) -> bool:
        return timebase.moment(day * timebase.ticks).weekday() in weekdays

    def stretches(days: Iterable[int]) -> Iterator[tuple[int, int]]:
        return ((day * timebase.ticks, (day + 1) * timebase.ticks) for day in days)

    return Calendar(
        shifts=stretches(sorted(x % week for x in range(regular, regular + week) if is_open(x))),
        period=week * timebase.ticks,
        extra=stretches(filter(is_open, range(regular))),
        closed=stretches(itertools.filterfalse(is_open, range(regular))),
    )
