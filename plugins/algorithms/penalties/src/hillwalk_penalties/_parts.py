"""An adaptive penalty that keeps a search near the boundary of the feasible region."""

from __future__ import annotations

import math
from typing import Any, ClassVar

from hillwalk import Acceptance, Move, Neighborhood, Operator, Score, compiled, parameter, slot
from hillwalk_toolkit import Guide

_RANGE = 1e4  # the factor by which the weight can differ from its first value, either way
_SAMPLES = 50  # the random moves from which the guide estimates the first weight


class _Adaptive(Operator):
    """The penalty weight that the guide and the acceptance rule share, and its adaptation.

    Unless the problem has a penalty, ``weight`` is 0 until the scale of the violations is known. It
    is kept when a nested search begins again.
    """

    feasible_share: float = parameter(
        0.3, "The target share of iterations that end with a feasible solution.", above=0, below=1
    )
    speed: float = parameter(
        0.05,
        "The step of the penalty weight's logarithm in an iteration; larger adapts faster.",
        above=0,
        at_most=5,
    )

    __stored_as__: ClassVar = {"weight": "price", "first_weight": "first_price"}

    def setup(self) -> None:
        self.weight = 0.0
        self.first_weight = 0.0
        if self.problem.penalty < math.inf:
            self.weight = self.first_weight = float(self.problem.penalty)

    def gauges(self) -> dict[str, float]:
        return {"penalty": self.weight}

    @compiled
    def calibrate(self, cost: float, violation: float) -> None:
        """Set the first weight to the ratio of some moves' changes of cost and of violation."""
        cost_per_item = max(abs(float(self.solution.score.cost)), 1.0) / self.problem.size
        self.weight = self.first_weight = (cost if cost > 0.0 else cost_per_item) / violation

    @compiled
    def adapt(self, is_feasible: bool) -> None:
        """Lower the weight if the solution is feasible, and raise it otherwise."""
        # The steps up and down cancel when the wanted share is feasible.
        step = self.speed * (self.feasible_share - (1.0 if is_feasible else 0.0))
        moved = self.weight * (1.0 + step if step > 0.0 else 1.0 / (1.0 - step))
        self.weight = min(max(moved, self.first_weight / _RANGE), self.first_weight * _RANGE)
        self.solution.penalty = self.weight if self.weight > 0.0 else math.inf


class PenaltyGuide(_Adaptive, Guide):
    """Rate a move by its change of cost plus an adaptive penalty for its change of violation.

    The penalty is a weight times the violation. The weight rises after each iteration that ends
    infeasible and falls after each that ends feasible, so the search crosses the boundary of the
    feasible region back and forth (strategic oscillation).
    """

    @compiled
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        return Score(0.0, change.cost + self.weight * change.violation)

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        is_feasible = self.solution.score.violation == 0.0
        if self.weight == 0.0 and not is_feasible:
            self._survey(neighborhood)
        self.adapt(is_feasible)

    @compiled
    def _survey(self, neighborhood: Neighborhood) -> None:
        """Calibrate the weight on random moves, if any of them changes the violation."""
        cost = violation = 0.0
        for _ in range(_SAMPLES):
            move = neighborhood.sample()
            if move.first >= 0:
                change = neighborhood.price(move)
                cost += abs(change.cost)
                violation += abs(change.violation)
        if violation > 0.0:
            self.calibrate(cost, violation)


class PenaltyRule(_Adaptive, Acceptance):
    """Add to the cost an adaptive penalty for violation, and let another rule judge the sum.

    The penalty is a weight times the violation. The weight rises while the current solution is
    infeasible, and falls while it is feasible. If it reaches 10,000 times its first value, it is
    reset to that first value.
    """

    of: Acceptance = slot(
        "acceptance",
        "The acceptance rule that judges the penalized cost.",
        default="anneal:metropolis",
    )
    speed: float = parameter(
        0.001,
        "The step of the penalty weight's logarithm in an iteration; larger adapts faster.",
        above=0,
        at_most=5,
    )

    @compiled
    def start(self, search: Any) -> None:
        self.of.start(search)

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        if self.weight == 0.0 and change.violation != 0.0:
            self.calibrate(abs(float(change.cost)), abs(change.violation))
        cost = current.cost + self.weight * current.violation
        delta = change.cost + self.weight * change.violation
        self.adapt(current.violation == 0.0)
        # At the limit the search is stuck in a local minimum of the violation. A reset frees it.
        if self.weight >= self.first_weight * _RANGE:
            self.weight = self.first_weight
        return self.accept(cost, delta, search)

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return self.of.accept(current, change, search)

    @compiled
    def hear_best(self, search: Any) -> None:
        self.of.hear_best(search)
