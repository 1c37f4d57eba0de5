"""Checking any schedule against the rules of its statement, in plain Python."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np

from hillwalk import quote
from hillwalk_schedules._horizon import calendars_of
from hillwalk_schedules._plan.timetable import Slot, Timetable, value_at
from hillwalk_schedules._plan.words import Words, name_cell, units
from hillwalk_schedules._statement import ALWAYS, Choice, Link
from hillwalk_tables import listed

COMPLETE = "all work planned"
CHOICES = "choices"
MODES = "allowed machines and modes"
FIXED = "started and pinned work"
RELEASES = "earliest starts"
DEADLINES = "deadlines"
PRECEDENCES = "precedences"
WAITS = "longest waits"
HOURS = "open hours"
MACHINES = "one at a time on a machine"
POOLS = "capacities"
STOCKS = "stocks"

_VERBS = {"S": "starts", "F": "ends"}


class Breach(NamedTuple):
    """A broken rule. Two breaches of one rule by the same tasks are one, whatever their times."""

    rule: str
    tasks: tuple[int, ...]
    sentence: str


def hard_rules(words: Words) -> list[str]:
    """List the hard rules that an instance has."""
    statement = words.statement
    tasks = statement.tasks
    applies = {
        COMPLETE: True,
        CHOICES: statement.choices,
        FIXED: any(task.fixed for task in tasks),
        RELEASES: statement.now or any(task.release for task in tasks),
        DEADLINES: any(x.deadline is not None or x.latest_start is not None for x in tasks),
        PRECEDENCES: statement.links,
        WAITS: any(link.max_lag is not None for link in statement.links),
        HOURS: calendars_of(statement) != {ALWAYS},
        MACHINES: statement.machines,
        POOLS: statement.pools,
        STOCKS: statement.stocks,
    }
    return [rule for rule, is_there in applies.items() if is_there]


def audit(timetable: Timetable, excused: Container[int] = ()) -> list[Breach]:
    """List all that a schedule breaks. The tasks in ``excused`` may lack a place."""
    breaches = list(_missing(timetable, excused))
    for task, slot in timetable.slots.items():
        breaches += _of_task(timetable, task, slot)
    for link in timetable.statement.links:
        breaches += _of_link(timetable, link)
    for machine in range(len(timetable.sequences)):
        breaches += _of_machine(timetable, machine)
    for pool, users in enumerate(timetable.pool_users()):
        breaches += _of_pool(timetable, pool, users)
    return [*breaches, *_of_stocks(timetable)]


def _missing(timetable: Timetable, excused: Container[int]) -> Iterator[Breach]:
    statement = timetable.statement
    required = set(range(len(statement.tasks)))
    for choice in statement.choices:
        required.difference_update(*(tasks for tasks, _ in choice.options))
        begun = [x for x, _ in choice.options if any(task in timetable.slots for task in x)]
        if len(begun) == 1:
            required.update(begun[0])
        else:
            yield from _of_choice(timetable, choice, excused)
    for task in sorted(required - timetable.slots.keys()):
        if task not in excused:
            yield Breach(COMPLETE, (task,), f"{timetable.words.task(task)} is not planned")
    for task, each in enumerate(statement.tasks):
        if each.fixed and task not in required and task not in timetable.slots:
            yield Breach(FIXED, (task,), f"{timetable.words.task(task)} is fixed, but not planned")


def _of_choice(timetable: Timetable, choice: Choice, excused: Container[int]) -> Iterator[Breach]:
    """Judge a choice of which no option is begun, or several."""
    options = [tasks for tasks, _ in choice.options]
    every = tuple(itertools.chain(*options))
    done = [[task for task in option if task in timetable.slots] for option in options]
    name = quote(name_cell(choice.name))
    if any(done):
        both = listed([timetable.words.task(tasks[0]) for tasks in done if tasks])
        yield Breach(CHOICES, every, f"{both} are planned, but are alternatives for {name}")
    elif all(map(len, options)) and not any(task in excused for task in every):
        yield Breach(CHOICES, every, f"none of the alternatives for {name} is planned")


def _of_task(timetable: Timetable, index: int, slot: Slot) -> Iterator[Breach]:
    words = timetable.words
    task = timetable.statement.tasks[index]
    now = timetable.statement.now

    def breach(rule: str, predicate: str) -> Breach:
        return Breach(rule, (index,), f"{words.task(index)} {predicate}")

    if task.deadline is not None and slot.end > task.deadline:
        deadline = f"its deadline {words.at(task.deadline, is_end=True)}"
        yield breach(DEADLINES, f"ends {words.at(slot.end, is_end=True)}, after {deadline}")
    if task.latest_start is not None and slot.start > task.latest_start:
        latest = f"its latest start {words.at(task.latest_start)}"
        yield breach(DEADLINES, f"starts {words.at(slot.start)}, after {latest}")
    if task.fixed is not None:
        if not slot.is_fixed:
            machine = task.modes[task.fixed.mode].machine
            where = "" if machine is None else f" on {words.machine(machine)}"
            word = words.modes[index][task.fixed.mode]
            how = f" in the mode {quote(word)}" * bool(word)
            yield breach(FIXED, f"must keep its start {words.at(task.fixed.start)}{where}{how}")
        return
    if slot.start < task.release and task.release > now:
        release = f"its release {words.at(task.release)}"
        yield breach(RELEASES, f"starts {words.at(slot.start)}, before {release}")
    elif slot.setup_start < now:
        begins = "starts" if slot.start < now else "needs its setup to begin"
        time = slot.start if slot.start < now else slot.setup_start
        limit = f"nothing new can begin before {words.time(now)}"
        yield breach(RELEASES, f"{begins} {words.at(time)}, but {limit}")
    if fault := _fault_of_hours(timetable, slot, task.pauses):
        yield breach(HOURS, fault)


def _fault_of_hours(timetable: Timetable, slot: Slot, pauses: bool) -> str | None:
    words = timetable.words
    hours = slot.hours
    if not slot.mode.duration or slot.setup_start < 0:
        return None
    if (
        slot.end > timetable.open_hours.horizon
        or hours.after(slot.start, slot.mode.duration) is None
    ):
        horizon = words.time(timetable.open_hours.horizon, is_end=True)
        return f"finds no open hours in which to end by {horizon}, where planning ends"
    where = "" if slot.mode.machine is None else f" on {words.machine(slot.mode.machine)}"
    if not hours.between(slot.start, slot.start + 1):
        return f"starts {words.at(slot.start)}{where}, outside its open hours"
    if hours.between(slot.setup_start, slot.start) < slot.setup:
        setup = f"its setup of {words.span(slot.setup)}"
        return f"starts {words.at(slot.start)}{where}, too soon after opening for {setup}"
    if not pauses and hours.between(slot.start, slot.end) < slot.mode.duration:
        closes = words.at(hours.pieces(slot.start, slot.end)[0][1], is_end=True)
        runs = f"runs until {words.time(slot.end, is_end=True)}{where}"
        return f"{runs}, but may not pause when its open hours end {closes}"
    return None


def _of_link(timetable: Timetable, link: Link) -> Iterator[Breach]:
    first = timetable.slots.get(link.before)
    second = timetable.slots.get(link.after)
    if first is None or second is None or (first.is_fixed and second.is_fixed):
        return
    since = first.end if link.kind[0] == "F" else first.start
    until = second.end if link.kind[1] == "F" else second.start
    is_soon = until - since < link.lag
    if not is_soon and (link.max_lag is None or until - since <= link.max_lag):
        return
    words = timetable.words
    earlier, later = (
        f"{words.task(task)} {_VERBS[side]} {words.at(time, is_end=side == 'F')}"
        for task, side, time in zip(
            (link.before, link.after), link.kind, (since, until), strict=True
        )
    )
    if not is_soon:
        limit = f"more than {words.span(link.max_lag)} after" if link.max_lag else "later than"
    elif link.lag > 0:
        limit = f"less than {words.span(link.lag)} after"
    else:
        limit = f"more than {words.span(-link.lag)} before" if link.lag else "before"
    rule = PRECEDENCES if is_soon else WAITS
    yield Breach(rule, (link.before, link.after), f"{later}, {limit} {earlier}")


def _of_machine(timetable: Timetable, machine: int) -> Iterator[Breach]:
    words = timetable.words
    slots = timetable.slots
    holders: list[int] = []  # the earlier tasks that may still be on the machine
    previous = None
    for task in timetable.sequences[machine]:
        slot = slots[task]
        # A task that blocks the machine does not keep out the one that it waits for.
        frees = {
            x: slots[x].end if timetable.blocked.get(x) == task else timetable.freed(x)
            for x in holders
        }
        holder = max(frees, key=frees.__getitem__, default=None)
        # A fixed place ignores the calendars, and two of them are taken as they stand.
        needed = slot.start - slot.setup if slot.is_fixed else slot.setup_start
        if holder is not None and frees[holder] > needed:
            if not (
                slot.is_fixed and slots[holder].is_fixed and slots[holder].end >= frees[holder]
            ):
                yield _clash(timetable, machine, holder, task, frees[holder])
        elif (
            slot.needed_setup > slot.setup and previous is not None and not slots[previous].is_fixed
        ):
            setup = f"a setup of {words.span(slot.needed_setup)} after {words.task(previous)}"
            sentence = f"{words.task(task)} needs {setup}, but its place is fixed with less"
            yield Breach(FIXED, (previous, task), sentence)
        holders = sorted([*holders, task], key=timetable.freed)[-2:]
        previous = task


def _clash(timetable: Timetable, machine: int, holder: int, task: int, free: int) -> Breach:
    words = timetable.words
    slot = timetable.slots[task]
    begins = f"starts {words.at(slot.start)}"
    if slot.start >= free:
        begins = f"needs a setup of {words.span(slot.setup)} from {words.time(slot.setup_start)}"
    held = f"{words.task(holder)} has it until {words.time(free, is_end=True)}"
    if free > timetable.slots[holder].end:
        held += f", when {words.task(timetable.blocked[holder])} starts"
    sentence = f"{words.task(task)} {begins} on {words.machine(machine)}, but {held}"
    return Breach(MACHINES, (holder, task), sentence)


def _of_pool(timetable: Timetable, index: int, users: dict[int, int]) -> Iterator[Breach]:
    """Yield a breach for each unbroken stretch of overload."""
    slots = timetable.slots
    # Work outside its hours is a breach already, and fixed work alone is taken as it stands.
    users = {
        task: need
        for task, need in users.items()
        if slots[task].is_fixed
        or slots[task].hours.between(slots[task].start, slots[task].end)
        >= slots[task].mode.duration
    }
    capacity = timetable.open_hours.capacities[index]
    load = timetable.load(users)
    fixed = timetable.load({task: need for task, need in users.items() if slots[task].is_fixed})
    times = np.unique(np.concatenate([load[0], capacity[0], fixed[0]]))
    is_over = value_at(load, times) > np.maximum(value_at(capacity, times), value_at(fixed, times))
    firsts = times[is_over & ~np.append(False, is_over[:-1])].tolist()
    working: list[list[int]] = [[] for _ in firsts]
    for task in users if firsts else ():
        for start, end in timetable.pieces(task):
            for each in range(bisect.bisect_left(firsts, start), bisect.bisect_left(firsts, end)):
                working[each].append(task)
    words = timetable.words
    pool = timetable.statement.pools[index]
    for time, tasks in zip(firsts, working, strict=True):
        names = listed([quote(words.task_name(task)) for task in tasks])
        need = f"{units(int(value_at(load, time)), pool.scale)} of {quote(name_cell(pool.name))}"
        limit = f"which has {units(int(value_at(capacity, time)), pool.scale)}"
        sentence = f"the {words.noun}s {names} need {need} {words.at(time)}, {limit}"
        yield Breach(POOLS, tuple(tasks), sentence)


def _of_stocks(timetable: Timetable) -> Iterator[Breach]:
    words = timetable.words
    stocks = timetable.statement.stocks
    takers: list[list[tuple[int, bool, int, int]]] = [[] for _ in stocks]
    for task, slot in timetable.slots.items():
        for stock_index, need in slot.mode.stocks:
            takers[stock_index] += [(slot.start, not slot.is_fixed, task, need)] * (need > 0)
    for stock, taking in zip(stocks, takers, strict=True):
        coming = sorted(stock.deliveries, reverse=True)
        left = 0
        for start, is_free, task, need in sorted(taking):
            while coming and coming[-1][0] <= max(start, 0):
                left += coming.pop()[1]
            if need > left and is_free:
                takes = f"takes {units(need, stock.scale)} of {quote(name_cell(stock.name))}"
                rest = f"when the stock is {units(max(left, 0), stock.scale)}"
                yield Breach(
                    STOCKS, (task,), f"{words.task(task)} {takes} {words.at(start)}, {rest}"
                )
            left -= need
