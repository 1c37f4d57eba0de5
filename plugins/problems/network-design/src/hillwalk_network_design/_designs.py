"""Parts that choose arcs, and leave the flows to the LP."""

from __future__ import annotations

from typing import Literal

import numpy as np

from hillwalk import Array, Construction, InputError, Recombination, Score, parameter
from hillwalk_network_design._problem import NetworkDesign
from hillwalk_network_design._program import OPEN, UNDECIDED
from hillwalk_toolkit import Leap


class Relaxed(Construction):
    """Spread each arc's fixed cost over its capacity, and open the arcs that the LP then uses.

    Each further round spreads it more over the last load, so that lightly used arcs grow dear and
    empty (capacity scaling).
    """

    directs = True

    problem: NetworkDesign
    rounds: int = parameter(0, "The further rounds.", at_least=0)
    pace: float = parameter(0.2, "The last load's weight in a round.", above=0, below=1)
    noise: float = parameter(
        0.0, "How far the first spreads vary at random, as a share.", at_least=0, below=1
    )

    def build(self, values: Array) -> None:
        problem = self.problem
        design = np.full(self.problem.size, UNDECIDED)
        usage = 1.0 - self.noise * np.random.default_rng(self.rng.bits()).random(problem.size)
        problem.flows.recount()
        for _ in range(self.rounds):
            if not self.clock.expired():
                problem.redesign(design, self.clock.expired, usage)
                usage += self.pace * (problem.flows.loads / problem.network.capacities - usage)
                usage = np.maximum(np.round(usage, 6), 1e-3)
        problem.complete(design, values, self.clock.expired, usage)


class Reflow(Leap):
    """Give the open arcs their cheapest flows, by the LP."""

    directs = True

    problem: NetworkDesign

    def leap(self) -> Score:
        return self.problem.redesign(OPEN * (self.problem.flows.users > 0), self.clock.expired)


class Vote(Recombination):
    """Let the parents vote on each arc, and the LP decide those that they disagree on.

    The first parent counts as the best. Crainic and Gendreau (2007).
    """

    problem: NetworkDesign
    parents: int = parameter(3, "How many vote.", at_least=2, at_most=100)
    rule: Literal["equal", "cost", "distance", "frequency"] = parameter(
        "equal",
        "Votes are equal (V); or weigh the inverse of the excess over the best's cost (C) or of "
        "the distance from it (H); or count by how many of the best so far had the arc (F).",
    )
    best_weight: float = parameter(
        100.0, "The best's weight under C and H; 0 gives it the greatest of the others.", at_least=0
    )
    close_below: float = parameter(0.4, "A smaller share closes an arc.", at_least=0, at_most=1)
    open_above: float = parameter(0.6, "A greater share opens it.", at_least=0, at_most=1)

    def check(self) -> None:
        if self.close_below > self.open_above:
            raise InputError("close_below must not be greater than open_above")

    def setup(self) -> None:
        self.last_best = np.zeros(self.problem.size, np.bool_)
        self.held = np.zeros(self.problem.size)
        self.bests = 0

    def parent_count(self) -> int:
        return self.parents

    def recombine(self, parents: Array, child: Array) -> None:
        designs = np.array([self.problem.loads_of(each) > 0 for each in parents])
        shares = np.average(designs, axis=0, weights=self._weights(parents, designs))
        if self.rule == "frequency":
            shares *= self._frequencies(designs[0])
        shares = np.round(shares, 12)  # with five parents, shares fall on the thresholds
        design = (shares >= self.close_below).astype(int) + (shares > self.open_above)
        self.problem.complete(design, child, self.clock.expired)

    def _weights(self, parents: Array, designs: Array) -> Array:
        if self.rule == "cost":
            costs = np.array([self.problem.score(each).cost for each in parents])
            gaps = np.round(costs - costs[0], 6)
        elif self.rule == "distance":
            gaps = np.count_nonzero(designs != designs[0], axis=1)
        else:
            return np.ones(len(parents))
        behind = gaps > 0
        greatest = 1.0 / gaps[behind].min() if behind.any() else 1.0
        return np.where(behind, 1.0 / np.where(behind, gaps, 1.0), self.best_weight or greatest)

    def _frequencies(self, best: Array) -> Array:
        if (best != self.last_best).any():
            self.last_best = best
            self.held += best
            self.bests += 1
        return self.held / self.bests
