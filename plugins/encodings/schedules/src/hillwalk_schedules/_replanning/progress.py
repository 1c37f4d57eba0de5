"""Fixing the work that the earlier plan has begun by now."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from pathlib import Path

import attrs

from hillwalk import warn
from hillwalk_schedules._calendars import OpenHours
from hillwalk_schedules._horizon import horizon_of
from hillwalk_schedules._plan.audit import audit
from hillwalk_schedules._plan.host import Before
from hillwalk_schedules._plan.timetable import Slot, Timetable
from hillwalk_schedules._plan.words import Words
from hillwalk_schedules._replanning.earlier import Earlier
from hillwalk_schedules._statement import Mode, Placement, Statement, Task

_MOST_TOLD = 10


def with_progress(words: Words, earlier: Earlier, now: int, file: Path) -> Statement:
    """Return the statement with what has begun by ``now`` fixed, and say what was assumed."""
    statement = words.statement
    last = max((each.end or 0 for each in earlier.before.values()), default=0)
    hours = OpenHours(statement, horizon_of(attrs.evolve(statement, now=max(statement.now, last))))
    placements = [task.fixed for task in statement.tasks]
    for index, number in earlier.modes.items():
        start = earlier.before[index].start
        assert start is not None
        placements[index] = placements[index] or Placement(number, start, start)
    timetable = Timetable(words, hours, placements)
    tasks = list(statement.tasks)
    notes = []
    for index, before in earlier.before.items():
        if tasks[index].fixed is None and before.start is not None and before.start < now:
            tasks[index], note = _started(words, index, before, timetable.slots.get(index), now)
            notes += [note] if note else []
    statement = attrs.evolve(statement, tasks=tasks)
    statement = _with_begun_setups(Words(statement, words.noun), timetable, now, notes)
    for note in notes[:_MOST_TOLD]:
        warn(note, file, calm=True)
    if more := notes[_MOST_TOLD:]:
        warn(f"{len(more):,} more {words.noun}s had begun and have changed", file, calm=True)
    return statement


def _started(
    words: Words, index: int, before: Before, slot: Slot | None, now: int
) -> tuple[Task, str]:
    """Return a task that has started as it now stands, and what the planner should know of it."""
    task = words.statement.tasks[index]
    name = words.task(index)
    start = before.start
    assert start is not None
    duration = (slot.mode if slot else task.modes[0]).duration
    # An end that is not after the start is left over from before the start was edited.
    end = before.end if duration and before.end is not None and before.end > start else None
    if slot is None:
        end = end or start + duration
        if end > now:
            return task, f"{name} starts anew, since it can no longer be done as it was begun"
        # The work is done, though the instance no longer allows that way of doing it.
        label = " ".join(filter(None, (before.machine, before.mode)))
        mode = Mode(end - start, stocks=task.modes[0].stocks, label=label)
        return _fixed(attrs.evolve(task, modes=[mode]), Placement(0, start, end)), ""
    note = ""
    if end is not None and end <= now:
        if slot.hours.between(start, end) < duration:
            fault = "its open hours then were fewer than its duration"
            advice = "if it is not, change its end in this plan"
            note = f"{name} counts as done {words.at(end, is_end=True)}, though {fault}; {advice}"
    elif (finish := slot.hours.after(start, duration)) is None:
        return task, f"{name} starts anew, since it has no open hours left in which to end"
    else:
        is_interrupted = finish > max(end or 0, start + duration)
        end = max(end or 0, finish)
        pieces = slot.hours.pieces(start, end)
        if is_interrupted and pieces[-1][0] > start:
            resumes = next((x for x, _ in pieces if x > max(start, now - 1)), pieces[-1][0])
            machine = slot.mode.machine
            where = "" if machine is None else f" on {words.machine(machine)}"
            ends = f"and ends {words.at(end, is_end=True)}"
            note = f"{name} is under way{where}; it resumes {words.at(resumes)} {ends}"
    has_paused = duration <= slot.hours.between(start, end) < end - start
    setup = min(slot.needed_setup if before.setup is None else before.setup, start)
    task = attrs.evolve(task, pauses=task.pauses or has_paused)
    return _fixed(task, Placement(slot.number, start, end, setup)), note


def _fixed(task: Task, placement: Placement) -> Task:
    return attrs.evolve(task, fixed=placement, release=min(task.release, placement.start))


def _with_begun_setups(words: Words, earlier: Timetable, now: int, notes: list[str]) -> Statement:
    """Fix each task whose setup has begun, and all that it waits for, if their places hold."""
    statement = words.statement
    tasks = list(statement.tasks)
    waiting = {x: slot for x, slot in earlier.slots.items() if tasks[x].fixed is None}
    begun = [x for x, slot in waiting.items() if slot.setup_start < now <= slot.start]
    if not begun:
        return statement
    preceding: list[list[int]] = [[] for _ in tasks]
    for link in statement.links:
        preceding[link.after].append(link.before)
    for sequence in earlier.sequences:
        for first, second in itertools.pairwise(sequence):
            preceding[second].append(first)
    optional = {x for choice in statement.choices for option, _ in choice.options for x in option}
    to_do = {x for x, task in enumerate(tasks) if not (task.fixed or x in optional)} | set(waiting)
    groups = {task: _ancestors(task, preceding, to_do) for task in begun}
    placements = [task.fixed for task in tasks]
    for index in set().union(*groups.values()) & waiting.keys():
        slot = waiting[index]
        placements[index] = Placement(slot.number, slot.start, slot.end, slot.setup)
    trial = Timetable(Words(attrs.evolve(statement, now=0)), earlier.open_hours, placements)
    broken = {task for breach in audit(trial, range(len(tasks))) for task in breach.tasks}
    broken |= {x for x, slot in waiting.items() if slot.start < now}
    for task, group in groups.items():
        if group <= waiting.keys() and group.isdisjoint(broken):
            for index in group:
                tasks[index] = attrs.evolve(tasks[index], fixed=placements[index])
        else:
            start = words.at(waiting[task].start)
            name = words.task(task)
            notes.append(f"{name} can no longer start {start}, so its setup is planned anew")
    return attrs.evolve(statement, tasks=tasks)


def _ancestors(task: int, preceding: Sequence[Sequence[int]], among: set[int]) -> set[int]:
    """Return a task with all that precedes it, as far as that is among some tasks."""
    found = {task}
    pending = [task]
    while pending:
        new = among.intersection(preceding[pending.pop()]) - found
        found |= new
        pending += new
    return found
