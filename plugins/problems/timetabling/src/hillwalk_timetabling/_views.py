"""A timetable as people read it: a week for each room, a picture, and what is wrong with it."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from hillwalk import Array, InputError
from hillwalk_tables import Table, format_csv, require_columns
from hillwalk_timetabling._week import UNPLACED, Week, day_tables

_MOST_LABELS = 500


def _day_names(days: int) -> list[str]:
    return [f"day {day + 1}" for day in range(days)]


def grid(pairs: list[list[int]], rooms: int, days: int, periods: int) -> str:
    held: dict[tuple[int, int], list[str]] = {}
    for event, (slot, room) in enumerate(pairs):
        held.setdefault((slot, room), []).append(str(event))
    rows = (
        (
            room,
            period + 1,
            *(" ".join(held.get((x * periods + period, room), ())) for x in range(days)),
        )
        for room, period in itertools.product(range(rooms), range(periods))
    )
    return format_csv([("room", "period", *_day_names(days)), *rows])


def read_grid(table: Table, events: int, days: int, periods: int) -> Array:
    headings = ("room", "period", *(name.replace(" ", "") for name in _day_names(days)))
    columns = require_columns(table, headings)
    room, period = columns.numbers(["room", "period"]).T
    columns.require((period >= 1) & (period <= periods), "period", f"1 to {periods}")
    pairs = np.full((events, 2), float(UNPLACED))
    names = list(map(str, range(events)))
    for day, heading in enumerate(headings[2:]):
        for row, own in enumerate(columns.find_lists(heading, names, "an event")):
            for event in own:
                if pairs[event, 0] >= 0:
                    raise InputError(f"event {event} appears twice", line=columns.rows[row].line)
                pairs[event] = day * periods + period[row] - 1, room[row]
    return pairs


def faults(week: Week, values: Array) -> list[str]:
    events = np.flatnonzero(week.cell == UNPLACED).tolist()
    return [f"event {each} {_fault(week, each, values[each])}" for each in events]


def _fault(week: Week, event: int, cell: int) -> str:
    campus = week.campus
    slot, room = divmod(cell, campus.rooms)
    if cell < 0:
        return "is not placed" if campus.suits[event].any() else "has no suitable room"
    if not campus.equipped[event, room]:
        return f"needs a feature that room {room} lacks"
    if not campus.suits[event, room]:
        return f"has {campus.attendance[event]} students for {campus.seats[room]} seats"
    row = week.occupant[slot]
    if rivals := row[campus.conflicts[event, row] > 0].tolist():
        return f"shares a student with event {rivals[0]} in slot {slot}"
    return f"shares room {room} with event {row[room]} in slot {slot}"


def draw(week: Week, axes: Any) -> None:
    """Draw a row for each room. An event is the darker, the more violations it has a part in."""
    blame = day_tables(week.periods)[1]
    campus = week.campus
    shades = np.full((campus.rooms, week.slots), np.nan)
    for event in np.flatnonzero(week.cell >= 0).tolist():
        slot, room = divmod(int(week.cell[event]), campus.rooms)
        days = week.busy[campus.students_of(event)] >> week.day_start[slot]
        shades[room, slot] = blame[days % len(blame), slot % week.periods].sum()
        if campus.events <= _MOST_LABELS:
            axes.text(slot, room, str(event), ha="center", va="center", size=5, rotation=90)
    highest = max(1.0, np.nan_to_num(shades).max())
    picture = axes.imshow(shades, cmap="Wistia", aspect="auto", vmin=0, vmax=highest)
    axes.figure.colorbar(picture, label="violations that the event has a part in")
    axes.vlines(
        np.unique(week.day_start)[1:] - 0.5, -0.5, campus.rooms - 0.5, "#555555", linewidth=0.8
    )
    middles = (np.arange(week.days) + 0.5) * week.periods - 0.5
    axes.set_xticks(middles, _day_names(week.days))
    axes.set_ylabel("room")
    axes.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
