"""Ruin and recreate, with adaptive roulette-wheel selection of the operators."""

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

# The operators' reward for a new best solution, an improvement, and an accepted worsening.
_REWARD_BEST = 33.0
_REWARD_BETTER = 9.0
_REWARD_WORSE = 13.0
_LEAST_SHARE = 0.05  # of the greatest weight, so that no operator dies out
_LEAST_WEIGHT = 1e-12
_ROUNDING = 1e-12  # a smaller change, relative to the cost, is rounding error
_DRAWS = 20  # the attempts to draw a move, since a draw can fail


class Wheel(Record):
    """A roulette wheel over a list of operators, whose weights adapt to their rewards.

    Attributes
    ----------
    weights
        Each operator is drawn with probability proportional to its weight.
    rewards, uses
        Each operator's total reward and number of uses in the current segment of iterations.
    drawn
        The operator that was drawn last.
    """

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
        """Move each used operator's weight toward its mean reward, and begin a new segment."""
        weights = self.weights
        greatest = 0.0
        for member in range(len(weights)):
            if self.uses[member] > 0.0:
                mean = self.rewards[member] / self.uses[member]
                weights[member] += reaction * (mean - weights[member])
            self.rewards[member] = self.uses[member] = 0.0
            greatest = max(greatest, weights[member])
        for member in range(len(weights)):
            weights[member] = max(weights[member], _LEAST_SHARE * greatest, _LEAST_WEIGHT)


class RuinRecreate(Search):
    """Destroy part of the solution, repair it, and accept the result or go back.

    An iteration is one ruin and its repair. If ``ruin`` or ``recreate`` is a list, its operators
    are drawn by adaptive weights. An operator earns 33 for a new best solution, 9 for an
    improvement and 13 for an accepted worsening. After each segment, its weight moves by the share
    ``reaction`` toward its mean reward. This is adaptive large neighborhood search (Ropke and
    Pisinger, 2006).
    """

    ruin: Neighborhood = slot(
        "neighborhood", "Destroys part of the solution.", default="ruin:scramble"
    )
    recreate: Neighborhood = slot(
        "neighborhood", "Repairs the ruined solution.", default="ruin:settle"
    )
    acceptance: Acceptance = slot(
        "acceptance",
        "Decides whether the repaired solution replaces the current one.",
        default="anneal:metropolis",
    )
    reaction: float = parameter(
        0.1,
        "How far a weight moves toward its operator's mean reward after a segment; 0 uses the "
        "fixed weights of the lists.",
        at_least=0,
        at_most=1,
    )
    segment: int = parameter(100, "The iterations between updates of the weights.", at_least=1)

    def setup(self) -> None:
        self.ruins = Wheel(self.ruin.members())
        self.recreates = Wheel(self.recreate.members())
        self.has_lists = self.ruin.members() + self.recreate.members() > 2
        self.current = self.solution.values.copy()
        self.mark = -1  # the journal position of `current`, for `copy_changes` and `go_back`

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
        self._apply_one(self.ruin)
        # Where the cost alone decides, the repair may give up once the rule is sure to reject it.
        if before.violation == 0.0 and self.problem.penalty == math.inf:
            self.solution.ceiling = before.cost + self.acceptance.ceiling()
        self._apply_one(self.recreate)
        self.solution.ceiling = math.inf
        reward = self._accept_or_revert(before)
        if self.acceptance.calls_for_best():
            self._return_to_best()
        self.iterations += 1
        if adaptive:
            self._learn(reward)

    @compiled(inline=False)
    def _return_to_best(self) -> None:
        self.solution.restore(self.best, self.best_score)
        self.mark = self.problem.copy_changes(self.solution.values, self.current, -1)

    @compiled
    def _apply_one(self, moves: Neighborhood) -> None:
        for _ in range(_DRAWS):
            move = moves.sample()
            if move.first >= 0:
                self.perform_trial(moves, move)
                return

    @compiled
    def _accept_or_revert(self, before: Score) -> float:
        """Keep the result or go back to the current solution, and return the operators' reward."""
        solution = self.solution
        change = difference(solution.score, before)
        # Rebuilding the same solution can change a float cost by rounding error. Report that as 0,
        # or a rule that calibrates itself would take it for the scale of the changes.
        if isinstance(change.cost, float) and abs(change.cost) <= _ROUNDING * abs(before.cost):
            change = Score(change.violation, solution.zero)
        accepted = self.admits(self.acceptance, before, change)
        best = self.record()
        self.credit_trial(self.ruin, before)
        self.credit_trial(self.recreate, before)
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
