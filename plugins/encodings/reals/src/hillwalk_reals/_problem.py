"""The base of problems whose solution is a point in a box."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import Array, MultiObjective, Score, compiled
from hillwalk_toolkit import overrides, search_by_moves
from hillwalk_vectors import GENE_ATTRIBUTES, Bounded

# Up to this many variables, differential evolution beats annealing with one-gene steps. A delta
# evaluation makes those steps cheaper, and so lowers the limit.
_MOST_EVOLVED = 100
_MOST_EVOLVED_WITH_DELTA = 30
_LEAST_VIOLATION = 2e-9  # just above what searches treat as rounding error


class Reals(Bounded):
    """A problem whose ``values`` hold a real number for each item, within the item's bounds."""

    __public__ = "span clipped attribute distance"

    gene = np.float64

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "reals:random",
            "neighborhood": "reals:step",
            "recombination": "reals:blend",
        }

    def default_search(self, seconds: float) -> Any:
        has_delta = overrides(self, Reals, "change_delta")
        is_large = self.size > (_MOST_EVOLVED_WITH_DELTA if has_delta else _MOST_EVOLVED)
        if is_large or isinstance(self, MultiObjective):
            return search_by_moves(self, Reals, {"reals:step": 1.0}, 1.0)
        return {
            "use": "genetic:genetic",
            "scheme": "genetic:ring",
            "recombination": "reals:differential",
            "crossover_rate": 0.9,
            "mutation_rate": 0.0,
            "distinct": False,
            "start_population": 30,
            "population": 200,
            "restart": 20,
        }

    @compiled
    def score(self, values: Array) -> Score:
        # A continuous search can violate a constraint by an arbitrarily small amount. Raise such a
        # violation, so that it is not mistaken for rounding error.
        score = self.scored(self.evaluate(values))
        if 0.0 < score.violation < _LEAST_VIOLATION:
            return Score(_LEAST_VIOLATION, score.cost)
        return score

    @compiled
    def span(self, index: int) -> float:
        """Return the upper bound minus the lower bound of gene ``index``."""
        return float(self.upper[index] - self.lower[index])

    @compiled
    def clipped(self, index: int, value: float) -> float:
        """Return the value within a gene's bounds that is nearest to a given value.

        Parameters
        ----------
        index
            The gene.
        value
            The value, which may lie outside the bounds.
        """
        return float(min(max(value, self.lower[index]), self.upper[index]))

    @compiled
    def attribute(self, index: int, value: Any) -> int:
        """Return the tabu attribute that stands for a gene having a value.

        The gene's range is divided into ``GENE_ATTRIBUTES`` equal bands, each with one attribute.
        """
        share = (value - self.lower[index]) / max(self.span(index), 1e-300)
        return index * GENE_ATTRIBUTES + min(int(share * GENE_ATTRIBUTES), GENE_ATTRIBUTES - 1)

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Return the Euclidean distance between two solutions."""
        total = 0.0
        for index in range(len(first)):
            gap = first[index] - second[index]
            total += gap * gap
        return math.sqrt(total)
