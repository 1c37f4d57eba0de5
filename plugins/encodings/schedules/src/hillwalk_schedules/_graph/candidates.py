"""The moves of the tasks on a critical path, and estimates of the makespans that they lead to."""

from __future__ import annotations

import numpy as np

from hillwalk import Move, Record, compiled, new_move, nonnegative
from hillwalk_schedules._graph.graph import Graph
from hillwalk_schedules._precedences import AFTER, BEFORE

TO_MODE = 2
"""A move is (task, other, side), to just beyond another task on its machine. Or it is
(task, node, TO_MODE + mode), to just after a node on another machine."""


class Candidates(Record):
    """A block is a run of critical tasks on one machine. Only a new end can shorten it.

    The moves take a task to an end of its block, or the one at an end into it: the neighborhood N7
    of Zhang and others (2007). They also take a critical task to its best place on each other
    machine that can do it, as Mastrolilli and Gambardella (2000) find it. With setups, any change
    to a block can shorten it, so neighbors within it are swapped too.
    """

    constants = frozenset({"is_flexible"})

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        instance = graph.instance
        self.is_flexible = len(instance.usable.items) > graph.size
        self.count = 0
        self.moves = np.zeros((5 * graph.size + len(instance.usable.items), 3), np.int64)
        self.block, self.passed, self.reaches = np.zeros((3, graph.size), np.int64)
        self.cursors = np.zeros(instance.machines, np.int64)  # where each machine was last read

    @compiled
    def move(self, index: int) -> Move:
        return new_move(self.moves[index, 0], self.moves[index, 1], self.moves[index, 2])

    @compiled
    def _add(self, task: int, other: int, way: int) -> None:
        row = self.moves[self.count]
        row[0] = task
        row[1] = other
        row[2] = way
        self.count += 1

    @compiled(inline=False)
    def find(self, coins: int) -> None:
        """List the moves of one critical path, from its end. The bits of ``coins`` settle forks."""
        graph = self.graph
        self.count = 0
        if self.is_flexible:
            for machine in range(len(self.cursors)):
                self.cursors[machine] = graph.beside(graph.first_machine + machine, BEFORE)
        length = 0
        task = self._last_task(coins)
        while task < graph.size:
            if self.is_flexible:
                self._list_modes(task)
            self.block[length] = task
            length += 1
            lead = graph.machine_reach(task, BEFORE) - graph.chain_reach(task, BEFORE)
            coins = coins >> 1 if lead == 0 else coins
            stays = lead > 0 or (lead == 0 and coins % 2 == 0)
            if stays and graph.beside(task, BEFORE) < graph.size:
                task = graph.beside(task, BEFORE)
            else:
                self._list_block(length)
                task = graph.size if lead > 0 else nonnegative(int(graph.by_chain[BEFORE, task]))
                length = 0

    @compiled
    def _last_task(self, coins: int) -> int:
        graph = self.graph
        machines = len(self.cursors)
        first = (coins >> 16) % machines
        for machine in range(first, first + machines):
            node = graph.first_machine + (machine - machines if machine >= machines else machine)
            task = graph.beside(node, BEFORE)
            if task < graph.size and graph.reach[BEFORE, task] == graph.makespan:
                return task
        return graph.size

    # Moves along a machine.

    @compiled
    def _list_block(self, length: int) -> None:
        """``block`` runs backward in time. No move is listed twice."""
        block = self.block
        last = block[0]
        first = block[length - 1]
        has_back = self._is_open(last, AFTER)
        has_front = self._is_open(first, BEFORE)
        for index in range(1, length if has_back else 0):
            self._offer(block[index], last, AFTER)
            if index > 1:
                self._offer(last, block[index], BEFORE)
        for index in range(int(has_back), length - 1 if has_front else 0):
            self._offer(first, block[index], AFTER)
            if index < length - 2:
                self._offer(block[index], first, BEFORE)
        for index in range(2, length - 1 if self.graph.instance.has_setups else 0):
            self._offer(block[index], block[index - 1], AFTER)

    @compiled
    def _is_open(self, end: int, side: int) -> bool:
        """Nothing is gained at an end that lies against the start or the end of all time."""
        graph = self.graph
        has_slack = graph.machine_reach(end, side) < graph.chain_reach(end, side)
        return graph.instance.has_setups or has_slack or graph.beside(end, side) < graph.size

    @compiled(inline=False)
    def _offer(self, task: int, other: int, side: int) -> None:
        if self.graph.can_pass(nonnegative(task), nonnegative(other), nonnegative(side)):
            self._add(task, other, side)

    @compiled
    def estimate_along(self, task: int, other: int, side: int) -> int:
        """Return the longest path through the moved stretch, were no other time to change."""
        graph = self.graph
        back = nonnegative(1 - side)
        passed = task
        count = 0
        behind = graph.beside(task, back)
        reach = int(graph.reach[back, behind])
        while passed != other:
            passed = graph.beside(passed, side)
            reach = max(reach + graph.setup(behind, passed, side), graph.chain_reach(passed, back))
            self.passed[count] = passed
            self.reaches[count] = reach
            reach += graph.duration[passed]
            behind = passed
            count += 1
        reach = max(reach + graph.setup(other, task, side), graph.chain_reach(task, back))
        rest = graph.reach_by(task, graph.beside(other, side), side)
        rest = max(rest, graph.chain_reach(task, side)) + graph.duration[task]
        longest = reach + rest
        ahead = task
        for index in range(count - 1, -1, -1):
            passed = nonnegative(self.passed[nonnegative(index)])
            rest = max(rest + graph.setup(passed, ahead, side), graph.chain_reach(passed, side))
            rest += graph.duration[passed]
            longest = max(longest, self.reaches[nonnegative(index)] + rest)
            ahead = passed
        return int(longest)

    # Moves to another machine.

    @compiled
    def _list_modes(self, task: int) -> None:
        graph = self.graph
        usable = graph.instance.usable
        for index in range(usable.begin(task), usable.end(task)):
            mode = usable.at(index)
            if mode != graph.mode[task]:
                self._add(task, self._best_place(task, mode), TO_MODE + mode)

    @compiled
    def _best_place(self, task: int, mode: int) -> int:
        """Return the node after which the longest path through a task is shortest.

        It lies between the last task that ends before this one is ready, and the first whose tail
        is no longer than that of this one's chain. No place between those two makes a cycle.
        """
        graph = self.graph
        machine = nonnegative(int(graph.instance.machine[mode]))
        ends = graph.reach[BEFORE]
        ready = graph.chain_reach(task, BEFORE)
        tail = graph.chain_reach(task, AFTER)
        node = nonnegative(int(self.cursors[machine]))
        while ends[node] > ready:
            node = graph.beside(node, BEFORE)
        while graph.beside(node, AFTER) < graph.size and ends[graph.beside(node, AFTER)] <= ready:
            node = graph.beside(node, AFTER)
        self.cursors[machine] = node
        best = node
        shortest = self._path_through(task, node, mode)
        while graph.reach[AFTER, graph.beside(node, AFTER)] > tail:
            node = graph.beside(node, AFTER)
            length = self._path_through(task, node, mode)
            if length < shortest:
                best = node
                shortest = length
        return best

    @compiled
    def _path_through(self, task: int, after: int, mode: int) -> int:
        graph = self.graph
        instance = graph.instance
        later = graph.beside(after, AFTER)
        head = int(graph.reach[BEFORE, after])
        tail = int(graph.reach[AFTER, later])
        if instance.has_setups:
            head += instance.setups.before(mode, graph.row[after])
            if later < graph.size:
                tail += instance.setups.before(graph.mode[later], instance.setups.row[mode])
        head = max(head, graph.chain_reach(task, BEFORE))
        return head + int(instance.duration[mode]) + max(tail, graph.chain_reach(task, AFTER))

    @compiled
    def estimate_elsewhere(self, task: int, after: int, mode: int) -> int:
        """Return the longest path through a task on another machine, or through the gap it left."""
        graph = self.graph
        earlier = graph.beside(task, BEFORE)
        closed = graph.reach_by(earlier, graph.beside(task, AFTER), AFTER)
        return max(
            self._path_through(task, after, mode), int(graph.reach[BEFORE, earlier]) + closed
        )
