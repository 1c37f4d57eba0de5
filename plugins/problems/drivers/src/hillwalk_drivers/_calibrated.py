"""The paper's two stages: tune the fuzzy weights, then improve the schedule that they build."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

import hillwalk
from hillwalk import Array, InputError, Search, parameter, quote, slot
from hillwalk_drivers import _fuzzy
from hillwalk_drivers._problem import Drivers

_GENETIC = {
    "use": "genetic:genetic",
    "scheme": "genetic:generational",
    "selection": "genetic:roulette",
    "recombination": "vectors:blockwise",
    "mutation": _fuzzy.FlipInEach,
    "crossover_rate": 0.96,
    "mutation_rate": 0.16,
    "adaptive": 0.12,
    "newcomers": 0.1,
    "distinct": False,
}
_EVOLUTION = {
    "use": "iterated:iterated",
    "perturbation": {"use": "components:cull", "relative": False},
    "strength": 1,
    "improver": "core:none",
    "acceptance": "descent:always",
    "termination": {"stagnation": 1000},
}


class Calibrated(Search):
    """Score shifts by fuzzy criteria whose weights a genetic algorithm finds, and then improve.

    The relaxation and the tuning each get up to a quarter of the time. An iteration is a stage.
    Li and Kwan (2001).
    """

    problem: Drivers
    converges = directs = True

    improver: Search = slot("search", "The second stage.", default=_EVOLUTION)
    population: int = parameter(100, "The first stage's population.", at_least=2, at_most=10**5)
    generations: int = parameter(50, "Its generations.", at_least=0)
    relaxed: bool = parameter(
        True, "Whether to solve the linear relaxation, for the fifth criterion."
    )
    weights: str | None = parameter(None, "Five weights to use instead, as in 2 1 1 1 5.")

    def check(self) -> None:
        self._given_weights()

    def _given_weights(self) -> Array | None:
        if self.weights is None:
            return None
        try:
            weights = np.array(self.weights.replace(",", " ").split(), float)
        except ValueError:
            weights = np.zeros(0)
        if len(weights) != _fuzzy.CRITERIA or not ((weights >= 0) & (weights < 1e100)).all():
            raise InputError(
                f"expected five weights that are not negative, got {quote(self.weights)}"
            )
        return weights

    def setup(self) -> None:
        self.seed = self.rng.below(2**31)

    def step(self) -> None:
        if self.iterations == 0:
            self.iterations += self._calibrate()
        elif self.improve(self.improver):
            self.record()
            self.iterations = 2
            self.converged = True

    def _calibrate(self) -> bool:
        """Set the shifts' merits and the working solution. Say whether that ran its course."""
        seconds = (self.deadline - self.clock.seconds) / 4
        shares = (
            _fuzzy.relaxed_shares(self.problem, seconds)
            if self.relaxed
            else np.zeros(self.problem.size)
        )
        rater = _fuzzy.Weights()
        given = self._given_weights()
        rater.load((self.problem, shares))
        self.save()
        if given is None:
            result = hillwalk.solve(self._recipe(seconds), (self.problem, shares), seed=self.seed)
            if result.stopped_by == "interrupt":
                self.problem.track(self.solution.values)
                return False
            self.solution.evaluations += result.evaluations
            rater.evaluate(np.array(result.solution))
        else:
            rater.weights[:] = given
            rater.build()
        self.solution.values[:] = rater.schedule
        self.solution.evaluate()
        self.record()
        return True

    def _recipe(self, seconds: float) -> dict[str, Any]:
        evaluations = (self.evaluation_deadline - self.solution.evaluations) // 2
        budget: dict[str, float] = {"iterations": self.generations, "evaluations": evaluations}
        budget |= {"seconds": seconds} if seconds < math.inf else {}
        search = _GENETIC | {"population": self.population}
        return {"problem": _fuzzy.Weights, "search": search, "termination": budget}
