"""Starting points in a box."""

from __future__ import annotations

from hillwalk import Array, Construction, compiled, parameter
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
    """Set each gene to the middle of its range, or to another fixed fraction of it."""

    problem: Reals
    share: float = parameter(
        0.5,
        "The position in the range: 0 is the lower bound, and 1 the upper.",
        at_least=0,
        at_most=1,
    )

    @compiled
    def build(self, values: Array) -> None:
        for index in range(len(values)):
            value = self.problem.lower[index] + self.problem.span(index) * self.share
            values[index] = self.problem.clipped(index, value)
