"""Recombinations that make several children from the same parents, one child per call.

They are combination methods from the scatter search of Hvattum and Lokketangen (2007).
"""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled, parameter
from hillwalk_bits._problem import Bits

# A truth table for each child, indexed by the parents' bits read as a binary number.
_FROM_TWO = ("0001", "0111", "0010", "0100", "0110")
_FROM_THREE = ("01111111", "01101000", "00010110", "00010111", "00000001")


class Logical(Recombination):
    """Make five children by applying logical operations to the parents' bits.

    Two parents x and y give x AND y, x OR y, x AND NOT y, y AND NOT x, and x XOR y (method D2S).
    Three parents give the bits that are set in at least one, exactly one, exactly two, at least two
    and all of them (method D3S). Successive calls make the five children in turn.
    """

    problem: Bits
    parents: int = parameter(2, "How many parents a child has.", at_least=2, at_most=3)

    def setup(self) -> None:
        rows = _FROM_TWO if self.parents == 2 else _FROM_THREE
        self.rules = np.array([list(map(int, row)) for row in rows])
        self.turn = 0  # which of the children comes next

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
    """Draw each bit with a probability that weights the parents' bits by their scores.

    With parents x and y, bit i is 1 with probability ``w * x[i] + (1 - w) * y[i] + offset`` (method
    SB). Successive calls make four children, whose offsets are -2, -1, 0 and 1 times ``step``.

    If both parents are infeasible, their weights are inversely proportional to their violations.
    Otherwise the weights are proportional to the profits or inversely proportional to the costs,
    and equal if an objective is zero or the two differ in sign.
    """

    problem: Bits
    step: float = parameter(
        0.1,
        "The difference between the probability offsets of successive children.",
        at_least=0,
        at_most=1,
    )

    def setup(self) -> None:
        self.turn = 0  # which of the children comes next

    def child_count(self) -> int:
        return 4

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        weight = self._first_weight(parents)
        offset = self.step * (self.turn - 2)
        for index in range(len(child)):
            probability = weight * parents[0, index] + (1.0 - weight) * parents[1, index]
            child[index] = self.rng.uniform() < probability + offset
        self.turn = (self.turn + 1) % 4

    @compiled
    def _first_weight(self, parents: Array) -> float:
        """Return the weight of the first parent. The two weights sum to 1."""
        one, other = self.problem.score(parents[0]), self.problem.score(parents[1])
        self.solution.evaluations += 2
        if one.violation > 0.0 and other.violation > 0.0:
            return other.violation / (one.violation + other.violation)
        if one.cost < 0 and other.cost < 0:  # a profit is a negative cost
            return float(one.cost / (one.cost + other.cost))
        if one.cost > 0 and other.cost > 0:
            return float(other.cost / (one.cost + other.cost))
        return 0.5
