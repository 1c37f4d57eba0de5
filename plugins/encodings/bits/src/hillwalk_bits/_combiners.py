"""Recombinations of bits that give several children in turn. Hvattum and Lokketangen (2007)."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled, parameter
from hillwalk_bits._problem import Bits

# A row for each child. Its column is the parents' bits read as a binary number.
_FROM_TWO = ("0001", "0111", "0010", "0100", "0110")
_FROM_THREE = ("01111111", "01101000", "00010110", "00010111", "00000001")


class Logical(Recombination):
    """Make five children by fixed rules.

    Two parents give their and, their or, each less the other, and their exclusive or (D2S). Three
    give the bits that at least one, just one, just two, at least two and all of them have (D3S).
    """

    problem: Bits
    parents: int = parameter(2, "How many parents a child has.", at_least=2, at_most=3)

    def setup(self) -> None:
        rows = _FROM_TWO if self.parents == 2 else _FROM_THREE
        self.rules = np.array([list(map(int, row)) for row in rows])
        self.turn = 0

    @compiled
    def parent_count(self) -> int:
        return self.parents

    def child_count(self) -> int:
        return len(_FROM_TWO)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        for index in range(len(child)):
            pattern = 0
            for parent in range(self.parents):
                pattern = 2 * pattern + parents[parent, index]
            child[index] = self.rules[self.turn, pattern]
        self.turn = (self.turn + 1) % len(self.rules)


class ScoreBased(Recombination):
    """Draw each bit by the parents' vote, weighted by their scores, plus an offset (SB).

    The four children have the offsets -2, -1, 0 and 1 steps.
    """

    problem: Bits
    step: float = parameter(0.1, "The step between the offsets.", at_least=0, at_most=1)

    def setup(self) -> None:
        self.turn = 0

    def child_count(self) -> int:
        return 4

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        weight = self._first_weight(parents)
        offset = self.step * (self.turn - 2)
        for index in range(len(child)):
            vote = weight * parents[0, index] + (1.0 - weight) * parents[1, index]
            child[index] = self.rng.uniform() < vote + offset
        self.turn = (self.turn + 1) % 4

    @compiled
    def _first_weight(self, parents: Array) -> float:
        one, other = self.problem.score(parents[0]), self.problem.score(parents[1])
        self.solution.evaluations += 2
        if one.violation > 0.0 and other.violation > 0.0:
            return other.violation / (one.violation + other.violation)
        if one.cost < 0 and other.cost < 0:  # profits
            return float(one.cost / (one.cost + other.cost))
        if one.cost > 0 and other.cost > 0:
            return float(other.cost / (one.cost + other.cost))
        return 0.5
