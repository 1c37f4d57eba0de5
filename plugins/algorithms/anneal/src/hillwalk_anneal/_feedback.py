"""Metropolis rules that set each temperature from statistics of the previous Markov chain."""

from __future__ import annotations

import abc
import math
from typing import Any

from hillwalk import Acceptance, compiled, parameter

# Limits a Newton step in ln(temperature), which is huge when the sums underflow.
_LARGEST_STEP = 2.0


class _Chains(Acceptance):
    """The base of Metropolis rules that hold the temperature constant for a chain of evaluations.

    The first chain runs at infinite temperature, so it is a random walk. A subclass gathers
    statistics in `observe`, and turns them into the next temperature in `end_chain`.
    """

    chain: int | None = parameter(
        None,
        "The evaluations at each temperature; by default 3 for each pair of items, and at least "
        "100.",
        at_least=1,
    )

    def setup(self) -> None:
        self.length = self.chain or max(100, 3 * self.problem.size * (self.problem.size - 1) // 2)
        self.temperature = math.inf
        self.chains = 0  # how many are complete
        self.chain_end = 0  # the search's evaluation count at which this chain ends

    def gauges(self) -> dict[str, float]:
        return {"temperature": self.temperature}

    @abc.abstractmethod
    @compiled
    def end_chain(self, search: Any) -> None:
        """Set the next chain's temperature from the statistics of the one that has ended."""

    @abc.abstractmethod
    @compiled
    def clear(self) -> None:
        """Reset the chain's statistics."""

    @abc.abstractmethod
    @compiled
    def observe(self, current: float, change: float, chance: float, accepted: bool) -> None:
        """Add a candidate to the statistics. ``chance`` was its probability of acceptance."""

    @compiled
    def start(self, search: Any) -> None:
        self.temperature = math.inf
        self.chains = 0
        self.chain_end = self.length
        self.clear()

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        self._advance_chain(search)
        chance = 1.0 if change <= 0.0 else math.exp(-change / self.temperature)
        accepted = change <= 0.0 or self.rng.uniform() < chance
        self.observe(current, change, chance, accepted)
        return accepted

    @compiled
    def tolerance(self, search: Any) -> float:
        self._advance_chain(search)
        return -self.temperature * math.log(max(self.rng.uniform(), 1e-300))

    @compiled
    def _advance_chain(self, search: Any) -> None:
        """Begin the next chain if the current one is over."""
        if search.evaluations() >= self.chain_end:
            self.chains += 1
            self.chain_end = search.evaluations() + self.length
            self.end_chain(search)
            self.temperature = max(self.temperature, 1e-300)
            self.clear()


class TargetAcceptance(_Chains):
    """Schedule the acceptance rate of worsening moves, and derive the Metropolis temperature.

    After k chains the scheduled rate is 0.5^(k / half_life), and the search ends when that falls to
    0.5 / (stop * chain). Without ``half_life``, the rate falls geometrically from 1 to the same
    final value over the budget.

    After each chain, the temperature is set to the one at which that chain's worsening moves would
    have been accepted at the target rate, min(1, (boost * scheduled rate)^exponent).
    """

    half_life: float | None = parameter(
        None, "The number of chains in which the scheduled rate halves.", above=0
    )
    stop: float = parameter(10.0, "Sets the final rate to 0.5 / (stop * chain).", at_least=1)
    boost: float = parameter(
        1.0,
        "Multiplies the scheduled rate; a correction for the genetic scheme truncation.",
        above=0,
    )
    exponent: float = parameter(
        1.0,
        "The power to which the boosted rate is raised; also a correction for truncation.",
        above=0,
    )

    def setup(self) -> None:
        super().setup()
        self.halving = self.half_life or 0.0  # the half-life, or 0 to follow the budget
        self.target = 1.0  # the acceptance rate wanted in this chain
        self.measured = 1.0  # the acceptance rate seen in the last chain
        # The remaining fields are sums over this chain's worsening candidates.
        self.count = 0
        self.accepted = 0
        self.expected = 0.0  # their probabilities of acceptance
        self.slope = 0.0  # the derivative of `expected` by ln(temperature)
        self.total = 0.0  # their changes of cost

    @compiled
    def clear(self) -> None:
        self.count = 0
        self.accepted = 0
        self.expected = 0.0
        self.slope = 0.0
        self.total = 0.0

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
        final_rate = 0.5 / (self.stop * self.length)
        rate = 0.5 ** (self.chains / self.halving) if self.halving else final_rate ** search.spent()
        if self.halving and rate <= final_rate:
            search.converged = True
        self.target = min(1.0, (rate * self.boost) ** self.exponent)
        if self.count > 0:  # without a worsening candidate there is nothing to estimate from
            self.measured = self.accepted / self.count
            self.temperature = self._temperature_for(max(self.target, 1e-300))

    @compiled
    def _temperature_for(self, target: float) -> float:
        """Estimate the temperature at which the last chain would have had an acceptance rate."""
        if target >= 1.0:
            return math.inf
        if target > 0.9 or self.temperature == math.inf:
            # Solve exp(-mean change / temperature) = target, which is accurate at high rates.
            return -self.total / (self.count * math.log(target))
        # One Newton step in the logarithm of the temperature.
        step = (self.count * target - self.expected) / max(self.slope, 1e-300)
        return self.temperature * math.exp(min(max(step, -_LARGEST_STEP), _LARGEST_STEP))


class _DeviationCooling(_Chains):
    """The base of rules that cool by the standard deviation of the current cost during a chain.

    The first finite temperature is the deviation of the first chain. The search ends after a chain
    in which the cost never changed.
    """

    def setup(self) -> None:
        super().setup()
        self.count = 0
        self.mean = 0.0
        self.squares = 0.0  # the sum of squared deviations from `mean`

    @abc.abstractmethod
    @compiled
    def cooled(self, deviation: float) -> float:
        """Return the next temperature, given the standard deviation of the last chain's costs."""

    @compiled
    def clear(self) -> None:
        self.count = 0
        self.mean = self.squares = 0.0

    @compiled
    def observe(self, current: float, change: float, chance: float, accepted: bool) -> None:
        self.tally(current)

    @compiled
    def tally(self, cost: float) -> None:
        """Add a cost to the running mean and variance (Welford's method)."""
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


class PolynomialCooling(_DeviationCooling):
    """Cool slowly enough that successive chains have similar equilibria (SAPOLY).

    Moves are accepted by the Metropolis rule. After a chain at temperature t whose costs had the
    standard deviation s, the next temperature is t / (1 + t ln(1 + distance) / (3 s)). The first
    chain is a random walk, and its s is the first temperature. The search ends after a chain in
    which the cost never changed.
    """

    distance: float = parameter(
        0.1, "How far successive equilibria may differ; a larger value cools faster.", above=0
    )

    @compiled
    def cooled(self, deviation: float) -> float:
        return 1.0 / (1.0 / self.temperature + math.log1p(self.distance) / (3.0 * deviation))


class EquilibriumCooling(_DeviationCooling):
    """Cool by the spread of the costs, and end a chain early once it is in equilibrium (SAEF).

    Moves are accepted by the Metropolis rule. After a chain at temperature t whose costs had the
    standard deviation s, the next temperature is t * max(0.5, exp(-rate * t / s)). The first chain
    is a random walk, and its s is the first temperature. The search ends after a chain in which the
    cost never changed.

    A chain is in equilibrium when, in a window of accepted moves, 38% of the costs lie within s / 2
    of the mean, as they would in a normal distribution.
    """

    rate: float = parameter(0.7, "The cooling rate; a larger value cools faster.", above=0)
    window: float = parameter(
        3.0, "The accepted moves in one test for equilibrium, per item of the problem.", above=0
    )

    def setup(self) -> None:
        super().setup()
        self.within = 0  # the accepted moves of this window with a cost within s / 2 of the mean
        self.outside = 0  # the other accepted moves of this window

    @compiled
    def observe(self, current: float, change: float, chance: float, accepted: bool) -> None:
        self.tally(current)
        if not accepted or change == 0.0 or self.temperature == math.inf:
            return
        gap = current - self.mean
        near = 4.0 * gap * gap * self.count <= self.squares  # |gap| <= s / 2, squared
        self.within += near
        self.outside += not near
        window_length = self.window * self.problem.size
        if self.within >= 0.38 * window_length and self.squares > 0.0:
            self.chain_end = 0  # in equilibrium: the next candidate begins a new chain
        if self.chain_end == 0 or self.outside > 0.62 * window_length:
            self.within = self.outside = 0

    @compiled
    def cooled(self, deviation: float) -> float:
        return self.temperature * max(0.5, math.exp(-self.rate * self.temperature / deviation))
