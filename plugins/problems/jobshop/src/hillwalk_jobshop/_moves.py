"""Moves of an operation along its machine."""

from __future__ import annotations

import numpy as np

from hillwalk import (
    NO_MOVE,
    Array,
    Move,
    Neighborhood,
    Score,
    compiled,
    copy_values,
    new_move,
    parameter,
)
from hillwalk_jobshop._blocks import Blocks
from hillwalk_jobshop._graph import AFTER, Graph
from hillwalk_jobshop._problem import Jobshop
from hillwalk_permutation import insert_item

_MOST_DRAWS = 100


class _AlongMachine(Neighborhood):
    """A move is (mover, target, side), as `Graph.move` takes it."""

    problem: Jobshop

    def setup(self) -> None:
        self.trial = np.zeros(self.problem.size, np.int64)

    @compiled
    def price(self, move: Move) -> Score:
        graph = self.problem.graph
        copy_values(graph.order, self.trial)
        graph.reorder(move.first, move.second, move.third, self.trial)
        return self.solution.change(self.problem.score(self.trial), self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.graph.move(move.first, move.second, move.third)
        self.problem.store(self.solution.values)

    @compiled
    def perform(self, move: Move) -> Score:
        self.apply(move)
        score = self.problem.scored(self.problem.objective(self.problem.graph))
        return self.solution.change(score, self.solution.score)

    @compiled
    def swap_with_next(self, operation: int) -> Move:
        graph = self.problem.graph
        later = graph.beside(operation, AFTER)
        if later < graph.size and graph.reorder(operation, later, AFTER, self.trial):
            return new_move(operation, later, AFTER)
        return NO_MOVE


class CriticalBlock(_AlongMachine):
    """Move an operation to an end of its block on a critical path, or one at an end into it (N7).

    Tabu search goes by an estimate of the makespan. A path swaps neighbors on any machine.
    """

    def setup(self) -> None:
        super().setup()
        self.blocks = Blocks(self.problem.graph)

    @compiled
    def sample(self) -> Move:
        count = self.width(0)
        return self.blocks.move(self.rng.below(count)) if count > 0 else NO_MOVE

    @compiled
    def anchors(self) -> int:
        return 1

    @compiled
    def width(self, anchor: int) -> int:
        if self.blocks.version != self.problem.graph.version:
            self.blocks.find(self._coins())
        return self.blocks.count

    @compiled
    def _coins(self) -> int:
        """Scramble some of the order, so that the moves follow from the solution alone."""
        order = self.problem.graph.order
        coins = 1
        for eighth in range(8):
            coins = (coins + int(order[eighth * len(order) // 8])) * 48_271 % (2**31 - 1)
        return coins

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self.blocks.move(index)

    @compiled
    def estimate(self, move: Move) -> Score:
        return Score(0.0, self.blocks.estimate(move) - self.problem.graph.makespan)

    def attributes(self) -> int:
        return self.problem.size * self.problem.shop.jobs

    @compiled
    def _precedence(self, operation: int, other: int, side: int) -> int:
        """Give the attribute of one operation having another at one side."""
        earlier, later = (operation, other) if side == AFTER else (other, operation)
        return int(earlier * self.problem.shop.jobs + self.problem.shop.job[later])

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        attribute = self._precedence(move.second, move.first, move.third)
        return attribute, attribute

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        attribute = self._precedence(move.first, move.second, move.third)
        return attribute, attribute

    @compiled
    def remainder(self, move: Move) -> Move:
        nearer = self.problem.graph.beside(move.second, 1 - move.third)
        return NO_MOVE if nearer == move.first else new_move(move.first, nearer, move.third)

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        problem = self.problem
        first = self.rng.below(self.problem.size)
        problem.rank(guide)
        for offset in range(problem.size):
            operation = (first + offset) % problem.size
            later = problem.graph.beside(operation, AFTER)
            if later < problem.size and problem.ranks[later] < problem.ranks[operation]:
                move = self.swap_with_next(operation)
                if move.first >= 0:
                    return move
        return NO_MOVE


class TightSwap(_AlongMachine):
    """Swap two neighbors on a machine, mostly on a path that can decide the objective."""

    loose: float = parameter(
        0.01, "The chance that a draw of any other pair stands.", at_least=0, at_most=1
    )

    @compiled
    def sample(self) -> Move:
        graph = self.problem.graph
        level = self.solution.score.cost - self.problem.margin()
        for _ in range(_MOST_DRAWS):
            operation = self.rng.below(graph.size)
            if _path_onward(graph, operation) >= level or self.rng.uniform() < self.loose:
                return self.swap_with_next(operation)
        return NO_MOVE


@compiled
def _path_onward(graph: Graph, operation: int) -> float:
    return float(graph.reach[1 - AFTER, operation] + graph.machine_reach(operation, AFTER))


class ShiftAndClimb(Neighborhood):
    """Perhaps move one operation anywhere; then climb within critical blocks, by the makespan."""

    problem: Jobshop
    chance: float = parameter(0.1, "The chance of that first move.", at_least=0, at_most=1)

    def setup(self) -> None:
        self.blocks = Blocks(self.problem.scratch)
        self.trial = self.problem.blank()

    @compiled
    def sample(self) -> Move:
        size = self.problem.size
        if self.rng.uniform() < self.chance:
            return new_move(self.rng.below(size), self.rng.below(size))
        return new_move(0, 0)

    @compiled
    def _try(self, move: Move) -> None:
        trial = self.trial
        copy_values(self.solution.values, trial)
        insert_item(trial, move.first, move.second)
        self.blocks.graph.load(trial)
        self.blocks.climb(0)
        copy_values(self.blocks.graph.order, trial)

    @compiled
    def price(self, move: Move) -> Score:
        self._try(move)
        return self.solution.change(self.problem.score(self.trial), self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self._try(move)
        copy_values(self.trial, self.solution.values)
        self.problem.track(self.solution.values)
