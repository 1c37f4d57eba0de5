"""Fixing the work that the earlier plan has begun by now."""

from __future__ import annotations

from pathlib import Path

import attrs

from hillwalk import warn
from hillwalk_schedules._calendars import OpenHours
from hillwalk_schedules._horizon import horizon_of
from hillwalk_schedules._plan.host import Before
from hillwalk_schedules._plan.timetable import Slot, Timetable
from hillwalk_schedules._plan.words import Words
from hillwalk_schedules._replanning.earlier import Earlier
from hillwalk_schedules._replanning.setups import with_begun_setups
from hillwalk_schedules._statement import Link, Mode, Placement, Statement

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
    progress = _Progress(words, earlier, now)
    starts = [
        (x.start, x.end or 0, task) for task, x in earlier.before.items() if x.start is not None
    ]
    for start, _, index in sorted(starts):
        if start < now and statement.tasks[index].fixed is None:
            progress.take(index, start, earlier.before[index], timetable.slots.get(index))
    notes = progress.notes
    statement = attrs.evolve(statement, tasks=progress.tasks)
    statement = with_begun_setups(Words(statement, words.noun), timetable, now, notes)
    for note in notes[:_MOST_TOLD]:
        warn(note, file, calm=True)
    if more := notes[_MOST_TOLD:]:
        warn(f"{len(more):,} more {words.noun}s were to have begun, and differ", file, calm=True)
    return statement


class _Progress:
    """Takes the tasks that were to start before now, by their starts, and fixes those that did.

    The earlier plan is believed, unless a machine that is down or unfinished work rules it out.
    """

    def __init__(self, words: Words, earlier: Earlier, now: int) -> None:
        statement = words.statement
        self.words = words
        self.now = now
        self.tasks = list(statement.tasks)
        self.notes: list[str] = []
        self._into: list[list[Link]] = [[] for _ in self.tasks]
        for link in (x for x in statement.links if x.kind[1] == "S" and x.lag >= 0):
            self._into[link.after].append(link)
        optional = {x for choice in statement.choices for tasks, _ in choice.options for x in tasks}
        self._unstarted = {
            task
            for task, before in earlier.before.items()
            if (task not in optional if before.start is None else before.start >= now)
        }
        self._under_way: set[int] = set()
        self._running_on: dict[int | None, int] = {}

    def take(self, index: int, start: int, before: Before, slot: Slot | None) -> None:
        task = self.tasks[index]
        duration = (slot.mode if slot else task.modes[0]).duration
        # An end that is not after the start is left over from before the start was edited.
        end = before.end if duration and before.end is not None and before.end > start else None
        if (obstacle := self._obstacle(index, slot)) is not None:
            self._put_back(
                index, f"cannot have started, since {self.words.task(obstacle)} is not done"
            )
        elif slot is not None:
            self._take_in_mode(index, slot, end, before.setup)
        elif (end := end or start + duration) > self.now:
            self._put_back(index, "starts anew, since it can no longer be done as it was begun")
        else:  # The work is done, though the instance no longer allows that way of doing it.
            label = " ".join(filter(None, (before.machine, before.mode)))
            mode = Mode(end - start, stocks=task.modes[0].stocks, label=label)
            self.tasks[index] = attrs.evolve(task, modes=[mode])
            self._fix(index, Placement(0, start, end))

    def _obstacle(self, index: int, slot: Slot | None) -> int | None:
        """Return an unfinished task that a task has to wait for."""
        for link in self._into[index]:
            is_running = link.kind == "FS" and link.before in self._under_way
            if is_running or link.before in self._unstarted:
                return link.before
        return self._running_on.get(slot.mode.machine) if slot and slot.mode.duration else None

    def _take_in_mode(self, index: int, slot: Slot, end: int | None, setup: int | None) -> None:
        words = self.words
        hours = slot.hours
        start = slot.start
        duration = slot.mode.duration
        down = self._down_since(slot)
        if duration and start >= down:
            self._put_back(index, "cannot have started, since its machine was down")
            return
        if end is not None and end <= down:
            if hours.between(start, end) < duration:
                done = f"counts as done {words.at(end, is_end=True)}"
                fault = "though its open hours until then were fewer than its duration"
                self._note(index, f"{done}, {fault}; if it is not, change its end in this plan")
        elif (finish := hours.after(start, duration)) is None:
            self._put_back(index, "starts anew, since it has no open hours left in which to end")
            return
        else:
            if finish > max(end or 0, start + duration, self.now):
                self._tell_of_pause(index, slot, finish)
            end = max(end or 0, finish)
        if duration <= hours.between(start, end) < end - start:
            self.tasks[index] = attrs.evolve(self.tasks[index], pauses=True)
        setup = min(slot.needed_setup if setup is None else setup, start)
        self._fix(index, Placement(slot.number, start, end, setup))

    def _down_since(self, slot: Slot) -> int:
        """Return when a task's machine went down, if it has been down until now, or else now."""
        if slot.mode.machine is None:
            return self.now
        closed = self.words.statement.machines[slot.mode.machine].calendar.closed
        return min((start for start, end in closed if start < self.now <= end), default=self.now)

    def _tell_of_pause(self, index: int, slot: Slot, end: int) -> None:
        words = self.words
        openings = [start for start, _ in slot.hours.pieces(slot.start, end)]
        resumes = next((x for x in openings if x >= self.now), openings[-1])
        where = "" if slot.mode.machine is None else f" on {words.machine(slot.mode.machine)}"
        times = f"it resumes {words.at(resumes)} and ends {words.at(end, is_end=True)}"
        self._note(index, f"is under way{where}; {times}")

    def _fix(self, index: int, place: Placement) -> None:
        task = self.tasks[index]
        self.tasks[index] = attrs.evolve(task, fixed=place, release=min(task.release, place.start))
        if place.end > self.now:
            self._under_way.add(index)
            if (machine := task.modes[place.mode].machine) is not None:
                self._running_on[machine] = index

    def _put_back(self, index: int, predicate: str) -> None:
        self._unstarted.add(index)
        self._note(index, predicate)

    def _note(self, index: int, predicate: str) -> None:
        self.notes.append(f"{self.words.task(index)} {predicate}")
