"""Selections: how a parent is drawn from the members that the scheme allows."""

from __future__ import annotations

import abc
import math

import numpy as np

from hillwalk import Array, Operator, compiled, parameter
from hillwalk_genetic._schemes import Scheme


class Selection(Operator):
    """Draws parents."""

    __public__ = "allocate prepare select steer"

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
        members = scheme.members
        count = scheme.mates()
        baseline = 0.0 if self.problem.maximize else -math.inf
        for index in range(0 if self.problem.maximize else count):
            baseline = max(baseline, members.costs[scheme.mate(born, index)])
        for index in range(count):
            score = members.score(scheme.mate(born, index))
            self.fitness[index] = 0.0 if score.violation else max(0.0, baseline - score.cost)
        return scheme.mate(born, self.rng.weighted(self.fitness, count))


class Exponential(Selection):
    """Draw by rank in the whole population, each rank less often than the one before."""

    ratio: float = parameter(0.99, "The ratio of two successive ranks' chances.", above=0, below=1)

    def allocate(self, population: int) -> None:
        self.order = np.arange(population)
        self.count = population

    @compiled
    def select(self, scheme: Scheme, born: int) -> int:
        count = scheme.members.count
        for member in range(count if count != self.count else 0):
            self.order[member] = member
        self.count = count
        _sort(self.order[:count], scheme)
        tail = 1.0 - self.rng.uniform() * (1.0 - self.ratio ** float(count))
        return int(self.order[min(int(math.log(tail) / math.log(self.ratio)), count - 1)])


@compiled
def _sort(order: Array, scheme: Scheme) -> None:
    """Put the fittest first, by insertion, which takes one pass if few members have changed."""
    for index in range(1, len(order)):
        member = order[index]
        place = index
        while place > 0 and scheme.fitter(member, order[place - 1]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = member


class _Pooled(Selection):
    """Fills a mating pool by stochastic universal sampling, once in each generation.

    Each member gets its share in copies, rounded up or down. The pool is drawn from the whole
    population, whatever the scheme.
    """

    def allocate(self, population: int) -> None:
        self.order = np.arange(population)
        self.pool = np.arange(population)
        self.copies = np.ones(population)  # for each member of `order`; their mean is 1

    @compiled
    def fill(self, count: int) -> None:
        rank = 0
        reached = self.copies[0]
        offset = self.rng.uniform()
        for place in range(count):
            while reached <= offset + place and rank + 1 < count:
                rank += 1
                reached += self.copies[rank]
            self.pool[place] = self.order[rank]

    @compiled
    def select(self, scheme: Scheme, born: int) -> int:
        return int(self.pool[self.rng.below(scheme.members.count)])


class Universal(_Pooled):
    """Sample universally by the distance below the worst cost; an infeasible member gets none."""

    @compiled
    def prepare(self, scheme: Scheme) -> None:
        members = scheme.members
        worst = -math.inf
        total = 0.0
        for member in range(members.count):
            worst = max(worst, members.costs[member])
        for member in range(members.count):
            self.copies[member] = (
                0.0 if members.violations[member] else worst - members.costs[member]
            )
            total += self.copies[member]
        for member in range(members.count):
            self.copies[member] = (
                self.copies[member] * members.count / total if total > 0.0 else 1.0
            )
        self.fill(members.count)


class Ranking(_Pooled):
    """Sample universally by rank: each member gets its weight in copies, rounded up or down."""

    bias: float = parameter(
        1.5, "The fittest member's weight; the least fit has 2 less this.", at_least=1, at_most=2
    )

    @compiled
    def prepare(self, scheme: Scheme) -> None:
        order = self.order
        count = scheme.members.count
        for member in range(count):
            order[member] = member
            self.copies[member] = self.bias - 2.0 * (self.bias - 1.0) * member / (count - 1)
        _sort(order[:count], scheme)
        self.fill(count)
