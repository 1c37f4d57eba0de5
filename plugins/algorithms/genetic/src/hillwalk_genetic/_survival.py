"""Schemes in which an acceptance rule decides who survives."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Acceptance, Score, better, compiled, difference, parameter, slot
from hillwalk_genetic._schemes import Scheme
from hillwalk_toolkit import Population


class Pairwise(Scheme):
    """Pair each child with a random member, which it replaces if an acceptance rule agrees.

    The pairing is one to one, at the end of each generation. With a Metropolis rule this is the
    Metropolis tournament (2MT). With ``improving`` it is a plain binary tournament.
    """

    acceptance: Acceptance = slot(
        "acceptance", "Decides whether a child replaces its member.", default="descent:improving"
    )

    def allocate(self, population: int) -> None:
        super().allocate(population)
        self.rivals = np.arange(population)  # the member that each child is paired with

    @compiled
    def start(self, search: Any) -> None:
        self.acceptance.start(search)

    @compiled
    def end_generation(self, search: Any) -> None:
        self.rng.shuffle(self.rivals)
        for child in range(len(self.rivals)):
            member = self.rivals[child]
            current = self.members.score(member)
            if search.admits(
                self.acceptance, current, difference(self.brood.score(child), current)
            ):
                self.members.take(member, self.brood, child)


class Truncation(Scheme):
    """Keep the best of members and children, after handicapping the members by an acceptance rule.

    Each member's cost is raised by a tolerance that the rule draws, which is the largest worsening
    that it would accept. With a Metropolis rule this is relaxed truncation (RT). With ``improving``
    the tolerance is 0, and it is plain truncation.
    """

    offspring: int = parameter(50, "The children in a generation.", at_least=1, at_most=10**5)
    acceptance: Acceptance = slot(
        "acceptance",
        "Draws the tolerance that is added to each member's cost.",
        default="descent:improving",
        needs=("tolerance",),
    )

    def children(self, population: int) -> int:
        return self.offspring

    def allocate(self, population: int) -> None:
        super().allocate(population)
        self.survivors = Population(population, self.solution)
        # `order` and `handicaps` number the members first, and then the children, whose handicap is
        # always 0.
        self.order = np.arange(population + self.offspring)
        self.handicaps = np.zeros(len(self.order))

    @compiled
    def start(self, search: Any) -> None:
        self.acceptance.start(search)

    @compiled
    def end_generation(self, search: Any) -> None:
        count = len(self.members.costs)
        for member in range(count):
            self.handicaps[member] = 0.0
        self._sort_best_first()
        self._inform_rule(search)
        for member in range(count):
            self.handicaps[member] = self.acceptance.tolerance(search)
        self._sort_best_first()
        for place in range(count):
            index = self.order[place]
            if index < count:
                self.survivors.take(place, self.members, index)
            else:
                self.survivors.take(place, self.brood, index - count)
        for place in range(count):
            self.members.take(place, self.survivors, place)

    @compiled
    def _score(self, index: int) -> Score:
        count = len(self.members.costs)
        return self.members.score(index) if index < count else self.brood.score(index - count)

    @compiled
    def _key(self, index: int) -> Score:
        """Return the score of a member or child with its handicap added."""
        score = self._score(index)
        return Score(score.violation, score.cost + self.handicaps[index])

    @compiled
    def _sort_best_first(self) -> None:
        """Bring as many of the best to the front of ``order`` as the population has places."""
        order = self.order
        for place in range(len(self.members.costs)):
            for later in range(place + 1, len(order)):
                if better(self._key(order[later]), self._key(order[place])):
                    order[place], order[later] = order[later], order[place]

    @compiled
    def _inform_rule(self, search: Any) -> None:
        """Show the rule the worsenings that it decides on, so that it can adapt its schedule.

        Each is a pair of a member that plain truncation would keep and a child that it would drop.
        The rule's answers are not used.
        """
        count = len(self.members.costs)
        for place in range(count, len(self.order)):
            kept = self.order[self.rng.below(count)]
            dropped = self.order[place]
            if kept < count <= dropped:
                current = self._score(kept)
                search.admits(self.acceptance, current, difference(self._score(dropped), current))
