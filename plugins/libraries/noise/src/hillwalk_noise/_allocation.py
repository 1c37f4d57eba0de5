"""Comparisons that share samples out, equally or where they matter, and trust the means."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, compiled, parameter
from hillwalk_noise._pool import Comparison, Pool

_FLOOR = 1e-12


class Resample(Comparison):
    """Give every candidate the same number of samples, on shared scenarios."""

    repeats: int = parameter(1, "The samples for each candidate.", at_least=1, at_most=10**6)
    afresh: bool = parameter(
        False, "Whether old candidates lose their samples, and are judged again."
    )

    def setup(self) -> None:
        self.round = self.candidate = 0

    @compiled
    def start(self, pool: Pool) -> None:
        self.round = self.candidate = 0
        self.problem.draw_scenario()
        if self.afresh:
            pool.forget_all()

    @compiled
    def step(self, pool: Pool) -> bool:
        if pool.samples[self.candidate] <= self.round:
            pool.sample(self.candidate)
        self.candidate += 1
        if self.candidate == len(pool.samples):
            self.round += 1
            self.candidate = 0
            if self.round == self.repeats:
                return True
            self.problem.draw_scenario()
        return False


class Ocba(Comparison):
    """Spend samples where they most raise the chance of picking the true best.

    Optimal computing budget allocation (Chen and others, 2000): after a first few each, a candidate
    is due samples in proportion to its variance over its squared gap to the best. Old candidates
    keep their samples.
    """

    first: int = parameter(
        2, "The samples that each new candidate gets first.", at_least=2, at_most=10**6
    )
    allowance: float = parameter(
        5.0, "The samples in all, for each new candidate.", at_least=2, at_most=1e6
    )
    batch: float = parameter(
        1.0, "The samples between allocations, for each new candidate.", above=0
    )

    def allocate(self, count: int) -> None:
        self.shares = np.zeros(count)
        self.owed = np.zeros(count, np.int64)
        self.newcomers = self.left = self.candidate = 0

    @compiled
    def start(self, pool: Pool) -> None:
        self.newcomers = self.candidate = total = 0
        for candidate in range(len(pool.samples)):
            self.newcomers += pool.samples[candidate] == 0
            self.owed[candidate] = max(0, self.first - pool.samples[candidate])
            total += self.owed[candidate]
        self.left = max(total, int(self.allowance * self.newcomers))

    @compiled
    def step(self, pool: Pool) -> bool:
        while self.candidate < len(self.owed) and self.owed[self.candidate] == 0:
            self.candidate += 1
        if self.candidate < len(self.owed):
            self.problem.draw_scenario()
            pool.sample(self.candidate)
            self.owed[self.candidate] -= 1
            self.left -= 1
        elif self.left > 0:
            self._allocate_batch(pool, min(self.left, max(1, int(self.batch * self.newcomers))))
        return self.left <= 0

    @compiled
    def _allocate_batch(self, pool: Pool, batch: int) -> None:
        # Samples cannot be taken back, so the batch is divided by each one's shortfall.
        shares = self.shares
        fill_shares(pool, shares)
        total = batch
        for candidate in range(len(shares)):
            total += pool.samples[candidate]
        shortfall = 0.0
        for candidate in range(len(shares)):
            shares[candidate] = max(0.0, shares[candidate] * total - pool.samples[candidate])
            shortfall += shares[candidate]
        due = 0.0
        given = 0
        for candidate in range(len(shares)):
            due += shares[candidate] * batch / shortfall
            self.owed[candidate] = int(due + 0.5) - given
            given += self.owed[candidate]
        self.candidate = 0


@compiled
def fill_shares(pool: Pool, shares: Array) -> None:
    """Give each candidate its share of all samples; the shares sum to 1."""
    best = pool.lowest()
    for_best = 0.0
    total = 0.0
    floor = _FLOOR * min(max(abs(pool.means[best]), _FLOOR), 1e50)
    for candidate in range(len(shares)):
        if candidate != best:
            variance = max(pool.squares[candidate] / (pool.samples[candidate] - 1), floor * floor)
            gap = max(pool.means[candidate] - pool.means[best], floor)
            shares[candidate] = variance / (gap * gap)
            for_best += shares[candidate] * shares[candidate] / variance
            total += shares[candidate]
    variance = max(pool.squares[best] / (pool.samples[best] - 1), floor * floor)
    shares[best] = max(math.sqrt(variance * for_best), 1e-300)
    total += shares[best]
    for candidate in range(len(shares)):
        shares[candidate] /= total
