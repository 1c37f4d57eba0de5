"""Moves in which some events of two slots change sides. The rooms of both are matched anew."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import (
    NO_MOVE,
    Move,
    Neighborhood,
    Record,
    Score,
    compiled,
    new_move,
    nonnegative,
    parameter,
)
from hillwalk_timetabling._problem import Timetabling
from hillwalk_timetabling._week import Seating, Week, day_tables

_MOST_DRAWS = 100
_NOBODY = -1
_ANY_LENGTH = 2**31


class Chain(Record):
    """An event, perhaps a partner, and all that must change sides with them to avoid a clash.

    ``rows`` has the two slots' occupants: first without the chain, and after `seat` with it.
    """

    def __init__(self, week: Week) -> None:
        self.week = week
        self.seating = Seating(week.campus)
        self.rows = np.zeros((2, week.campus.rooms), np.uint32)
        self.events = np.zeros(2 * week.campus.rooms, np.int64)
        self.length = 0
        self.origin = self.destination = 0

    @compiled
    def gather(self, move: Move, longest: int) -> bool:
        """Take (event, slot, partner). Say whether the chain is no longer than the longest."""
        week = self.week
        self.length = 0
        done = 0
        self.origin = week.slot[move.first]
        self.destination = move.second
        for room in range(week.campus.rooms):
            self.rows[0, room] = week.occupant[nonnegative(self.origin), room]
            self.rows[1, room] = week.occupant[nonnegative(self.destination), room]
        self._take(0, week.cell[move.first] - self.origin * week.campus.rooms)
        if move.third != _NOBODY:
            self._take(1, week.cell[move.third] - self.destination * week.campus.rooms)
        while done < self.length <= longest:
            event = nonnegative(self.events[done])
            side = self._side_for(event)
            done += 1
            for room in range(week.campus.rooms):
                if week.campus.conflicts[event, self.rows[side, room]]:
                    self._take(side, room)
        return self.length <= longest

    @compiled
    def _side_for(self, event: int) -> int:
        return nonnegative(int(self.week.slot[event] == self.origin))

    @compiled
    def _take(self, side: int, room: int) -> None:
        self.events[self.length] = self.rows[side, room]
        self.rows[side, room] = self.week.empty
        self.length += 1

    @compiled
    def seat(self) -> bool:
        for event in self.events[: self.length]:
            if not self.seating.seat(self.rows[self._side_for(event)], event):
                return False
        return True

    @compiled
    def delta(self) -> int:
        """A student with events in both slots has both in the chain, and keeps the same week."""
        week = self.week
        one = self.origin
        other = self.destination
        delta = 0
        both = (1 << one) | (1 << other)
        two_days = week.day_start[one] != week.day_start[other]
        for event in self.events[: self.length]:
            for student in week.campus.students_of(event):
                old = week.busy[student]
                new = old if old & both == both else old ^ both
                delta += week.day_cost(new, one) - week.day_cost(old, one)
                delta += (week.day_cost(new, other) - week.day_cost(old, other)) * two_days
        return delta

    @compiled
    def commit(self) -> None:
        week = self.week
        for event in self.events[: self.length]:
            week.leave(event)
        for side, slot in enumerate((self.origin, self.destination)):
            for event in self.rows[side]:
                if event != week.empty and week.slot[event] < 0:
                    week.enter(int(event), slot)
            week.furnish(slot, self.rows[side])


class _Chained(Neighborhood):
    """An attribute is an event in a slot."""

    problem: Timetabling

    def setup(self) -> None:
        self.chain = Chain(self.problem.week)

    @compiled
    def checked(self, event: int, slot: int, partner: int, longest: int) -> Move:
        """Give a move, if its chain is short enough and has rooms."""
        week = self.problem.week
        move = new_move(event, slot, partner)
        if week.slot[event] < 0 or week.slot[event] == slot:
            return NO_MOVE
        return move if self.chain.gather(move, longest) and self.chain.seat() else NO_MOVE

    @compiled
    def price(self, move: Move) -> Score:
        self.chain.gather(move, _ANY_LENGTH)
        return Score(0.0, self.chain.delta())

    @compiled
    def apply(self, move: Move) -> None:
        self.chain.gather(move, _ANY_LENGTH)
        self.chain.seat()
        self.chain.commit()
        self.problem.store(self.solution.values)

    def attributes(self) -> int:
        return self.problem.size * self.problem.days * self.problem.periods

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        attribute = move.first * self.problem.week.slots + move.second
        return attribute, attribute

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        attribute = int(move.first * self.problem.week.slots + self.problem.week.slot[move.first])
        return attribute, attribute


class _Aimed(_Chained):
    share: float = parameter(
        0.0,
        "Take the event with the most violations in a sample of this share.",
        at_least=0,
        at_most=1,
    )

    def setup(self) -> None:
        super().setup()
        self.blame = day_tables(self.problem.periods)[1].astype(np.int8)

    @compiled
    def draw_event(self) -> int:
        size = self.problem.size
        return self.rng.below(size) if self.share == 0.0 else self._worst(self.share * size)

    @compiled
    def _worst(self, draws: float) -> int:
        week = self.problem.week
        worst = 0
        most = -1
        for _ in range(math.ceil(draws)):
            event = self.rng.below(self.problem.size)
            blame = 0
            slot = max(week.slot[event], 0)
            for student in week.campus.students_of(event):
                day = week.day_of(week.busy[student], slot)
                blame += int(self.blame[day, slot - week.day_start[slot]])
            if blame > most:
                worst = event
                most = blame
        return worst


class Kempe(_Aimed):
    """Send an event to another slot, and trade all the events that would then clash: a Kempe chain.

    A drawn event that clashes with nothing there also trades with one whose room suits it.
    """

    longest: int = parameter(0, "The most events in a chain; 0 is no limit.", at_least=0)

    @compiled
    def _limit(self) -> int:
        return self.longest if self.longest > 0 else _ANY_LENGTH

    @compiled
    def sample(self) -> Move:
        week = self.problem.week
        limit = self._limit()
        for _ in range(_MOST_DRAWS):
            event = self.draw_event()
            slot = self.rng.below(week.slots)
            if week.clashes[slot, event] < limit and week.slot[event] != slot:
                return self.checked(event, slot, self._partner(event, slot), limit)
        return NO_MOVE

    @compiled
    def _partner(self, event: int, slot: int) -> int:
        week = self.problem.week
        rooms = self.problem.campus.rooms_for(event)
        if week.clashes[slot, event] > 0 or len(rooms) == 0 or self.rng.below(2) == 0:
            return _NOBODY
        partner = int(week.occupant[slot, rooms[self.rng.below(len(rooms))]])
        return _NOBODY if partner == week.empty else partner

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.week.slots

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self.checked(anchor, index, _NOBODY, self._limit())


class MoveEvent(_Aimed):
    """Move one event to another slot where it fits."""

    cheapest: bool = parameter(False, "Whether to take the cheapest such slot, or any.")

    @compiled
    def sample(self) -> Move:
        week = self.problem.week
        event = self.draw_event()
        chosen = NO_MOVE
        lowest = _ANY_LENGTH
        ties = 0
        for slot in range(week.slots):
            move = NO_MOVE if week.clashes[slot, event] else self.checked(event, slot, _NOBODY, 1)
            delta = self.chain.delta() if self.cheapest and move.first >= 0 else 0
            if move.first >= 0 and delta <= lowest:
                ties = ties + 1 if delta == lowest else 1
                lowest = delta
                chosen = move if self.rng.below(ties) == 0 else chosen
        return chosen


class SwapEvents(_Chained):
    """Let two events trade slots."""

    @compiled
    def sample(self) -> Move:
        week = self.problem.week
        size = self.problem.size
        for _ in range(_MOST_DRAWS):
            one, other = self.rng.below(size), self.rng.below(size)
            here, there = week.slot[one], week.slot[other]
            mutual = int(week.campus.conflicts[one, other])
            if min(here, there) < 0 or here == there:
                continue
            if week.clashes[there, one] == mutual and week.clashes[here, other] == mutual:
                return self.checked(one, there, other, 2)
        return NO_MOVE
