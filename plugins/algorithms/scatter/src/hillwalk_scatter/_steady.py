"""Scatter search that updates its reference set after every trial."""

from __future__ import annotations

import numpy as np

from hillwalk import parameter
from hillwalk_scatter._base import Member, Scattering, rank


class SteadyScatter(Scattering):
    """Combine the best member, the one farthest from it and random others, into one trial.

    The improved trial replaces the worst member, if it is better and new. The reference set is the
    whole pool. Crainic and Gendreau (2007).
    """

    gather: bool = parameter(
        False,
        "Whether the pool is the best local optima of one run of the improver, and then the best "
        "other solutions that it passed. Otherwise each member is built and improved.",
    )

    def start(self) -> None:
        super().start()
        self.passed: list[Member] = []
        self.previous = self.working()
        self.falling = True
        self.seen = 0

    def step(self) -> None:
        if self.members or not self.gather:
            super().step()
            return
        usual, self.improver.pause_at = self.improver.pause_at, 0  # it returns after each step
        finished = self.improve(self.improver)
        self.improver.pause_at = usual
        if finished or self.improver.iterations > self.seen:
            self.seen = self.improver.iterations
            self._follow_walk()
        if finished:
            self.record()
            self.insert(self.previous, self.pooled, self.pool)
            others = [each for each in self.passed if not self.holds(self.pooled, each)]
            self.pooled = sorted((self.pooled + others)[: self.pool], key=rank)
            self.passed = []
            self.given = False
            self.iterations += 1
            self.choose_members()

    def _follow_walk(self) -> None:
        """A local optimum is a solution at which the walk stops falling."""
        falls = self.solution.beats(self.previous[0])
        kept = self.pooled if self.falling and not falls else self.passed
        self.insert(self.previous, kept, self.pool)
        self.previous = self.working()
        self.falling = falls

    def choose_members(self) -> None:
        self.members = self.pooled
        self.pooled = []

    def make_trial(self) -> None:
        best, *others = self.members
        distances = [self.distance(best, each) for each in others]
        parents = [best, others.pop(int(np.argmax(distances))) if others else best]
        while len(parents) < self.recombination.parent_count():
            parents.append(others.pop(self.rng.below(len(others))) if others else best)
        self.recombination.survey(np.array([values for _, _, values in self.members]))
        self.combine(self.recombination, parents)

    def take_trial(self, trial: Member) -> None:
        self.insert(trial, self.members, self.pool)
