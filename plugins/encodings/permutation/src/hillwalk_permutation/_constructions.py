"""Constructions of a permutation that do not look at its cost."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, compiled
from hillwalk_permutation._problem import Permutation
from hillwalk_toolkit import Stepwise


class Identity(Construction):
    """Put the items in the order of the instance.

    It completes a partial start solution by appending the missing items in that order.
    """

    problem: Permutation

    @compiled
    def build(self, values: Array) -> None:
        for position in range(len(values)):
            values[position] = position

    def complete(self, partial: Array, values: Array) -> None:
        values[:] = np.concatenate([partial, np.setdiff1d(self.problem.blank(), partial)])


class RandomOrder(Identity):
    """Put the items in a uniformly random order.

    It completes a partial start solution by appending the missing items in the instance's order.
    """

    @compiled
    def build(self, values: Array) -> None:
        # The inside-out Fisher-Yates shuffle, which does not depend on what `values` held.
        for position in range(len(values)):
            chosen = self.rng.below(position + 1)
            values[position] = values[chosen]
            values[chosen] = position


class ByPosition(Stepwise):
    """Fill the positions from first to last, each with one of the unplaced items.

    A feature, on which ant colony optimization lays pheromone, is a pair of a position and an item.
    """

    problem: Permutation

    def feature_count(self) -> int:
        return self.problem.size**2

    def setup(self) -> None:
        self.reserve(self.problem.size)

    @compiled
    def steps(self) -> int:
        return self.problem.size

    @compiled
    def offer(self, values: Array, step: int) -> int:
        # The first `size - step` options are the items that have not been placed.
        size = len(values)
        for index in range(size - step):
            if step == 0:
                self.options[index] = index
            self.features[index] = step * size + self.options[index]
        return size - step

    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        values[step] = self.options[index]
        self.options[index] = self.options[len(values) - step - 1]
