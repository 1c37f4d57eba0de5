"""A schedule, whole or in the making."""

from __future__ import annotations

import itertools

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.profiles import LENGTH

ABSENT = -(2**56)
"""The start and the end of a task that is not placed. No lag lifts it to a time that counts."""


class Schedule(Record):
    """The times, in ticks, of the tasks that are placed. A rule reads it, and never writes to it.

    Attributes
    ----------
    start, end, setup
        Each task's first tick of work, the tick after its last, and the length of its setup. A
        task that is not placed has a start and an end far below 0.
    mode
        Each task's mode, or -1 if it is not placed. The modes of all tasks are numbered in one row.
    machine
        The machine that each placed task occupies, or -1.
    previous
        For each task on a machine, the task before it there. For the first it is the number of
        tasks plus the machine's number, and the entry of that index is the machine's last task.
    """

    __public__ = "start end setup mode machine previous"

    def __init__(self, instance: Instance, cells: int) -> None:
        size = instance.size
        nodes = size + instance.machines
        # All fields are views of `state`, so that one copy saves them. The pools' cells come last,
        # since only their beginning is in use.
        lengths = [2 * size + 1, size, size, size, nodes, nodes, nodes, nodes]
        lengths += [len(instance.stocks.at_first), 2, cells]
        self.state = np.zeros(sum(lengths), np.int64)
        edges = itertools.pairwise(itertools.accumulate(lengths, initial=0))
        views = (self.state[first:last] for first, last in edges)
        self.times = next(views)
        self.start = self.times[:size]
        self.end = self.times[size : 2 * size]
        self.mode = next(views)
        self.machine = next(views)
        self.setup = next(views)
        self.previous = next(views)
        self.following = next(views)  # kept only if the instance fills gaps
        self.leave = next(views)  # when the machine is free again
        self.row = next(views)  # the machine's row of setups from then on
        self.spare = next(views)
        self.cursor = next(views)
        self.cells = next(views)
        self.cells_at = len(self.state) - cells

        self.times[:] = ABSENT
        self.mode[:] = -1
        self.machine[:] = -1
        self.previous[size:] = self.following[size:] = np.arange(size, nodes)
        self.leave[size:] = instance.now
        self.row[size:] = instance.setups.first_row
        self.spare[:] = instance.stocks.at_first
        for task, mode, start, end, setup in instance.fixed.tolist():
            self.mode[task] = mode
            self.start[task] = start
            self.end[task] = end
            self.setup[task] = setup
            if instance.machine[mode] >= 0:
                self._append_fixed(instance, task, mode)

    def _append_fixed(self, instance: Instance, task: int, mode: int) -> None:
        setups = instance.setups
        head = instance.size + instance.machine[mode]
        last = self.previous[head]
        self.machine[task] = instance.machine[mode]
        self.previous[task] = last
        self.following[task] = head
        self.previous[head] = self.following[last] = task
        self.leave[task] = max(self.leave[last], self.end[task])
        self.row[task] = setups.row[mode]
        needed = setups.changes[self.row[last] + setups.column[mode]] + setups.own[mode]
        self.setup[task] = min(self.setup[task], needed)

    @compiled
    def save(self, snapshot: Array) -> None:
        state = self.state
        for index in range(self.cells_at + self.cursor[LENGTH]):
            snapshot[index] = state[index]

    @compiled
    def restore(self, snapshot: Array) -> None:
        state = self.state
        length = snapshot[nonnegative(self.cells_at - len(self.cursor) + LENGTH)]
        for index in range(self.cells_at + length):
            state[index] = snapshot[index]
