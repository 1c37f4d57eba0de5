"""Keeping the setups that have begun."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import attrs

from hillwalk_schedules._plan.audit import audit
from hillwalk_schedules._plan.timetable import Timetable
from hillwalk_schedules._plan.words import Words
from hillwalk_schedules._statement import Placement, Statement


def with_begun_setups(words: Words, earlier: Timetable, now: int, notes: list[str]) -> Statement:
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
