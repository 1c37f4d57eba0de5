"""One genetic algorithm, with three ways for children to enter the population."""

from __future__ import annotations

import math
from typing import Literal

import numpy as np

from hillwalk import (
    InputError,
    Neighborhood,
    Recombination,
    Search,
    better,
    compiled,
    copy_values,
    parameter,
    slot,
)
from hillwalk_genetic._population import Population

_RETRIES = 10
_MOST_GENES = 2**29
_AROUND = ((0, 0), (0, 1), (0, -1), (1, 0), (-1, 0))


class Genetic(Search):
    """Breed a population. With an improver, it is a memetic algorithm.

    An iteration is a generation: as many children as there are members. In the *generational*
    scheme they replace the population, except that its fittest member survives. In the
    *steady-state* scheme each child at once replaces the least fit member. In the *cellular* scheme
    members lie on a torus, parents come from a cell and its four neighbors, and a fitter child
    takes the cell when the generation ends.
    """

    scheme: Literal["generational", "steady-state", "cellular"] = parameter(
        "steady-state", "How children enter the population."
    )
    population: int = parameter(50, "How many members there are.", at_least=2, at_most=10**6)
    tournament: int = parameter(
        2, "A parent is the fittest of this many draws.", at_least=1, at_most=1000
    )
    recombination: Recombination = slot("recombination", "Makes a child from its parents.")
    crossover_rate: float = parameter(
        0.9, "The share of children made so; the rest are mutated copies.", at_least=0, at_most=1
    )
    mutation: Neighborhood = slot("neighborhood", "The random moves that mutate a child.")
    mutation_rate: float = parameter(
        0.3, "The share of recombined children that are also mutated.", at_least=0, at_most=1
    )
    mutation_strength: float = parameter(
        0.0, "A mutation is 1 move, or up to this share of the size.", at_least=0, at_most=10
    )
    improver: Search = slot("search", "Improves each new member.", default="core:none")
    distinct: bool = parameter(True, "Whether to breed again, up to 10 times, after a duplicate.")
    restart: int = parameter(
        0,
        "Build a new population after this many generations without gain; 0 never does.",
        at_least=0,
    )

    def check(self) -> None:
        if self.population * self.problem.size > _MOST_GENES:
            most = _MOST_GENES // self.problem.size
            raise InputError(f"population must be at most {most:,} at this size, to fit in memory")

    def setup(self) -> None:
        self.builder = self.construction
        self.steady, self.cellular = self.scheme == "steady-state", self.scheme == "cellular"
        self.count = count = self.population
        self.columns = max(each for each in range(1, math.isqrt(count) + 1) if count % each == 0)
        self.members = Population(count, self.solution)
        self.brood = Population(0 if self.steady else count, self.solution)
        self.mates = np.zeros(self.recombination.parent_count(), np.int64)
        self.parents = np.repeat(self.members.values[:1], len(self.mates), axis=0)
        self.filled = self.born = self.retries = self.stalled = 0
        self.leading = self.solution.score

    @compiled
    def start(self) -> None:
        self.filled = self.born = self.retries = self.stalled = 0

    @compiled
    def step(self) -> None:
        # The solution that the search was given is the first member.
        if not self.waiting and (self.filled > 0 or self.iterations > 0):
            if self.filled < self.count:
                self.builder.build(self.solution.values)
            else:
                self._breed()
            self.solution.evaluate()
        if self.improve(self.improver):
            self.record()
            if self._is_wanted():
                self._settle()

    @compiled
    def _breed(self) -> None:
        child = self.solution.values
        if self.rng.uniform() < self.crossover_rate:
            self._choose_parents()
            self.recombination.recombine(self.parents, child)
            if self.rng.uniform() >= self.mutation_rate:
                return
        else:
            copy_values(self.members.values[self._select()], child)
        self._mutate()

    @compiled
    def _mutate(self) -> None:
        self.problem.track(self.solution.values)
        for _ in range(1 + self.rng.below(int(self.mutation_strength * self.problem.size))):
            for _ in range(_RETRIES):
                move = self.mutation.sample()
                if move.first >= 0:
                    self.mutation.apply(move)
                    break

    @compiled
    def _choose_parents(self) -> None:
        """Fill ``parents``, the fittest first, by insertion."""
        mates = self.mates
        for count in range(len(mates)):
            mate = self._select()
            for _ in range(_RETRIES):
                if count > 0 and mate == mates[0]:
                    mate = self._select()
            place = count
            while place > 0 and self.members.fitter(mate, mates[place - 1]):
                mates[place] = mates[place - 1]
                place -= 1
            mates[place] = mate
        for place in range(len(mates)):
            copy_values(self.members.values[mates[place]], self.parents[place])

    @compiled
    def _select(self) -> int:
        winner = self._draw()
        for _ in range(self.tournament - 1):
            rival = self._draw()
            if self.members.fitter(rival, winner):
                winner = rival
        return winner

    @compiled
    def _draw(self) -> int:
        if not self.cellular:
            return self.rng.below(self.count)
        down, right = _AROUND[self.rng.below(len(_AROUND))]
        row = (self.born // self.columns + down) % (self.count // self.columns)
        return row * self.columns + (self.born + right) % self.columns

    @compiled
    def _is_wanted(self) -> bool:
        values, score = self.solution.values, self.solution.score
        twin = self.distinct and self.members.holds(self.filled, values, score)
        self.retries = self.retries + 1 if twin and self.retries < _RETRIES else 0
        return self.retries == 0

    @compiled
    def _settle(self) -> None:
        values, score = self.solution.values, self.solution.score
        if self.filled == 0 or better(score, self.leading):
            self.leading, self.stalled = score, 0
        if self.filled < self.count:
            self.members.put(self.filled, values, score)
            self.filled += 1
            return
        if self.steady:
            self.members.put(self.members.extreme(False), values, score)
        else:
            self.brood.put(self.born, values, score)
        self.born += 1
        if self.born == self.count:
            self._end_generation()

    @compiled
    def _end_generation(self) -> None:
        members, brood = self.members, self.brood
        if not self.steady:
            if not self.cellular:
                brood.take(brood.extreme(False), members, members.extreme(True))
            for member in range(self.count):
                if not self.cellular or better(brood.score(member), members.score(member)):
                    members.take(member, brood, member)
        if 0 < self.restart <= self.stalled:
            self.filled = 0
        self.born = 0
        self.stalled += 1
        self.iterations += 1
