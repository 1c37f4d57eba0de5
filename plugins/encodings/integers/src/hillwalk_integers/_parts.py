"""Constructions and moves for bounded integers."""

from __future__ import annotations

from hillwalk import NO_MOVE, Array, Construction, Move, compiled, copy_values, new_move
from hillwalk_integers._problem import Integers
from hillwalk_vectors import GeneMoves


class RandomIntegers(Construction):
    """Draw each gene uniformly within its bounds."""

    problem: Integers

    @compiled
    def build(self, values: Array) -> None:
        for index in range(len(values)):
            offset = self.rng.bits() % (self.problem.span(index) + 1)
            values[index] = self.problem.lower[index] + offset


class Lowest(Construction):
    """Set each gene to its lower bound."""

    problem: Integers

    @compiled
    def build(self, values: Array) -> None:
        copy_values(self.problem.lower, values)


class _Listed(GeneMoves):
    """A neighborhood that samples by drawing a gene, and then one of that gene's moves."""

    problem: Integers

    @compiled
    def sample(self) -> Move:
        anchor = self.rng.below(self.problem.size)
        width = self.width(anchor)
        return self.move_at(anchor, self.rng.bits() % width) if width else NO_MOVE


class Reset(_Listed):
    """Give one gene any other value within its bounds."""

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.span(anchor)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        # The moves list the gene's values in rising order, and skip its current value.
        value = self.problem.lower[anchor] + index
        return new_move(anchor, value + (value >= self.solution.values[anchor]))


class Nudge(_Listed):
    """Raise or lower one gene by 1."""

    @compiled
    def width(self, anchor: int) -> int:
        return 2

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        value = self.solution.values[anchor] + 2 * index - 1
        inside = self.problem.lower[anchor] <= value <= self.problem.upper[anchor]
        return new_move(anchor, value) if inside else NO_MOVE


class Stride(GeneMoves):
    """Raise or lower one gene by a step of log-uniform size.

    The step is between 1 and the gene's whole range, and is cut short at the bound.
    """

    problem: Integers

    @compiled
    def sample(self) -> Move:
        index = self.rng.below(self.problem.size)
        step = int((self.problem.span(index) + 1.0) ** self.rng.uniform())
        current = self.solution.values[index]
        if self.rng.below(2) == 0:
            value = current + min(step, self.problem.upper[index] - current)
        else:
            value = current - min(step, current - self.problem.lower[index])
        return NO_MOVE if value == current else new_move(index, value)
