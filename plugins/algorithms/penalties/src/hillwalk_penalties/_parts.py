"""A price on violation that keeps a search near the edge of what is feasible."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Acceptance, Move, Neighborhood, Operator, Score, compiled, parameter, slot
from hillwalk_toolkit import Guide

_RANGE = 1e4  # how far the price can move from its first value, either way
_SAMPLES = 50


class _Adaptive(Operator):
    """``price`` is 0 until the scale of violations is known, and lasts through nested searches."""

    feasible_share: float = parameter(
        0.3, "The share of iterations that should end feasible.", above=0, below=1
    )
    speed: float = parameter(
        0.05, "How fast the price's logarithm moves in an iteration.", above=0, at_most=5
    )

    def setup(self) -> None:
        self.price = self.first_price = 0.0
        if self.problem.penalty < math.inf:
            self.price = self.first_price = float(self.problem.penalty)

    def gauges(self) -> dict[str, float]:
        return {"penalty": self.price}

    @compiled
    def calibrate(self, cost: float, violation: float) -> None:
        """Take the first price from the size of some changes."""
        usual = max(abs(float(self.solution.score.cost)), 1.0) / self.problem.size
        self.price = self.first_price = (cost if cost > 0.0 else usual) / violation

    @compiled
    def adapt(self, is_feasible: bool) -> None:
        # The steps up and down cancel when the wanted share is feasible.
        step = self.speed * (self.feasible_share - (1.0 if is_feasible else 0.0))
        moved = self.price * (1.0 + step if step > 0.0 else 1.0 / (1.0 - step))
        self.price = min(max(moved, self.first_price / _RANGE), self.first_price * _RANGE)
        self.solution.penalty = self.price if self.price > 0.0 else math.inf


class PenaltyGuide(_Adaptive, Guide):
    """Rate a move by its cost plus a price on violation.

    The price rises after each infeasible iteration and falls after each feasible one, so the search
    goes back and forth across the constraints (strategic oscillation).
    """

    @compiled
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        return Score(0.0, change.cost + self.price * change.violation)

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        is_feasible = self.solution.score.violation == 0.0
        if self.price == 0.0 and not is_feasible:
            self._survey(neighborhood)
        self.adapt(is_feasible)

    @compiled
    def _survey(self, neighborhood: Neighborhood) -> None:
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
    """Show another rule each cost plus a price on violation.

    The price rises while the current solution is infeasible, and falls while it is feasible. If
    its highest value brings nothing feasible, it begins again.
    """

    of: Acceptance = slot("acceptance", "Judges the sum.", default="anneal:metropolis")
    speed: float = parameter(
        0.001, "How fast the price's logarithm moves in an iteration.", above=0, at_most=5
    )

    @compiled
    def start(self, search: Any) -> None:
        self.of.start(search)

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        if self.price == 0.0 and change.violation != 0.0:
            self.calibrate(abs(float(change.cost)), abs(change.violation))
        level = current.cost + self.price * current.violation
        rise = change.cost + self.price * change.violation
        self.adapt(current.violation == 0.0)
        if self.price >= self.first_price * _RANGE:  # frozen where every move adds violation
            self.price = self.first_price
        return self.accept(level, rise, search)

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return self.of.accept(current, change, search)

    @compiled
    def hear_best(self, search: Any) -> None:
        self.of.hear_best(search)
