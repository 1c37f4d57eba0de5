"""The paper's four-bit flips."""

from __future__ import annotations

import numpy as np

from hillwalk import Score, compiled, parameter
from hillwalk_mdmkp._problem import Mdmkp
from hillwalk_toolkit import Leap

_FLIPS = 4


class FlipFour(Leap):
    """Make the first flip of four bits that gains and stays feasible, if there is one.

    It tries the most profitable flips first, and does nothing to an infeasible solution.
    """

    problem: Mdmkp
    effort: int = parameter(10**7, "Give up after so many sets of flips.", at_least=1)

    def setup(self) -> None:
        self.gains = self.problem.profits.copy()
        self.order = np.arange(self.problem.size)
        self.ranks = np.zeros(_FLIPS, np.int64)  # the flips being tried, as places in `order`

    @compiled
    def leap(self) -> Score:
        problem = self.problem
        values = self.solution.values
        gain = self.solution.zero
        if problem.overflow == 0 and problem.size >= _FLIPS:
            self._sort()
            for rank in self.ranks[: _FLIPS if self._find() else 0]:
                item = self.order[rank]
                problem.change(values, item, 1 - values[item])
                gain += self.gains[item]
        return Score(0.0, -gain)

    @compiled
    def _sort(self) -> None:
        gains = self.gains
        order = self.order
        for item in range(len(order)):
            gains[item] = self.problem.profits[item] * (1 - 2 * self.solution.values[item])
            place = item
            while place > 0 and gains[order[place - 1]] < gains[item]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = item

    @compiled
    def _find(self) -> bool:
        """Go through rising ranks. Once a set gains nothing, no later one with its head does."""
        ranks = self.ranks
        level = 0
        ranks[0] = -1
        for _ in range(self.effort):
            ranks[level] += 1
            for later in range(level + 1, _FLIPS):
                ranks[later] = ranks[later - 1] + 1
            if ranks[-1] < len(self.order) and self._gain() > 0:
                if self._fits():
                    return True
                level = _FLIPS - 1
            elif level == 0:
                return False
            else:
                level -= 1
        return False

    @compiled
    def _gain(self) -> float:
        total = 0.0
        for rank in self.ranks:
            total += self.gains[self.order[rank]]
        return total

    @compiled
    def _fits(self) -> bool:
        problem = self.problem
        for row in range(len(problem.excess)):
            excess = problem.excess[row]
            for rank in self.ranks:
                item = self.order[rank]
                excess += (1 - 2 * self.solution.values[item]) * problem.loads[item, row]
            if excess > 0:
                return False
        return True
