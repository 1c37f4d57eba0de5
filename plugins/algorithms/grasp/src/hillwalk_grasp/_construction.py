"""The greedy randomized construction."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Construction, compiled, parameter, slot
from hillwalk_toolkit import Stepwise


class GreedyRandomized(Construction):
    """Build a solution step by step, drawing each choice uniformly from the best options.

    These options are the restricted candidate list of GRASP. They are ranked by their appeal, which
    is the heuristic value that the stepwise construction gives them.
    """

    python_only = frozenset({"construction"})

    steps: Stepwise = slot(
        "construction",
        "The stepwise construction that lists the options and their appeal.",
        needs=("steps",),
    )
    share: float = parameter(
        0.05,
        "The length of the candidate list, as a share of the problem's size; 0 is purely greedy.",
        at_least=0,
        at_most=1,
    )
    construction: Construction = slot(
        "construction", "Completes a given starting solution that lacks some items."
    )

    def setup(self) -> None:
        self.order = np.arange(len(self.steps.options))

    def complete(self, partial: Array, values: Array) -> None:
        self.construction.complete(partial, values)

    @compiled
    def build(self, values: Array) -> None:
        list_length = max(1, math.ceil(self.share * self.problem.size))
        for step in range(self.steps.steps()):
            count = self.steps.offer(values, step)
            if count == 0:
                return
            self.steps.take(
                values, step, self._ranked(self.rng.below(min(list_length, count)), count)
            )

    @compiled
    def _ranked(self, rank: int, count: int) -> int:
        """Return the option of a given rank by appeal, from 0 for the best, by quickselect.

        Ties are broken uniformly at random.
        """
        order = self.order
        appeal = self.steps.appeal
        for index in range(count):
            order[index] = index
        # Invariant: the wanted option has the rank `rank` among `order[:count]`.
        while True:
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
