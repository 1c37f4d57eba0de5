"""What makes a well-formed instance impossible, or plainly infeasible."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from hillwalk import InputError, quote, warn
from hillwalk_schedules._calendars import at_least, summed
from hillwalk_schedules._diagnosis.circles import linked_order
from hillwalk_schedules._diagnosis.places import place_of
from hillwalk_schedules._plan.misfits import earliest_place, fits, why_impossible
from hillwalk_schedules._plan.timetable import Hours, ModeHours
from hillwalk_schedules._plan.words import Words, name_cell, units
from hillwalk_schedules._statement import Link, Mode, Statement

_MOST_TOLD = 5
_USUAL = {"tardiness": 1, "setup time": 1}

Obstacle = tuple[str, Any]
"""A sentence, and the part of the statement whose row it is about."""


def check_instance(
    statement: Statement, instance: Any, path: Path | None, noun: str = "task"
) -> None:
    """Raise InputError if some work fits nowhere, and warn of what no schedule can keep."""
    words = Words(statement, noun)
    hours = ModeHours(instance.open_hours)
    flags = iter(instance.is_usable.tolist())
    usable = [
        [x for x in task.modes if (next(flags) and fits(statement, hours, task, x)) or task.fixed]
        for task in statement.tasks
    ]
    required = _required(statement)
    _refuse_impossible(words, hours, usable, required, path)
    obstacles = [
        *_late_tasks(words, hours, usable, required),
        *_short_stocks(words, usable, required),
        *_long_chains(words, hours, usable, required),
    ]
    for sentence, about in obstacles[:_MOST_TOLD]:
        warn(f"no schedule can keep all rules: {sentence}", *place_of(path, about))
    if more := obstacles[_MOST_TOLD:]:
        reasons = f"{len(more):,} more such reason{'s' * (len(more) > 1)}"
        warn(f"no schedule can keep all rules, for {reasons}", path)
    for sentence, about in itertools.islice(_collisions(words), _MOST_TOLD):
        warn(f"{sentence}; both stay as they are", *place_of(path, about))
    for term, lack in _idle_terms(words):
        warn(f"the objective weighs {term}, but the instance has no {lack}", path)


def _required(statement: Statement) -> set[int]:
    """Return the tasks that every schedule has."""
    required = set(range(len(statement.tasks)))
    for choice in (choice for choice in statement.choices if len(choice.options) > 1):
        for tasks, _ in choice.options:
            if not any(statement.tasks[task].fixed for task in tasks):
                required.difference_update(tasks)
    return required


def _refuse_impossible(
    words: Words,
    hours: ModeHours,
    usable: Sequence[Sequence[Mode]],
    required: set[int],
    path: Path | None,
) -> None:
    tasks = words.statement.tasks

    def why(task: int) -> str:
        plain = f"{words.task(task)} cannot be done: it fits no shift of its machines and resources"
        return why_impossible(words, hours, task) or plain

    if impossible := [task for task in sorted(required) if not usable[task]]:
        more = f" ({len(impossible) - 1:,} more cannot be done either)" * (len(impossible) > 1)
        raise InputError(why(impossible[0]) + more, *place_of(path, tasks[impossible[0]]))
    for choice in words.statement.choices:
        blockers = [[task for task in option if not usable[task]] for option, _ in choice.options]
        if all(blockers):
            first = blockers[0][0]
            message = (
                f"no alternative for {quote(name_cell(choice.name))} is possible; {why(first)}"
            )
            raise InputError(message, *place_of(path, tasks[first]))


def _late_tasks(
    words: Words, hours: ModeHours, usable: Sequence[Sequence[Mode]], required: set[int]
) -> Iterator[Obstacle]:
    """Find each task's earliest times as if it had every resource to itself."""
    statement = words.statement
    tasks = statement.tasks
    if all(x.deadline is None and x.latest_start is None and x.fixed is None for x in tasks):
        return
    into: list[list[Link]] = [[] for _ in tasks]
    for link in statement.links:
        if link.before in required and not (tasks[link.before].fixed and tasks[link.after].fixed):
            into[link.after].append(link)
    times: dict[int, dict[str, int]] = {}
    for index in (x for x in linked_order(len(tasks), statement.links) if x in required):
        task = tasks[index]
        least = {"S": 0 if task.fixed else max(task.release, statement.now), "F": 0}
        for link in into[index]:
            time = times[link.before][link.kind[0]] + link.lag
            least[link.kind[1]] = max(least[link.kind[1]], time)
        if task.fixed is None:
            ready = least["S"]
            found = (earliest_place(hours, task, mode, ready) for mode in usable[index])
            places = list(filter(None, found)) or [(ready, ready)]
            start = min(place[0] for place in places)
            end = max(least["F"], min(place[1] for place in places))
        else:
            start, end = task.fixed.start, task.fixed.end
            if least["S"] > start or least["F"] > end:
                fault = "but what must precede it cannot be done in time"
                yield f"{words.task(index)} is fixed to start {words.at(start)}, {fault}", task
        times[index] = {"S": start, "F": end}
        if task.deadline is not None and end > task.deadline:
            earliest = f"cannot end before {words.time(end, is_end=True)}"
            limit = f"its deadline is {words.time(task.deadline, is_end=True)}"
            yield f"{words.task(index)} {earliest}, but {limit}", task
        elif task.latest_start is not None and start > task.latest_start:
            limit = f"its latest start is {words.time(task.latest_start)}"
            yield f"{words.task(index)} cannot start before {words.time(start)}, but {limit}", task


def _short_stocks(
    words: Words, usable: Sequence[Sequence[Mode]], required: set[int]
) -> Iterator[Obstacle]:
    stocks = words.statement.stocks
    least = [0] * len(stocks)
    for task in required if stocks else ():
        needs = [dict(mode.stocks) for mode in usable[task]]
        for index in needs[0]:
            least[index] += min(each.get(index, 0) for each in needs)
    for stock, need in zip(stocks, least, strict=True):
        total = sum(amount for _, amount in stock.deliveries)
        if need > total:
            needed = f"at least {units(need, stock.scale)} of {quote(name_cell(stock.name))}"
            has = f"the stock and its deliveries come to {units(total, stock.scale)}"
            yield f"the {words.noun}s need {needed}, but {has}", stock


def _collisions(words: Words) -> Iterator[Obstacle]:
    tasks = words.statement.tasks
    places = sorted(
        (machine, task.fixed.start, task.fixed.end, index)
        for index, task in enumerate(tasks)
        if task.fixed and task.fixed.start < task.fixed.end
        if (machine := task.modes[task.fixed.mode].machine) is not None
    )
    for (machine, _, end, first), (other, start, _, second) in itertools.pairwise(places):
        if machine == other and start < end:
            both = f"{words.task(first)} and {words.task(second)} are both fixed"
            yield f"{both} on {words.machine(machine)} {words.at(start)}", tasks[second]


def _long_chains(
    words: Words, hours: ModeHours, usable: Sequence[Sequence[Mode]], required: set[int]
) -> Iterator[Obstacle]:
    """Find tasks that follow each other without a wait, and are too long for any shift."""
    statement = words.statement
    tasks = statement.tasks
    rigid = {x for x in required if not (tasks[x].pauses or tasks[x].fixed)}
    following = {
        link.before: link.after
        for link in statement.links
        if link.kind == "FS" and link.max_lag == link.lag == 0
        if link.before in rigid and link.after in rigid
    }
    longest: dict[frozenset[Hours], int] = {}
    for first in sorted(following.keys() - following.values()):
        chain = [first]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        # At each moment of the chain, some mode of one of its tasks must be open.
        modes = [(tasks[x], mode) for x in chain for mode in usable[x] if mode.duration]
        every = frozenset(hours.of(task, mode) for task, mode in modes)
        if every not in longest:
            longest[every] = _longest_stretch(every, hours.open_hours.horizon)
        length = sum(min(mode.duration for mode in usable[task]) for task in chain)
        if length > longest[every]:
            ends = f"{words.task(first)} to {words.task(chain[-1])}"
            shift = f"the longest open stretch has {words.span(longest[every])}"
            yield (
                f"the work from {ends} takes {words.span(length)} without a wait, but {shift}",
                tasks[first],
            )


def _longest_stretch(every: Iterable[Hours], horizon: int) -> int:
    """Return the longest time throughout which one or another of some hours is open."""
    stretches = at_least(summed(((1, each.stretches) for each in every), horizon), 1, horizon)
    return Hours(stretches).longest


def _idle_terms(words: Words) -> Iterator[tuple[str, str]]:
    """Yield each weighed term that is 0 in every schedule, with what it lacks."""
    statement = words.statement
    for term in (term for term, weight in statement.objective.items() if weight):
        if term == "setup time":
            # Beside tardiness it is a shop's usual objective, which nobody has asked for.
            if not (words.has_setups or statement.objective == _USUAL):
                yield term, "setups"
        elif term == "flow time":
            if not statement.jobs:
                yield term, "jobs"
        elif term != "makespan" and not words.has_due_dates:
            yield term, "due dates"
