"""Comparisons that allocate a fixed number of samples, and select the lowest sample mean."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, compiled, parameter
from hillwalk_noise._pool import Comparison, Pool

_FLOOR = 1e-12  # the least gap and standard deviation, relative to the best mean


class Resample(Comparison):
    """Give every candidate the same number of samples, on common scenarios.

    The candidate with the lowest mean wins.
    """

    repeats: int = parameter(
        1, "The number of samples for each candidate.", at_least=1, at_most=10**6
    )
    afresh: bool = parameter(
        False, "Whether to discard the samples from earlier comparisons, and sample anew."
    )

    def setup(self) -> None:
        self.round = 0
        self.candidate = 0

    @compiled
    def start(self, pool: Pool) -> None:
        self.round = 0
        self.candidate = 0
        self.problem.draw_scenario()
        if self.afresh:
            pool.forget_all()

    @compiled
    def step(self, pool: Pool) -> bool:
        # A round is one scenario. A candidate sits out the rounds that its earlier samples cover.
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
    """Allocate samples where they most raise the probability of selecting the true best.

    This is optimal computing budget allocation (Chen and others, 2000). Each candidate first gets a
    few samples. The rest are given out in batches, so that a candidate's total is proportional to
    its variance divided by the square of its gap to the best mean. Candidates keep their samples
    from earlier comparisons, and the lowest mean wins.
    """

    __stored_as__: ClassVar = {"remaining": "left"}

    first: int = parameter(
        2, "The number of initial samples for each new candidate.", at_least=2, at_most=10**6
    )
    allowance: float = parameter(
        5.0, "A comparison's total number of samples, per new candidate.", at_least=2, at_most=1e6
    )
    batch: float = parameter(
        1.0, "The number of samples that are allocated at a time, per new candidate.", above=0
    )

    def allocate(self, count: int) -> None:
        self.shares = np.zeros(count)
        self.owed = np.zeros(count, np.int64)  # each candidate's samples still due in this batch
        self.newcomers = 0  # the number of candidates that began with no samples
        self.remaining = 0  # the number of samples left in this comparison
        self.candidate = 0  # the candidates before this one are owed nothing

    @compiled
    def start(self, pool: Pool) -> None:
        self.newcomers = 0
        self.candidate = 0
        total = 0
        for candidate in range(len(pool.samples)):
            self.newcomers += pool.samples[candidate] == 0
            self.owed[candidate] = max(0, self.first - pool.samples[candidate])
            total += self.owed[candidate]
        self.remaining = max(total, int(self.allowance * self.newcomers))

    @compiled
    def step(self, pool: Pool) -> bool:
        while self.candidate < len(self.owed) and self.owed[self.candidate] == 0:
            self.candidate += 1
        if self.candidate < len(self.owed):
            self.problem.draw_scenario()
            pool.sample(self.candidate)
            self.owed[self.candidate] -= 1
            self.remaining -= 1
        elif self.remaining > 0:
            self._allocate_batch(
                pool, min(self.remaining, max(1, int(self.batch * self.newcomers)))
            )
        return self.remaining <= 0

    @compiled
    def _allocate_batch(self, pool: Pool, batch: int) -> None:
        # A candidate may have more than its share already, and samples cannot be taken back. So the
        # batch is divided in proportion to how far each candidate falls short of its share.
        shares = self.shares
        fill_shares(pool, shares)
        total = batch
        for candidate in range(len(shares)):
            total += pool.samples[candidate]
        shortfall = 0.0
        for candidate in range(len(shares)):
            shares[candidate] = max(0.0, shares[candidate] * total - pool.samples[candidate])
            shortfall += shares[candidate]
        # Rounding the running total makes the whole numbers add up to the batch.
        due = 0.0
        given = 0
        for candidate in range(len(shares)):
            due += shares[candidate] * batch / shortfall
            self.owed[candidate] = int(due + 0.5) - given
            given += self.owed[candidate]
        self.candidate = 0


@compiled
def fill_shares(pool: Pool, shares: Array) -> None:
    """Fill ``shares`` with each candidate's OCBA share of all samples. The shares sum to 1.

    Before scaling, candidate i has ``n[i] = variance[i] / gap[i] ** 2``. The best candidate b has
    ``sqrt(variance[b] * sum(n[i] ** 2 / variance[i]))``, summed over the others.
    """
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
