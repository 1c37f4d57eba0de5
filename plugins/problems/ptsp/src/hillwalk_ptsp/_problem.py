"""The model: one tour, fixed in advance, for cities that may or may not need a visit."""

from __future__ import annotations

from typing import Any, ClassVar

import attrs
import numpy as np

from hillwalk import Array, Description, InputError, KeyFigure, Rule, compiled, parameter
from hillwalk_tables import tidy
from hillwalk_tsp import SkippingTsp

_NEGLIGIBLE = 1e-18
_LARGEST_SAMPLE = 2**28


class Ptsp(SkippingTsp):
    """The probabilistic TSP: each city needs a visit by chance, and the tour skips the rest.

    It reads what ``tsp`` reads. A result's objective is the exact expected length, which no search
    sees. Searches made for noise draw fresh scenarios; any other sees the mean over a fixed sample.
    """

    noisy = True
    trial_parameters: ClassVar = {"scenarios": 3}
    probability: float = parameter(
        0.5, "The chance that a city needs a visit.", at_least=0, at_most=1
    )
    scenarios: int = parameter(200, "The size of the fixed sample.", at_least=1)

    def setup(self) -> None:
        super().setup()
        if self.scenarios * self.size > _LARGEST_SAMPLE:
            raise InputError(
                f"scenarios must be at most {_LARGEST_SAMPLE // self.size:,} at this size"
            )
        # Each city is present in the same share of the sample, which makes a small one go further.
        rng = np.random.default_rng(self.rng.bits())
        ranks = rng.permuted(np.tile(np.arange(self.scenarios)[:, None], self.size), axis=0)
        self.present = np.ascontiguousarray(
            ranks + rng.random(self.size) < self.probability * self.scenarios
        )
        self.share = 1 / self.scenarios
        self.scenario = np.ones(self.size, np.bool_)

    @compiled
    def draw_scenario(self) -> None:
        for city in range(self.size):
            self.scenario[city] = self.rng.uniform() < self.probability

    @compiled
    def sample(self, values: Array) -> Any:
        return float(self.length(values, self.scenario))

    def report(self, values: Array) -> float:
        # A leg runs to the city r places on if both are present and the r - 1 between are not.
        total = 0.0
        for places in range(1, self.size):
            chance = (1 - self.probability) ** (places - 1)
            if chance < _NEGLIGIBLE or self.probability == 0:
                break
            total += chance * self.distances.pairs(values, np.roll(values, -places)).sum(
                dtype=float
            )
        return float(self.probability**2 * total)

    def distance_rule(self, values: Array) -> Rule:
        return Rule("expected distance", self.report(values))

    def describe_solution(self, values: Array) -> Description:
        whole = super().describe_solution(values)
        figures = [
            KeyFigure("expected distance", tidy(whole.rules[0].cost or 0), self.length_unit),
            KeyFigure("distance with every stop", tidy(sum(self.legs(values))), self.length_unit),
            KeyFigure("stops", self.size),
            KeyFigure("chance of a visit", tidy(100 * self.probability), "%"),
            KeyFigure("expected visits", tidy(self.size * self.probability)),
        ]
        return attrs.evolve(whole, key_figures=figures)
