"""Minimax coevolution."""

from __future__ import annotations

import math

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
    """The first ``kept`` rows have survived, the fittest first. The rest are their children."""

    def __init__(self, problem: Minimax, kept: int, children: int) -> None:
        self.problem = problem
        self.kept = kept
        self.rows = np.zeros((kept + children, problem.threat_size))
        self.fitness = np.zeros(kept + children)
        self.odds = np.arange(kept, 0.0, -1)

    @compiled
    def breed(self, rng: Random) -> None:
        for child in range(self.kept, len(self.rows)):
            copy_values(self.rows[rng.weighted(self.odds, self.kept)], self.rows[child])
            self.problem.vary_threat(self.rows[child], rng)

    @compiled
    def select(self, costs: Array) -> None:
        """Sort the threats by how high they rank against any one solution."""
        rows = self.rows
        fitness = self.fitness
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
    """Add a fraction for how often it is reached. Of equals, the earlier threat ranks higher."""
    highest = 0
    times = 0
    for row in costs:
        rank = 0
        for other in range(len(row)):
            rank += int(row[other] < row[threat] or (row[other] == row[threat] and other > threat))
        if rank >= highest:
            highest, times = rank, times + 1 if rank == highest else 1
    return highest + times / (len(costs) + 1)


class Coevolution(Search):
    """Breed solutions by their worst cost over a few threats, and breed those threats too.

    A threat is fit if it is among the worst for any one solution. Solutions are chosen by binary
    tournament. Each generation's fittest survives, and only it is scored in full. An iteration is
    a generation.
    """

    problem: Minimax
    population: int = parameter(100, "How many solutions there are.", at_least=2, at_most=10**4)
    threats: int = parameter(16, "How many threats survive.", at_least=1, at_most=1000)
    new_threats: int = parameter(8, "How many are bred beside them.", at_least=1, at_most=1000)
    recombination: Recombination = slot("recombination", "Makes each child.")
    mutation: Neighborhood = slot("neighborhood", "The random move that mutates a child.")
    mutation_rate: float = parameter(0.1, "The share that it mutates.", at_least=0, at_most=1)

    def check(self) -> None:
        if self.population * self.problem.size > 2**28:
            raise InputError("population is too large at this size to fit in memory")

    def setup(self) -> None:
        values = self.solution.values
        self.builder = self.construction
        self.born = 0
        self.panel = Threats(self.problem, self.threats, self.new_threats)
        self.members, self.brood = np.tile(values, (2, self.population, 1))
        self.parents = np.tile(values, (self.recombination.parent_count(), 1))
        self.costs = np.zeros((self.population, len(self.panel.rows)))
        self.worst = np.zeros(self.population)

    @compiled
    def start(self) -> None:
        self.born = 0
        copy_values(self.solution.values, self.brood[0])
        for threat in self.panel.rows:
            self.problem.draw_threat(threat, self.rng)

    def welcome(self, values: Array, score: Score) -> None:
        super().welcome(values, score)
        self.brood[0] = self.solution.values

    @compiled
    def step(self) -> None:
        """Between steps, the working solution is the first of the brood."""
        child = self.brood[self.born]
        if self.born > 0 and self.iterations == 0:
            self.builder.build(child)
        elif self.born > 0:
            self._breed(child)
        self.problem.face(child, self.panel.rows, self.costs[self.born])
        self.solution.evaluations += 1
        self.born += 1
        if self.born == self.population:
            self._end_generation()

    @compiled
    def _breed(self, child: Array) -> None:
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
        self.solution.restore(self.brood[0], score)

    @compiled
    def _end_generation(self) -> None:
        fittest = 0
        for member in range(self.population):
            copy_values(self.brood[member], self.members[member])
            self.worst[member] = -math.inf
            for cost in self.costs[member]:
                self.worst[member] = max(self.worst[member], cost)
            if self.worst[member] < self.worst[fittest]:
                fittest = member
        copy_values(self.members[fittest], self.brood[0])
        copy_values(self.members[fittest], self.solution.values)
        self.solution.evaluate()
        self.record()
        self.panel.select(self.costs)
        self.panel.breed(self.rng)
        self.born = 0
        self.iterations += 1
