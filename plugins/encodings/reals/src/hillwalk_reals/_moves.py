"""Moves that shift one gene, or all genes at once."""

from __future__ import annotations

import math
from typing import ClassVar

from hillwalk import (
    NO_MOVE,
    Array,
    InputError,
    Move,
    Neighborhood,
    Random,
    Score,
    compiled,
    difference,
    new_move,
    parameter,
)
from hillwalk_reals._problem import Reals
from hillwalk_vectors import GeneMoves


class _Shifts(GeneMoves):
    """Moves on one gene, whose new value is ``move.amount``."""

    problem: Reals

    @compiled
    def value(self, move: Move) -> float:
        return move.amount

    @compiled
    def shifted(self, index: int, share: float) -> Move:
        """Return the move that shifts a gene by a share of its range, stopping at its bound."""
        current = self.solution.values[index]
        value = self.problem.clipped(index, current + share * self.problem.span(index))
        return NO_MOVE if value == current else new_move(index, 0, 0, value)


class Step(_Shifts):
    """Shift one gene by a step of log-uniform size, so that no step size needs tuning.

    A random step lies between ``smallest`` and the whole range. A scan tries half the range, a
    quarter, and so on down to ``smallest``, in both directions.
    """

    smallest: float = parameter(
        1e-6, "The smallest step, as a share of the range.", above=0, below=0.5
    )

    @compiled
    def sample(self) -> Move:
        index = self.rng.below(self.problem.size)
        sign = 2 * self.rng.below(2) - 1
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


class Jump(Neighborhood):
    """Shift every gene, each by its own log-uniform step with a random sign."""

    __stored_as__: ClassVar = {"move_rng": "steps", "trial": "landing"}

    problem: Reals
    smallest: float = parameter(1e-4, "The smallest step, in the gene's own units.", above=0)
    largest: float = parameter(10.0, "The largest step, in the gene's own units.", above=0)

    def check(self) -> None:
        if self.smallest > self.largest:
            raise InputError("smallest must not be above largest")

    def setup(self) -> None:
        # A move holds only a seed. Pricing and applying it draw the same steps from that seed.
        self.move_rng = Random(0)
        self.trial = self.problem.blank()

    @compiled
    def sample(self) -> Move:
        return new_move(self.rng.bits())

    @compiled
    def _shift_into(self, move: Move, target: Array) -> None:
        """Write the working solution, shifted by the move's steps, to ``target``."""
        self.move_rng.state = move.first
        log_range = math.log(self.largest / self.smallest)
        for index in range(len(target)):
            draw = 2.0 * self.move_rng.uniform() - 1.0
            step = math.copysign(self.smallest * math.exp(log_range * abs(draw)), draw)
            target[index] = self.problem.clipped(index, self.solution.values[index] + step)

    @compiled
    def price(self, move: Move) -> Score:
        self._shift_into(move, self.trial)
        return difference(self.problem.score(self.trial), self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self._shift_into(move, self.solution.values)
        self.problem.track(self.solution.values)
