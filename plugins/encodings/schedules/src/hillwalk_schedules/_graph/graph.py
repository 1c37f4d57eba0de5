"""A schedule as a graph, in which each task follows one of its chain and one of its machine."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._precedences import AFTER, BEFORE


class Graph(Record):
    """The disjunctive graph of a plain flexible shop, whose tasks are their own units.

    Each chain of links and each machine is a ring through a node of its own, numbered after the
    tasks. ``by_chain[side]`` and ``by_machine[side]`` give a node's neighbors. ``reach[BEFORE]`` is
    when a task ends, or a chain is released. ``reach[AFTER]`` is the longest path from a task's
    start to the end. ``gap[side]`` is the setup between a node and its neighbor on the machine.
    ``order`` has each task after all that it follows.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.size = size = instance.size
        links = instance.links
        firsts = np.setdiff1d(np.arange(size), links.after)
        self.chains = len(firsts)
        self.first_machine = size + self.chains
        nodes = self.first_machine + instance.machines
        self.by_chain, self.by_machine = np.zeros((2, 2, nodes), np.uint32)
        self.reach = np.zeros((2, nodes), np.int64)
        self.reach[BEFORE, size : self.first_machine] = instance.release[firsts]
        self.reach[BEFORE, self.first_machine :] = instance.now
        self.gap = np.zeros((2, nodes), np.int64)
        self.row = np.append(np.zeros(self.first_machine, np.int64), instance.setups.first_row)
        self.chain = np.zeros(size, np.int64)
        successors = dict(zip(links.before.tolist(), links.after.tolist(), strict=True))
        for chain, first in enumerate(firsts.tolist()):
            ring = [size + chain, first]
            while ring[-1] in successors:
                ring.append(successors[ring[-1]])
            self.by_chain[BEFORE, ring] = np.roll(ring, 1)
            self.by_chain[AFTER, ring] = np.roll(ring, -1)
            self.chain[ring[1:]] = chain
        self.mode, self.machine, self.duration = np.zeros((3, size), np.int64)
        self.order, self.position, self.dragged = np.zeros((3, size), np.int64)
        self.is_dragged = np.zeros(nodes, np.bool_)
        self.makespan = 0
        self.work = 0  # the sum of the durations

    @compiled(inline=False)
    def load(self, values: Array) -> None:
        """Take a solution's order and modes. Its holds are ignored."""
        for node in range(self.first_machine, len(self.is_dragged)):
            self._join(node, node)
        for position in range(self.size):
            task = nonnegative(int(values[position]))
            self.order[position] = task
            self.position[task] = position
            self._set_mode(task, self.instance.mode_in(values, task))
            self._link(task, self.beside(self.first_machine + self.machine[task], BEFORE))
        self._retime(0, self.size - 1)

    @compiled
    def _set_mode(self, task: int, mode: int) -> None:
        self.work += int(self.instance.duration[mode] - self.duration[task])
        self.mode[task] = mode
        self.machine[task] = self.instance.machine[mode]
        self.duration[task] = self.instance.duration[mode]
        self.row[task] = self.instance.setups.row[mode]

    @compiled
    def _link(self, task: int, after: int) -> None:
        self._join(task, self.beside(after, AFTER))
        self._join(after, task)

    @compiled
    def _join(self, earlier: int, later: int) -> None:
        self.by_machine[AFTER, earlier] = later
        self.by_machine[BEFORE, later] = earlier
        if self.instance.has_setups:
            self.gap[AFTER, earlier] = self.gap[BEFORE, later] = self.setup(earlier, later, AFTER)

    @compiled
    def setup(self, node: int, other: int, side: int) -> int:
        """Return the setup between two nodes of a machine, if the other were next at one side."""
        earlier, later = (node, other) if side == AFTER else (other, node)
        if not self.instance.has_setups or later >= self.size:
            return 0
        return self.instance.setups.before(self.mode[later], self.row[earlier])

    @compiled
    def reach_by(self, node: int, other: int, side: int) -> int:
        """Return what `machine_reach` would be, if another node were next at one side."""
        return int(self.reach[side, other]) + self.setup(node, other, side)

    @compiled
    def _retime(self, first: int, last: int) -> None:
        """Update the times after a change between two positions of the order."""
        for position in range(first, self.size):
            self._time(nonnegative(self.order[nonnegative(position)]), BEFORE)
        for position in range(last, -1, -1):
            self._time(nonnegative(self.order[nonnegative(position)]), AFTER)
        makespan = 0
        for node in range(self.first_machine, len(self.is_dragged)):
            if self.beside(node, BEFORE) != node:
                makespan = max(makespan, self.machine_reach(node, BEFORE))
        self.makespan = makespan

    @compiled
    def _time(self, task: int, side: int) -> None:
        reach = max(self.chain_reach(task, side), self.machine_reach(task, side))
        self.reach[side, task] = reach + self.duration[task]

    @compiled
    def chain_reach(self, task: int, side: int) -> int:
        return int(self.reach[side, self.by_chain[side, task]])

    @compiled
    def machine_reach(self, node: int, side: int) -> int:
        reach = int(self.reach[side, self.by_machine[side, nonnegative(node)]])
        return reach + int(self.gap[side, nonnegative(node)]) if self.instance.has_setups else reach

    @compiled
    def beside(self, node: int, side: int) -> int:
        """Return a node's neighbor on its machine."""
        return nonnegative(int(self.by_machine[nonnegative(side), nonnegative(node)]))

    @compiled
    def can_pass(self, task: int, other: int, side: int) -> bool:
        """Say whether the times show that no path leads through a task's chain to another task."""
        onward = nonnegative(int(self.by_chain[side, task]))
        if onward >= self.size or onward == other:
            return onward != other
        reach = self.reach
        return bool(
            reach[side, onward] < reach[side, other] + self.duration[onward]
            or reach[1 - side, other] < reach[1 - side, onward] + self.duration[other]
        )

    @compiled
    def can_swap(self, task: int) -> bool:
        """Say exactly whether a task can follow the next one on its machine without a cycle."""
        later = self.beside(task, AFTER)
        onward = int(self.by_chain[AFTER, task])
        if onward >= self.size or self.position[onward] >= self.position[later]:
            return onward != later
        self.is_dragged[onward] = True
        for position in range(self.position[onward] + 1, self.position[later] + 1):
            self.is_dragged[self.order[position]] = self._follows_dragged(
                self.order[position], AFTER
            )
        is_reached = bool(self.is_dragged[later])
        for position in range(self.position[onward], self.position[later] + 1):
            self.is_dragged[self.order[position]] = False
        return not is_reached

    @compiled
    def _follows_dragged(self, task: int, side: int) -> bool:
        by_chain = self.is_dragged[self.by_chain[1 - side, nonnegative(task)]]
        return bool(by_chain or self.is_dragged[self.by_machine[1 - side, nonnegative(task)]])

    @compiled(inline=False)
    def move(self, task: int, mode: int, after: int) -> tuple[int, int]:
        """Put a task in a mode after a node of that mode's machine, which must make no cycle.

        Returns the first and the last position of the order that can have changed.
        """
        self._join(self.beside(task, BEFORE), self.beside(task, AFTER))
        self._set_mode(task, mode)
        self._link(task, after)
        origin = int(self.position[task])
        target = origin
        following = self.beside(task, AFTER)
        if after < self.size and self.position[after] > origin:
            target = int(self.position[after])
        elif following < self.size and self.position[following] < origin:
            target = int(self.position[following])
        self._drag(origin, target)
        first = min(origin, target)
        last = max(origin, target)
        self._retime(first, last)
        return first, last

    @compiled
    def _drag(self, origin: int, target: int) -> None:
        """Move a task in the order past another, and with it all between that depend on it."""
        side = int(target > origin)
        step = 2 * side - 1
        order = self.order
        place = origin
        count = 1
        self.dragged[0] = order[origin]
        self.is_dragged[order[origin]] = True
        for position in range(origin + step, target + step, step):
            task = nonnegative(int(order[nonnegative(position)]))
            if self._follows_dragged(task, side):
                self.dragged[count] = task
                self.is_dragged[task] = True
                count += 1
            else:
                order[nonnegative(place)] = task
                self.position[task] = place
                place += step
        for index in range(count):
            task = nonnegative(int(self.dragged[index]))
            order[nonnegative(place)] = task
            self.position[task] = place
            self.is_dragged[task] = False
            place += step
