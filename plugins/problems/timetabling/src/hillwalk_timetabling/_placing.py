"""Place events by ejecting others: the construction, its repair as a move, and a crossover."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import (
    NO_MOVE,
    Array,
    Construction,
    Move,
    Random,
    Recombination,
    Record,
    Score,
    compiled,
    copy_values,
    new_move,
    parameter,
)
from hillwalk_timetabling._problem import Timetabling
from hillwalk_timetabling._week import Seating, Week
from hillwalk_toolkit import Leap

_LAST_PERIOD = 0.5  # less than any ejection


class Placer(Record):
    """Puts an event where it ejects the least weight. It gains weight each time it goes in."""

    def __init__(self, week: Week) -> None:
        campus = week.campus
        self.week = week
        self.seating = Seating(campus)
        self.row = np.zeros(campus.rooms, np.uint32)
        self.weights = np.ones(campus.events + 1)
        self.fewest = 0
        self.has_room = campus.suits.any(axis=1)

    @compiled
    def place(self, values: Array, steps: int, rng: Random) -> bool:
        """Keep in ``values`` the week with the fewest unplaced events. Say whether any is left."""
        week = self.week
        for _ in range(steps):
            event = self._most_blocked(rng)
            if event < 0:
                return False
            self._insert(event, self._lightest_slot(event, rng))
            if week.unplaced <= self.fewest:
                self.fewest = week.unplaced
                copy_values(week.cell, values)
        return True

    @compiled
    def begin(self, values: Array) -> None:
        """Begin from the week as it is."""
        copy_values(self.week.cell, values)
        self.fewest = self.week.unplaced
        for event in range(len(self.weights)):
            self.weights[event] = 1.0

    @compiled
    def _most_blocked(self, rng: Random) -> int:
        """Give the new event with the fewest slots that are free of clashes; else any unplaced."""
        week = self.week
        chosen = -1
        highest = -1
        ties = 0
        for event in range(len(week.slot)):
            if week.slot[event] < 0 and self.has_room[event]:
                rank = self._blocked_slots(event) if self.weights[event] == 1.0 else week.slots
                if rank >= highest:
                    ties = ties + 1 if rank == highest else 1
                    highest = rank
                    chosen = event if rng.below(ties) == 0 else chosen
        return chosen

    @compiled
    def _blocked_slots(self, event: int) -> int:
        count = 0
        for slot in range(self.week.slots):
            count += int(self.week.clashes[slot, event] > 0)
        return count

    @compiled
    def _lightest_slot(self, event: int, rng: Random) -> int:
        week = self.week
        chosen = 0
        lowest = math.inf
        ties = 0
        for slot in range(week.slots):
            is_last = slot - week.day_start[slot] == week.periods - 1
            weight = self._try(event, slot, lowest) + _LAST_PERIOD * is_last
            if weight <= lowest:
                ties = ties + 1 if weight == lowest else 1
                lowest = weight
                chosen = slot if rng.below(ties) == 0 else chosen
        return chosen

    @compiled
    def _try(self, event: int, slot: int, enough: float) -> float:
        """Fill ``row`` with the slot as it would be, and give the weight that it would lose."""
        week = self.week
        row = self.row
        weight = 0.0
        for room in range(len(row)):
            other = week.occupant[slot, room]
            clashes = week.campus.conflicts[event, other] > 0
            row[room] = week.empty if clashes else other
            weight += clashes * self.weights[other]
        if weight <= enough and not self.seating.seat(row, event):
            lightest = self.seating.reached[0]
            for room in self.seating.reached[: self.seating.count]:
                lightest = (
                    room if self.weights[row[room]] < self.weights[row[lightest]] else lightest
                )
            weight += self.weights[row[lightest]]
            row[lightest] = week.empty
            self.seating.seat(row, event)
        return float(weight)

    @compiled
    def _insert(self, event: int, slot: int) -> None:
        week = self.week
        self._try(event, slot, math.inf)
        for other in week.occupant[slot]:
            stays = other == week.empty
            for seated in self.row:
                stays = stays or seated == other
            if not stays:
                week.leave(int(other))
        week.enter(event, slot)
        week.furnish(slot, self.row)
        self.weights[event] += 1.0


class Saturation(Construction):
    """Place first the event with the fewest slots left. If it has none, eject the least weight.

    An event gains weight each time it is placed, so the hard ones come to stay.
    """

    problem: Timetabling
    effort: int = parameter(2000, "The most placements for each event.", at_least=1, at_most=10**9)

    def setup(self) -> None:
        self.placer = Placer(self.problem.week)

    @compiled
    def build(self, values: Array) -> None:
        self.problem.week.clear()
        self.placer.begin(values)
        for _ in range(self.effort):
            if not self.placer.place(values, self.problem.size, self.rng) or self.clock.expired():
                break
        self.problem.track(self.solution.values)


class Eject(Leap):
    """Place an unplaced event by ejecting others, and then those. It idles once all are placed."""

    problem: Timetabling
    steps: int = parameter(50, "The most placements.", at_least=1, at_most=10**6)

    def setup(self) -> None:
        self.placer = Placer(self.problem.week)
        self.hopeless = int((~self.placer.has_room).sum())

    @compiled
    def sample(self) -> Move:
        return new_move(self.rng.bits()) if self.problem.week.unplaced > self.hopeless else NO_MOVE

    @compiled
    def leap(self) -> Score:
        values = self.solution.values
        week = self.problem.week
        self.placer.begin(values)
        self.placer.place(values, self.steps, self.dice)
        week.load(values)
        return self.solution.change(Score(float(week.unplaced), week.cost), self.solution.score)


class ByDay(Recombination):
    """Take some days from one parent, and the rest from the other. Then place what is left over."""

    problem: Timetabling

    def setup(self) -> None:
        self.placer = Placer(self.problem.week)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        week = self.problem.week
        days = self.rng.bits()
        week.clear()
        for parent in range(2):
            for event in range(len(child)):
                day = max(parents[parent, event], 0) // (week.campus.rooms * week.periods)
                if week.slot[event] < 0 and days >> day & 1 == parent:
                    week.try_place(event, parents[parent, event])
        self.placer.begin(child)
        self.placer.place(child, 5 * len(child), self.rng)
