"""Revising an earlier plan: what has started stays, and nothing else is put in the past."""

from __future__ import annotations

import math
from pathlib import Path
from typing import NamedTuple

import attrs

from hillwalk import InputError, quote
from hillwalk_schedules._plan import reading
from hillwalk_schedules._plan.host import Revision
from hillwalk_schedules._plan.words import Words
from hillwalk_schedules._replanning.earlier import Earlier, read_earlier
from hillwalk_schedules._replanning.progress import with_progress
from hillwalk_schedules._replanning.shifting import beginning_earlier
from hillwalk_schedules._settings import Settings
from hillwalk_schedules._statement import Placement, Statement
from hillwalk_tables import is_number, require_columns, table_of

_LATEST = 2**40


class Revised(NamedTuple):
    """A statement with an earlier plan worked in, the plan to start from, and what was before."""

    statement: Statement
    first_plan: list[Placement | None] | None = None
    revision: Revision | None = None


def revised(statement: Statement, settings: Settings, noun: str, path: Path | None) -> Revised:
    """Work ``problem.now`` and ``problem.earlier`` into a statement. Raises InputError."""
    words = Words(statement, noun)
    if settings.now is not None:
        statement = attrs.evolve(statement, now=max(statement.now, _tick_of(settings.now, words)))
    if settings.earlier is None:
        settings.refuse_unused("change_cost", because="problem.earlier names no plan")
        return Revised(statement)
    file = settings.companion(path or Path(), settings.earlier)
    earlier = read_earlier(words, file, settings.codepage)
    if settings.now is not None or statement.now:
        if (first := earlier.first_tick()) < 0:
            statement = beginning_earlier(statement, -first, file)
            words = Words(statement, noun)
            earlier = read_earlier(words, file, settings.codepage)
        now = statement.now if settings.now is None else _tick_of(settings.now, words)
        statement = with_progress(Words(statement, noun), earlier, now, file)
    return _following(statement, earlier, settings.change_cost or 0)


def _tick_of(given: object, words: Words) -> int:
    """Return the first tick that is not before ``problem.now``."""
    text = str(given).strip()
    try:
        if words.has_dates and is_number(text):
            moment = float(text)
        else:
            columns = require_columns(table_of([{"now": text}]), ["now"])
            moment = reading.moments_in(columns, "now", words)[0]
        tick = math.ceil(reading.exact_tick(words.timebase, moment))
    except (ValueError, TypeError, OverflowError):
        tick = _LATEST
    if tick >= _LATEST:
        expected = f"a date such as {words.time(0)}" if words.has_dates else "a number"
        raise InputError(f"problem.now must be {expected}, got {quote(given)}")
    return tick


def _following(statement: Statement, earlier: Earlier, change_cost: float) -> Revised:
    """Start from the earlier places, and charge each task for leaving its machine."""
    tasks = list(statement.tasks)
    first_plan = [task.fixed for task in tasks]
    moves: set[tuple[int, int]] = set()
    for index, before in earlier.before.items():
        task = tasks[index]
        if task.fixed is not None or before.start is None:
            continue
        start = max(before.start, 0)
        number = earlier.modes.get(index)
        if number is None:
            continue
        first_plan[index] = Placement(number, start, max(start, before.end or 0))
        machine = task.modes[number].machine
        others = [x for x, mode in enumerate(task.modes) if mode.machine != machine]
        if change_cost and machine is not None and others:
            modes = list(task.modes)
            for other in others:
                modes[other] = attrs.evolve(modes[other], cost=modes[other].cost + change_cost)
                moves.add((index, other))
            tasks[index] = attrs.evolve(task, modes=modes)
    revision = Revision(earlier.before, earlier.gone, moves, change_cost)
    return Revised(attrs.evolve(statement, tasks=tasks), first_plan, revision)
