"""Adaptive roulette-wheel selection of operators."""

from __future__ import annotations

import numpy as np

from hillwalk import Random, Record, compiled

_LEAST_SHARE = 0.05  # of the greatest weight, so that no operator dies out
_LEAST_WEIGHT = 1e-12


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
