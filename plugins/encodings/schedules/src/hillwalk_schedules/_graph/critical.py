"""The neighborhood of a plain flexible shop."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import (
    NO_MOVE,
    Array,
    InputError,
    Move,
    Neighborhood,
    Score,
    compiled,
    new_move,
    nonnegative,
    parameter,
)
from hillwalk_schedules._graph.candidates import TO_MODE, Candidates
from hillwalk_schedules._graph.graph import Graph
from hillwalk_schedules._plain_shop import obstacle
from hillwalk_schedules._precedences import AFTER, BEFORE
from hillwalk_schedules._problem import Scheduling

_ROOMY = 10.0  # machines that work at most this many ticks for each idle one have room to spare
_LEAST_IDLE = 0.01


class CriticalTask(Neighborhood):
    """Move a task of a critical path within its block, or to another machine.

    It needs a plain flexible shop: chains of tasks on machines, judged by the makespan. Tabu search
    goes by estimates from the disjunctive graph. A path swaps neighbors and changes machines.
    """

    problem: Scheduling
    workload: float = parameter(
        3.0,
        "How strongly a slower machine is avoided once the machines are hardly ever idle; 0 goes "
        "by the estimated makespan alone.",
        at_least=0,
    )

    __stored_as__: ClassVar = dict.fromkeys(("graph", "candidates", "loaded", "listed"))

    def check(self) -> None:
        if reason := obstacle(self.problem.instance, self.problem.terms):
            raise InputError(f"critical-task needs a plain flexible shop, and this has {reason}")

    def setup(self) -> None:
        self.graph = Graph(self.problem.instance)
        self.candidates = Candidates(self.graph)
        self.ranks = np.zeros(self.problem.size, np.int64)
        self.work_price = 0.0
        self.machines_in_use = len(np.unique(self.problem.instance.machine))
        self.__restored__()

    def __restored__(self) -> None:
        # The versions of the working solution for which the graph and the moves were made.
        self.loaded = -1
        self.listed = -1

    @compiled
    def _load(self) -> None:
        if self.loaded != self.problem.draft.version:
            self.graph.load(self.solution.values)
            self.loaded = self.problem.draft.version

    @compiled
    def sample(self) -> Move:
        count = self.width(0)
        return self.candidates.move(self.rng.below(count)) if count > 0 else NO_MOVE

    @compiled
    def anchors(self) -> int:
        return 1

    @compiled
    def width(self, anchor: int) -> int:
        if self.listed != self.problem.draft.version:
            self._load()
            self.candidates.find(self._coins())
            self.listed = self.loaded
            if self.candidates.is_flexible:
                self._price_work()
        return self.candidates.count

    @compiled
    def _price_work(self) -> None:
        """Set what a tick more of work adds to an estimate.

        An estimate follows one path. If all machines are full, added work lengthens the others too.
        """
        work = self.graph.work
        idle = max(self.graph.makespan * self.machines_in_use - work, _LEAST_IDLE * work, 1.0)
        fullness = max(work / idle - _ROOMY, 0.0)
        self.work_price = self.workload * fullness / self.machines_in_use

    @compiled
    def _coins(self) -> int:
        """Hash the order into tie-break bits, so that a solution always yields the same path."""
        order = self.graph.order
        coins = 1
        for eighth in range(8):
            coins = (coins + int(order[eighth * len(order) // 8])) * 48_271 % (2**31 - 1)
        return coins

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self.candidates.move(index)

    # Prices.

    @compiled
    def _is_to_mode(self, move: Move) -> bool:
        return self.candidates.is_flexible and move.third >= TO_MODE

    @compiled
    def _change_to(self, makespan: int) -> Score:
        cost = self.problem.terms.weights[0] * makespan
        return self.solution.change(self.problem.scored(cost), self.solution.score)

    @compiled
    def estimate(self, move: Move) -> Score:
        task = nonnegative(move.first)
        other = nonnegative(move.second)
        if self._is_to_mode(move):
            mode = nonnegative(move.third - TO_MODE)
            length = self.candidates.estimate_elsewhere(task, other, mode)
            added = self.problem.instance.duration[mode] - self.graph.duration[task]
            length += int(self.work_price * max(added, 0))
        else:
            length = self.candidates.estimate_along(task, other, nonnegative(move.third))
        return Score(0.0, self.problem.terms.weights[0] * length - self.solution.score.cost)

    @compiled
    def _make(self, move: Move) -> tuple[int, int]:
        graph = self.graph
        if self._is_to_mode(move):
            return graph.move(move.first, move.third - TO_MODE, move.second)
        after = move.second if move.third == AFTER else graph.beside(move.second, BEFORE)
        return graph.move(move.first, int(graph.mode[move.first]), after)

    @compiled
    def price(self, move: Move) -> Score:
        graph = self.graph
        self._load()
        self._make(move)
        makespan = graph.makespan
        graph.load(self.solution.values)
        return self._change_to(makespan)

    @compiled
    def apply(self, move: Move) -> None:
        instance = self.problem.instance
        values = self.solution.values
        self._load()
        first, last = self._make(move)
        for position in range(first, last + 1):
            values[nonnegative(position)] = self.graph.order[nonnegative(position)]
        values[instance.modes_at + move.first] = self.graph.mode[move.first]
        for cell in range(instance.holds_at, instance.options_at):
            values[nonnegative(cell)] = 0
        self.problem.draft.forget()
        self.loaded = self.problem.draft.version

    @compiled
    def perform(self, move: Move) -> Score:
        self.apply(move)
        return self._change_to(self.graph.makespan)

    # The attributes are each task's coming before one of each chain, and then the tasks. A move to
    # another machine adds and drops its task, so that this cannot hop on among many machines.

    def attributes(self) -> int:
        return self.problem.size * (self.graph.chains + 1)

    @compiled
    def _precedence(self, task: int, other: int, side: int) -> int:
        """Return the attribute of one task having another at one side."""
        earlier, later = (task, other) if side == AFTER else (other, task)
        return int(earlier * self.graph.chains + self.graph.chain[later])

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        if self._is_to_mode(move):
            attribute = self.graph.size * self.graph.chains + move.first
        else:
            attribute = self._precedence(move.second, move.first, move.third)
        return attribute, attribute

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        if self._is_to_mode(move):
            attribute = self.graph.size * self.graph.chains + move.first
        else:
            attribute = self._precedence(move.first, move.second, move.third)
        return attribute, attribute

    @compiled
    def remainder(self, move: Move) -> Move:
        if self._is_to_mode(move):
            return NO_MOVE
        nearer = self.graph.beside(move.second, 1 - move.third)
        return NO_MOVE if nearer == move.first else new_move(move.first, nearer, move.third)

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        instance = self.problem.instance
        graph = self.graph
        self._load()
        for position in range(graph.size):
            self.ranks[nonnegative(guide[position])] = position
        first = self.rng.below(graph.size)
        for offset in range(graph.size):
            task = (first + offset) % graph.size
            mode = instance.mode_in(guide, task)
            if mode != graph.mode[task]:
                return new_move(task, self._last_before(task, mode), TO_MODE + mode)
            later = graph.beside(task, AFTER)
            if later < graph.size and self.ranks[later] < self.ranks[task] and graph.can_swap(task):
                return new_move(task, later, AFTER)
        return NO_MOVE

    @compiled
    def _last_before(self, task: int, mode: int) -> int:
        """Return the last node on a mode's machine that starts before a task does."""
        graph = self.graph
        start = graph.reach[BEFORE, task] - graph.duration[task]
        node = graph.beside(graph.first_machine + self.problem.instance.machine[mode], BEFORE)
        while node < graph.size and graph.reach[BEFORE, node] - graph.duration[node] > start:
            node = graph.beside(node, BEFORE)
        return node
