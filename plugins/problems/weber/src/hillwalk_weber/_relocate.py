"""A move of the facilities themselves."""

from __future__ import annotations

import numpy as np

from hillwalk import Score, compiled, parameter
from hillwalk_toolkit import Leap
from hillwalk_weber._problem import Weber

_MOST_ROUNDS = 100


class Relocate(Leap):
    """Put a facility on a random customer, or exchange the places of two, and let it all settle.

    It settles by the cheapest flows for the places and the best places for the flows, in turn.
    """

    problem: Weber
    exchanges: float = parameter(0.5, "The share of exchanges.", at_least=0, at_most=1)

    def setup(self) -> None:
        self.costs = np.zeros((self.problem.sinks, self.problem.sources))  # the surplus is free
        self.xs, self.ys = np.zeros((2, self.problem.sources))

    @compiled
    def leap(self) -> Score:
        problem = self.problem
        change = 0.0
        for facility in range(problem.sources):
            self._locate(facility)
        self._displace()
        for turn in range(_MOST_ROUNDS):
            self._allocate()
            step = 0.0
            for facility in range(problem.sources):
                if problem.basis.touched[facility] or turn == 0:
                    step += self._locate(facility)
            change += step
            if (turn > 0 and step >= 0.0) or self.clock.overdue():
                break
        return Score(0.0, change)

    @compiled
    def _locate(self, facility: int) -> float:
        """Find a facility's best place, and give the change in its cost."""
        problem = self.problem
        before = self.problem.spent[facility]
        problem.spent[facility] = problem.source_cost(problem.basis, facility)
        problem.basis.touched[facility] = False
        self.xs[facility] = problem.locator.x
        self.ys[facility] = problem.locator.y
        return float(problem.spent[facility] - before)

    @compiled
    def _displace(self) -> None:
        dice = self.dice
        xs = self.xs
        ys = self.ys
        locator = self.problem.locator
        facility = dice.below(len(xs))
        if len(xs) > 1 and dice.uniform() < self.exchanges:
            other = dice.other(len(xs), facility)
            xs[facility], xs[other], ys[facility], ys[other] = (
                xs[other],
                xs[facility],
                ys[other],
                ys[facility],
            )
        else:
            customer = dice.below(len(locator.xs))
            xs[facility], ys[facility] = locator.xs[customer], locator.ys[customer]

    @compiled
    def _allocate(self) -> None:
        problem = self.problem
        locator = self.problem.locator
        greatest = 0.0
        for customer in range(len(locator.xs)):
            for facility in range(problem.sources):
                across = self.xs[facility] - locator.xs[customer]
                up = self.ys[facility] - locator.ys[customer]
                cost = problem.rates[facility, customer] * locator.length(across, up)
                self.costs[customer, facility] = cost
                greatest = max(greatest, cost)
        problem.basis.optimize_in_time(self.costs, problem.sources, 1e-12 * greatest, self.clock)
