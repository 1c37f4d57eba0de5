"""Small changes to the queues, and a crossover."""

from __future__ import annotations

import math

from hillwalk import NO_MOVE, Array, Move, Neighborhood, Recombination, Score, compiled, new_move
from hillwalk_casualties._plan import ARRIVAL, NOWHERE, START
from hillwalk_casualties._problem import Casualties

# What a move does with the casualty `first` and the node or the casualty `second`. With a positive
# `amount`, the casualties that change seats then take their turn by their new arrival.
_SEAT, _APPOINTMENT, _SEATS, _APPOINTMENTS, _BOTH, _MARK = range(6)
_MOST_RIVALS = 12


class Requeue(Neighborhood):
    """Move a casualty's seat or appointment, trade either or both, or let it open a load.

    Draws favor partners that arrive or are treated at about the same time.
    """

    problem: Casualties

    @compiled
    def sample(self) -> Move:
        plan = self.problem.plan
        rng = self.rng
        casualty = rng.below(plan.count)
        draw = rng.uniform()
        if draw < 0.03:
            return self._checked(casualty, casualty, _MARK, 0.0)
        if draw < 0.15:
            after = (
                self._near(casualty, ARRIVAL)
                if draw < 0.13
                else plan.count + rng.below(plan.vehicles)
            )
            return self._checked(casualty, after, _SEAT, float(rng.below(2)))
        if draw < 0.45:
            return self._checked(casualty, self._turn_near(casualty), _APPOINTMENT, 0.0)
        kind = _SEATS if draw < 0.6 else _APPOINTMENTS if draw < 0.75 else _BOTH
        other = self._near(casualty, START if kind == _APPOINTMENTS else ARRIVAL)
        return self._checked(casualty, other, kind, float(kind == _SEATS and rng.below(2)))

    @compiled
    def _near(self, casualty: int, column: int) -> int:
        times = self.problem.plan.times
        nearest = casualty
        least = math.inf
        for _ in range(1 + self.rng.below(_MOST_RIVALS)):
            other = self.rng.below(self.problem.size)
            if other != casualty and abs(times[other, column] - times[casualty, column]) < least:
                nearest = other
                least = abs(times[other, column] - times[casualty, column])
        return nearest

    @compiled
    def _turn_near(self, casualty: int) -> int:
        """Draw a physician, and give the last node of their queue before a time near the start."""
        plan = self.problem.plan
        rng = self.rng
        physician = plan.physician_of(casualty)
        for _ in range(_MOST_RIVALS if rng.below(4) else 0):
            drawn = rng.below(plan.physicians)
            if plan.allows(casualty, drawn):
                physician = drawn
                break
        arrival, start = plan.times[casualty, ARRIVAL], plan.times[casualty, START]
        time = arrival + (2.0 * rng.uniform() - 0.5) * (start - arrival + plan.treatment[casualty])
        time = time if rng.below(8) else -1.0
        return plan.last_before(self.solution.values, plan.rooms + physician, time, casualty)

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.plan.marks + 3 * anchor + 1

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        plan = self.problem.plan
        if index < plan.marks:
            return self._checked(
                anchor, index, _SEAT if index < plan.appointments else _APPOINTMENT, 0.0
            )
        other, kind = divmod(index - plan.marks, 3)
        return self._checked(anchor, other, _MARK if other == anchor else _SEATS + kind, 0.0)

    @compiled(inline=False)
    def _checked(self, casualty: int, other: int, kind: int, resort: float) -> Move:
        plan = self.problem.plan
        seated = plan.head[casualty] != NOWHERE and plan.head[other] != NOWHERE
        if kind == _APPOINTMENT:
            node = plan.appointments + casualty
            valid = other not in (node, plan.previous[node])
            valid = valid and plan.allows(casualty, plan.head[other] - plan.rooms)
        elif kind in (_APPOINTMENTS, _BOTH):
            valid = other != casualty and (seated or kind == _APPOINTMENTS)
            valid = valid and plan.allows(casualty, plan.physician_of(other))
            valid = valid and plan.allows(other, plan.physician_of(casualty))
        else:
            valid = seated and (kind == _MARK or other != casualty)
        return new_move(casualty, other, kind, resort) if valid else NO_MOVE

    @compiled
    def price(self, move: Move) -> Score:
        self._make(move)
        change = self.problem.plan.change()
        self.problem.plan.take_back(self.solution.values)
        return Score(0.0, change)

    @compiled
    def apply(self, move: Move) -> None:
        self._make(move)
        self.problem.plan.begin()

    @compiled(inline=False)
    def _make(self, move: Move) -> None:
        plan = self.problem.plan
        values = self.solution.values
        casualty = move.first
        kind = move.third
        if kind in (_SEAT, _APPOINTMENT):
            plan.move(values, casualty + plan.appointments * (kind == _APPOINTMENT), move.second)
        if kind in (_SEATS, _BOTH):
            self._trade_seats(casualty, move.second)
        if kind in (_APPOINTMENTS, _BOTH):
            self._trade(plan.appointments + casualty, plan.appointments + move.second)
        if kind == _MARK:
            plan.toggle(values, casualty)
        plan.settle(values)
        if move.amount > 0.0:
            plan.take_turn(values, casualty)
            if kind == _SEATS:
                plan.take_turn(values, move.second)
            plan.settle(values)

    @compiled
    def _trade_seats(self, casualty: int, other: int) -> None:
        plan = self.problem.plan
        values = self.solution.values
        self._trade(casualty, other)
        if (
            values[plan.marks + casualty] != values[plan.marks + other]
        ):  # the loads stay as they are
            plan.toggle(values, casualty)
            plan.toggle(values, other)

    @compiled(inline=False)
    def _trade(self, node: int, other: int) -> None:
        plan = self.problem.plan
        values = self.solution.values
        if values[other] == node:
            node, other = other, node
        before = plan.previous[node]
        plan.move(values, node, other)
        plan.move(values, other, before)

    def attributes(self) -> int:
        return self.problem.size

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        return move.first, move.second if _SEATS <= move.third <= _BOTH else move.first

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return self.added(move)


class Halves(Recombination):
    """Take the vehicles' queues from one parent, and the physicians' from the other."""

    problem: Casualties

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        plan = self.problem.plan
        driver = self.rng.below(2)
        for index in range(len(child)):
            is_treatment = plan.appointments <= index < plan.marks
            child[index] = parents[driver ^ int(is_treatment), index]
