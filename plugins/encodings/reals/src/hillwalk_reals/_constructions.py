"""Starting points in a box."""

from __future__ import annotations

from hillwalk import Array, Construction, compiled
from hillwalk_reals._problem import Reals


class RandomPoint(Construction):
    """Draw each gene uniformly within its bounds."""

    problem: Reals

    @compiled
    def build(self, values: Array) -> None:
        for index in range(len(values)):
            offset = self.rng.uniform() * self.problem.span(index)
            values[index] = self.problem.clipped(index, self.problem.lower[index] + offset)


class Center(Construction):
    """Put each gene in the middle of its range."""

    problem: Reals

    @compiled
    def build(self, values: Array) -> None:
        for index in range(len(values)):
            values[index] = self.problem.lower[index] + self.problem.span(index) / 2
