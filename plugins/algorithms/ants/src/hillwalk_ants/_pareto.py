"""The ant colony for several objectives."""

from __future__ import annotations

import math
from typing import Literal

from hillwalk import MultiObjective, Search, better, compiled, copy_values, parameter, slot
from hillwalk_ants._trails import Trails, check_size
from hillwalk_toolkit import Stepwise

_FEWEST_ANTS = 3


class ParetoAnts(Search):
    """Run a colony on one random weighted sum after another (PACO).

    In each iteration the ant with the least weighted sum strengthens its trails, and is offered to
    the archive. Each period begins with new weights and even trails.
    """

    problem: MultiObjective
    steps: Stepwise = slot("construction", "The choices that an ant makes.", needs=("steps",))
    period: int = parameter(383, "The iterations with one set of weights.", at_least=1)
    ants: int = parameter(20, "The solutions built in an iteration.", at_least=1, at_most=10_000)
    schedule: Literal["constant", "rising", "falling"] = parameter(
        "constant", "How their number goes through a period, between 3 and ants."
    )
    evaporation: float = parameter(
        0.01, "The share of a trail that fades (rho).", at_least=0, below=1
    )
    deposit: float = parameter(60.0, "A trail gains this times the evaporation (c).", at_least=0)

    def check(self) -> None:
        check_size(self.steps)

    def setup(self) -> None:
        # PACO keeps a trail for each objective, but only ever reads their weighted sum. That sum
        # starts at 1, fades alike, and gains by the sum of the squared weights, so it suffices.
        self.trails = Trails(self.steps, self.rng, 2)
        self.rising = self.schedule == "rising"
        self.falling = self.schedule == "falling"
        self.leader = self.solution.values.copy()
        self.leader_score = self.solution.score
        self.built = 0
        self.emphasis = 1.0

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
            self.trails.update(1, self.evaporation, self.evaporation * self.deposit * self.emphasis)
            self.built = 0
            self.iterations += 1
            if self.problem.offer(self.leader):
                self.improved_at = self.iterations

    @compiled
    def _begin_period(self) -> None:
        weights = self.problem.weights
        total = 0.0
        for index in range(len(weights)):
            weights[index] = 1e-300 - math.log(1.0 - self.rng.uniform())
            total += weights[index]
        self.emphasis = 0.0
        for index in range(len(weights)):
            weights[index] /= total
            self.emphasis += weights[index] * weights[index]
        self.trails.reset(1.0)

    @compiled
    def _ants_now(self) -> int:
        grown = math.ceil((self.iterations % self.period + 1) * self.ants / self.period)
        if self.rising or self.falling:
            return max(_FEWEST_ANTS, grown if self.rising else self.ants + 1 - grown)
        return self.ants
