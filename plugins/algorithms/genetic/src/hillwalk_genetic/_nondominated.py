"""The survival rule of NSGA-II: nondominated sorting and crowding distance."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np

from hillwalk import MultiObjective, compiled, copy_values, no_worse
from hillwalk_genetic._schemes import Scheme
from hillwalk_toolkit import Population

_UNRANKED = 2**31


class Nondominated(Scheme):
    """Keep the best of members and children by Pareto rank, then by crowding distance.

    A solution with less violation dominates one with more, whatever their objectives. Every child
    is also offered to the archive. With the default binary tournament, this is NSGA-II (Deb and
    others, 2002).
    """

    problem: MultiObjective

    __stored_as__: ClassVar = {"crowding": "room"}

    def allocate(self, population: int) -> None:
        super().allocate(population)
        self.survivors = Population(population, self.solution)
        # The arrays below have a row for each member, followed by a row for each child. `costs` has
        # a column for each objective.
        self.costs = np.zeros((2 * population, len(self.problem.latest)), self.problem.latest.dtype)
        self.kept_costs = self.costs[:population].copy()  # the costs of `survivors`
        self.violations = np.zeros(2 * population)
        self.crowding = np.zeros(2 * population)  # the crowding distance
        self.ranks = np.zeros(2 * population, np.int64)  # the index of the row's front, from 0
        self.dominators = np.zeros(2 * population, np.int64)  # the unranked rows that dominate it
        self.order = np.zeros(2 * population, np.int64)  # the rows, survivors first

    @compiled
    def ready(self, search: Any) -> None:
        for member in range(len(self.members.costs)):
            self.problem.offer(self.members.values[member])
            copy_values(self.problem.costs(), self.costs[member])
            self.violations[member] = self.members.violations[member]
        self._rank(len(self.members.costs))

    @compiled
    def fitter(self, member: int, other: int) -> bool:
        if self.ranks[member] != self.ranks[other]:
            return bool(self.ranks[member] < self.ranks[other])
        return bool(self.crowding[member] > self.crowding[other])

    @compiled
    def settle(self, born: int, search: Any) -> None:
        row = len(self.members.costs) + born
        self.brood.put(born, self.solution.values, self.solution.score)
        if self.problem.offer(self.solution.values):
            search.improved_at = search.iterations + 1
        copy_values(self.problem.costs(), self.costs[row])
        self.violations[row] = self.solution.score.violation

    @compiled
    def end_generation(self, search: Any) -> None:
        count = len(self.members.costs)
        order = self.order
        self._rank(2 * count)
        for row in range(2 * count):
            order[row] = row
        for place in range(count):
            for later in range(place + 1, 2 * count):
                if self.fitter(order[later], order[place]):
                    order[place], order[later] = order[later], order[place]
            row = order[place]
            self.survivors.take(place, self.members if row < count else self.brood, row % count)
            copy_values(self.costs[row], self.kept_costs[place])
        for place in range(count):
            self.members.take(place, self.survivors, place)
            copy_values(self.kept_costs[place], self.costs[place])
            self.violations[place] = self.members.violations[place]
        self._rank(count)

    @compiled
    def _dominates(self, row: int, other: int) -> bool:
        if self.violations[row] != self.violations[other]:
            return bool(self.violations[row] < self.violations[other])
        one, two = self.costs[row], self.costs[other]
        return no_worse(one, two) and not no_worse(two, one)

    @compiled
    def _rank(self, count: int) -> None:
        """Compute the ranks and crowding distances of the first ``count`` rows.

        Each front consists of the rows that only rows of earlier fronts dominate.
        """
        for row in range(count):
            self.ranks[row] = _UNRANKED
            self.dominators[row] = 0
            for other in range(count):
                self.dominators[row] += self._dominates(other, row)
        rank = 0
        ranked = 0
        while ranked < count:
            for row in range(count):
                if self.ranks[row] == _UNRANKED and self.dominators[row] == 0:
                    self.ranks[row] = rank
                    ranked += 1
            for row in range(count):
                if self.ranks[row] == rank:
                    self.crowding[row] = self._crowding_distance(row, count)
                    for other in range(count):
                        self.dominators[other] -= self._dominates(row, other)
            rank += 1

    @compiled
    def _crowding_distance(self, row: int, count: int) -> float:
        """Return a row's crowding distance, which is infinite at the ends of its front.

        It is the sum, over the objectives, of the gap between the row's two neighbors in its front,
        divided by the front's range. Equal costs are ordered by row.
        """
        distance = 0.0
        for objective in range(self.costs.shape[1]):
            lowest = highest = own = float(self.costs[row, objective])
            below = -math.inf
            above = math.inf
            for other in range(count):
                if other != row and self.ranks[other] == self.ranks[row]:
                    cost = float(self.costs[other, objective])
                    lowest, highest = min(lowest, cost), max(highest, cost)
                    if cost < own or (cost == own and other < row):
                        below = max(below, cost)
                    else:
                        above = min(above, cost)
            distance += (above - below) / (highest - lowest) if highest > lowest else 0.0
        return distance
