"""The search, and the wheel from which it draws its operators."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import (
    Acceptance,
    Array,
    Neighborhood,
    Random,
    Record,
    Score,
    Search,
    better,
    compiled,
    difference,
    parameter,
    slot,
)

_REWARD_BEST = 33.0
_REWARD_BETTER = 9.0
_REWARD_WORSE = 13.0
_LEAST_SHARE = 0.05  # of the greatest weight, so that no operator dies out
_NOISE = 1e-12
_DRAWS = 20


class Wheel(Record):
    """The weights of a list's members, and what each has earned in this segment."""

    def __init__(self, members: int) -> None:
        self.weights = np.ones(members)
        self.rewards = np.zeros(members)
        self.uses = np.zeros(members)
        self.drawn = 0

    @compiled
    def spin(self, rng: Random) -> int:
        self.drawn = rng.weighted(self.weights, len(self.weights))
        self.uses[self.drawn] += 1.0
        return self.drawn

    @compiled
    def learn(self, reaction: float) -> None:
        """Move each weight toward its member's mean reward, and begin a new segment."""
        weights = self.weights
        greatest = 0.0
        for member in range(len(weights)):
            if self.uses[member] > 0.0:
                mean = self.rewards[member] / self.uses[member]
                weights[member] += reaction * (mean - weights[member])
            self.rewards[member] = self.uses[member] = 0.0
            greatest = max(greatest, weights[member])
        for member in range(len(weights)):
            weights[member] = max(weights[member], _LEAST_SHARE * greatest, _NOISE)


class RuinRecreate(Search):
    """Take part of the solution apart, put it together again, and accept that or go back.

    With lists of operators, each is drawn by a weight that follows its success: adaptive large
    neighborhood search (Ropke and Pisinger, 2006). An iteration is one ruin and its repair.
    """

    ruin: Neighborhood = slot("neighborhood", "Takes apart.", default="ruin:scramble")
    recreate: Neighborhood = slot("neighborhood", "Puts together.", default="ruin:settle")
    acceptance: Acceptance = slot("acceptance", "Judges each result.", default="anneal:metropolis")
    reaction: float = parameter(
        0.1, "How fast weights follow success; 0 keeps the lists' own.", at_least=0, at_most=1
    )
    segment: int = parameter(100, "The iterations between changes of the weights.", at_least=1)

    def setup(self) -> None:
        self.ruins, self.recreates = Wheel(self.ruin.members()), Wheel(self.recreate.members())
        self.has_lists = self.ruin.members() + self.recreate.members() > 2
        self.current = self.solution.values.copy()
        self.mark = -1

    @compiled
    def start(self) -> None:
        self.mark = self.problem.copy_changes(self.solution.values, self.current, -1)
        self.acceptance.start(self)

    def welcome(self, values: Array, score: Score) -> None:
        if better(score, self.best_score):
            self.move_to(values, score)
            self.current[:] = values
            self.mark = -1

    @compiled
    def step(self) -> None:
        before = self.solution.score
        adaptive = self.has_lists and self.reaction > 0.0
        if adaptive:
            self.ruin.choose(self.ruins.spin(self.rng))
            self.recreate.choose(self.recreates.spin(self.rng))
        self.solution.awake.clear()
        self._draw(self.ruin)
        if before.violation == 0.0 and self.problem.penalty == math.inf:
            self.solution.ceiling = before.cost + self.acceptance.ceiling()
        self._draw(self.recreate)
        self.solution.ceiling = math.inf
        reward = self._judge(before)
        self.iterations += 1
        if adaptive:
            self._learn(reward)

    @compiled
    def _draw(self, moves: Neighborhood) -> None:
        for _ in range(_DRAWS):
            move = moves.sample()
            if move.first >= 0:
                self.perform(moves, move)
                return

    @compiled
    def _judge(self, before: Score) -> float:
        """Keep the result or go back, and give the operators' reward."""
        solution = self.solution
        change = difference(solution.score, before)
        # Rebuilding the same solution must not look like a tiny change, from which rules calibrate.
        if isinstance(change.cost, float) and abs(change.cost) <= _NOISE * abs(before.cost):
            change = Score(change.violation, solution.zero)
        accepted = self.admits(self.acceptance, before, change)
        best = self.record()
        if best:
            self.acceptance.hear_best(self)
        if not accepted:
            self.mark = solution.go_back(self.current, self.mark, before)
            return 0.0
        self.mark = self.problem.copy_changes(solution.values, self.current, self.mark)
        if best or solution.improved_by(change):
            return _REWARD_BEST if best else _REWARD_BETTER
        return _REWARD_WORSE if change.cost != 0 else 0.0

    @compiled
    def _learn(self, reward: float) -> None:
        self.ruins.rewards[self.ruins.drawn] += reward
        self.recreates.rewards[self.recreates.drawn] += reward
        if self.iterations % self.segment == 0:
            self.ruins.learn(self.reaction)
            self.recreates.learn(self.reaction)
