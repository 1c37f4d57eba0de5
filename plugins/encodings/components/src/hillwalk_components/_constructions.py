"""Constructions from components."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, compiled, parameter
from hillwalk_components._filler import UNIFORM, Filler
from hillwalk_components._problem import Components
from hillwalk_toolkit import Stepwise

_MOST_FEATURES = 2**22

# Building uses the problem's caches, so each construction ends by tracking the working solution.


class Greedy(Construction):
    """Add the component with the highest score, the first of equals, until none is wanted."""

    problem: Components
    choices: int = parameter(
        1, "Draw evenly among this many of the best.", at_least=1, at_most=1000
    )
    focused: bool = parameter(False, "Whether to meet only the most pressing need at each step.")
    trim: bool = parameter(False, "Whether to remove at the end what has become needless.")

    def setup(self) -> None:
        self.filler = Filler(self.problem, self.choices)

    @compiled
    def build(self, values: Array) -> None:
        self.problem.clear(values)
        while self.filler.extend(values, self.rng, self.focused or self.clock.expired()):
            pass
        if self.trim:
            self.problem.trim(values)
        self.problem.track(self.solution.values)


class AtRandom(Construction):
    """Add components drawn uniformly, until none is wanted."""

    problem: Components

    def setup(self) -> None:
        self.filler = Filler(self.problem, UNIFORM)

    @compiled
    def build(self, values: Array) -> None:
        self.problem.clear(values)
        self.filler.refill(values, self.rng, -1)
        self.problem.track(self.solution.values)


class ByComponent(Stepwise):
    """Offer the components that meet the most pressing need to ants or GRASP, by their scores."""

    problem: Components

    def feature_count(self) -> int:
        return min(self.problem.component_count(), _MOST_FEATURES)

    def setup(self) -> None:
        self.options = self.problem.listed
        self.appeal = self.problem.scores
        self.features, self.feature_limit = np.zeros_like(self.options), self.feature_count()

    @compiled
    def steps(self) -> int:
        return self.problem.most_additions() + 1

    @compiled
    def offer(self, values: Array, step: int) -> int:
        if step == 0:
            self.problem.clear(values)
        count = self.problem.additions(values, True)
        for index in range(count):
            self.features[index] = self.options[index] % self.feature_limit
        if count == 0:
            self.problem.trim(values)
            self.problem.track(self.solution.values)
        return count

    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        self.problem.add(values, self.options[index])
