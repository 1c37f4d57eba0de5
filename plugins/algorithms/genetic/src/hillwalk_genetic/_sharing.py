"""A generational scheme with fitness sharing, whose population grows when it stalls."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import compiled, parameter
from hillwalk_genetic._schemes import Scheme


class Sharing(Scheme):
    """Replace all but the fittest member, and favor parents that differ from the children so far.

    Parents are compared by their cost divided by the sum, over this generation's children, of
    min(1, distance / (radius * size)). A negative cost is multiplied by that sum instead.

    The population begins just large enough that, with 99% probability, each of ``size`` random bits
    has both values in it. When the search stalls it grows, up to what twice as many bits would
    need. It never exceeds the search's ``population``. Dias, Captivo and Climaco (2007).
    """

    radius: float = parameter(
        0.1,
        "The distance within which solutions count as similar, as a share of the problem's size.",
        above=0,
    )
    patience: int = parameter(
        5,
        "The generations without improvement after which the population grows, or at its full "
        "size the search ends.",
        at_least=1,
    )
    growth: float = parameter(
        0.25, "The share by which the population grows.", above=0, at_most=100
    )

    def allocate(self, population: int) -> None:
        super().allocate(population)
        self.fewest = min(population, _population_for(self.problem.size))
        self.most = min(population, _population_for(2 * self.problem.size))
        self.born = 0  # the children of this generation so far
        self.grown_at = 0  # the generation after which the population last grew

    @compiled
    def start(self, search: Any) -> None:
        self.members.count = self.fewest
        self.born = 0
        self.grown_at = 0

    @compiled
    def births(self) -> int:
        return self.members.count - 1

    @compiled
    def fitter(self, member: int, other: int) -> bool:
        if self.members.violations[member] != self.members.violations[other]:
            return self.members.fitter(member, other)
        return self._shared_cost(member) < self._shared_cost(other)

    @compiled
    def _shared_cost(self, member: int) -> float:
        novelty = 0.0
        cost = float(self.members.costs[member])
        for child in range(self.born):
            distance = self.problem.distance(self.members.values[member], self.brood.values[child])
            novelty += min(1.0, distance / (self.radius * self.problem.size))
        return cost / max(novelty, 1e-3) if cost > 0.0 else cost * max(novelty, 1e-3)

    @compiled
    def settle(self, born: int, search: Any) -> None:
        self.brood.put(born, self.solution.values, self.solution.score)
        self.born = born + 1

    @compiled
    def end_generation(self, search: Any) -> None:
        members = self.members
        self.born = 0
        members.swap(members.count - 1, members.extreme(True))
        for member in range(members.count - 1):
            members.take(member, self.brood, member)
        if search.iterations + 1 - max(search.improved_at, self.grown_at) >= self.patience:
            search.converged = search.converged or members.count == self.most
            members.count = min(self.most, math.ceil(members.count * (1.0 + self.growth)))
            self.grown_at = search.iterations + 1


def _population_for(bits: int) -> int:
    """Return how many random members give every bit both values, with probability 0.99."""
    return math.ceil(1.0 - math.log2(-math.expm1(math.log(0.99) / bits)))
