"""A small problem on each standard encoding, to try generic parts on.

Between them they minimize and maximize, have integer and fractional costs, and have constraints.
Each loads its size from memory, and draws its data from that.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, MultiObjective, Problem, compiled
from hillwalk_bits import Bits
from hillwalk_integers import Integers
from hillwalk_permutation import Permutation
from hillwalk_reals import Reals


class _Reference(Problem):
    def load(self, data: Any) -> None:
        self.size = data
        self.table = np.random.default_rng(data).integers(1, 50, (data + 1, data))


class ReferencePermutation(_Reference, Permutation):
    """The cheapest path through all items."""

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = 0
        for position in range(1, self.size):
            total += self.table[values[position - 1], values[position]]
        return total


class ReferenceBits(_Reference, Bits):
    """A knapsack."""

    maximize = True

    @compiled
    def evaluate(self, values: Array) -> Any:
        profit = weight = 0
        for item in range(self.size):
            profit += self.table[0, item] * values[item]
            weight += self.table[1, item] * values[item]
        return profit, max(0, weight - 12 * self.size)


class ReferenceIntegers(_Reference, Integers):
    """A weighted coloring, in which some items have a single color to choose from."""

    def load(self, data: Any) -> None:
        super().load(data)
        self.set_bounds(data, -1, np.arange(1, data + 1) % 4 - 1)

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = 0
        for one in range(self.size):
            for other in range(one):
                total += self.table[one, other] * (values[one] == values[other])
        return total


class ReferenceReals(_Reference, Reals):
    """The distance to a hidden point."""

    def load(self, data: Any) -> None:
        super().load(data)
        self.set_bounds(data, -10.0, 40.0)

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = 0.0
        for index in range(self.size):
            total += abs(values[index] - self.table[0, index])
        return total


class ReferenceFront(_Reference, MultiObjective, Bits):
    """Two profits, one to gain and one to avoid, under a capacity."""

    def load(self, data: Any) -> None:
        super().load(data)
        self.set_objectives({"gain": "maximize", "harm": "minimize"}, int)

    @compiled
    def measure(self, values: Array, objectives: Array) -> float:
        objectives[0] = objectives[1] = count = 0
        for item in range(self.size):
            objectives[0] += self.table[0, item] * values[item]
            objectives[1] += self.table[1, item] * values[item]
            count += values[item]
        return float(max(0, count - 6))


REFERENCES = (
    ReferencePermutation,
    ReferenceBits,
    ReferenceIntegers,
    ReferenceReals,
    ReferenceFront,
)
