"""Candidates with their samples, and the contracts around them."""

from __future__ import annotations

import abc
import math
from typing import Any

import numpy as np

from hillwalk import Operator, Problem, Record, Score, Search, compiled, copy_values, slot

_INFEASIBLE = 1e100


class Pool(Record):
    """Solutions, each with the count, the mean and the spread of its sampled costs.

    A candidate with no samples has an infinite mean, and an infeasible one a huge mean.
    """

    __public__ = "__init__ sample score replace lowest"

    def __init__(self, count: int, solution: Any) -> None:
        self.solution = solution
        self.problem: Problem = solution.problem
        self.values = np.repeat(solution.values[None], count, axis=0)
        self.samples = np.zeros(count, np.int64)
        self.means = np.full(count, math.inf)
        self.squares = np.zeros(count)
        self.violations, self.costs = np.zeros(count), solution.new_costs(count)

    @compiled
    def sample(self, candidate: int) -> float:
        """Score a candidate in the current scenario, and give the cost to compare it by."""
        self.solution.evaluations += 1
        score = self.problem.scored(self.problem.sample(self.values[candidate]))
        cost = _INFEASIBLE * score.violation if score.violation else float(score.cost)
        self.samples[candidate] += 1
        mean = self.means[candidate] if self.samples[candidate] > 1 else cost
        self.means[candidate] = mean + (cost - mean) / self.samples[candidate]
        self.squares[candidate] += (cost - mean) * (cost - self.means[candidate])
        self.violations[candidate], self.costs[candidate] = score
        if self.problem.noisy and not score.violation:
            self.costs[candidate] = self.means[candidate]
        return cost

    @compiled
    def score(self, candidate: int) -> Score:
        """Give a sampled candidate's score: exact, or under noise its mean."""
        return Score(self.violations[candidate], self.costs[candidate])

    @compiled
    def forget(self, candidate: int) -> None:
        self.samples[candidate] = 0
        self.means[candidate] = math.inf
        self.squares[candidate] = 0.0

    @compiled
    def forget_all(self) -> None:
        for candidate in range(len(self.samples)):
            self.forget(candidate)

    @compiled
    def replace(self, candidate: int, source: int) -> None:
        """Make one candidate a copy of another, samples and all."""
        copy_values(self.values[source], self.values[candidate])
        self.samples[candidate], self.means[candidate] = self.samples[source], self.means[source]
        self.squares[candidate], self.costs[candidate] = self.squares[source], self.costs[source]
        self.violations[candidate] = self.violations[source]

    @compiled
    def lowest(self, first: int = 0) -> int:
        """Find the candidate with the least mean, from some index on; the earliest wins a tie."""
        found = first
        for candidate in range(first + 1, len(self.means)):
            if self.means[candidate] < self.means[found]:
                found = candidate
        return found


class Comparison(Operator):
    """Decides which candidates to sample, and which one wins. Candidate 0 is the incumbent."""

    __public__ = "allocate start step winner"

    hook = "comparison"

    def allocate(self, count: int) -> None:
        """Make room for a pool of this size."""

    @abc.abstractmethod
    @compiled
    def start(self, pool: Pool) -> None:
        """Begin a comparison. New candidates have no samples."""

    @abc.abstractmethod
    @compiled
    def step(self, pool: Pool) -> bool:
        """Take a few samples, and say whether the comparison is over."""

    @compiled
    def winner(self, pool: Pool) -> int:
        """Give the winner, also if the budget cuts the comparison short."""
        return pool.lowest()


class Comparing(Search):
    """The base of searches that leave it to a comparison to judge their candidates."""

    __public__ = "comparison make_pool compare"

    comparison: Comparison = slot(
        "comparison", "Picks the best candidate.", default="noise:resample"
    )

    def make_pool(self, count: int) -> None:
        """Make ``pool``. Call it in `setup`."""
        self.pool = Pool(count, self.solution)
        self.comparison.allocate(count)

    @compiled
    def compare(self) -> int:
        """Go on comparing. Give the winner, who is now the best, or -1 while ``waiting``."""
        if not self.waiting:
            self.comparison.start(self.pool)
        over = self.comparison.step(self.pool)
        self.waiting = not over and self.solution.evaluations < self.evaluation_deadline
        if self.waiting:
            return -1
        winner = self.comparison.winner(self.pool)
        # Cut short, a newcomer with one lucky sample must not displace a well-sampled best.
        if self.pool.samples[winner] > 0 and (over or not self.problem.noisy):
            self.crown(self.pool.values[winner], self.pool.score(winner))
        return winner
