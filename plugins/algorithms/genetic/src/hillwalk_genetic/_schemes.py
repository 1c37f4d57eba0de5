"""Schemes: who can be a parent, and how children enter the population."""

from __future__ import annotations

import abc
import math
from typing import Any

import numpy as np

from hillwalk import Operator, better, compiled, parameter
from hillwalk_toolkit import Population

_AROUND = ((0, 0), (0, 1), (0, -1), (1, 0), (-1, 0))


class Scheme(Operator):
    """Holds the population. ``born`` counts the children that this generation already has."""

    __public__ = """
        allocate children start ready births parent mates mate fitter settle end_generation
    """

    hook = "scheme"

    resizable = False
    """Whether it works with fewer members than it has room for."""

    def allocate(self, population: int) -> None:
        """Make ``members``, and ``brood`` with room for a generation's children."""
        self.members = Population(population, self.solution)
        self.brood = Population(self.children(population), self.solution)

    def children(self, population: int) -> int:
        """Count the children in a generation."""
        return population

    @compiled
    def start(self, search: Any) -> None:
        """Hear that a search begins."""

    @compiled
    def ready(self, search: Any) -> None:
        """Hear that the population is full, or has been scored anew."""

    @compiled
    def births(self) -> int:
        """Count the children of this generation."""
        return self.brood.count

    @compiled
    def parent(self, born: int, index: int) -> int:
        """Give one of a child's parents, or -1 to leave them to the selection."""
        return -1

    @compiled
    def mates(self) -> int:
        """Count the members that can be parents of a child."""
        return self.members.count

    @compiled
    def mate(self, born: int, index: int) -> int:
        """Give one of those."""
        return index

    @compiled
    def fitter(self, member: int, other: int) -> bool:
        """Say whether one member makes a better parent than another."""
        return self.members.fitter(member, other)

    @compiled
    def settle(self, born: int, search: Any) -> None:
        """Take the working solution as a child."""
        self.brood.put(born, self.solution.values, self.solution.score)

    @abc.abstractmethod
    @compiled
    def end_generation(self, search: Any) -> None:
        """Make the next population."""


class SteadyState(Scheme):
    """Each child at once replaces the least fit member."""

    only_if_fitter: bool = parameter(False, "Whether a child that is no fitter is dropped instead.")

    @compiled
    def settle(self, born: int, search: Any) -> None:
        worst = self.members.extreme(False)
        if not self.only_if_fitter or better(self.solution.score, self.members.score(worst)):
            self.members.put(worst, self.solution.values, self.solution.score)

    @compiled
    def end_generation(self, search: Any) -> None:
        """The children are in already."""


class Generational(Scheme):
    """The children replace the population."""

    elitism: bool = parameter(True, "Whether the fittest member survives, for one child fewer.")
    survivors: float = parameter(
        0.0, "With elitism, the share that survives, if that is more.", at_least=0, at_most=0.5
    )

    def children(self, population: int) -> int:
        return population - self.elitism * max(1, round(self.survivors * population))

    @compiled
    def end_generation(self, search: Any) -> None:
        members = self.members
        count = len(self.brood.costs)
        for place in range(len(members.costs) - 1, count - 1, -1):  # the fittest go to the end
            members.count = place + 1
            members.swap(place, members.extreme(True))
        members.count = len(members.costs)
        for member in range(count):
            members.take(member, self.brood, member)


class Ring(Scheme):
    """Cross each member with the next on a ring, and let the child replace it if that is fitter.

    The ring is shuffled for each generation, and no selection is used. This keeps a population
    varied for long. Any member's gain puts off a restart.
    """

    resizable = True

    def allocate(self, population: int) -> None:
        super().allocate(population)
        self.order = np.arange(population)

    def children(self, population: int) -> int:
        return 0  # none has to wait

    @compiled
    def ready(self, search: Any) -> None:
        for place in range(self.members.count):
            self.order[place] = place

    @compiled
    def births(self) -> int:
        return self.members.count

    @compiled
    def parent(self, born: int, index: int) -> int:
        return int(self.order[(born + index) % self.members.count])

    @compiled
    def settle(self, born: int, search: Any) -> None:
        if self.solution.beats(self.members.score(self.order[born])):
            self.members.put(self.order[born], self.solution.values, self.solution.score)
            search.stalled = 0

    @compiled
    def end_generation(self, search: Any) -> None:
        self.rng.shuffle(self.order[: self.members.count])


class Cellular(Scheme):
    """Members lie on a torus, as near to square as their number allows.

    A cell's child has its parents from the cell and its four neighbors, and takes the cell at the
    end of the generation if it is fitter.
    """

    def allocate(self, population: int) -> None:
        super().allocate(population)
        divisors = (each for each in range(1, math.isqrt(population) + 1) if population % each == 0)
        self.columns = max(divisors)

    @compiled
    def mates(self) -> int:
        return len(_AROUND)

    @compiled
    def mate(self, born: int, index: int) -> int:
        down, right = _AROUND[index]
        row = (born // self.columns + down) % (len(self.members.costs) // self.columns)
        return row * self.columns + (born + right) % self.columns

    @compiled
    def end_generation(self, search: Any) -> None:
        for cell in range(len(self.members.costs)):
            if better(self.brood.score(cell), self.members.score(cell)):
                self.members.take(cell, self.brood, cell)
