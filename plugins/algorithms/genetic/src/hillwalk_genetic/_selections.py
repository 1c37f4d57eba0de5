"""Selections: how a parent is drawn from the members that the scheme allows."""

from __future__ import annotations

import abc
import math

import numpy as np

from hillwalk import Operator, compiled, parameter
from hillwalk_genetic._schemes import Scheme


class Selection(Operator):
    """Draws parents."""

    hook = "selection"

    def allocate(self, population: int) -> None:
        """Make room for a population of this size."""

    @compiled
    def prepare(self, scheme: Scheme) -> None:
        """Hear that a generation begins."""

    @abc.abstractmethod
    @compiled
    def select(self, scheme: Scheme, born: int) -> int:
        """Draw a parent for the next child."""

    @compiled
    def steer(self, pressure: float) -> None:
        """Take on a selection pressure from 0.5 (none) to 1, if this kind has one."""


class Tournament(Selection):
    """Take the fittest of a few members drawn at random."""

    size: int = parameter(
        2, "How many are drawn; 1 is uniform selection.", at_least=1, at_most=1000
    )
    pressure: float = parameter(
        1.0, "The chance that the fitter of two wins.", at_least=0.5, at_most=1
    )

    @compiled
    def select(self, scheme: Scheme, born: int) -> int:
        winner = scheme.mate(born, self.rng.below(scheme.mates()))
        for _ in range(self.size - 1):
            rival = scheme.mate(born, self.rng.below(scheme.mates()))
            upset = self.pressure < 1.0 and self.rng.uniform() >= self.pressure
            if scheme.fitter(rival, winner) != upset:
                winner = rival
        return winner

    @compiled
    def steer(self, pressure: float) -> None:
        self.pressure = pressure


class Roulette(Selection):
    """Draw in proportion to fitness.

    Fitness is the objective if that is maximized, and otherwise the distance below the worst
    cost. It is 0 where that is negative, and for an infeasible member.
    """

    def allocate(self, population: int) -> None:
        self.fitness = np.zeros(max(population, 5))

    @compiled
    def select(self, scheme: Scheme, born: int) -> int:
        members, count = scheme.members, scheme.mates()
        baseline = 0.0 if self.problem.maximize else -math.inf
        for index in range(0 if self.problem.maximize else count):
            baseline = max(baseline, members.costs[scheme.mate(born, index)])
        for index in range(count):
            score = members.score(scheme.mate(born, index))
            self.fitness[index] = 0.0 if score.violation else max(0.0, baseline - score.cost)
        return scheme.mate(born, self.rng.weighted(self.fitness, count))


class Ranking(Selection):
    """Weigh the members by rank, and fill a mating pool by stochastic universal sampling.

    Each member gets its weight in copies, rounded up or down. The pool is drawn from the whole
    population, whatever the scheme.
    """

    bias: float = parameter(
        1.5, "The fittest member's weight; the least fit has 2 less this.", at_least=1, at_most=2
    )

    def allocate(self, population: int) -> None:
        self.order, self.pool = np.arange(population), np.arange(population)

    @compiled
    def prepare(self, scheme: Scheme) -> None:
        order, count = self.order, scheme.members.count
        for member in range(count):
            place = member
            while place > 0 and scheme.fitter(member, order[place - 1]):
                order[place], place = order[place - 1], place - 1
            order[place] = member
        rank, reached, offset = 0, self.bias, self.rng.uniform()
        for place in range(count):
            while reached <= offset + place and rank + 1 < count:
                rank += 1
                reached += self.bias - 2.0 * (self.bias - 1.0) * rank / (count - 1)
            self.pool[place] = order[rank]

    @compiled
    def select(self, scheme: Scheme, born: int) -> int:
        return int(self.pool[self.rng.below(scheme.members.count)])
