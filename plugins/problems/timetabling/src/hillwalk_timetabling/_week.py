"""A timetable that breaks no hard rule, and the rooms of one slot."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_timetabling._campus import Campus

UNPLACED = -1
KINDS = ("last_period", "long_runs", "single_days")


def day_tables(periods: int) -> tuple[Array, Array]:
    """For each set of a day's periods, give its violations by kind, and those of each period."""
    kinds = np.zeros((2**periods, len(KINDS)), int)
    blame = np.zeros((2**periods, periods), int)
    busy = np.arange(2**periods)[:, None] >> np.arange(periods) & 1
    for first in range(periods - 2):
        is_run = busy[:, first : first + 3].min(axis=1)
        kinds[:, 1] += is_run
        blame[:, first : first + 3] += is_run[:, None]
    kinds[:, 0], kinds[:, 2] = busy[:, -1], busy.sum(axis=1) == 1
    blame[:, -1] += kinds[:, 0]
    return kinds, blame + busy * kinds[:, 2:]


class Week(Record):
    """``cell`` is each event's slot times the rooms plus its room, and ``occupant`` the reverse.

    An empty room's occupant is the number of events. ``busy`` has a bit for each slot in which a
    student has an event. ``clashes``, if it is counted, has the events of each slot that share a
    student with each event.
    """

    def __init__(self, campus: Campus, days: int, periods: int, *, counted: bool) -> None:
        self.campus = campus
        self.days = days
        self.periods = periods
        self.slots = days * periods
        self.empty = campus.events
        self.cost = 0
        self.unplaced = campus.events
        self.cell, self.slot = np.full((2, campus.events), UNPLACED)
        self.occupant = np.full((self.slots, campus.rooms), self.empty, np.uint32)
        self.busy = np.zeros(campus.students, np.int64)
        self.clashes = np.zeros((self.slots, campus.events * counted), np.int16)
        self.day_costs = day_tables(periods)[0].sum(axis=1).astype(np.int8)
        self.day_start = np.arange(self.slots) // periods * periods

    @compiled
    def day_of(self, busy: int, slot: int) -> int:
        """Give the bits of a slot's day."""
        return nonnegative((busy >> self.day_start[nonnegative(slot)]) & (len(self.day_costs) - 1))

    @compiled
    def day_cost(self, busy: int, slot: int) -> int:
        return int(self.day_costs[self.day_of(busy, slot)])

    @compiled
    def clear(self) -> None:
        for event in range(len(self.cell)):
            self.cell[event] = self.slot[event] = UNPLACED
        for student in range(len(self.busy)):
            self.busy[student] = 0
        for slot in range(self.slots):
            for room in range(self.campus.rooms):
                self.occupant[slot, room] = self.empty
            for event in range(self.clashes.shape[1]):
                self.clashes[slot, event] = 0
        self.cost = 0
        self.unplaced = len(self.cell)

    @compiled
    def load(self, values: Array) -> None:
        """Place the events in order, except each that would break a hard rule."""
        self.clear()
        for event in range(len(values)):
            self.try_place(event, values[event])

    @compiled
    def try_place(self, event: int, cell: int) -> None:
        slot = cell // self.campus.rooms
        room = cell % self.campus.rooms
        if cell < 0 or self.occupant[slot, room] != self.empty:
            return
        busy = 0
        for student in self.campus.students_of(event):
            busy |= self.busy[student]
        if self.campus.suits[event, room] and not busy >> slot & 1:
            self.enter(event, slot)
            self.occupant[slot, room] = event
            self.cell[event] = cell

    @compiled
    def enter(self, event: int, slot: int) -> None:
        """Put an event into a slot. `furnish` then gives it a room."""
        self._count(event, slot, 1)
        self.slot[event] = slot

    @compiled
    def leave(self, event: int) -> None:
        slot = self.slot[event]
        self._count(event, slot, -1)
        self.occupant[slot, self.cell[event] - slot * self.campus.rooms] = self.empty
        self.cell[event] = self.slot[event] = UNPLACED

    @compiled
    def _count(self, event: int, slot: int, sign: int) -> None:
        for student in self.campus.students_of(event):
            before = self.busy[student]
            self.busy[student] = before ^ (1 << slot)
            self.cost += self.day_cost(self.busy[student], slot) - self.day_cost(before, slot)
        clashes = self.clashes[slot]
        conflicts = self.campus.conflicts[event]
        for other in range(len(clashes)):
            clashes[other] += sign * int(conflicts[other])
        self.unplaced -= sign

    @compiled
    def furnish(self, slot: int, row: Array) -> None:
        """Give a slot's events the rooms that a row has them in."""
        for room in range(len(row)):
            self.occupant[slot, room] = row[room]
            if row[room] != self.empty:
                self.cell[row[room]] = slot * len(row) + room


class Seating(Record):
    """Finds a room for one more event in a row of occupants, moving others if it must."""

    def __init__(self, campus: Campus) -> None:
        self.campus = campus
        self.count = 0
        self.stamp = 0
        self.reached, self.source, self.seen = np.zeros((3, campus.rooms), np.int64)

    @compiled
    def seat(self, row: Array, event: int) -> bool:
        """After a failure, freeing any of the first ``count`` rooms of ``reached`` would do."""
        self.count = 0
        self.stamp += 1
        done = 0
        room = self._look(row, event, -1)
        while room < 0 and done < self.count:
            room = self._look(row, int(row[self.reached[done]]), self.reached[done])
            done += 1
        found = room >= 0
        while room >= 0:
            source = self.source[room]
            row[room] = row[source] if source >= 0 else event
            room = source
        return found

    @compiled(inline=True)
    def _look(self, row: Array, event: int, source: int) -> int:
        """Reach an event's rooms from the one that it is in, and give a free one, or -1."""
        for room in self.campus.rooms_for(event):
            if self.seen[room] != self.stamp:
                self.seen[room] = self.stamp
                self.source[room] = source
                if row[room] == self.campus.events:
                    return int(room)
                self.reached[self.count] = room
                self.count += 1
        return -1
