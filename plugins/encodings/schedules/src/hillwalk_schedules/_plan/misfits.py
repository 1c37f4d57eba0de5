"""Why a task fits no machine, shift or pool, and what would mend that."""

from __future__ import annotations

from hillwalk import quote
from hillwalk_schedules._plan.timetable import ModeHours
from hillwalk_schedules._plan.words import Words, name_cell, units
from hillwalk_schedules._statement import ALWAYS, Mode, Statement, Stretch, Task
from hillwalk_tables import listed

_MOST_REASONS = 3


def earliest_place(hours: ModeHours, task: Task, mode: Mode, ready: int) -> Stretch | None:
    """Return the first start and end from some time on, setups aside, or None if there is none."""
    if not mode.duration:
        return ready, ready
    own = hours.of(task, mode)
    while (end := own.after(ready, mode.duration)) is not None:
        pieces = own.pieces(ready, end)
        if task.pauses or len(pieces) == 1:
            return pieces[0][0], end
        ready = pieces[-1][0]
    return None


def fits(statement: Statement, hours: ModeHours, task: Task, mode: Mode) -> bool:
    """Say whether a mode has the open hours that it needs, if nothing else is in its way."""
    own = hours.of(task, mode)
    room = own.until(hours.open_hours.horizon) if task.pauses else own.longest
    if mode.duration and mode.setup + mode.duration > room:
        return False
    return earliest_place(hours, task, mode, max(statement.now, task.release)) is not None


def why_impossible(words: Words, hours: ModeHours, index: int) -> str | None:
    """Say why no mode of a task can be done even alone, or return None if one can."""
    task = words.statement.tasks[index]
    if task.fixed or any(fits(words.statement, hours, task, mode) for mode in task.modes):
        return None
    distinct = list(dict.fromkeys(_why_unfit(words, hours, task, mode) for mode in task.modes))
    return f"{words.task(index)} cannot be done: {'. Also, '.join(distinct[:_MOST_REASONS])}"


def _why_unfit(words: Words, hours: ModeHours, task: Task, mode: Mode) -> str:
    statement = words.statement
    for index, need in mode.pools:
        pool = statement.pools[index]
        most = int(hours.open_hours.capacities[index][1].max())
        if need > most:
            needs = f"it needs {units(need, pool.scale)} of {quote(name_cell(pool.name))}"
            has = f"which never has more than {units(most, pool.scale)}"
            return f"{needs}, {has}; lower the need, or raise the capacity"
    since = max(statement.now, task.release)
    pieces = hours.of(task, mode).pieces(since, hours.open_hours.horizon)
    lengths = [end - start for start, end in pieces]
    owners = [] if mode.machine is None else [words.machine(mode.machine)]
    owners += ["its own calendar"] * (task.calendar != ALWAYS)
    scarce = hours.open_hours.key(task, mode)[2]
    owners += [quote(name_cell(statement.pools[index].name)) for index, _ in scarce]
    whose = listed(owners or ["the plan"])
    together = " together" * (len(owners) > 1)
    after = f" from {words.time(since)} on" * (since > 0)
    if not lengths:
        verb = "are" if together else "is"
        return f"{whose} {verb} never open{together}{after}; add open hours"
    takes = (
        f"it takes {words.span(mode.setup + mode.duration)}{' with its setup' * bool(mode.setup)}"
    )
    if task.pauses or sum(lengths) < mode.setup + mode.duration:
        total = f"the open hours of {whose}{together}{after} come to {words.span(sum(lengths))}"
        return f"{takes}, but {total}; add open hours"
    longest = f"the longest open stretch of {whose}{together}{after} has {words.span(max(lengths))}"
    return f"{takes}, but {longest}; allow it to pause, split it, or lengthen a shift"
