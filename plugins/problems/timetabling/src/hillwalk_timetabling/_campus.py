"""An instance, its file, and its generator."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import (
    Array,
    InputError,
    Numbers,
    Record,
    as_numbers,
    compiled,
    nonnegative,
    note_unread,
    quote,
    suggest,
)

_MOST_EVENTS = 16_000
_MOST_ROOMS = 10_000
_MOST_CELLS = 10**8
_KEYS = ("seats", "attends", "offers", "needs")
_FEATURES = 5
_FULLNESS = 0.95


class Campus(Record):
    """Who attends each event, which events share a student, and which rooms suit each.

    ``conflicts`` has one more column, of zeros, for an empty room.
    """

    def __init__(self, seats: Array, attends: Array, offers: Array, needs: Array) -> None:
        """Take the rooms' seats, and matrices: student-event, room-feature and event-feature."""
        self.events = len(needs)
        self.rooms = len(seats)
        self.students = len(attends)
        if not (0 < self.events <= _MOST_EVENTS and 0 < self.rooms <= _MOST_ROOMS):
            raise InputError(f"expected 1 to {_MOST_EVENTS:,} events in 1 to {_MOST_ROOMS:,} rooms")
        self.attendance = attends.sum(axis=0)
        self.attendee_starts = np.append(0, self.attendance.cumsum())
        self.attendees = np.nonzero(attends.T)[1].astype(np.uint32)
        self.conflicts = np.zeros((self.events, self.events + 1), np.uint8)
        for own in map(np.flatnonzero, attends):
            self.conflicts[np.ix_(own, own)] = 1
        np.fill_diagonal(self.conflicts, 0)
        self.seats = seats
        self.equipped = needs.astype(float) @ (1.0 - offers.T) == 0
        self.suits = self.equipped & (self.attendance[:, None] <= seats)
        by_demand = np.argsort(self.suits.sum(axis=0), kind="stable")
        self.room_starts = np.append(0, self.suits.sum(axis=1).cumsum())
        self.suitable = by_demand[np.nonzero(self.suits[:, by_demand])[1]].astype(np.uint32)

    @compiled
    def students_of(self, event: int) -> Array:
        starts = self.attendee_starts
        event = nonnegative(event)
        return self.attendees[nonnegative(starts[event]) : nonnegative(starts[event + 1])]

    @compiled
    def rooms_for(self, event: int) -> Array:
        """Give the rooms that suit an event, the least wanted first."""
        starts = self.room_starts
        event = nonnegative(event)
        return self.suitable[nonnegative(starts[event]) : nonnegative(starts[event + 1])]


def read(path: Path) -> Campus:
    numbers = Numbers.from_file(path)
    events = numbers.integer("the number of events", 1, _MOST_EVENTS)
    rooms = numbers.integer("the number of rooms", 1, _MOST_ROOMS)
    features = numbers.integer("the number of features", 0, _MOST_CELLS)
    students = numbers.integer("the number of students", 0, _MOST_CELLS)
    seats = numbers.integers(rooms, "a room's seats", 0, 10**9)
    matrices = [
        numbers.integers(height * width, what, 0, 1).reshape(height, width)
        for height, width, what in (
            (students, events, "whether a student attends an event"),
            (rooms, features, "whether a room has a feature"),
            (events, features, "whether an event needs a feature"),
        )
    ]
    if numbers.remaining >= events**2:
        raise numbers.error("has more data: the 2007 competition's further rules are not supported")
    numbers.finish()
    return Campus(seats, *matrices)


def load(data: Any) -> Campus:
    if not (isinstance(data, Mapping) and {"seats", "attends"} <= data.keys()):
        raise InputError(f'expected {{"seats": ..., "attends": ...}}, got {quote(data)}')
    for key in (each for each in data if each not in _KEYS):
        note_unread(f"the key {quote(key)}", "the instance", why=suggest(str(key), _KEYS))
    seats = as_numbers(data["seats"], "seats", 1)
    attends = as_numbers(data["attends"], "attends", 2)
    offers = as_numbers(data.get("offers", np.zeros((len(seats), 0))), "offers", 2)
    needs = as_numbers(data.get("needs", np.zeros((attends.shape[1], 0))), "needs", 2)
    if (len(offers), needs.shape) != (len(seats), (attends.shape[1], offers.shape[1])):
        raise InputError("expected offers as rooms by features, and needs as events by features")
    if not all(np.isin(matrix, (0, 1)).all() for matrix in (attends, offers, needs)):
        raise InputError("expected only 0 and 1 in attends, offers and needs")
    return Campus(seats, attends.astype(np.int64), offers, needs)


def generate(events: int, students: int, day_costs: Array, days: int, rng: Any) -> str:
    """Plant a timetable that costs nothing. ``day_costs`` has the cost of each kind of day."""
    periods = len(day_costs).bit_length() - 1
    students = students or max(2, events // 2)
    if students < 1 or events > _MOST_EVENTS or events * students > _MOST_CELLS:
        raise InputError(f"expected at most {_MOST_EVENTS:,} events, and fewer students")
    usable = np.flatnonzero(np.arange(days * periods) % periods < max(1, periods - 1))
    rooms = int(events / len(usable) / _FULLNESS) + 1
    cells = rng.permutation(len(usable) * rooms)[:events]
    slot = usable[cells // rooms]
    room = cells % rooms
    attends = np.zeros((students, events), np.int64)
    for day in range(days):
        _enroll(attends, slot - day * periods, day_costs, rng)
    seats = np.zeros(rooms, np.int64)
    np.maximum.at(seats, room, attends.sum(axis=0))
    offers = rng.random((rooms, _FEATURES)) < 0.6
    needs = offers[room] & (rng.random((events, _FEATURES)) < 0.5)
    rows: list[Any] = [[events, rooms, _FEATURES, students], seats, *attends, *offers, *needs]
    return "".join(" ".join(str(int(each)) for each in row) + "\n" for row in rows)


def _enroll(attends: Array, period_of: Array, day_costs: Array, rng: Any) -> None:
    """Give each student a day that costs nothing, among the periods that have events."""
    held = [np.flatnonzero(period_of == each) for each in range(len(day_costs).bit_length() - 1)]
    empty = sum(1 << period for period, events in enumerate(held) if not len(events))
    patterns = np.flatnonzero((day_costs == 0) & (np.arange(len(day_costs)) & empty == 0))
    chosen = rng.choice(patterns[1:] if len(patterns) > 1 else patterns, len(attends))
    for period, events in enumerate(held):
        students = np.flatnonzero(chosen >> period & 1)
        attends[students, rng.choice(events, len(students))] = 1
