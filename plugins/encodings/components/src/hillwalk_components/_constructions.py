"""Constructions that add one component at a time."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, compiled, parameter
from hillwalk_components._filler import UNIFORM, Filler
from hillwalk_components._problem import Components
from hillwalk_toolkit import Stepwise

_MOST_FEATURES = 2**22  # beyond this many components, several share a feature

# Building overwrites the problem's caches, even when it fills another vector than the working
# solution. Each construction therefore ends by calling `track` on the working solution.


class Greedy(Construction):
    """Add the component with the highest score until the solution is complete.

    Of equal scores, the first listed wins. With ``choices`` above 1, each step draws from a
    restricted candidate list of that length. Once the run's time is up, the remaining steps are
    ``focused``, which is faster.
    """

    problem: Components
    choices: int = parameter(
        1,
        "Each step draws uniformly among this many of the best components.",
        at_least=1,
        at_most=1000,
    )
    focused: bool = parameter(
        False,
        "Whether each step considers only the components that meet the most urgent need, "
        "such as one uncovered row.",
    )
    trim: bool = parameter(False, "Whether to remove redundant components at the end.")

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
    """Add uniformly drawn components until the solution is complete."""

    problem: Components

    def setup(self) -> None:
        self.filler = Filler(self.problem, UNIFORM)

    @compiled
    def build(self, values: Array) -> None:
        self.problem.clear(values)
        self.filler.refill(values, self.rng, -1)
        self.problem.track(self.solution.values)


class ByComponent(Stepwise):
    """Add one component at a time, in steps that ant colony optimization or GRASP can bias.

    Each step offers the components that meet the most urgent need, with their scores as heuristic
    values. A feature, on which pheromone is laid, is a component. Redundant components are removed
    at the end.
    """

    problem: Components

    def feature_count(self) -> int:
        return min(self.problem.component_count(), _MOST_FEATURES)

    def setup(self) -> None:
        # These are the problem's own arrays, so `additions` writes the offer directly.
        self.options = self.problem.listed
        self.appeal = self.problem.scores
        self.features = np.zeros_like(self.options)
        self.feature_limit = self.feature_count()

    @compiled
    def steps(self) -> int:
        return self.problem.most_additions() + 1  # the last step finds the solution complete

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
