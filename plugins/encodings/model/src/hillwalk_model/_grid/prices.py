"""Prices on the counters that rows share, by the method of multipliers."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_model._grid.counters import Counters


class Prices(Record):
    """Replaces the cost of each shared counter by its augmented Lagrangian.

    For a true cost f, a multiplier m and the ``stiffness`` r, the *priced cost* of a level n is the
    least value of ``f(z) + m * (n - z) + r / 2 * (n - z)**2``. The best z is the counter's *goal*.
    A low stiffness leaves each row free to follow the multipliers, and a high one gives f again.

    Attributes
    ----------
    shared
        The counters that several rows feed.
    counter_at
        For each of the engine's cells, its shared counter, or -1.
    stiffness
        It is 0 while the true costs hold.
    rebuilt
        How many cells have been rebuilt, by which a search can pace the multipliers.
    """

    def __init__(self, counters: Counters, shared: Array) -> None:
        self.counters = counters
        self.shared = shared
        self.counter_at = np.full(len(counters.cells.now), -1, np.int32)
        self.counter_at[counters.places[shared]] = shared
        self.stiffness = 0.0
        self.rebuilt = 0

    def highest_cost(self) -> float:
        """Return the most that one shared counter can cost."""
        counters = self.counters
        tops = counters.starts + counters.reaches
        spans = set(zip(counters.starts[self.shared], tops[self.shared] + 1, strict=True))
        return max((float(counters.costs[start:end].max()) for start, end in spans), default=0.0)

    @compiled
    def true_cost(self, counter: int, level: int) -> float:
        return float(self.counters.costs[nonnegative(self.counters.starts[counter] + level)])

    @compiled
    def _with_goal(self, counter: int, level: int, goal: int) -> float:
        counters = self.counters
        excess = level - goal
        half = 0.5 * self.stiffness * counters.scales[counter]
        return float(
            self.true_cost(counter, goal) + excess * (counters.multipliers[counter] + half * excess)
        )

    @compiled
    def _goal(self, counter: int, level: int) -> int:
        """Descend from the level to the nearest best goal."""
        goal = level
        least = self.true_cost(counter, level)
        while goal > 0 and self._with_goal(counter, level, goal - 1) < least:
            goal -= 1
            least = self._with_goal(counter, level, goal)
        if goal < level:
            return goal
        reach = self.counters.reaches[counter]
        while goal < reach and self._with_goal(counter, level, goal + 1) < least:
            goal += 1
            least = self._with_goal(counter, level, goal)
        return goal

    @compiled(inline=False)
    def cost(self, counter: int, level: int) -> float:
        if self.stiffness == 0.0:
            return self.true_cost(counter, level)
        return self._with_goal(counter, level, self._goal(counter, level))

    @compiled(inline=False)
    def surcharge(self) -> float:
        """Return the change of priced cost less that of true cost, for the move last priced."""
        counters = self.counters
        cells = counters.cells
        total = 0.0
        for index in range(cells.announced):
            counter = int(self.counter_at[cells.entry(index)])
            if counter >= 0:
                new = counters.level_at(counter, cells.new)
                now = counters.level_at(counter, cells.now)
                total += self.cost(counter, new) - self.true_cost(counter, new)
                total -= self.cost(counter, now) - self.true_cost(counter, now)
        return total

    @compiled(inline=False)
    def adapt(self, rate: float) -> int:
        """Move each multiplier by the counter's excess over its goal. Count those that moved."""
        counters = self.counters
        moved = 0
        for counter in self.shared:
            level = counters.level(counter)
            excess = level - self._goal(counter, level)
            counters.multipliers[counter] += (
                rate * self.stiffness * counters.scales[counter] * excess
            )
            moved += int(excess != 0)
        return moved
