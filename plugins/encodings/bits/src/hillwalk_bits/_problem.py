"""The base of problems whose solution is a bit per item."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, compiled
from hillwalk_toolkit import search_by_moves
from hillwalk_vectors import Vector, exchange_weight


class Bits(Vector):
    """A problem whose ``values`` hold a 0 or a 1 for each of ``size`` items."""

    __public__ = "pair_delta"

    def bounds(self) -> tuple[Array, Array]:
        return np.zeros(self.size, np.int64), np.ones(self.size, np.int64)

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "bits:random",
            "steps": "vectors:by-gene",
            "neighborhood": "bits:flip",
            "recombination": "vectors:uniform",
        }

    def default_search(self, seconds: float) -> Any:
        moves = {"bits:flip": 1.0, "vectors:exchange": exchange_weight(self)}
        return search_by_moves(self, Bits, moves, 1.0)

    @compiled
    def attribute(self, index: int, value: Any) -> int:
        return 2 * index + int(value)

    @compiled
    def pair_delta(self, values: Array, first: int, second: int) -> Any:
        """Price flipping two different bits, and leave the solution as it was.

        By default this evaluates the whole solution. Override it with a delta evaluation.

        Parameters
        ----------
        values
            The working solution.
        first, second
            The indices of the bits.

        Returns
        -------
        number, tuple or Score
            The price, in any of the forms that `change_delta` may return.
        """
        values[first], values[second] = 1 - values[first], 1 - values[second]
        score = self.score(values)
        values[first], values[second] = 1 - values[first], 1 - values[second]
        return score

    @compiled
    def successor(self, values: Array) -> bool:
        # Add 1 to the vector, read as a binary number.
        for index in range(len(values) - 1, -1, -1):
            values[index] = 1 - values[index]
            if values[index]:
                return True
        return False
