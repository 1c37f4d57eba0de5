"""Accepting moves by adaptive prices on what the rows of a grid share."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Acceptance, Score, compiled, parameter
from hillwalk_model._working import Working


class SharedPrices(Acceptance):
    """Judge moves by adaptive prices on the sums that the rows of a grid share, such as cover."""

    problem: Working

    rate: float = parameter(0.15, "x", above=0, at_most=2)
    softest: float = parameter(0.7, "x", above=0)
    hardest: float = parameter(50.0, "x", above=0)
    temperature: float = parameter(0.1, "x", at_least=0)
    cycles: float = parameter(1.0, "x", at_least=0)

    def setup(self) -> None:
        self.grid = self.problem.tabulated()
        self.prices = self.grid.prices
        self.breaches = self.problem.engine.breaches
        self.next_update = 0
        self.candidates = 0
        self.sweeps = 0

    def gauges(self) -> dict[str, float]:
        return {"stiffness": self.prices.stiffness, "sweeps": self.sweeps}

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        self.candidates += 1
        if self.prices.rebuilt + self.candidates // 16 >= self.next_update:
            self.next_update += self.grid.size
            self.sweeps += 1
            phase = search.spent() * self.cycles % 1.0
            self.prices.stiffness = (
                self.grid.unit * self.softest * (self.hardest / self.softest) ** phase
            )
            self.prices.adapt(self.rate)
        rise = change.cost + self.grid.hard_weight * change.violation
        rise += self.prices.surcharge()
        return self.accept(0.0, rise, search)

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        if change <= 0.0:
            return True
        temperature = self.temperature * self.grid.unit
        return change < 20 * temperature and self.rng.uniform() < math.exp(-change / temperature)
