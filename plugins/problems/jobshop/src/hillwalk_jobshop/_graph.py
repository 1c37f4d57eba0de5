"""A schedule as a graph, in which each operation follows one of its job and one of its machine."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_jobshop._shop import Shop

BEFORE = 0
AFTER = 1


class Graph(Record):
    """The first ``count`` of ``order`` are the operations, each after all that it follows.

    Each job and each machine is a ring through a node of its own, numbered after the operations.
    ``by_job[side]`` and ``by_machine[side]`` give a node's neighbors. ``reach[BEFORE]`` is when an
    operation ends, or a job or a machine is ready. ``reach[AFTER]`` is the longest path from an
    operation's start to the end.
    """

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.size = len(shop.job)
        self.count = 0
        self.first_machine = self.size + shop.jobs
        nodes = self.first_machine + shop.machines
        self.job = shop.job + self.size
        self.machine = shop.machine + self.first_machine
        self.duration = shop.duration
        self.by_job, self.by_machine = np.zeros((2, 2, nodes), np.uint32)
        self.reach = np.zeros((2, nodes), shop.duration.dtype)
        self.order, self.position, self.held = np.zeros((3, self.size), np.int64)
        self.is_dragged = np.zeros(nodes, np.bool_)
        self.upcoming = shop.firsts.copy()
        self.makespan = shop.duration[:0].sum().item()
        self.version = 0

    @compiled
    def decode(self, values: Array, order: Array) -> None:
        """Read the k-th operation of a job in ``values`` as that job's k-th."""
        for job in range(self.shop.jobs):
            self.upcoming[job] = self.shop.firsts[job]
        for index in range(self.size):
            job = nonnegative(self.shop.job[nonnegative(values[index])])
            order[index] = self.upcoming[job]
            self.upcoming[job] += 1

    @compiled
    def load(self, values: Array) -> None:
        self.decode(values, self.order)
        self.count = self.size
        self.link()

    @compiled
    def link(self) -> None:
        """Make the rings follow ``order``, and time everything."""
        for node in range(self.size, len(self.is_dragged)):
            self.by_job[BEFORE, node] = self.by_job[AFTER, node] = node
            self.by_machine[BEFORE, node] = self.by_machine[AFTER, node] = node
        for index in range(self.count):
            operation = nonnegative(self.order[index])
            self.position[operation] = index
            _insert(self.by_job, operation, nonnegative(self.job[operation]), BEFORE)
            _insert(self.by_machine, operation, nonnegative(self.machine[operation]), BEFORE)
        self._retime(0, self.count - 1)

    @compiled
    def _retime(self, first: int, last: int) -> None:
        """Update the times after a change between two places of the order."""
        for index in range(first, self.count):
            self._time(nonnegative(self.order[nonnegative(index)]), BEFORE)
        for index in range(last, -1, -1):
            self._time(nonnegative(self.order[nonnegative(index)]), AFTER)
        makespan = self.duration[0] * 0
        for job in range(self.size, self.first_machine):
            makespan = max(makespan, self.reach[BEFORE, self.by_job[BEFORE, job]])
        self.makespan = makespan
        self.version += 1

    @compiled
    def _time(self, operation: int, side: int) -> None:
        reach = max(self.job_reach(operation, side), self.machine_reach(operation, side))
        self.reach[side, operation] = reach + self.duration[operation]

    @compiled
    def job_reach(self, operation: int, side: int) -> Any:
        return self.reach[side, self.by_job[side, operation]]

    @compiled
    def machine_reach(self, operation: int, side: int) -> Any:
        return self.reach[side, self.by_machine[side, operation]]

    @compiled
    def beside(self, operation: int, side: int) -> int:
        """Give an operation's neighbor on its machine."""
        return nonnegative(int(self.by_machine[nonnegative(side), nonnegative(operation)]))

    @compiled
    def start(self, operation: int) -> Any:
        return max(self.job_reach(operation, BEFORE), self.machine_reach(operation, BEFORE))

    # A move takes the mover to one side along its machine, to just beyond the target.

    @compiled
    def is_safe(self, mover: int, target: int, side: int) -> bool:
        """Say whether the times show that no path leads through the mover's job to the target."""
        onward = nonnegative(int(self.by_job[side, mover]))
        if onward >= self.size or onward == target:
            return onward != target
        reach = self.reach
        duration = self.duration
        return bool(
            reach[side, onward] < reach[side, target] + duration[onward]
            or reach[1 - side, target] < reach[1 - side, onward] + duration[target]
        )

    @compiled
    def reorder(self, mover: int, target: int, side: int, order: Array) -> bool:
        """Write the stretch of the order that a move changes. Say whether it makes no cycle.

        Whatever depends on the mover, other than along its machine, is dragged behind the target.
        """
        step = 2 * side - 1
        machine = self.machine[mover]
        dragged = self.is_dragged
        place = self.position[mover]
        held = 1
        acyclic = True
        self.held[0] = mover
        dragged[mover] = True
        for index in range(place + step, self.position[target] + step, step):
            operation = nonnegative(self.order[index])
            passed = self.machine[operation] == machine
            follows = not passed and dragged[self.by_machine[1 - side, operation]]
            if follows or dragged[self.by_job[1 - side, operation]]:
                self.held[held] = operation
                dragged[operation] = True
                held += 1
                acyclic = acyclic and not passed
            else:
                order[place] = operation
                place += step
        for operation in self.held[:held]:
            order[place] = operation
            dragged[operation] = False
            place += step
        return acyclic

    @compiled
    def move(self, mover: int, target: int, side: int) -> None:
        ends = self.position[mover], self.position[target]
        self.reorder(mover, target, side, self.order)
        for index in range(min(ends), max(ends) + 1):
            self.position[nonnegative(self.order[index])] = index
        earlier, later = self.beside(mover, BEFORE), self.beside(mover, AFTER)
        self.by_machine[AFTER, earlier], self.by_machine[BEFORE, later] = later, earlier
        _insert(self.by_machine, mover, target, side)
        self._retime(min(ends), max(ends))


@compiled
def _insert(links: Array, node: int, target: int, side: int) -> None:
    """Put a node into a ring, at one side of another."""
    beyond = links[side, target]
    links[side, node], links[1 - side, node] = beyond, target
    links[side, target] = links[1 - side, beyond] = node
