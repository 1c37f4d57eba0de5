"""A gene-by-gene construction whose choices a search can bias."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, InputError, compiled
from hillwalk_toolkit import Stepwise
from hillwalk_vectors._problem import Vector

_MOST_VALUES = 10**5


class ByGene(Stepwise):
    """Assign the integer genes one at a time, from first to last.

    Each step offers every value within the gene's bounds. A feature, on which ant colony
    optimization lays pheromone, is a pair of a gene and a value.
    """

    problem: Vector

    def check(self) -> None:
        lower, upper = self.problem.bounds()
        if lower.dtype.kind != "i" or (upper - lower).max() >= _MOST_VALUES:
            raise InputError(
                f"by-gene needs whole genes with fewer than {_MOST_VALUES:,} values each"
            )

    def feature_count(self) -> int:
        lower, upper = self.problem.bounds()
        return int((upper - lower + 1).sum())

    def setup(self) -> None:
        self.lower, upper = self.problem.bounds()
        # Gene g has `counts[g]` values, whose features are numbered from `firsts[g]`.
        self.counts = upper - self.lower + 1
        self.firsts = np.cumsum(self.counts) - self.counts
        self.reserve(int(self.counts.max()))

    @compiled
    def steps(self) -> int:
        return self.problem.size

    @compiled
    def offer(self, values: Array, step: int) -> int:
        for index in range(self.counts[step]):
            self.options[index] = self.lower[step] + index
            self.features[index] = self.firsts[step] + index
        return int(self.counts[step])

    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        values[step] = self.options[index]
