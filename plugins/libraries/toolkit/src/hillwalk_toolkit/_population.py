"""A population of solutions with their scores."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Problem, Record, Score, better, compiled, copy_values


class Population(Record):
    """Solutions with their scores, stored in parallel arrays.

    Each member has a row of ``values``, and an entry in ``violations`` and ``costs``. The first
    ``count`` members are in use. All start as zeros, until `put` or `take` fills them.

    Parameters
    ----------
    count
        The number of members.
    solution
        The run's working solution, which gives the length and type of a row and the type of a cost.
    """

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
        """Overwrite a member with a copy of a solution and its score."""
        copy_values(values, self.values[member])
        self.violations[member], self.costs[member] = score

    @compiled
    def take(self, member: int, other: Population, source: int) -> None:
        """Overwrite a member with a copy of a member of another population.

        Parameters
        ----------
        member
            The index of the member to overwrite.
        other
            The population to copy from.
        source
            The index of the member to copy.
        """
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
        """Return the index of the best member if ``fittest`` is true, and else of the worst."""
        found = 0
        for member in range(1, self.count):
            if self.fitter(member, found) if fittest else self.fitter(found, member):
                found = member
        return found

    @compiled
    def holds(self, count: int, values: Array, score: Score) -> bool:
        """Return whether a solution duplicates a member.

        Parameters
        ----------
        count
            The number of members to compare it with, from the first.
        values
            The solution.
        score
            Its score.
        """
        for member in range(count):
            # Duplicates have equal costs up to rounding, so this test spares most distances.
            close = abs(self.costs[member] - score.cost) <= 1e-9 * abs(score.cost)
            if close and self.problem.distance(self.values[member], values) == 0.0:
                return True
        return False
