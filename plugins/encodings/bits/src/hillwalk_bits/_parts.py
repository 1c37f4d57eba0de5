"""Constructions and moves for bits."""

from __future__ import annotations

import numpy as np

from hillwalk import (
    Array,
    Construction,
    Move,
    Neighborhood,
    Score,
    compiled,
    new_move,
    nonnegative,
    parameter,
)
from hillwalk_bits._problem import Bits
from hillwalk_vectors import GeneMoves


class RandomBits(Construction):
    """Set each bit to 1 independently, with a given probability."""

    problem: Bits
    density: float = parameter(0.5, "The probability that a bit is 1.", at_least=0, at_most=1)

    @compiled
    def build(self, values: Array) -> None:
        for index in range(len(values)):
            values[index] = self.rng.uniform() < self.density


class Zeros(Construction):
    """Set every bit to 0."""

    problem: Bits

    @compiled
    def build(self, values: Array) -> None:
        for index in range(len(values)):
            values[index] = 0


class Systematic(Construction):
    """Generate diverse solutions by flipping evenly spaced runs of bits in a base vector.

    Successive calls step through the patterns: every offset of the first run, then wider spacings,
    then longer runs, as long as the period is at most a fifth of the vector. Each solution is
    followed by its complement. The first base vector is all zeros, and a random one replaces it
    whenever the patterns are used up. Hvattum and Lokketangen (2007).
    """

    problem: Bits

    def setup(self) -> None:
        self.base = np.zeros(self.problem.size, np.int64)
        # A run of `length` bits begins at `offset`, and at every `length * spacing` after it.
        self.length = 1
        self.spacing = 1
        self.offset = 0
        self.complement = 0

    @compiled
    def build(self, values: Array) -> None:
        size = len(values)
        for index in range(size):
            values[index] = self.base[index] ^ self.complement
        for start in range(self.offset, size, self.length * self.spacing):
            for index in range(start, start + self.length):
                values[index % size] ^= 1
        self.complement = 1 - self.complement
        if self.complement == 0:
            self._next_pattern()

    @compiled
    def _next_pattern(self) -> None:
        """Advance like an odometer: the offset, then the spacing, the run length and the base."""
        size = len(self.base)
        self.offset += 1
        if self.offset >= self.length * self.spacing:
            self.offset = 0
            self.spacing += 1
        if 5 * self.length * self.spacing > size:
            self.offset = 0
            self.spacing = 1
            self.length += 1
        if 5 * self.length > size:
            self.length = 1
            for index in range(size):
                self.base[index] = self.rng.below(2)


class Flip(GeneMoves):
    """Flip one bit."""

    __public__ = "problem"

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


class FlipTwo(Neighborhood):
    """Flip one bit or two.

    ``move.first`` and ``move.second`` are the bits. If they are equal, that bit alone is flipped.
    """

    __public__ = "problem"

    problem: Bits

    @compiled
    def sample(self) -> Move:
        return new_move(self.rng.below(self.problem.size), self.rng.below(self.problem.size))

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.size - anchor

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return new_move(anchor, anchor + index)

    @compiled
    def price(self, move: Move) -> Score:
        problem = self.problem
        solution = self.solution
        values = self.solution.values
        first, second = nonnegative(move.first), nonnegative(move.second)
        if first == second:
            return solution.change(
                problem.change_delta(values, first, 1 - values[first]), solution.score
            )
        return solution.change(problem.pair_delta(values, first, second), solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        values = self.solution.values
        self.problem.change(values, move.first, 1 - values[move.first])
        if move.second != move.first:
            self.problem.change(values, move.second, 1 - values[move.second])

    def attributes(self) -> int:
        return 2 * self.problem.size

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        one, other = self.dropped(move)
        return one ^ 1, other ^ 1

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        # The numbering is that of `Bits.attribute`, which `Flip` uses. In a search with both
        # neighborhoods, a single flip therefore cannot undo a pair that is tabu.
        values = self.solution.values
        return 2 * move.first + values[move.first], 2 * move.second + values[move.second]
