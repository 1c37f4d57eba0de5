"""A copy of the working solution on which a move is tried, and decoded from where it differs."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import NO_MOVE, Array, Move, Record, compiled, copy_values, nonnegative
from hillwalk_schedules._decoding.decoder import Decoder
from hillwalk_schedules._decoding.objective import Objective
from hillwalk_schedules._decoding.schedule import Schedule

_SNAPSHOTS = 8


class Draft(Record):
    """`begin` makes ``values`` equal to the working solution, and the other methods edit it.

    Everything here follows from the working solution, and is worked out when it is first needed.

    Attributes
    ----------
    version
        Rises whenever the working solution changes.
    position
        Where ``values`` has each unit in its order.
    first, last
        The positions between which the draft can differ. ``edited`` lists its other edited cells.
    snapshots
        The decoder's state before every ``stride``-th position of the working solution. The first
        ``saved`` are valid.
    priced
        The move whose schedule is in the decoder, if the draft still holds it.
    working
        The working solution's schedule, without its pools, once `timed` has been called.
    """

    short_loops = True

    def __init__(self, decoder: Decoder, terms: Objective) -> None:
        self.decoder = decoder
        self.terms = terms
        self.instance = instance = decoder.instance
        self.totals = terms.new_totals()
        self.count = instance.units.count
        self.version = 0
        self.is_copied = False
        self.is_timed = False
        self.values = np.zeros(instance.length, np.int64)
        self.position = np.zeros(self.count, np.int64)
        self.first = self.count
        self.last = -1
        self.edited = np.zeros(instance.length, np.int64)
        self.edits = 0
        self.stride = self.count // _SNAPSHOTS + 1
        self.snapshots = np.zeros((_SNAPSHOTS + 1, len(decoder.empty)), np.int64)
        self.snapshots[0] = decoder.empty
        self.saved = 1
        self.priced = NO_MOVE
        self.working = Schedule(instance, 0)
        self.dragged = np.zeros(self.count, np.int64)
        self.dragged_at = np.zeros(self.count, np.int64)  # the last shift that dragged each unit
        self.shifts = 0

    @compiled
    def forget(self) -> None:
        """Hear that the working solution has been changed by other means than `commit`."""
        self.version += 1
        self.is_copied = self.is_timed = False
        self.saved = 1
        self.priced = NO_MOVE

    @compiled(inline=False)
    def begin(self, working: Array) -> None:
        if not self.is_copied:
            copy_values(working, self.values)
            self.is_copied = True
            self.touch(0, self.count - 1)
        self._copy_changes(working, self.values)
        for index in range(self.first, self.last + 1):
            self.position[nonnegative(self.values[nonnegative(index)])] = index
        self._mark_equal()

    @compiled(inline=False)
    def commit(self, working: Array) -> None:
        """Make the draft the working solution."""
        self._copy_changes(self.values, working)
        self.version += 1
        self.saved = min(self.saved, self.first // self.stride + 1)
        self.is_timed = self.priced.first >= 0
        if self.is_timed:
            self._keep_times()
        self._mark_equal()

    @compiled
    def _copy_changes(self, source: Array, destination: Array) -> None:
        for index in range(self.first, self.last + 1):
            destination[nonnegative(index)] = source[nonnegative(index)]
        for index in range(self.edits):
            destination[self.edited[index]] = source[self.edited[index]]

    @compiled
    def _mark_equal(self) -> None:
        self.first = self.count
        self.last = -1
        self.edits = 0
        self.priced = NO_MOVE

    @compiled
    def _keep_times(self) -> None:
        copy_values(self.decoder.schedule.state[: self.working.cells_at], self.working.state)

    # Decoding.

    @compiled(inline=False)
    def decode(self) -> None:
        """Decode from the last snapshot before the first change, and take any that are missing."""
        schedule = self.decoder.schedule
        wanted = self.first // self.stride + 1
        schedule.restore(self.snapshots[min(self.saved, wanted) - 1])
        while self.saved < wanted:
            self.decoder.run(self.values, (self.saved - 1) * self.stride, self.saved * self.stride)
            schedule.save(self.snapshots[self.saved])
            self.saved += 1
        self.decoder.run(self.values, (wanted - 1) * self.stride, self.count)

    @compiled
    def price(self, move: Move) -> Any:
        """Return the draft's cost and violation, and remember the move that made it."""
        self.decode()
        self.priced = move
        return self.terms.price(self.decoder, self.values, self.totals)

    @compiled
    def timed(self, working: Array) -> Schedule:
        """Do as `begin`, and return the working solution's schedule."""
        self.begin(working)
        if not self.is_timed:
            self.first = (self.saved - 1) * self.stride
            self.decode()
            self._keep_times()
            self.first = self.count
            self.is_timed = True
        return self.working

    # Editing.

    @compiled
    def touch(self, first: int, last: int) -> None:
        """Note that the order, or what is known of its units, changes between two positions."""
        self.first = min(self.first, first)
        self.last = max(self.last, last)

    @compiled
    def set(self, cell: int, value: int, task: int) -> None:
        """Edit a cell after the order, once. The task is the first that this can affect."""
        if self.values[cell] != value:
            self.values[cell] = value
            self.edited[self.edits] = cell
            self.edits += 1
            self.affect(task)

    @compiled
    def affect(self, task: int) -> None:
        if task >= 0 and self.instance.units.unit_of[task] >= 0:
            position = int(self.position[self.instance.units.unit_of[task]])
            self.touch(position, position)

    @compiled(inline=False)
    def shift(self, unit: int, target: int) -> None:
        """Move a unit past the one at a position, and drag along those that its links require."""
        origin = int(self.position[unit])
        if origin == target:
            return
        neighbors = self.instance.units.neighbors
        side = int(target > origin)
        step = 2 * side - 1
        self.shifts += 1
        self.dragged_at[unit] = self.shifts
        place = origin
        count = 0
        for index in range(origin, target + step, step):
            other = nonnegative(int(self.values[nonnegative(index)]))
            if self.dragged_at[other] == self.shifts:
                self.dragged[count] = other
                count += 1
                for each in range(
                    neighbors.begin(2 * other + side), neighbors.end(2 * other + side)
                ):
                    self.dragged_at[neighbors.at(each)] = self.shifts
            else:
                self.put(other, place)
                place += step
        for index in range(count):
            self.put(self.dragged[index], place)
            place += step
        self.touch(min(origin, target), max(origin, target))

    @compiled
    def reorder(self, order: Array) -> None:
        for position in range(self.count):
            if order[position] != self.values[position]:
                self.put(order[position], position)
                self.touch(position, position)

    @compiled
    def put(self, unit: int, position: int) -> None:
        self.values[nonnegative(position)] = unit
        self.position[nonnegative(unit)] = position
