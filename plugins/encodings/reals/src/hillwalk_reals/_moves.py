"""Moves along one coordinate."""

from __future__ import annotations

import math

from hillwalk import NO_MOVE, Move, compiled, new_move, parameter
from hillwalk_reals._problem import Reals
from hillwalk_vectors import GeneMoves


class _Shifts(GeneMoves):
    """Moves whose ``amount`` is the gene's new value."""

    problem: Reals

    @compiled
    def value(self, move: Move) -> float:
        return move.amount

    @compiled
    def shifted(self, index: int, share: float) -> Move:
        """Give the move that shifts a gene by a share of its range, up to its bound."""
        current = self.solution.values[index]
        value = self.problem.clipped(index, current + share * self.problem.span(index))
        return NO_MOVE if value == current else new_move(index, 0, 0, value)


class Step(_Shifts):
    """Shift one gene by a step of any scale, so that no step size needs tuning.

    A drawn step is log-uniform. A scan tries half the range, a quarter, and so on, both ways.
    """

    smallest: float = parameter(
        1e-6, "The smallest step, as a share of the range.", above=0, below=0.5
    )

    @compiled
    def sample(self) -> Move:
        index, sign = self.rng.below(self.problem.size), 2 * self.rng.below(2) - 1
        return self.shifted(index, sign * self.smallest ** self.rng.uniform())

    @compiled
    def width(self, anchor: int) -> int:
        return 2 * int(-math.log2(self.smallest))

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self.shifted(anchor, (2 * (index & 1) - 1) * 0.5 ** (index // 2 + 1))


class Gaussian(_Shifts):
    """Shift one gene by a normally distributed step."""

    deviation: float = parameter(0.05, "The standard deviation, as a share of the range.", above=0)

    @compiled
    def sample(self) -> Move:
        return self.shifted(self.rng.below(self.problem.size), self.deviation * self.rng.normal())
