"""Schemes: who can be a parent, and how children enter the population."""

from __future__ import annotations

import abc
import math
from typing import Any

import numpy as np

from hillwalk import Operator, better, compiled, parameter
from hillwalk_toolkit import Population

# A cell of the torus and its four neighbors, as offsets of row and column.
_NEIGHBOR_OFFSETS = ((0, 0), (0, 1), (0, -1), (1, 0), (-1, 0))


class Scheme(Operator):
    """The base of replacement schemes, which hold the population and decide who survives.

    The population is ``members``, and ``brood`` holds the children that wait for the end of the
    generation. In each generation the search breeds `births` children, passes each to `settle`, and
    then calls `end_generation`.
    """

    __public__ = """
        allocate children start ready births parent mates mate fitter settle end_generation
    """

    hook = "scheme"

    resizable = False
    """Whether the search may set ``members.count`` below the allocated size."""

    def allocate(self, population: int) -> None:
        """Create ``members`` with room for ``population`` solutions, and ``brood`` for children."""
        self.members = Population(population, self.solution)
        self.brood = Population(self.children(population), self.solution)

    def children(self, population: int) -> int:
        """Return how many children ``brood`` must hold, for a ``population`` of this size."""
        return population

    @compiled
    def start(self, search: Any) -> None:
        """Reset the scheme when the genetic ``search`` begins."""

    @compiled
    def ready(self, search: Any) -> None:
        """Prepare for breeding, once the genetic ``search`` has filled the population.

        It is called again when the instance changes, and when another worker's solution replaces a
        member.
        """

    @compiled
    def births(self) -> int:
        """Return the number of children to breed in this generation."""
        return self.brood.count

    @compiled
    def parent(self, born: int, index: int) -> int:
        """Return the member that must be a child's parent, or -1 to let the selection draw it.

        Parameters
        ----------
        born
            The child's index in this generation, from 0.
        index
            Which of its parents is wanted, from 0.
        """
        return -1

    @compiled
    def mates(self) -> int:
        """Return the number of members from which the selection may draw a child's parents."""
        return self.members.count

    @compiled
    def mate(self, born: int, index: int) -> int:
        """Return one of the members from which the selection may draw a child's parents.

        Parameters
        ----------
        born
            The child's index in this generation, from 0.
        index
            Which of those members is wanted, from 0 to ``mates() - 1``.
        """
        return index

    @compiled
    def fitter(self, member: int, other: int) -> bool:
        """Return whether one member is a strictly better parent than another.

        Parameters
        ----------
        member
            The index of the member in question.
        other
            The index of the member to compare it with.
        """
        return self.members.fitter(member, other)

    @compiled
    def settle(self, born: int, search: Any) -> None:
        """Take in a finished child, which is the working solution. By default it joins ``brood``.

        Parameters
        ----------
        born
            The child's index in this generation, from 0.
        search
            The genetic search.
        """
        self.brood.put(born, self.solution.values, self.solution.score)

    @abc.abstractmethod
    @compiled
    def end_generation(self, search: Any) -> None:
        """Form the next population, once the genetic ``search`` has bred all the children."""


class SteadyState(Scheme):
    """Replace the least fit member by each child as soon as it is bred."""

    only_if_fitter: bool = parameter(
        False, "Whether a child is discarded unless it is fitter than that member."
    )

    @compiled
    def settle(self, born: int, search: Any) -> None:
        worst = self.members.extreme(False)
        if not self.only_if_fitter or better(self.solution.score, self.members.score(worst)):
            self.members.put(worst, self.solution.values, self.solution.score)

    @compiled
    def end_generation(self, search: Any) -> None:
        """Do nothing, since `settle` has already put each child in the population."""


class Generational(Scheme):
    """Replace the population by its children at the end of each generation."""

    elitism: bool = parameter(True, "Whether the fittest member survives, in place of one child.")
    survivors: float = parameter(
        0.0,
        "With elitism, the share of the population that survives, fittest first. At least one "
        "does.",
        at_least=0,
        at_most=0.5,
    )

    def children(self, population: int) -> int:
        return population - self.elitism * max(1, round(self.survivors * population))

    @compiled
    def end_generation(self, search: Any) -> None:
        members = self.members
        count = len(self.brood.costs)
        # Move the survivors to the end, fittest last, so that the children can overwrite the rest.
        # Lowering `count` hides those already moved from `extreme`.
        for place in range(len(members.costs) - 1, count - 1, -1):
            members.count = place + 1
            members.swap(place, members.extreme(True))
        members.count = len(members.costs)
        for member in range(count):
            members.take(member, self.brood, member)


class Ring(Scheme):
    """Cross each member with the next on a ring, and replace it if the child is fitter.

    The ring is shuffled after each generation, and the selection is not used. This keeps the
    population diverse for a long time. For the search's ``restart``, the replacement of any member
    counts as an improvement.
    """

    resizable = True

    def allocate(self, population: int) -> None:
        super().allocate(population)
        self.order = np.arange(population)  # the members in their order on the ring

    def children(self, population: int) -> int:
        return 0  # a child enters the population at once, so `brood` is not used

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
    """Place the members on a torus, and breed each cell's child from its neighborhood.

    The parents are selected from the cell and its four neighbors. At the end of the generation,
    each child replaces its cell's member if it is fitter. The grid is as nearly square as the size
    of the population allows.
    """

    def allocate(self, population: int) -> None:
        super().allocate(population)
        divisors = (each for each in range(1, math.isqrt(population) + 1) if population % each == 0)
        self.columns = max(divisors)

    @compiled
    def mates(self) -> int:
        return len(_NEIGHBOR_OFFSETS)

    @compiled
    def mate(self, born: int, index: int) -> int:
        down, right = _NEIGHBOR_OFFSETS[index]
        row = (born // self.columns + down) % (len(self.members.costs) // self.columns)
        return row * self.columns + (born + right) % self.columns

    @compiled
    def end_generation(self, search: Any) -> None:
        for cell in range(len(self.members.costs)):
            if better(self.brood.score(cell), self.members.score(cell)):
                self.members.take(cell, self.brood, cell)
