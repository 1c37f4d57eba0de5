"""Ways to make a permutation that know nothing of its cost."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, compiled
from hillwalk_permutation._problem import Permutation


class Identity(Construction):
    """The items in the order of the file. It completes a start by appending what that lacks."""

    problem: Permutation

    @compiled
    def build(self, values: Array) -> None:
        for position in range(len(values)):
            values[position] = position

    def complete(self, partial: Array, values: Array) -> None:
        values[:] = np.concatenate([partial, np.setdiff1d(self.problem.blank(), partial)])


class RandomOrder(Identity):
    """A uniformly random order. It completes a start by appending what that lacks."""

    @compiled
    def build(self, values: Array) -> None:
        for position in range(len(values)):
            chosen = self.rng.below(position + 1)
            values[position] = values[chosen]
            values[chosen] = position
