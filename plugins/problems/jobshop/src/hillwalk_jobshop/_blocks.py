"""Moves within the blocks of a critical path, and estimates of what they lead to."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Move, Record, compiled, new_move, nonnegative
from hillwalk_jobshop._graph import AFTER, BEFORE, Graph


class Blocks(Record):
    """A block is a run of critical operations on one machine. Only a new end can shorten it.

    A move is (mover, target, side). The moves take an operation to an end of its block, or the one
    at an end into it: the neighborhood N7 of Zhang and others (2007).
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.count = 0
        self.version = -1
        self.moves = np.zeros((4 * graph.size, 3), np.int64)
        self.block, self.passed = np.zeros((2, graph.size), np.int64)
        self.reaches = np.zeros(graph.size, graph.reach.dtype)

    @compiled
    def move(self, index: int) -> Move:
        return new_move(self.moves[index, 0], self.moves[index, 1], self.moves[index, 2])

    @compiled
    def find(self, coins: int) -> None:
        """List the moves of one critical path. The bits of ``coins`` settle its forks."""
        graph = self.graph
        length = 0
        self.count = 0
        operation = self._last_operation(coins)
        self.version = graph.version
        while operation < graph.size:
            self.block[length] = operation
            length += 1
            lead = graph.machine_reach(operation, BEFORE) - graph.job_reach(operation, BEFORE)
            coins = coins >> 1 if lead == 0 else coins
            stays = lead > 0 or (lead == 0 and coins % 2 == 0)
            if stays and graph.beside(operation, BEFORE) < graph.size:
                operation = graph.beside(operation, BEFORE)
            else:
                self._list_block(length)
                operation = graph.size if lead > 0 else int(graph.by_job[BEFORE, operation])
                length = 0

    @compiled
    def _last_operation(self, coins: int) -> int:
        graph = self.graph
        jobs = self.graph.shop.jobs
        first = (coins >> 16) % jobs
        for job in range(first, first + jobs):
            operation = int(graph.by_job[BEFORE, graph.size + (job - jobs if job >= jobs else job)])
            if graph.reach[BEFORE, operation] == graph.makespan:
                return operation
        return graph.size

    @compiled
    def _list_block(self, length: int) -> None:
        """``block`` runs backward in time. No move is listed twice."""
        block = self.block
        last = self.block[0]
        first = self.block[length - 1]
        back, front = self._is_open(last, AFTER), self._is_open(first, BEFORE)
        for index in range(1, length if back else 0):
            self._offer(block[index], last, AFTER)
            if index > 1:
                self._offer(last, block[index], BEFORE)
        for index in range(int(back), length - 1 if front else 0):
            self._offer(first, block[index], AFTER)
            if index < length - 2:
                self._offer(block[index], first, BEFORE)

    @compiled
    def _is_open(self, end: int, side: int) -> bool:
        """Nothing is gained at an end that lies against the start or the end of all time."""
        graph = self.graph
        slack = graph.machine_reach(end, side) < graph.job_reach(end, side)
        return bool(slack or graph.beside(end, side) < graph.size)

    @compiled(inline=False)
    def _offer(self, mover: int, target: int, side: int) -> None:
        if self.graph.is_safe(nonnegative(mover), nonnegative(target), nonnegative(side)):
            row = self.moves[self.count]
            row[0] = mover
            row[1] = target
            row[2] = side
            self.count += 1

    @compiled
    def estimate(self, move: Move) -> Any:
        """Give the longest path through the moved stretch, were no other time to change."""
        graph = self.graph
        side = nonnegative(move.third)
        mover = nonnegative(move.first)
        target = nonnegative(move.second)
        back = 1 - side
        operation = mover
        count = 0
        reach = graph.machine_reach(mover, nonnegative(back))
        while operation != target:
            operation = graph.beside(operation, side)
            reach = max(reach, graph.job_reach(operation, nonnegative(back)))
            self.passed[count] = operation
            self.reaches[count] = reach
            reach += graph.duration[operation]
            count += 1
        rest = max(graph.machine_reach(target, side), graph.job_reach(mover, side))
        rest += graph.duration[mover]
        longest = max(reach, graph.job_reach(mover, nonnegative(back))) + rest
        for index in range(count - 1, -1, -1):
            operation = nonnegative(self.passed[nonnegative(index)])
            rest = max(rest, graph.job_reach(operation, side)) + graph.duration[operation]
            longest = max(longest, self.reaches[nonnegative(index)] + rest)
        return longest

    @compiled
    def climb(self, enough: Any) -> None:
        """Make the move of the lowest estimate, until none gains or the makespan is low enough.

        No such move lengthens the schedule.
        """
        graph = self.graph
        for _ in range(graph.count):
            if graph.makespan <= enough:
                return
            self.find(0)
            best = -1
            lowest = graph.makespan
            for index in range(self.count):
                estimate = self.estimate(self.move(index))
                if estimate < lowest:
                    best = index
                    lowest = estimate
            if best < 0:
                return
            graph.move(self.moves[best, 0], self.moves[best, 1], self.moves[best, 2])
