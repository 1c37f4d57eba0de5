"""Some solutions with their scores."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Problem, Record, Score, better, compiled, copy_values


class Population(Record):
    """A row of ``values`` for each member. The first ``count`` rows are in use."""

    __public__ = "__init__ take extreme holds"

    def __init__(self, count: int, solution: Any) -> None:
        self.problem: Problem = solution.problem
        self.count = count
        self.values = np.zeros((count, len(solution.values)), solution.values.dtype)
        self.violations = np.zeros(count)
        self.costs = solution.new_costs(count)

    @compiled
    def score(self, member: int) -> Score:
        return Score(self.violations[member], self.costs[member])

    @compiled
    def put(self, member: int, values: Array, score: Score) -> None:
        copy_values(values, self.values[member])
        self.violations[member], self.costs[member] = score

    @compiled
    def take(self, member: int, other: Population, source: int) -> None:
        """Replace a member by one of another population."""
        self.put(member, other.values[source], other.score(source))

    @compiled
    def swap(self, member: int, other: int) -> None:
        one = self.values[member]
        two = self.values[other]
        score = self.score(member)
        for index in range(len(one)):
            one[index], two[index] = two[index], one[index]
        self.violations[member], self.costs[member] = self.score(other)
        self.violations[other], self.costs[other] = score

    @compiled
    def fitter(self, member: int, other: int) -> bool:
        return better(self.score(member), self.score(other))

    @compiled
    def extreme(self, fittest: bool) -> int:
        """Find the fittest member, or the least fit."""
        found = 0
        for member in range(1, self.count):
            if self.fitter(member, found) if fittest else self.fitter(found, member):
                found = member
        return found

    @compiled
    def holds(self, count: int, values: Array, score: Score) -> bool:
        """Say whether a solution is among the first members."""
        for member in range(count):
            # Equal solutions have equal costs, up to rounding; few pairs get past this test.
            close = abs(self.costs[member] - score.cost) <= 1e-9 * abs(score.cost)
            if close and self.problem.distance(self.values[member], values) == 0.0:
                return True
        return False
