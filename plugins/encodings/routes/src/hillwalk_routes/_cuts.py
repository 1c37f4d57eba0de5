"""The legs that an exchange cuts and joins, and the stops that it moves."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Move, Record, compiled
from hillwalk_routes._exchange import REVERSE_FIRST, REVERSE_SECOND, ends
from hillwalk_routes._plan import Plan

CUT = 0
JOINED = 1


class Cuts(Record):
    """After `find`, row CUT or JOINED of ``legs`` begins with ``counts[row]`` legs.

    A leg's number is the same in both directions, and for all homes.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.legs: Array = np.zeros((2, 4), np.int64)
        self.counts = np.zeros(2, np.int64)

    @compiled
    def number(self, start: int, end: int) -> int:
        size = self.plan.size
        return min(start, end, size) * (size + 1) + min(max(start, end), size)

    @compiled
    def _note(self, row: int, start: int, end: int, where: int) -> None:
        if self.plan.vehicle_of(where) != self.plan.pool:
            self.legs[row, self.counts[row]] = self.number(start, end)
            self.counts[row] += 1

    @compiled
    def _join_path(self, node: int, path: int, reverse: bool, where: int) -> int:
        """Join a path to a node, and give the node that then ends it."""
        before, last = ends(path)
        if before == last:
            return node
        first = self.plan.after(before)
        self._note(JOINED, node, last if reverse else first, where)
        return first if reverse else last

    @compiled(inline=False)
    def find(self, move: Move) -> None:
        plan = self.plan
        before, last = ends(move.first)
        other, other_last = ends(move.second)
        self.counts[CUT] = self.counts[JOINED] = 0
        previous = -1
        for node in (before, last, other, other_last):
            if node != previous:
                self._note(CUT, node, plan.after(node), node)
            previous = node
        node = self._join_path(before, move.second, move.third & REVERSE_SECOND > 0, before)
        if other != last:
            self._note(JOINED, node, plan.after(last), before)
            node = other
        node = self._join_path(node, move.first, move.third & REVERSE_FIRST > 0, other)
        self._note(JOINED, node, plan.after(other_last), other)

    @compiled
    def two_legs(self, move: Move, row: int) -> tuple[int, int]:
        """Give the lowest and highest leg that only one row has, as the move back will too."""
        self.find(move)
        first = last = -1
        for index in range(self.counts[row]):
            leg = int(self.legs[row, index])
            shared = False
            for other in range(self.counts[1 - row]):
                shared |= self.legs[1 - row, other] == leg
            if not shared:
                first = leg if first < 0 else min(first, leg)
                last = max(last, leg)
        if first < 0:  # a stop is only turned, or routes change vehicles
            first = last = self.number(ends(move.first)[1], ends(move.first)[1])
        return first, last

    @compiled
    def two_stops(self, move: Move) -> tuple[int, int]:
        """Give a stop of each path, or both ends of the only one."""
        before, last = ends(move.first)
        other, other_last = ends(move.second)
        first = self.plan.after(before if before != last else other)
        return first, other_last if other != other_last else last

    @compiled
    def two_assignments(self, move: Move, row: int) -> tuple[int, int]:
        """Give those stops with their vehicles, as they are (CUT) or will be (JOINED)."""
        one, other = self.two_stops(move)
        plan = self.plan
        both = plan.vehicle_of(ends(move.first)[0]) + plan.vehicle_of(ends(move.second)[0])
        first, second = plan.vehicle_of(one), plan.vehicle_of(other)
        if row == JOINED:
            first, second = both - first, both - second
        return self.assignment(one, first), self.assignment(other, second)

    @compiled
    def assignment(self, stop: int, vehicle: int) -> int:
        """Number a stop on a vehicle, or in the pool."""
        return min(vehicle, self.plan.network.fleet) * self.plan.size + stop
