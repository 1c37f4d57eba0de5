"""Minimax coevolution."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import (
    Array,
    InputError,
    Neighborhood,
    Random,
    Recombination,
    Record,
    Score,
    Search,
    compiled,
    copy_values,
    parameter,
    slot,
)
from hillwalk_minimax._problem import Minimax


class Threats(Record):
    """A population of threats, one in each row of ``rows``.

    The first ``kept`` rows are the survivors, the fittest first, and the rest are their children.
    ``fitness`` is parallel to ``rows``. ``odds`` holds the weights of linear rank selection among
    the survivors.
    """

    def __init__(self, problem: Minimax, kept: int, children: int) -> None:
        self.problem = problem
        self.kept = kept
        self.rows = np.zeros((kept + children, problem.threat_size))
        self.fitness = np.zeros(kept + children)
        self.odds = np.arange(kept, 0.0, -1)

    @compiled
    def breed(self, rng: Random) -> None:
        """Replace each child by a mutated copy of a survivor, which is drawn by rank."""
        for child in range(self.kept, len(self.rows)):
            copy_values(self.rows[rng.weighted(self.odds, self.kept)], self.rows[child])
            self.problem.vary_threat(self.rows[child], rng)

    @compiled
    def select(self, costs: Array) -> None:
        """Sort the threats by fitness, given the matrix ``costs[solution, threat]``."""
        rows = self.rows
        fitness = self.fitness
        # Insertion sort, by falling fitness. Row `threat` has not moved before its turn, so it
        # still matches its column of `costs`.
        for threat in range(len(rows)):
            fitness[threat] = _highest_rank(costs, threat)
            for place in range(threat, 0, -1):
                if fitness[place] > fitness[place - 1]:
                    fitness[place], fitness[place - 1] = fitness[place - 1], fitness[place]
                    for gene in range(rows.shape[1]):
                        held = rows[place, gene]
                        rows[place, gene], rows[place - 1, gene] = rows[place - 1, gene], held


@compiled
def _highest_rank(costs: Array, threat: int) -> float:
    """Return a threat's fitness: the highest rank that it has for any one solution.

    For a solution, the rank is the number of threats that cost it less, and of equal threats the
    earlier ranks higher. A fraction below 1 is added, which grows with the number of solutions for
    which the threat reaches its highest rank.
    """
    highest = 0
    times = 0
    for row in costs:
        rank = 0
        for other in range(len(row)):
            rank += int(row[other] < row[threat] or (row[other] == row[threat] and other > threat))
        if rank >= highest:
            times = times + 1 if rank == highest else 1
            highest = rank
    return highest + times / (len(costs) + 1)


class Coevolution(Search):
    """Evolve solutions by their worst cost over a few threats, and evolve those threats too.

    A threat is an adverse scenario. It is fit if it is among the worst for any one solution. Parent
    solutions are chosen by binary tournament. The fittest solution of each generation survives, and
    it alone is evaluated exactly. An iteration is a generation.
    """

    __stored_as__: ClassVar = {"offspring": "brood", "next_child": "born"}

    problem: Minimax
    population: int = parameter(100, "The number of solutions.", at_least=2, at_most=10**4)
    threats: int = parameter(
        16, "The number of threats that survive each generation.", at_least=1, at_most=1000
    )
    new_threats: int = parameter(
        8,
        "The number of threats that each generation breeds from the survivors.",
        at_least=1,
        at_most=1000,
    )
    recombination: Recombination = slot("recombination", "Makes each child.")
    mutation: Neighborhood = slot("neighborhood", "The random move that mutates a child.")
    mutation_rate: float = parameter(
        0.1, "The probability that a child is mutated.", at_least=0, at_most=1
    )

    def check(self) -> None:
        if self.population * self.problem.size > 2**28:
            raise InputError("population is too large at this size to fit in memory")

    def setup(self) -> None:
        values = self.solution.values
        self.builder = self.construction
        self.next_child = 0
        self.panel = Threats(self.problem, self.threats, self.new_threats)
        # `members` is the last complete generation, and `worst` has each member's worst cost.
        # `offspring` is the generation being made, and `costs[child, threat]` its costs so far.
        self.members = np.tile(values, (self.population, 1))
        self.offspring = np.tile(values, (self.population, 1))
        self.parents = np.tile(values, (self.recombination.parent_count(), 1))
        self.costs = np.zeros((self.population, len(self.panel.rows)))
        self.worst = np.zeros(self.population)

    @compiled
    def start(self) -> None:
        self.next_child = 0
        copy_values(self.solution.values, self.offspring[0])
        for threat in self.panel.rows:
            self.problem.draw_threat(threat, self.rng)

    def welcome(self, values: Array, score: Score) -> None:
        super().welcome(values, score)
        self.offspring[0] = self.solution.values

    @compiled
    def step(self) -> None:
        """Make one child, and compute its cost under every threat.

        Child 0 is the elite that was carried over. Between steps, the working solution equals it.
        """
        child = self.offspring[self.next_child]
        if self.next_child > 0 and self.iterations == 0:
            self.builder.build(child)
        elif self.next_child > 0:
            self._breed(child)
        self.problem.face(child, self.panel.rows, self.costs[self.next_child])
        self.solution.evaluations += 1
        self.next_child += 1
        if self.next_child == self.population:
            self._end_generation()

    @compiled
    def _breed(self, child: Array) -> None:
        """Select parents, recombine and mutate, with the working solution as scratch space."""
        for parent in self.parents:
            one, other = self.rng.below(self.population), self.rng.below(self.population)
            copy_values(
                self.members[one if self.worst[one] <= self.worst[other] else other], parent
            )
        values = self.solution.values
        score = self.solution.score
        self.recombination.recombine(self.parents, values)
        if self.rng.uniform() < self.mutation_rate:
            self.problem.track(values)
            move = self.mutation.sample()
            if move.first >= 0:
                self.mutation.apply(move)
        copy_values(values, child)
        self.solution.restore(self.offspring[0], score)

    @compiled
    def _end_generation(self) -> None:
        """Replace the members, evaluate the fittest exactly, and evolve the threats."""
        fittest = 0
        for member in range(self.population):
            copy_values(self.offspring[member], self.members[member])
            self.worst[member] = -math.inf
            for cost in self.costs[member]:
                self.worst[member] = max(self.worst[member], cost)
            if self.worst[member] < self.worst[fittest]:
                fittest = member
        copy_values(self.members[fittest], self.offspring[0])
        copy_values(self.members[fittest], self.solution.values)
        self.solution.evaluate()
        self.record()
        self.panel.select(self.costs)
        self.panel.breed(self.rng)
        self.next_child = 0
        self.iterations += 1
