"""The base of problems whose solution is a bounded integer per item."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, compiled
from hillwalk_toolkit import search_by_moves
from hillwalk_vectors import Bounded, exchange_weight

# With at most this many values per gene, `reset` draws nearby values often enough without `stride`.
_FEW_VALUES = 10


class Integers(Bounded):
    """A problem whose ``values`` hold an integer for each item, within the item's bounds."""

    __public__ = "span"

    gene = np.int64

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "integers:random",
            "steps": "vectors:by-gene",
            "neighborhood": "integers:reset",
            "recombination": "vectors:uniform",
        }

    def default_search(self, seconds: float) -> Any:
        lower, upper = self.bounds()
        spans = upper.astype(float) - lower
        moves = {"integers:reset": 1.0, "vectors:exchange": exchange_weight(self)}
        if spans.max() >= _FEW_VALUES:
            moves["integers:stride"] = 1.0
        return search_by_moves(self, Integers, moves, min(float(spans.mean()), 30.0))

    @compiled
    def span(self, index: int) -> int:
        """Return the upper bound minus the lower bound of gene ``index``."""
        return int(self.upper[index] - self.lower[index])

    @compiled
    def successor(self, values: Array) -> bool:
        for index in range(len(values) - 1, -1, -1):
            if values[index] < self.upper[index]:
                values[index] += 1
                return True
            values[index] = self.lower[index]
        return False
