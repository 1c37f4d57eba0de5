"""The rules that a timetable breaks, and for whom."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hillwalk import Array, Rule
from hillwalk_timetabling._week import UNPLACED, Week, day_tables

_PLACED = "every event placed"
_SEATS = "seats"
_FEATURES = "room features"
_STUDENTS = "no clash for a student"
_ROOMS = "no clash in a room"


class Fault(NamedTuple):
    """How an event breaks a hard rule. ``slot`` is set if it clashes with another event."""

    event: int
    rule: str
    cause: str
    slot: int | None = None

    def by_slot(self) -> str:
        """Say it in the terms of a solution's numbers."""
        return self._sentence("" if self.slot is None else f" in slot {self.slot}")

    def by_day(self, periods: int) -> str:
        """Say it in the terms of a plan's tables."""
        if self.slot is None:
            return self._sentence("")
        day, period = divmod(self.slot, periods)
        return self._sentence(f" on day {day + 1}, period {period + 1}")

    def _sentence(self, when: str) -> str:
        return f"event {self.event} {self.cause}{when}"


def faults(week: Week, values: Array) -> list[Fault]:
    """Say why ``week``, which has loaded ``values``, lacks each event that it does."""
    events = np.flatnonzero(week.cell == UNPLACED).tolist()
    return [_fault(week, event, int(values[event])) for event in events]


def _fault(week: Week, event: int, cell: int) -> Fault:
    campus = week.campus
    slot, room = divmod(cell, campus.rooms)
    if cell < 0:
        cause = "is not placed" if campus.suits[event].any() else "has no suitable room"
        return Fault(event, _PLACED, cause)
    if not campus.equipped[event, room]:
        return Fault(event, _FEATURES, f"needs a feature that room {room} lacks")
    if not campus.suits[event, room]:
        cause = f"has {campus.attendance[event]} students for {campus.seats[room]} seats"
        return Fault(event, _SEATS, cause)
    row = week.occupant[slot]
    if rivals := row[campus.conflicts[event, row] > 0].tolist():
        return Fault(event, _STUDENTS, f"shares a student with event {rivals[0]}", slot)
    return Fault(event, _ROOMS, f"shares room {room} with event {row[room]}", slot)


def penalties(week: Week) -> Array:
    """Count the soft violations by student, day and kind, with the kinds in the order of KINDS."""
    days = week.busy[:, None] >> week.periods * np.arange(week.days)
    return np.asarray(day_tables(week.periods)[0][days % 2**week.periods])


def rules(week: Week, values: Array) -> list[Rule]:
    last, runs, singles = penalties(week).transpose(2, 0, 1)
    broken = faults(week, values)
    hard = [_PLACED, _STUDENTS, _ROOMS, _SEATS]
    if not week.campus.equipped.all():
        hard.append(_FEATURES)
    return [
        Rule("last period", last.sum(), list(_last_events(week))),
        Rule("long runs", runs.sum(), _students_with("more than two events in a row", runs)),
        Rule("single days", singles.sum(), _students_with("a single event", singles)),
        *(
            Rule(name, breaches=[x.by_day(week.periods) for x in broken if x.rule == name])
            for name in hard
        ),
    ]


def _last_events(week: Week) -> Iterator[str]:
    for day, row in enumerate(week.occupant[week.periods - 1 :: week.periods], 1):
        for event in row[row != week.empty].tolist():
            if count := week.campus.attendance[event]:
                students = f"{count} student{'s' * int(count > 1)}"
                yield f"event {event} is in the last period of day {day}, for {students}"


def _students_with(what: str, counts: Array) -> list[str]:
    """``counts`` has a row for each student, and a column for each day."""
    pairs = np.argwhere(counts).tolist()
    return [f"student {student} has {what} on day {day + 1}" for student, day in pairs]
