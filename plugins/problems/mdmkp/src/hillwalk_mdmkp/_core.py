"""Parts that follow the LP. Good solutions differ from it only in items of small net profit."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, Move, compiled, new_move, nonnegative, parameter
from hillwalk_bits import FlipTwo
from hillwalk_mdmkp._problem import Mdmkp


class Rounded(Construction):
    """Round the LP's optimum at random, and reverse a few items that it hardly cares about."""

    problem: Mdmkp
    flips: float = parameter(6.0, "About how many are reversed.", at_least=0)

    def setup(self) -> None:
        ranks = np.argsort(np.argsort(np.abs(self.problem.net_profits), kind="stable"))
        doubt = 0.5 * np.exp(-ranks / (2.0 * self.flips)) if self.flips else 0.0
        self.chances = doubt + (1.0 - 2.0 * doubt) * self.problem.shares

    @compiled
    def build(self, values: Array) -> None:
        for item in range(len(values)):
            values[item] = self.rng.uniform() < self.chances[item]


class CoreSwap(FlipTwo):
    """Flip an item of the core, or exchange a chosen one for one that is not.

    The core is the items whose profits are nearest to what the LP's prices charge for them.
    """

    problem: Mdmkp
    core: int = parameter(
        20, "The core's items, beyond two for each that the LP splits.", at_least=1
    )

    def setup(self) -> None:
        problem = self.problem
        split = np.count_nonzero(np.abs(problem.shares - 0.5) < 0.499999)
        self.items = np.argsort(np.abs(problem.net_profits), kind="stable")[: self.core + 2 * split]
        # The first `outside` of `absent` are the core's unchosen items, as of `listed_at`.
        self.absent = self.items.copy()
        self.outside = 0
        self.listed_at = -1

    @compiled
    def anchors(self) -> int:
        return len(self.items)

    @compiled
    def width(self, anchor: int) -> int:
        if self.listed_at != self.problem.version:
            self._list_absent()
        return 1 + self.outside * int(self.solution.values[self.items[anchor]])

    @compiled
    def _list_absent(self) -> None:
        count = 0
        for item in self.items:
            self.absent[count] = item
            count += 1 - self.solution.values[item]
        self.outside = count
        self.listed_at = self.problem.version

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        item = self.items[nonnegative(anchor)]
        return new_move(item, self.absent[nonnegative(index - 1)] if index else item)

    @compiled
    def sample(self) -> Move:
        anchor = self.rng.below(len(self.items))
        return self.move_at(anchor, self.rng.below(self.width(anchor)))
