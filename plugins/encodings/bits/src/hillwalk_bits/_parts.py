"""Constructions and moves for bits."""

from __future__ import annotations

from hillwalk import Array, Construction, Move, compiled, new_move, parameter
from hillwalk_bits._problem import Bits
from hillwalk_vectors import GeneMoves


class RandomBits(Construction):
    """Draw each bit on its own."""

    problem: Bits
    density: float = parameter(0.5, "The chance of a 1.", at_least=0, at_most=1)

    @compiled
    def build(self, values: Array) -> None:
        for index in range(len(values)):
            values[index] = self.rng.uniform() < self.density


class Zeros(Construction):
    """Choose nothing."""

    problem: Bits

    @compiled
    def build(self, values: Array) -> None:
        for index in range(len(values)):
            values[index] = 0


class Flip(GeneMoves):
    """Flip one bit."""

    problem: Bits

    @compiled
    def sample(self) -> Move:
        return self.move_at(self.rng.below(self.problem.size), 0)

    @compiled
    def width(self, anchor: int) -> int:
        return 1

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return new_move(anchor, 1 - self.solution.values[anchor])
