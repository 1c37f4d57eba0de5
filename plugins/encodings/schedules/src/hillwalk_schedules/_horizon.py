"""How far ahead calendars and pools are laid out."""

from __future__ import annotations

from hillwalk_schedules._statement import NEVER, Calendar, Statement

ENDLESS = 2**44
"""The horizon of an instance that needs none."""

_MOST_PERIODS = 3000
_SPARE_PERIODS = 100


def calendars_of(statement: Statement) -> set[Calendar]:
    calendars = {task.calendar for task in statement.tasks}
    calendars |= {machine.calendar for machine in statement.machines}
    return calendars | {calendar for pool in statement.pools for _, calendar in pool.crews}


def horizon_of(statement: Statement) -> int:
    """Return a time by which the tasks could be done one after another, with room to spare."""
    calendars = calendars_of(statement)
    changes = [0 if x.setups is None else int(x.setups.max(initial=0)) for x in statement.machines]
    work = sum(
        max(x.duration + x.setup + (0 if x.machine is None else changes[x.machine]) for x in modes)
        for modes in (task.modes for task in statement.tasks)
    )
    waits = sum(max(link.lag, 0) for link in statement.links)
    period = max(calendar.period for calendar in calendars)
    # A task that cannot pause wastes less than half of the shift that it fits.
    span = 2 * work / min(map(_open_share, calendars)) + waits
    span += period * (2 + min(len(statement.tasks), _SPARE_PERIODS))
    horizon = _last_event(statement, calendars) + int(span) + 1
    # The cap spares memory where a date is a stand-in for "never", such as one in the year 9999.
    most = statement.now + int(span) + _MOST_PERIODS * period if period else ENDLESS
    return min(horizon, most)


def _open_share(calendar: Calendar) -> float:
    hours = sum(end - begin for begin, end in calendar.shifts)
    return min(hours / calendar.period, 1.0) if calendar.period and hours > 0 else 1.0


def _last_event(statement: Statement, calendars: set[Calendar]) -> int:
    times = [0, statement.now]
    times += [time for x in calendars for pair in x.shifts + x.extra + x.closed for time in pair]
    times += [time for stock in statement.stocks for time, _ in stock.deliveries]
    times += [job.due or 0 for job in statement.jobs]
    for task in statement.tasks:
        times += [task.release, task.deadline or 0, task.fixed.end if task.fixed else 0]
    return max(time for time in times if time < NEVER // 2)
