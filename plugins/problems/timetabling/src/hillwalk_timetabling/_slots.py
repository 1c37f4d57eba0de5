"""Moves of whole slots, which keep their rooms and so are always feasible."""

from __future__ import annotations

import abc

from hillwalk import NO_MOVE, Move, Neighborhood, Score, compiled, new_move
from hillwalk_timetabling._problem import Timetabling


class _OfSlots(Neighborhood):
    """A move is two slots, the earlier first."""

    problem: Timetabling

    @abc.abstractmethod
    @compiled
    def moved(self, busy: int, move: Move) -> int:
        """Give what becomes of a set of slots."""

    @compiled
    def sample(self) -> Move:
        slots = self.problem.week.slots
        if slots < 2:
            return NO_MOVE
        one = self.rng.below(slots)
        other = self.rng.other(slots, one)
        return new_move(min(one, other), max(one, other))

    @compiled
    def price(self, move: Move) -> Score:
        week = self.problem.week
        delta = 0
        for slot in range(week.day_start[move.first], move.second + 1, week.periods):
            for student in range(len(week.busy)):
                busy = int(week.busy[student])
                delta += week.day_cost(self.moved(busy, move), slot) - week.day_cost(busy, slot)
        return Score(0.0, delta)

    @compiled
    def apply(self, move: Move) -> None:
        week = self.problem.week
        values = self.solution.values
        self.problem.store(values)
        for slot in range(move.first, move.second + 1):
            goal = 0
            bit = self.moved(1 << slot, move)
            while bit >> goal > 1:
                goal += 1
            for event in week.occupant[slot]:
                if event != week.empty:
                    values[event] += (goal - slot) * week.campus.rooms
        self.problem.track(values)


class SwapSlots(_OfSlots):
    """Let two slots trade all their events."""

    @compiled
    def moved(self, busy: int, move: Move) -> int:
        differs = ((busy >> move.first) ^ (busy >> move.second)) & 1
        return busy ^ (differs << move.first | differs << move.second)


class ShiftSlots(_OfSlots):
    """Move a slot's events to a later slot, and those in between one slot earlier."""

    @compiled
    def moved(self, busy: int, move: Move) -> int:
        span = (2 << move.second) - (1 << move.first)
        earlier = ((busy & span) >> 1) & span
        return busy & ~span | earlier | (busy >> move.first & 1) << move.second
