"""How a revised plan differs from the earlier one."""

from __future__ import annotations

import collections

from hillwalk import KeyFigure, PlanTable
from hillwalk_schedules._plan.host import Before, Revision
from hillwalk_schedules._plan.reading import key
from hillwalk_schedules._plan.tables import Record, identity, table
from hillwalk_schedules._plan.timetable import Timetable
from hillwalk_schedules._plan.words import Words

_NEW = "new"
_ADDED = "added"
_DROPPED = "dropped"
_CANCELED = "canceled"
_MOVED = "moved"
_OTHER_MODE = "other mode"
_RETIMED = ("earlier", "later")


def change_table(timetable: Timetable, revision: Revision) -> PlanTable:
    """Return a row for each task that has changed."""
    words = timetable.words
    records = []
    for task in range(len(timetable.statement.tasks)):
        before = revision.before.get(task)
        if change := _change(timetable, task, before):
            record = identity(words, task) | _earlier(words, change, before)
            if slot := timetable.slots.get(task):
                record["machine"] = words.machine_name(slot.mode.machine)
                record["start"] = words.start_and_end(slot.start, slot.end)[0]
                if before and before.start is not None:
                    record["later by"] = words.amount(slot.start - before.start) or None
            records.append(record)
    records += [
        identity(words, None) | {words.noun: each.name} | _earlier(words, _CANCELED, each)
        for each in revision.gone
    ]
    return table(words, "changes", records, always=[words.noun, "change"], by=["job"])


def _earlier(words: Words, change: str, before: Before | None) -> Record:
    start = None
    if before and before.start is not None:
        is_milestone = before.start == before.end
        start = words.start_and_end(before.start, before.start + (not is_milestone))[0]
    return {
        "change": change,
        "earlier machine": (before and before.machine) or None,
        "machine": None,
        "earlier start": start,
        "start": None,
        "later by": None,
    }


def _change(timetable: Timetable, task: int, before: Before | None) -> str | None:
    words = timetable.words
    slot = timetable.slots.get(task)
    if before is None:
        return _NEW
    if before.start is None or slot is None:
        return _ADDED if slot else None if before.start is None else _DROPPED
    if slot.is_fixed and slot.start == before.start:
        return "ends later" if before.end is not None and slot.end > before.end else None
    if before.machine and key(before.machine) != key(words.machine_name(slot.mode.machine)):
        return _MOVED
    if before.mode and key(before.mode) != key(words.modes[task][slot.number]):
        return _OTHER_MODE
    return None if slot.start == before.start else _RETIMED[slot.start > before.start]


def change_figures(words: Words, changes: PlanTable) -> list[KeyFigure]:
    counts = collections.Counter(record["change"] for record in changes.records())
    tasks = f"{words.noun}s"
    figures = {
        f"new {tasks}": counts[_NEW],
        f"{tasks} on another machine": counts[_MOVED],
        f"{tasks} at another time only": sum(counts[each] for each in _RETIMED),
        **{f"{tasks} {each}": counts[each] for each in (_ADDED, _DROPPED, _CANCELED)},
    }
    return [KeyFigure(name, count) for name, count in figures.items() if count]
