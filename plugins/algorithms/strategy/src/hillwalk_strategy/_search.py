"""An evolution strategy in which every solution carries its own step sizes."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import InputError, Score, Search, better, compiled, copy_values, parameter
from hillwalk_reals import Reals


class Strategy(Search):
    """Breed points with a step size for each gene, which evolves with them (Schwefel's ES).

    A child takes each gene from a random parent, and each step as the mean of two. An iteration is
    a generation.
    """

    problem: Reals
    parents: int = parameter(
        7, "How many survive each generation (mu).", at_least=1, at_most=10_000
    )
    offspring: int = parameter(
        50, "How many children they have (lambda).", at_least=1, at_most=10**5
    )
    elitism: bool = parameter(
        False, "Whether parents compete with their children (plus selection)."
    )
    start_step: float = parameter(
        0.1, "The first step size, as a share of a gene's range.", above=0
    )

    def check(self) -> None:
        if self.offspring < self.parents and not self.elitism:
            raise InputError("offspring must be at least parents, unless the strategy is elitist")

    def setup(self) -> None:
        # `order` lists the rows of the parents, then those that their children will take.
        self.builder = self.construction
        self.kept = self.parents
        rows = self.parents + self.offspring
        self.points, self.steps = np.zeros((2, rows, self.problem.size))
        self.violations, self.costs = np.zeros(rows), self.solution.new_costs(rows)
        self.order = np.arange(rows)
        self.filled = 0

    @compiled
    def start(self) -> None:
        self.filled = 0

    @compiled
    def step(self) -> None:
        row = self.order[self.filled]
        values = self.solution.values
        if self.filled >= self.kept:
            self._breed(row)
        else:
            if self.filled > 0:
                self.builder.build(values)
            for gene in range(len(values)):
                self.steps[row, gene] = self.start_step * self.problem.span(gene)
        self.solution.evaluate()
        self.record()
        copy_values(values, self.points[row])
        self.violations[row], self.costs[row] = self.solution.score
        self.filled += 1
        if self.filled == len(self.order):
            self._select()
            self.filled = self.kept
            self.iterations += 1

    @compiled
    def _parent(self) -> int:
        return int(self.order[self.rng.below(self.kept)])

    @compiled
    def _breed(self, row: int) -> None:
        size = self.problem.size
        shared = self.rng.normal() / math.sqrt(2.0 * size)
        for gene in range(size):
            step = (self.steps[self._parent(), gene] + self.steps[self._parent(), gene]) / 2
            step *= math.exp(shared + self.rng.normal() / math.sqrt(2.0 * math.sqrt(size)))
            self.steps[row, gene] = min(step, self.problem.span(gene))
            value = self.points[self._parent(), gene] + self.steps[row, gene] * self.rng.normal()
            self.solution.values[gene] = self.problem.clipped(gene, value)

    @compiled
    def _score(self, place: int) -> Score:
        return Score(self.violations[self.order[place]], self.costs[self.order[place]])

    @compiled
    def _select(self) -> None:
        order = self.order
        for place in range(0 if self.elitism else self.kept):
            self.violations[order[place]] = math.inf
        for place in range(self.kept):
            for later in range(place + 1, len(order)):
                if better(self._score(later), self._score(place)):
                    order[place], order[later] = order[later], order[place]
