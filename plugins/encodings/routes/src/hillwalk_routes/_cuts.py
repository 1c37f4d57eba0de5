"""The attributes of an exchange: the legs that it removes and adds, and the stops that it moves."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Move, Record, compiled
from hillwalk_routes._exchange import REVERSE_FIRST, REVERSE_SECOND, ends
from hillwalk_routes._plan import Plan

CUT = 0
JOINED = 1


class Cuts(Record):
    """Derives the attributes of a move, for tabu search and for guides.

    Attributes
    ----------
    legs, counts
        After `find`, the first ``counts[CUT]`` entries of ``legs[CUT]`` are the numbers of the legs
        that the move removes. Row JOINED likewise has those that it adds.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.legs: Array = np.zeros((2, 4), np.int64)
        self.counts = np.zeros(2, np.int64)

    @compiled
    def number(self, start: int, end: int) -> int:
        """Return the number of a leg. It ignores the direction, and treats all depots as one."""
        size = self.plan.size
        return min(start, end, size) * (size + 1) + min(max(start, end), size)

    @compiled
    def _note(self, row: int, start: int, end: int, where: int) -> None:
        """Add a leg to a row, unless the node ``where``, which tells its route, is in the pool."""
        if self.plan.vehicle_of(where) != self.plan.pool:
            self.legs[row, self.counts[row]] = self.number(start, end)
            self.counts[row] += 1

    @compiled
    def _join_path(self, node: int, path: int, reverse: bool, where: int) -> int:
        """Note the leg from a node into a path, and return the node at the path's other end."""
        before, last = ends(path)
        if before == last:
            return node
        first = self.plan.after(before)
        self._note(JOINED, node, last if reverse else first, where)
        return first if reverse else last

    @compiled(inline=False)
    def find(self, move: Move) -> None:
        """Fill ``legs`` and ``counts`` for a move that has not been made yet."""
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
        """Return the lowest and the highest number among the legs that only ``row`` has.

        The choice does not depend on the order of the legs, so the inverse move finds the same two
        in its other row.
        """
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
        # No leg differs if a stop only changes direction, or if whole routes change vehicles.
        if first < 0:
            first = last = self.number(ends(move.first)[1], ends(move.first)[1])
        return first, last

    @compiled
    def two_stops(self, move: Move) -> tuple[int, int]:
        """Return a stop of each path, or the first and last stop if only one path has any."""
        before, last = ends(move.first)
        other, other_last = ends(move.second)
        first = self.plan.after(before if before != last else other)
        return first, other_last if other != other_last else last

    @compiled
    def two_assignments(self, move: Move, row: int) -> tuple[int, int]:
        """Return the assignments of `two_stops` before the move (row CUT) or after it (JOINED)."""
        one, other = self.two_stops(move)
        plan = self.plan
        both = plan.vehicle_of(ends(move.first)[0]) + plan.vehicle_of(ends(move.second)[0])
        first, second = plan.vehicle_of(one), plan.vehicle_of(other)
        if row == JOINED:
            # Each stop goes to the other of the move's two vehicles.
            first, second = both - first, both - second
        return self.assignment(one, first), self.assignment(other, second)

    @compiled
    def assignment(self, stop: int, vehicle: int) -> int:
        """Return the number of the pair of a stop and a vehicle, which can be the pool."""
        return min(vehicle, self.plan.network.fleet) * self.plan.size + stop
