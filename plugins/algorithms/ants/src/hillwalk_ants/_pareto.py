"""The ant colony for several objectives."""

from __future__ import annotations

import math
from typing import ClassVar, Literal

from hillwalk import MultiObjective, Search, better, compiled, copy_values, parameter, slot
from hillwalk_ants._trails import Trails, check_size
from hillwalk_toolkit import Stepwise

_FEWEST_ANTS = 3


class ParetoAnts(Search):
    """Run an ant colony on one random weighted sum of the objectives after another (PACO).

    Each period draws new weights and resets all trails to 1. An iteration builds one solution for
    each ant. The one with the lowest weighted sum reinforces its trails, and is offered to the
    archive.
    """

    problem: MultiObjective
    steps: Stepwise = slot(
        "construction", "The stepwise construction that lists an ant's options.", needs=("steps",)
    )
    period: int = parameter(383, "The iterations with one set of weights.", at_least=1)
    ants: int = parameter(20, "The solutions built in an iteration.", at_least=1, at_most=10_000)
    schedule: Literal["constant", "rising", "falling"] = parameter(
        "constant",
        "Whether the number of ants is constant, or rises or falls between 3 and ants in each "
        "period.",
    )
    evaporation: float = parameter(
        0.01, "The share of each trail that evaporates in an iteration (rho).", at_least=0, below=1
    )
    deposit: float = parameter(
        60.0,
        "Scales the deposit (c). A trail gains deposit * evaporation * the sum of the squared "
        "weights.",
        at_least=0,
    )

    __stored_as__: ClassVar = {"squared_weights": "emphasis"}

    def check(self) -> None:
        check_size(self.steps)

    def setup(self) -> None:
        # PACO keeps a trail for each objective, but reads only their weighted sum, so one trail can
        # stand for that sum. It starts at 1, evaporates at the same rate, and its deposit is
        # multiplied by the sum of the squared weights. Path 0 is the current ant's, and path 1 the
        # leader's.
        self.trails = Trails(self.steps, self.rng, 2)
        self.rising = self.schedule == "rising"
        self.falling = self.schedule == "falling"
        self.leader = self.solution.values.copy()  # the best solution of this iteration
        self.leader_score = self.solution.score
        self.built = 0  # the ants that have built a solution in this iteration
        self.squared_weights = 1.0

    @compiled
    def start(self) -> None:
        self.built = 0
        self.problem.offer(self.solution.values)

    @compiled
    def step(self) -> None:
        if self.built == 0 and self.iterations % self.period == 0:
            self._begin_period()
        self.trails.build(0, self.solution.values, 1.0)
        self.solution.evaluate()
        if self.built == 0 or better(self.solution.score, self.leader_score):
            copy_values(self.solution.values, self.leader)
            copy_values(self.trails.paths[0], self.trails.paths[1])
            self.leader_score = self.solution.score
        self.built += 1
        if self.built >= self._ants_now():
            deposit = self.evaporation * self.deposit * self.squared_weights
            self.trails.update(1, self.evaporation, deposit)
            self.built = 0
            self.iterations += 1
            if self.problem.offer(self.leader):
                self.improved_at = self.iterations

    @compiled
    def _begin_period(self) -> None:
        """Draw weights uniformly from the simplex, and reset the trails."""
        weights = self.problem.weights
        total = 0.0
        for index in range(len(weights)):
            weights[index] = 1e-300 - math.log(1.0 - self.rng.uniform())
            total += weights[index]
        self.squared_weights = 0.0
        for index in range(len(weights)):
            weights[index] /= total
            self.squared_weights += weights[index] * weights[index]
        self.trails.reset(1.0)

    @compiled
    def _ants_now(self) -> int:
        """Return the number of ants in this iteration."""
        grown = math.ceil((self.iterations % self.period + 1) * self.ants / self.period)
        if self.rising or self.falling:
            return max(_FEWEST_ANTS, grown if self.rising else self.ants + 1 - grown)
        return self.ants
