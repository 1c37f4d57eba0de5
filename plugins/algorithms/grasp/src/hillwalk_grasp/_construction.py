"""The greedy randomized construction."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Construction, compiled, parameter, slot
from hillwalk_toolkit import Stepwise


class GreedyRandomized(Construction):
    """At each step, draw evenly among the most appealing options (the restricted list)."""

    python_only = frozenset({"construction"})

    steps: Stepwise = slot("construction", "The choices and their appeal.", needs=("steps",))
    share: float = parameter(
        0.05, "The list's length, as a share of the size; 0 is greedy.", at_least=0, at_most=1
    )
    construction: Construction = slot("construction", "Completes a start that lacks items.")

    def setup(self) -> None:
        self.order = np.arange(len(self.steps.options))

    def complete(self, partial: Array, values: Array) -> None:
        self.construction.complete(partial, values)

    @compiled
    def build(self, values: Array) -> None:
        listed = max(1, math.ceil(self.share * self.problem.size))
        for step in range(self.steps.steps()):
            count = self.steps.offer(values, step)
            if count == 0:
                return
            self.steps.take(values, step, self._ranked(self.rng.below(min(listed, count)), count))

    @compiled
    def _ranked(self, rank: int, count: int) -> int:
        """Find the option of some rank by quickselect. Among equals, each is as likely."""
        order = self.order
        appeal = self.steps.appeal
        for index in range(count):
            order[index] = index
        while True:  # the option is among the first `count` of `order`, at `rank` among them
            drawn = int(order[self.rng.below(count)])
            pivot = appeal[drawn]
            above = 0
            equal = 0
            for option in order[:count]:
                above += int(appeal[option] > pivot)
                equal += int(appeal[option] == pivot)
            if above <= rank < above + equal or equal == 0:
                return drawn
            higher = rank < above
            kept = 0
            for option in order[:count]:
                order[kept] = option
                kept += int(appeal[option] > pivot if higher else appeal[option] < pivot)
            count = kept
            rank = rank if higher else rank - above - equal
