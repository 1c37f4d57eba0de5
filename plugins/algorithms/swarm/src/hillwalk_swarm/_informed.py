"""Swarms that are let in on the truth, to show where noise does its harm."""

from __future__ import annotations

from typing import Literal

from hillwalk import InputError, parameter
from hillwalk_swarm._search import Swarm


class InformedSwarm(Swarm):
    """A swarm that makes one of its two choices by the noiseless objective: a diagnosis only.

    It runs as plain Python, and those looks count as no evaluations.
    """

    knows: Literal["own", "swarm"] = parameter(
        "own",
        "Which best point it picks without noise: each particle's, or the swarm's.",
        tune=False,
    )

    def check(self) -> None:
        if not self.problem.noisy:
            raise InputError("this needs a noisy problem; swarm would fit")

    def _truth(self, candidate: int) -> float:
        return float(self.problem.signed(self.problem.report(self.pool.values[candidate])))

    def _estimate(self, candidate: int) -> float:
        return float(self.pool.means[candidate])

    def _remember(self, winner: int) -> None:
        pool = self.pool
        count = self.particles
        own = self._truth if self.knows == "own" else self._estimate
        shared = self._truth if self.knows == "swarm" else self._estimate
        for particle in range(count):
            if own(count + particle) < own(particle):
                pool.replace(particle, count + particle)
        self.leader = min(range(count), key=shared)
        if pool.samples[self.leader]:
            self.crown(pool.values[self.leader], pool.score(self.leader))
