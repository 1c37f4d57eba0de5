"""The base of problems whose solution is a point in a box."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import Array, compiled
from hillwalk_vectors import GENE_ATTRIBUTES, Bounded


class Reals(Bounded):
    """A problem whose ``values`` hold a real number for each item, within the item's bounds."""

    gene = np.float64

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "reals:random",
            "neighborhood": "reals:step",
            "recombination": "reals:blend",
        }

    @compiled
    def span(self, index: int) -> float:
        """Give the length of a gene's range."""
        return float(self.upper[index] - self.lower[index])

    @compiled
    def clipped(self, index: int, value: float) -> float:
        """Give the nearest value within a gene's bounds."""
        return float(min(max(value, self.lower[index]), self.upper[index]))

    @compiled
    def attribute(self, index: int, value: Any) -> int:
        """Give the tabu attribute of a gene lying in one of a few equal bands of its range."""
        share = (value - self.lower[index]) / max(self.span(index), 1e-300)
        return index * GENE_ATTRIBUTES + min(int(share * GENE_ATTRIBUTES), GENE_ATTRIBUTES - 1)

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Give the Euclidean distance."""
        total = 0.0
        for index in range(len(first)):
            gap = first[index] - second[index]
            total += gap * gap
        return math.sqrt(total)
