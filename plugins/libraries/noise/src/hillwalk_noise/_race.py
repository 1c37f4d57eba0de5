"""F-Race, which eliminates candidates by rank tests as their samples accumulate."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import compiled, parameter
from hillwalk_noise._pool import Comparison, Pool

_TABULATED = 1000  # beyond this many degrees of freedom, Student's quantile barely changes


class Race(Comparison):
    """Sample all candidates on common scenarios, and eliminate the significantly worse (F-Race).

    Each step samples every survivor on one new scenario. If a Friedman test on the ranks then finds
    a difference, the candidates whose rank sum is significantly above the lowest are eliminated.
    Between the last two, a Wilcoxon signed-rank test decides. If several survive ``most``
    scenarios, the lowest rank sum wins.
    """

    __stored_as__: ClassVar = {"survivors": "runners", "alive": "left"}

    level: float = parameter(0.05, "The significance level of the tests.", above=0, below=1)
    first: int = parameter(5, "The number of scenarios before the first test.", at_least=2)
    most: int = parameter(
        1000, "The largest number of scenarios in a race.", at_least=2, at_most=10**5
    )

    def allocate(self, count: int) -> None:
        from scipy import special

        # The critical values of the two distributions, indexed by the degrees of freedom.
        self.chi_squared = special.chdtri(np.arange(count).clip(1), self.level)
        self.student = special.stdtrit(np.arange(_TABULATED + 1).clip(1), 1 - self.level / 2)
        self.costs = np.zeros((self.most, count))  # by scenario and candidate
        self.rounds = 0  # the number of scenarios so far
        # The first `alive` entries of `survivors` are the candidates still in the race. `rank_sums`
        # is parallel to it, and `squared_ranks` is the sum of the squares of all ranks.
        self.survivors = np.arange(count)
        self.rank_sums = np.zeros(count)
        self.alive = 0
        self.squared_ranks = 0.0
        # The Wilcoxon statistic `signed_ranks` covers the first `paired` scenarios. In `unequal` of
        # them, the costs of the last two survivors differ.
        self.signed_ranks = 0.0
        self.paired = 0
        self.unequal = 0

    @compiled
    def start(self, pool: Pool) -> None:
        pool.forget_all()
        self.alive = len(self.survivors)
        self.rounds = 0
        self.paired = 0
        self.unequal = 0
        self.signed_ranks = 0.0
        for place in range(self.alive):
            self.survivors[place] = place
            self.rank_sums[place] = 0.0

    @compiled
    def step(self, pool: Pool) -> bool:
        self.problem.draw_scenario()
        for candidate in self.survivors[: self.alive]:
            self.costs[self.rounds, candidate] = pool.sample(candidate)
        self.rounds += 1
        if self.rounds == 1:
            self._drop_duplicates(pool)
            self._rank_afresh()
        else:
            self._rank(self.rounds - 1)
        if self.rounds >= self.first and self.alive > 2:
            self._drop_by_friedman()
        elif self.rounds >= self.first and self.alive == 2:
            self._drop_by_wilcoxon()
        return self.alive == 1 or self.rounds == len(self.costs)

    @compiled
    def winner(self, pool: Pool) -> int:
        return int(self.survivors[self._leader()])

    @compiled
    def _leader(self) -> int:
        """Return the index in ``survivors`` of the candidate with the lowest rank sum."""
        found = 0
        for place in range(1, self.alive):
            if self.rank_sums[place] < self.rank_sums[found]:
                found = place
        return found

    @compiled
    def _drop_duplicates(self, pool: Pool) -> None:
        """Keep only the first of identical solutions, which no test could ever separate."""
        kept = 0
        costs = self.costs[0]
        for candidate in range(self.alive):
            is_duplicate = False
            for other in self.survivors[:kept]:
                if abs(costs[candidate] - costs[other]) <= 1e-9 * abs(costs[candidate]):
                    is_duplicate = (
                        is_duplicate
                        or self.problem.distance(pool.values[candidate], pool.values[other]) == 0
                    )
            if not is_duplicate:
                self.survivors[kept] = candidate
                kept += 1
        self.alive = kept

    @compiled
    def _rank(self, scenario: int) -> None:
        """Add the survivors' ranks in one scenario, with ties averaged."""
        costs = self.costs[scenario]
        for place in range(self.alive):
            own = costs[self.survivors[place]]
            # Twice the mid-rank is 1 + (the number below) + (the number at or below).
            twice_rank = 1
            for other in self.survivors[: self.alive]:
                twice_rank += int(costs[other] < own) + int(costs[other] <= own)
            self.rank_sums[place] += twice_rank / 2
            self.squared_ranks += twice_rank * twice_rank / 4

    @compiled
    def _rank_afresh(self) -> None:
        """Recompute the ranks in all scenarios, as is needed whenever the survivors change."""
        self.squared_ranks = 0.0
        for place in range(self.alive):
            self.rank_sums[place] = 0.0
        for scenario in range(self.rounds):
            self._rank(scenario)

    @compiled
    def friedman(self) -> float:
        """Return the Friedman statistic of the survivors, corrected for ties."""
        alive = self.alive
        rounds = self.rounds
        spread = 0.0
        for rank_sum in self.rank_sums[:alive]:
            spread += (rank_sum - rounds * (alive + 1) / 2) ** 2
        scale = self.squared_ranks - rounds * alive * (alive + 1) ** 2 / 4
        return (alive - 1) * spread / scale if scale > 0.0 else 0.0

    @compiled
    def _drop_by_friedman(self) -> None:
        """If the Friedman test rejects, drop those whom a post-hoc test puts behind the leader."""
        if self.friedman() <= self.chi_squared[self.alive - 1]:
            return
        residual = self.rounds * self.squared_ranks
        freedom = (self.rounds - 1) * (self.alive - 1)
        for rank_sum in self.rank_sums[: self.alive]:
            residual -= rank_sum * rank_sum
        margin = self.student[min(freedom, _TABULATED)] * math.sqrt(
            2 * max(residual, 0.0) / freedom
        )
        limit = self.rank_sums[self._leader()] + margin
        kept = 0
        for place in range(self.alive):
            if self.rank_sums[place] <= limit:
                self.survivors[kept] = self.survivors[place]
                kept += 1
        if kept < self.alive:
            self.alive = kept
            self._rank_afresh()

    @compiled
    def _gap(self, scenario: int) -> float:
        return float(
            self.costs[scenario, self.survivors[0]] - self.costs[scenario, self.survivors[1]]
        )

    @compiled
    def _drop_by_wilcoxon(self) -> None:
        """Drop one of the last two if the signed-rank test rejects, by its normal approximation."""
        # The sum of the signed ranks equals the sum of sign(d[i] + d[j]) over all pairs i <= j of
        # nonzero differences. So a new scenario only adds terms, and nothing needs sorting.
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
            self.survivors[0] = self.survivors[int(self.signed_ranks > 0)]
            self.alive = 1
