"""The base of problems whose solution is a bounded integer per item."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, compiled
from hillwalk_vectors import Bounded


class Integers(Bounded):
    """A problem whose ``values`` hold an integer for each item, within the item's bounds."""

    gene = np.int64

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "integers:random",
            "steps": "vectors:by-gene",
            "neighborhood": "integers:reset",
            "recombination": "vectors:uniform",
        }

    @compiled
    def span(self, index: int) -> int:
        """Count the values that a gene can have, less one."""
        return int(self.upper[index] - self.lower[index])

    @compiled
    def successor(self, values: Array) -> bool:
        for index in range(len(values) - 1, -1, -1):
            if values[index] < self.upper[index]:
                values[index] += 1
                return True
            values[index] = self.lower[index]
        return False
