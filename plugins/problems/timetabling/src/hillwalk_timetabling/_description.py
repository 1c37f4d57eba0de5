"""A timetable as people read it: a week for each room and each student."""

from __future__ import annotations

import itertools

import numpy as np

from hillwalk import Array, Description, InputError, KeyFigure, PlanTable
from hillwalk_tables import Table, require_columns
from hillwalk_timetabling import _rules
from hillwalk_timetabling._campus import Campus
from hillwalk_timetabling._week import UNPLACED, Week

# The entries of weekly grids, by a grid's owner and a slot.
_Entries = dict[tuple[int, int], list[str]]


def describe(week: Week, values: Array) -> Description:
    """Describe ``values``, which ``week`` has loaded.

    The tables show each event where ``values`` has it, even if it breaks a hard rule there.
    """
    campus = week.campus
    penalties = _rules.penalties(week).sum(axis=1)
    placed = values[values >= 0]
    in_use = len(np.unique(placed)) / (week.slots * campus.rooms)
    return Description(
        key_figures=[
            KeyFigure("events placed", len(placed)),
            KeyFigure("rooms used", len(np.unique(placed % campus.rooms))),
            KeyFigure("room periods in use", round(100 * in_use), "%"),
            KeyFigure("students", campus.students),
            KeyFigure("students with a penalty", penalties.any(axis=1).sum()),
        ],
        tables=[
            room_weeks(week, values),
            _student_weeks(week, values),
            _events(week, values),
            _rooms(week, values),
            _students(week, penalties),
        ],
        rules=_rules.rules(week, values),
    )


def _day_names(days: int) -> list[str]:
    return [f"day {day + 1}" for day in range(days)]


def _placed(week: Week, values: Array) -> list[tuple[int, int, int]]:
    """List the event, the slot and the room of each event that has a place."""
    rooms = week.campus.rooms
    cells = enumerate(values.tolist())
    return [(event, cell // rooms, cell % rooms) for event, cell in cells if cell >= 0]


def _grids(week: Week, owners: int, entries: _Entries, separator: str) -> list[list[object]]:
    """Lay out a week for each owner, with a row for each period and a column for each day."""
    rows: list[list[object]] = [
        [owner, period + 1, *[None] * week.days]
        for owner, period in itertools.product(range(owners), range(week.periods))
    ]
    for (owner, slot), texts in entries.items():
        day, period = divmod(slot, week.periods)
        rows[owner * week.periods + period][2 + day] = separator.join(texts)
    return rows


def room_weeks(week: Week, values: Array) -> PlanTable:
    entries: _Entries = {}
    for event, slot, room in _placed(week, values):
        entries.setdefault((room, slot), []).append(str(event))
    rows = _grids(week, week.campus.rooms, entries, " ")
    columns = ["room", "period", *_day_names(week.days)]
    return PlanTable("room weeks", columns, rows, by=["room"], editable=True)


def read_room_weeks(table: Table, campus: Campus, days: int, periods: int) -> Array:
    """Undo `room_weeks`, giving a slot and a room for each event. One that it lacks is unplaced."""
    headings = [name.replace(" ", "") for name in _day_names(days)]
    columns = require_columns(table, ["room", "period", *headings], may_be_empty=True)
    room, period = columns.numbers(["room", "period"]).T
    columns.require(np.isin(room, range(campus.rooms)), "room", f"0 to {campus.rooms - 1}")
    columns.require(np.isin(period - 1, range(periods)), "period", f"1 to {periods}")
    pairs = np.full((campus.events, 2), UNPLACED)
    names = list(map(str, range(campus.events)))
    lines: dict[int, int] = {}
    for day, heading in enumerate(headings):
        for row, events in enumerate(columns.find_lists(heading, names, "an event")):
            line = columns.rows[row].line
            for event in events:
                if event in lines:
                    message = f"event {event} appears twice, also on line {lines[event]}"
                    raise InputError(message, table.path, line)
                lines[event] = line
                pairs[event] = day * periods + period[row] - 1, room[row]
    return pairs


def _student_weeks(week: Week, values: Array) -> PlanTable:
    entries: _Entries = {}
    for event, slot, room in _placed(week, values):
        text = f"event {event}, room {room}"
        for student in week.campus.students_of(event).tolist():
            entries.setdefault((student, slot), []).append(text)
    rows = _grids(week, week.campus.students, entries, "; ")
    columns = ["student", "period", *_day_names(week.days)]
    return PlanTable("student weeks", columns, rows, by=["student"])


def _events(week: Week, values: Array) -> PlanTable:
    campus = week.campus
    rows = [[event, None, None, None, count, None] for event, count in enumerate(campus.attendance)]
    for event, slot, room in _placed(week, values):
        day, period = divmod(slot, week.periods)
        rows[event] = [
            event,
            day + 1,
            period + 1,
            room,
            campus.attendance[event],
            campus.seats[room],
        ]
    return PlanTable("events", ["event", "day", "period", "room", "students", "seats"], rows)


def _rooms(week: Week, values: Array) -> PlanTable:
    campus = week.campus
    placed = values[values >= 0]
    events = np.bincount(placed % campus.rooms, minlength=campus.rooms)
    taken = np.bincount(np.unique(placed) % campus.rooms, minlength=campus.rooms)
    rows = zip(range(campus.rooms), campus.seats, events, week.slots - taken, strict=True)
    return PlanTable("rooms", ["room", "seats", "events", "free periods"], rows, by=["room"])


def _students(week: Week, penalties: Array) -> PlanTable:
    campus = week.campus
    events = np.bincount(campus.attendees, minlength=campus.students)
    rows = np.column_stack([np.arange(campus.students), events, penalties]).tolist()
    columns = ["student", "events", "last period", "long runs", "single days"]
    return PlanTable("students", columns, rows, by=["student"])
