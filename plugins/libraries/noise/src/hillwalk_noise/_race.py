"""F-Race."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import compiled, parameter
from hillwalk_noise._pool import Comparison, Pool

_TABULATED = 1000  # beyond this many degrees of freedom, Student's quantile no longer moves


class Race(Comparison):
    """Score all survivors on one new scenario after another, and drop those that are clearly worse.

    F-Race: a Friedman test on ranks, and for the last two a Wilcoxon signed-rank test. If several
    last to the end, the lowest rank sum wins.
    """

    level: float = parameter(0.05, "The level of the tests.", above=0, below=1)
    first: int = parameter(5, "The scenarios before the first test.", at_least=2)
    most: int = parameter(1000, "The most scenarios.", at_least=2, at_most=10**5)

    def allocate(self, count: int) -> None:
        from scipy import special

        self.chi_squared = special.chdtri(np.arange(count).clip(1), self.level)
        self.student = special.stdtrit(np.arange(_TABULATED + 1).clip(1), 1 - self.level / 2)
        self.costs = np.zeros((self.most, count))
        # The survivors are the first `left` of `runners`, and `rank_sums` runs parallel to it.
        self.runners = np.arange(count)
        self.rank_sums = np.zeros(count)
        self.left = self.rounds = self.paired = self.unequal = 0
        self.squared_ranks = self.signed_ranks = 0.0

    @compiled
    def start(self, pool: Pool) -> None:
        pool.forget_all()
        self.left = len(self.runners)
        self.rounds = 0
        self.paired = 0
        self.unequal = 0
        self.signed_ranks = 0.0
        for place in range(self.left):
            self.runners[place] = place
            self.rank_sums[place] = 0.0

    @compiled
    def step(self, pool: Pool) -> bool:
        self.problem.draw_scenario()
        for runner in self.runners[: self.left]:
            self.costs[self.rounds, runner] = pool.sample(runner)
        self.rounds += 1
        if self.rounds == 1:
            self._drop_duplicates(pool)
            self._rank_afresh()
        else:
            self._rank(self.rounds - 1)
        if self.rounds >= self.first and self.left > 2:
            self._drop_by_friedman()
        elif self.rounds >= self.first and self.left == 2:
            self._drop_by_wilcoxon()
        return self.left == 1 or self.rounds == len(self.costs)

    @compiled
    def winner(self, pool: Pool) -> int:
        return int(self.runners[self._leader()])

    @compiled
    def _leader(self) -> int:
        found = 0
        for place in range(1, self.left):
            if self.rank_sums[place] < self.rank_sums[found]:
                found = place
        return found

    @compiled
    def _drop_duplicates(self, pool: Pool) -> None:
        """Equal solutions would tie for ever."""
        kept = 0
        costs = self.costs[0]
        for runner in range(self.left):
            twin = False
            for other in self.runners[:kept]:
                if abs(costs[runner] - costs[other]) <= 1e-9 * abs(costs[runner]):
                    twin = (
                        twin or self.problem.distance(pool.values[runner], pool.values[other]) == 0
                    )
            if not twin:
                self.runners[kept] = runner
                kept += 1
        self.left = kept

    @compiled
    def _rank(self, scenario: int) -> None:
        """Add the survivors' ranks in one scenario, with ties averaged."""
        costs = self.costs[scenario]
        for place in range(self.left):
            own = costs[self.runners[place]]
            halves = 1
            for other in self.runners[: self.left]:
                halves += int(costs[other] < own) + int(costs[other] <= own)
            self.rank_sums[place] += halves / 2
            self.squared_ranks += halves * halves / 4

    @compiled
    def _rank_afresh(self) -> None:
        self.squared_ranks = 0.0
        for place in range(self.left):
            self.rank_sums[place] = 0.0
        for scenario in range(self.rounds):
            self._rank(scenario)

    @compiled
    def friedman(self) -> float:
        """Give the test's statistic."""
        left = self.left
        rounds = self.rounds
        spread = 0.0
        for rank_sum in self.rank_sums[:left]:
            spread += (rank_sum - rounds * (left + 1) / 2) ** 2
        scale = self.squared_ranks - rounds * left * (left + 1) ** 2 / 4
        return (left - 1) * spread / scale if scale > 0.0 else 0.0

    @compiled
    def _drop_by_friedman(self) -> None:
        if self.friedman() <= self.chi_squared[self.left - 1]:
            return
        residual = self.rounds * self.squared_ranks
        freedom = (self.rounds - 1) * (self.left - 1)
        for rank_sum in self.rank_sums[: self.left]:
            residual -= rank_sum * rank_sum
        margin = self.student[min(freedom, _TABULATED)] * math.sqrt(
            2 * max(residual, 0.0) / freedom
        )
        limit = self.rank_sums[self._leader()] + margin
        kept = 0
        for place in range(self.left):
            if self.rank_sums[place] <= limit:
                self.runners[kept] = self.runners[place]
                kept += 1
        if kept < self.left:
            self.left = kept
            self._rank_afresh()

    @compiled
    def _gap(self, scenario: int) -> float:
        return float(self.costs[scenario, self.runners[0]] - self.costs[scenario, self.runners[1]])

    @compiled
    def _drop_by_wilcoxon(self) -> None:
        # The sum of signed ranks is that of the signs of all pairs' sums, so it grows by scenario.
        for scenario in range(self.paired, self.rounds):
            gap = self._gap(scenario)
            self.unequal += gap != 0.0
            for earlier in range(scenario + 1 if gap != 0.0 else 0):
                other = self._gap(earlier)
                self.signed_ranks += (int(gap + other > 0) - int(gap + other < 0)) * (other != 0.0)
        self.paired = self.rounds
        count = self.unequal
        variance = count * (count + 1.0) * (2.0 * count + 1.0) / 6.0
        if self.signed_ranks * self.signed_ranks > self.chi_squared[1] * variance:
            self.runners[0] = self.runners[int(self.signed_ranks > 0)]
            self.left = 1
