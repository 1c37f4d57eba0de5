"""What scatter searches share: a pool, a reference set, and the improvement of each trial."""

from __future__ import annotations

import abc
import bisect
import math
from typing import TypeAlias

import numpy as np

from hillwalk import Array, Recombination, Score, Search, parameter, slot

Member: TypeAlias = tuple[Score, int, Array]
"""A solution with its score and a serial number, so that members sort with the best first."""

_BUILDS_PER_PLACE = 2  # a small instance may have fewer local optima than the pool has places


class Scattering(Search):
    """The reference set ``members`` is empty while ``pooled`` fills. An iteration is a trial."""

    directs = True

    pool: int = parameter(
        30, "The distinct solutions that the set is chosen from.", at_least=2, at_most=10**4
    )
    recombination: Recombination = slot("recombination", "Combines a subset into trials.")
    improver: Search = slot("search", "Improves each solution.", default="descent:descent")

    def setup(self) -> None:
        self.start()

    def start(self) -> None:
        self.pooled: list[Member] = []
        self.members: list[Member] = []
        self.given = True
        self.builds = 0

    @abc.abstractmethod
    def choose_members(self) -> None:
        """Make the reference set from a full pool."""

    @abc.abstractmethod
    def make_trial(self) -> None:
        """Write the next trial into the working solution."""

    @abc.abstractmethod
    def take_trial(self, trial: Member) -> None:
        """Take the improved trial."""

    def step(self) -> None:
        if not (self.waiting or self.given):
            if self.members:
                self.make_trial()
            else:
                self.construction.build(self.solution.values)
            self.solution.evaluate()
        self.given = False
        if self.improve(self.improver):
            self.record()
            self.iterations += 1
            (self.take_trial if self.members else self._take_built)(self.working())

    def _take_built(self, built: Member) -> None:
        self.insert(built, self.pooled, self.pool)
        self.builds += 1
        if len(self.pooled) == self.pool or self.builds >= _BUILDS_PER_PLACE * self.pool:
            self.builds = 0
            self.choose_members()

    def working(self) -> Member:
        return self.solution.score, self.solution.evaluations, self.solution.values.copy()

    def combine(self, recombination: Recombination, parents: list[Member]) -> None:
        rows = np.array([values for _, _, values in parents])
        recombination.recombine(rows, self.solution.values)

    def distance(self, one: Member, other: Member) -> float:
        return self.problem.distance(one[2], other[2])

    def holds(self, members: list[Member], wanted: Member) -> bool:
        # Equal solutions have equal costs, up to rounding; few pairs get past that test.
        cost = wanted[0].cost
        close = (each for each in members if math.isclose(each[0].cost, cost, rel_tol=1e-9))
        return any(self.distance(each, wanted) == 0.0 for each in close)

    def insert(self, member: Member, members: list[Member], room: int) -> None:
        """Add a solution to a sorted list that lacks it, and keep the best that fit."""
        fits = len(members) < room or member[0] < members[-1][0]
        if fits and not self.holds(members, member):
            bisect.insort(members, member, key=rank)
            del members[room:]


def rank(member: Member) -> tuple[Score, int]:
    return member[:2]
