"""Metropolis rules whose temperature is set, chain by chain, from what the last chain saw."""

from __future__ import annotations

import abc
import math
from typing import Any

from hillwalk import Acceptance, compiled, parameter

_LARGEST_STEP = 2.0  # in the logarithm of the temperature, where the sums can underflow


class _Chains(Acceptance):
    """A chain is a number of evaluations at one temperature. The first is infinitely hot."""

    chain: int | None = parameter(
        None, "The evaluations in a chain; by default 3 for each pair of items.", at_least=1
    )

    def setup(self) -> None:
        self.length = self.chain or max(100, 3 * self.problem.size * (self.problem.size - 1) // 2)
        self.temperature = math.inf
        self.chains = self.chain_end = 0

    def gauges(self) -> dict[str, float]:
        return {"temperature": self.temperature}

    @abc.abstractmethod
    @compiled
    def end_chain(self, search: Any) -> None:
        """Set the next temperature."""

    @abc.abstractmethod
    @compiled
    def clear(self) -> None:
        """Forget the chain's statistics."""

    @abc.abstractmethod
    @compiled
    def observe(self, current: float, change: float, chance: float, accepted: bool) -> None:
        """Count a candidate into the chain's statistics."""

    @compiled
    def start(self, search: Any) -> None:
        self.temperature = math.inf
        self.chains = 0
        self.chain_end = self.length
        self.clear()

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        self._keep_up(search)
        chance = 1.0 if change <= 0.0 else math.exp(-change / self.temperature)
        accepted = change <= 0.0 or self.rng.uniform() < chance
        self.observe(current, change, chance, accepted)
        return accepted

    @compiled
    def tolerance(self, search: Any) -> float:
        self._keep_up(search)
        return -self.temperature * math.log(max(self.rng.uniform(), 1e-300))

    @compiled
    def _keep_up(self, search: Any) -> None:
        if search.evaluations() >= self.chain_end:
            self.chains += 1
            self.chain_end = search.evaluations() + self.length
            self.end_chain(search)
            self.temperature = max(self.temperature, 1e-300)
            self.clear()


class TargetAcceptance(_Chains):
    """Schedule the share of worsening candidates that are accepted, and find its temperature.

    The share halves every ``half_life`` chains. The search ends when less than one acceptance in
    ``2 * stop`` chains is due. Without a half-life, the same fall is spread over the budget.
    """

    half_life: float | None = parameter(None, "The chains in which the target halves.", above=0)
    stop: float = parameter(10.0, "Sets the last target, to 0.5 / (stop * chain).", at_least=1)
    boost: float = parameter(1.0, "A factor on the target, to correct it for truncation.", above=0)
    exponent: float = parameter(1.0, "A power of the boosted target, likewise.", above=0)

    def setup(self) -> None:
        super().setup()
        self.halving = self.half_life or 0.0
        self.target = self.measured = 1.0
        self.count = self.accepted = 0
        self.expected = self.slope = self.total = 0.0

    @compiled
    def clear(self) -> None:
        self.count = self.accepted = 0
        self.expected = self.slope = self.total = 0.0

    @compiled
    def observe(self, current: float, change: float, chance: float, accepted: bool) -> None:
        if change > 0.0:
            self.count += 1
            self.accepted += accepted
            self.expected += chance
            self.slope += min(change / self.temperature, 1e3) * chance
            self.total += change

    @compiled(inline=False)
    def end_chain(self, search: Any) -> None:
        last = 0.5 / (self.stop * self.length)
        share = 0.5 ** (self.chains / self.halving) if self.halving else last ** search.spent()
        if self.halving and share <= last:
            search.converged = True
        self.target = min(1.0, (share * self.boost) ** self.exponent)
        if self.count > 0:  # a chain that saw nothing worse says nothing
            self.measured = self.accepted / self.count
            self.temperature = self._temperature_for(max(self.target, 1e-300))

    @compiled
    def _temperature_for(self, target: float) -> float:
        if target >= 1.0:
            return math.inf
        if target > 0.9 or self.temperature == math.inf:
            return -self.total / (self.count * math.log(target))
        # One Newton step in the logarithm of the temperature.
        step = (self.count * target - self.expected) / max(self.slope, 1e-300)
        return self.temperature * math.exp(min(max(step, -_LARGEST_STEP), _LARGEST_STEP))


class _Spread(_Chains):
    """Cools by the spread of the costs in a chain, and ends the search when there is none."""

    def setup(self) -> None:
        super().setup()
        self.count = 0
        self.mean = self.squares = 0.0

    @abc.abstractmethod
    @compiled
    def cooled(self, deviation: float) -> float:
        """Give the next temperature."""

    @compiled
    def clear(self) -> None:
        self.count = 0
        self.mean = self.squares = 0.0

    @compiled
    def observe(self, current: float, change: float, chance: float, accepted: bool) -> None:
        self.tally(current)

    @compiled
    def tally(self, cost: float) -> None:
        self.count += 1
        step = cost - self.mean
        self.mean += step / self.count
        self.squares += step * (cost - self.mean)

    @compiled(inline=False)
    def end_chain(self, search: Any) -> None:
        deviation = math.sqrt(max(self.squares, 0.0) / max(self.count, 1))
        if deviation == 0.0:
            search.converged = True
        else:
            cooled = self.cooled(deviation)
            self.temperature = deviation if self.temperature == math.inf else cooled


class PolynomialCooling(_Spread):
    """Cool so that successive chains stay near each other's equilibrium (SAPOLY).

    The next temperature is t / (1 + t ln(1 + distance) / (3 s)), where s is the deviation of the
    chain's costs. The first is s of a random walk.
    """

    distance: float = parameter(0.1, "Larger cools faster.", above=0)

    @compiled
    def cooled(self, deviation: float) -> float:
        return 1.0 / (1.0 / self.temperature + math.log1p(self.distance) / (3.0 * deviation))


class EquilibriumCooling(_Spread):
    """Cool by exp(-rate t / s), at most by half, and end a chain early once it has settled (SAEF).

    s is the deviation of the chain's costs. A chain has settled when, of a run of accepted moves,
    as many lie within s / 2 of the mean as a normal distribution would put there.
    """

    rate: float = parameter(0.7, "Larger cools faster.", above=0)
    window: float = parameter(3.0, "The accepted moves in a run, for each item.", above=0)

    def setup(self) -> None:
        super().setup()
        self.within = self.outside = 0

    @compiled
    def observe(self, current: float, change: float, chance: float, accepted: bool) -> None:
        self.tally(current)
        if not accepted or change == 0.0 or self.temperature == math.inf:
            return
        gap = current - self.mean
        near = 4.0 * gap * gap * self.count <= self.squares
        self.within += near
        self.outside = self.outside + (not near)
        run = self.window * self.problem.size
        if self.within >= 0.38 * run and self.squares > 0.0:
            self.chain_end = 0
        if self.chain_end == 0 or self.outside > 0.62 * run:
            self.within = self.outside = 0

    @compiled
    def cooled(self, deviation: float) -> float:
        return self.temperature * max(0.5, math.exp(-self.rate * self.temperature / deviation))
