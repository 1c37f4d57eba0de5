"""How far apart two solutions are."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, copy_values, nonnegative
from hillwalk_schedules._decoding.instance import Instance


class Distance(Record):
    """Counts the modes, holds and options that differ, and then compares the orders.

    Where only the machines make the order matter, it counts the pairs of tasks that a machine does
    in opposite orders. Otherwise it counts the positions that differ.
    """

    constants = frozenset({"by_machine"})

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.by_machine = not (instance.has_pools or instance.has_stocks or instance.has_ties)
        self.ranks = np.zeros(instance.units.count, np.int64)
        room = np.bincount(instance.machine[instance.machine >= 0], minlength=instance.machines)
        self.line_starts = np.append(0, room.cumsum())
        self.line_ends = self.line_starts.copy()
        self.lines = np.zeros(room.sum(), np.int64)  # each machine's ranks in the second solution

    @compiled
    def between(self, first: Array, second: Array) -> int:
        instance = self.instance
        count = 0
        for cell in range(instance.modes_at if self.by_machine else 0, instance.length):
            count += int(first[nonnegative(cell)] != second[nonnegative(cell)])
        return count + self._inversions(first, second) if self.by_machine else count

    @compiled
    def _inversions(self, first: Array, second: Array) -> int:
        instance = self.instance
        for position in range(instance.units.count):
            self.ranks[nonnegative(second[position])] = position
        copy_values(self.line_starts, self.line_ends)
        count = 0
        for position in range(instance.units.count):
            task = instance.units.lead[nonnegative(first[position])]
            machine = instance.machine[instance.mode_in(first, task)]
            if machine >= 0 and machine == instance.machine[instance.mode_in(second, task)]:
                rank = self.ranks[nonnegative(first[position])]
                for earlier in self.lines[self.line_starts[machine] : self.line_ends[machine]]:
                    count += int(earlier > rank)
                self.lines[self.line_ends[machine]] = rank
                self.line_ends[machine] += 1
        return count
