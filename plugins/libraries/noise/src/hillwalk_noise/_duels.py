"""Comparisons in which one scenario picks a challenger, who then faces the incumbent."""

from __future__ import annotations

import abc

from hillwalk import compiled, parameter
from hillwalk_noise._pool import Comparison, Pool


class _Duel(Comparison):
    """``mean`` and ``squares`` are of the challenger's cost less the incumbent's."""

    def setup(self) -> None:
        self.duels = self.challenger = self.count = 0
        self.mean = self.squares = 0.0

    @abc.abstractmethod
    @compiled
    def decided(self) -> bool:
        """Say whether there have been enough scenarios."""

    @compiled
    def start(self, pool: Pool) -> None:
        pool.forget_all()
        self.duels += 1
        self.challenger = 0
        self.count = 0
        self.mean = self.squares = 0.0

    @compiled
    def step(self, pool: Pool) -> bool:
        self.problem.draw_scenario()
        if self.challenger == 0:
            for candidate in range(1, len(pool.samples)):
                pool.sample(candidate)
            self.challenger = pool.lowest(1)
            return False
        gap = pool.sample(self.challenger) - pool.sample(0)
        self.count += 1
        step = gap - self.mean
        self.mean += step / self.count
        self.squares += step * (gap - self.mean)
        return self.decided()

    @compiled
    def winner(self, pool: Pool) -> int:
        return self.challenger if self.mean < 0.0 else 0


class Duel(_Duel):
    """A duel on a sample that grows from one comparison to the next, as in Gutjahr's S-ACO."""

    scenarios: int = parameter(50, "The scenarios to begin with.", at_least=1)
    growth: float = parameter(1e-4, "The scenarios added each time, per size squared.", at_least=0)

    @compiled
    def decided(self) -> bool:
        size = self.problem.size
        return self.count >= self.scenarios + self.growth * size * size * self.duels


class SequentialDuel(_Duel):
    """A duel that lasts until the mean difference stands out from its error, as in S-ACOa."""

    errors: float = parameter(3.0, "By how many standard errors.", above=0)
    first: int = parameter(5, "The scenarios before the first test.", at_least=2)
    most: int = parameter(1000, "The most scenarios.", at_least=2)

    @compiled
    def decided(self) -> bool:
        if self.count < self.first:
            return self.count >= self.most
        variance = self.squares / (self.count - 1) / self.count
        return (
            self.count >= self.most or self.mean * self.mean > self.errors * self.errors * variance
        )
