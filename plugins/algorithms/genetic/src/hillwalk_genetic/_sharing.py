"""A generational scheme that keeps its members apart, and grows when it stalls."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import compiled, parameter
from hillwalk_genetic._schemes import Scheme


class Sharing(Scheme):
    """Replace all but the fittest member, and choose as parents those unlike the children so far.

    A parent's cost is divided by the count of children, less its likeness to each. The population
    begins just large enough to hold both values of each of ``size`` random bits, and grows up to
    what twice as many bits need. Dias, Captivo and Climaco (2007).
    """

    radius: float = parameter(
        0.1, "Likeness ends at this distance, as a share of the size.", above=0
    )
    patience: int = parameter(
        5, "The generations without gain after which it grows, or at full size ends.", at_least=1
    )
    growth: float = parameter(0.25, "The share by which it grows.", above=0, at_most=100)

    def allocate(self, population: int) -> None:
        super().allocate(population)
        self.fewest, self.most = (min(population, _enough(x * self.problem.size)) for x in (1, 2))
        self.born = self.grown_at = 0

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
        return self._shared(member) < self._shared(other)

    @compiled
    def _shared(self, member: int) -> float:
        room = 0.0
        cost = float(self.members.costs[member])
        for child in range(self.born):
            apart = self.problem.distance(self.members.values[member], self.brood.values[child])
            room += min(1.0, apart / (self.radius * self.problem.size))
        return cost / max(room, 1e-3) if cost > 0.0 else cost * max(room, 1e-3)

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


def _enough(bits: int) -> int:
    """Count the random members among which, 99 times in 100, each bit has both values."""
    return math.ceil(1.0 - math.log2(-math.expm1(math.log(0.99) / bits)))
