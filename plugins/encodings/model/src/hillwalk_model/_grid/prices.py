"""Prices on the counters that rows share, by the method of multipliers."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_model._grid.counters import Counters, starts_of
from hillwalk_model._grid.summands import Summands


class Prices(Record):
    """Replaces the cost of each shared counter by its augmented Lagrangian.

    For a true cost f, a multiplier m and the ``stiffness`` r, the *priced cost* of a level n is the
    least value of ``f(z) + m * (n - z) + r / 2 * (n - z)**2``. The best z is the counter's *goal*.
    A low stiffness leaves each row free to follow the multipliers, and a high one gives f again.

    Parameters
    ----------
    summands
        The terms of the shared counters.
    first
        The engine's cell that holds the grid's first.

    Attributes
    ----------
    shared
        The counters that several rows feed.
    starts, affected
        For each of the engine's cells, the shared counters whose level is read from it.
    surcharges, charged_at
        How many surcharges have been computed, and the last that each counter was in.
    stiffness
        It is 0 while the true costs hold.
    rebuilt
        How many cells have been rebuilt, by which a search can pace the multipliers.
    """

    def __init__(self, counters: Counters, summands: Summands, first: int) -> None:
        self.counters = counters
        self.shared = np.unique(summands.counters)
        kept = self.shared[counters.places[self.shared] >= 0]
        links = summands.taken(counters.places[summands.counters] < 0)
        cells = np.concatenate([counters.places[kept], first + links.cells])
        order = np.argsort(cells, kind="stable")
        self.starts = starts_of(cells[order], len(counters.cells.now))
        self.affected = np.concatenate([kept, links.counters])[order]
        self.charged_at = np.zeros(len(counters.places), np.int64)
        self.surcharges = 0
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
        cells = self.counters.cells
        self.surcharges += 1
        total = 0.0
        for index in range(cells.announced):
            cell = cells.entry(index)
            for entry in range(int(self.starts[cell]), int(self.starts[cell + 1])):
                counter = int(self.affected[entry])
                if self.charged_at[counter] != self.surcharges:
                    self.charged_at[counter] = self.surcharges
                    total += self._markup(counter, cells.new) - self._markup(counter, cells.now)
        return total

    @compiled
    def _markup(self, counter: int, values: Array) -> float:
        level = self.counters.level_at(counter, values)
        return self.cost(counter, level) - self.true_cost(counter, level)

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
