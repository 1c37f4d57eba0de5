"""Improving one tour by the parts in which another is shorter."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Record, compiled, copy_values
from hillwalk_tsp._assembly import Assembly
from hillwalk_tsp._cycles import Cycles

_NEIGHBORS = 8
_REACH = 50
# The cycles are found by a random walk, so a pass can find a gain that the one before has missed.
_PASSES = 12


class Grafts(Record):
    """Gives a tour the legs of a donor, along every cycle of their differences that shortens it.

    Attributes
    ----------
    gaining
        Work space: the cycles that shorten the tour when they are traded alone.
    """

    def __init__(self, problem: Any) -> None:
        size = problem.size
        self.cycles = Cycles(size, problem.distances.symmetric, problem.rng, size)
        self.assembly = Assembly(problem, self.cycles.positions, _NEIGHBORS, _REACH)
        self.gaining = np.zeros(size, np.int64)
        self.child = np.zeros(size, np.int64)

    @compiled
    def improve(self, tour: Array, donor: Array) -> None:
        for _ in range(_PASSES):
            self.cycles.find(tour, donor)
            count = 0
            for cycle in range(self.cycles.count):
                self.gaining[count] = cycle
                count += int(self._assemble(tour, count, count + 1))
            # Cycles that gain alone can together cut the tour into subtours that are dear to join.
            while count > 0 and not self._assemble(tour, 0, count):
                count //= 2
            if count > 0:
                self.assembly.write(tour, self.child)
                copy_values(self.child, tour)

    @compiled(inline=False)
    def _assemble(self, tour: Array, start: int, end: int) -> bool:
        """Trade some of the cycles in ``gaining``, and say whether that shortens the tour."""
        bounds = self.cycles.bounds
        self.assembly.clear()
        for cycle in self.gaining[start:end]:
            self.assembly.trade(tour, self.cycles.stubs[bounds[cycle] : bounds[cycle + 1]])
        return bool(self.assembly.gain > 0 and self.assembly.join_subtours(tour))
