"""The pool of sampled candidates, and the base classes of comparisons and their searches."""

from __future__ import annotations

import abc
import math
from typing import Any

import numpy as np

from hillwalk import Operator, Problem, Record, Score, Search, compiled, copy_values, slot

_INFEASIBLE = 1e100  # the cost per unit of violation, so that any feasible sample is better


class Pool(Record):
    """Candidate solutions, each with running statistics of its sampled costs.

    ``values`` has a row for each candidate. ``samples`` counts its samples, ``means`` holds their
    mean, and ``squares`` the sum of their squared deviations, by Welford's method. A candidate with
    no samples has an infinite mean, and an infeasible one has a huge mean. ``violations`` and
    ``costs`` hold what `score` returns.

    Parameters
    ----------
    count
        The number of candidates.
    solution
        The run's working solution. Every candidate starts as a copy of it, with no samples.
    """

    __public__ = "__init__ sample score replace lowest"

    def __init__(self, count: int, solution: Any) -> None:
        self.solution = solution
        self.problem: Problem = solution.problem
        self.values = np.repeat(solution.values[None], count, axis=0)
        self.samples = np.zeros(count, np.int64)
        self.means = np.full(count, math.inf)
        self.squares = np.zeros(count)
        self.violations = np.zeros(count)
        self.costs = solution.new_costs(count)

    @compiled
    def sample(self, candidate: int) -> float:
        """Evaluate ``candidate`` in the current scenario, and update its statistics.

        Returns
        -------
        float
            The sampled cost, or a huge multiple of the violation if the sample is infeasible.
        """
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
        """Return the score of ``candidate``, which must have been sampled.

        This is its last sample's score. If the problem is noisy and that sample was feasible, the
        cost is the mean of all its samples instead.
        """
        return Score(self.violations[candidate], self.costs[candidate])

    @compiled
    def forget(self, candidate: int) -> None:
        """Discard a candidate's samples."""
        self.samples[candidate] = 0
        self.means[candidate] = math.inf
        self.squares[candidate] = 0.0

    @compiled
    def forget_all(self) -> None:
        for candidate in range(len(self.samples)):
            self.forget(candidate)

    @compiled
    def replace(self, candidate: int, source: int) -> None:
        """Overwrite one candidate with a copy of another, including its statistics.

        Parameters
        ----------
        candidate
            The index of the candidate to overwrite.
        source
            The index of the candidate to copy.
        """
        copy_values(self.values[source], self.values[candidate])
        self.samples[candidate] = self.samples[source]
        self.means[candidate] = self.means[source]
        self.squares[candidate] = self.squares[source]
        self.costs[candidate] = self.costs[source]
        self.violations[candidate] = self.violations[source]

    @compiled
    def lowest(self, first: int = 0) -> int:
        """Return the candidate with the lowest mean from index ``first`` on; the first on a tie."""
        found = first
        for candidate in range(first + 1, len(self.means)):
            if self.means[candidate] < self.means[found]:
                found = candidate
        return found


class Comparison(Operator):
    """Decides which candidates of a `Pool` to sample, and which one wins.

    Candidate 0 is the incumbent. A search calls `start`, then `step` until it returns True, and
    then `winner`. It may pause between steps, so all state must be kept in fields.
    """

    __public__ = "allocate start step winner"

    hook = "comparison"

    def allocate(self, count: int) -> None:
        """Allocate any arrays that a pool of ``count`` candidates needs."""

    @abc.abstractmethod
    @compiled
    def start(self, pool: Pool) -> None:
        """Begin a comparison of the candidates in ``pool``. New candidates have no samples."""

    @abc.abstractmethod
    @compiled
    def step(self, pool: Pool) -> bool:
        """Take a few samples in ``pool``, and return whether the comparison is over."""

    @compiled
    def winner(self, pool: Pool) -> int:
        """Return the index of the winner in ``pool``, by default the one with the lowest mean.

        It is also called when the budget ends a comparison early.
        """
        return pool.lowest()


class Comparing(Search):
    """The base of searches that let a `Comparison` select among their candidates.

    Call `make_pool` in `setup`. In `step`, write the new candidates to ``pool``, discard their old
    samples with ``pool.forget``, and call `compare` until it returns a winner.
    """

    __public__ = "comparison make_pool compare"

    comparison: Comparison = slot(
        "comparison", "Samples the candidates and selects the best.", default="noise:resample"
    )

    def make_pool(self, count: int) -> None:
        """Create the field ``pool``, with ``count`` candidates. Call it in `setup`."""
        self.pool = Pool(count, self.solution)
        self.comparison.allocate(count)

    @compiled
    def compare(self) -> int:
        """Take one step of the comparison, and start a new comparison if none is under way.

        Returns
        -------
        int
            The index of the winner, which is also offered as the search's best solution. While the
            comparison is unfinished, the result is -1 and ``waiting`` is true.
        """
        if not self.waiting:
            self.comparison.start(self.pool)
        over = self.comparison.step(self.pool)
        self.waiting = not over and self.solution.evaluations < self.evaluation_deadline
        if self.waiting:
            return -1
        winner = self.comparison.winner(self.pool)
        # If the budget ended the comparison early, the winner may have had one lucky sample. Under
        # noise it must then not displace a well-sampled best solution.
        if self.pool.samples[winner] > 0 and (over or not self.problem.noisy):
            self.crown(self.pool.values[winner], self.pool.score(winner))
        return winner
