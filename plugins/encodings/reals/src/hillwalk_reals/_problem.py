"""The base of problems whose solution is a point in a box."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import Array, MultiObjective, Score, compiled
from hillwalk_toolkit import overrides, search_by_moves
from hillwalk_vectors import GENE_ATTRIBUTES, Bounded

# The most variables that differential evolution serves better than steps along one axis do.
_MOST_EVOLVED = 100
_MOST_EVOLVED_WITH_DELTA = 30
_LEAST_VIOLATION = 2e-9  # just above what searches take for rounding error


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
        # A search can come arbitrarily near to a constraint, and must still see when it is across.
        score = self.scored(self.evaluate(values))
        if 0.0 < score.violation < _LEAST_VIOLATION:
            return Score(_LEAST_VIOLATION, score.cost)
        return score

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
