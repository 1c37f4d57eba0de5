"""Moving a statement's origin back, to make room for work that began before it."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from pathlib import Path

import attrs

from hillwalk import InputError
from hillwalk_schedules._statement import ALWAYS, NEVER, Calendar, Statement, Stretch, Task
from hillwalk_schedules._timebase import ClockTime, WorkingDays

_MOST_DAYS = 20 * 366


def beginning_earlier(statement: Statement, ticks: int, file: Path) -> Statement:
    """Return the same instance with an origin that is at least some ticks earlier.

    Nothing new can be put before the old origin. Raises InputError, naming the plan's ``file``.
    """
    timebase = statement.timebase
    units = -(-ticks // timebase.ticks)
    shift = units * timebase.ticks
    if isinstance(timebase, ClockTime) and units <= 1440 * _MOST_DAYS:
        timebase = attrs.evolve(timebase, origin=timebase.moment(-shift))
    elif isinstance(timebase, WorkingDays) and units <= _MOST_DAYS:
        timebase = attrs.evolve(timebase, first=attrs.evolve(timebase, ticks=1).moment(-units))
    else:
        before = f"{timebase.amount(ticks):,} {timebase.unit}".strip()
        raise InputError(f"expected a plan of this instance, but it begins {before} earlier", file)

    def moved(stretches: Iterable[Stretch]) -> list[Stretch]:
        return [(start + shift, min(end + shift, NEVER)) for start, end in stretches]

    @functools.cache
    def calendar(old: Calendar) -> Calendar:
        shifts = old.shifts if old.shifts == ALWAYS.shifts else moved(old.shifts)
        if old.period:
            shifts = [(x % old.period, x % old.period + y - x) for x, y in moved(old.shifts)]
        return Calendar(shifts, old.period, moved(old.extra), moved(old.closed))

    def later(time: int | None) -> int | None:
        return None if time is None else time + shift

    def task(old: Task) -> Task:
        fixed = old.fixed
        return attrs.evolve(
            old,
            release=old.release and old.release + shift,
            deadline=later(old.deadline),
            latest_start=later(old.latest_start),
            calendar=calendar(old.calendar),
            fixed=fixed and fixed._replace(start=fixed.start + shift, end=fixed.end + shift),
        )

    return attrs.evolve(
        statement,
        tasks=list(map(task, statement.tasks)),
        machines=[attrs.evolve(x, calendar=calendar(x.calendar)) for x in statement.machines],
        pools=[
            attrs.evolve(pool, crews=[(size, calendar(hours)) for size, hours in pool.crews])
            for pool in statement.pools
        ],
        stocks=[
            attrs.evolve(x, deliveries=[(time and time + shift, y) for time, y in x.deliveries])
            for x in statement.stocks
        ],
        jobs=[attrs.evolve(x, due=later(x.due), release=x.release + shift) for x in statement.jobs],
        now=statement.now + shift,
        timebase=timebase,
    )
