"""A swarm that can see the noiseless objective, to show which of its decisions noise harms."""

from __future__ import annotations

from typing import Literal

from hillwalk import InputError, parameter
from hillwalk_swarm._search import Swarm


class InformedSwarm(Swarm):
    """Run a swarm that picks its personal or its global bests by the noiseless objective.

    It is a diagnostic that shows which of the two choices noise harms more, and not a solver. It
    runs as plain Python, and its noiseless evaluations do not count against the budget. An
    iteration moves each particle once.
    """

    knows: Literal["own", "swarm"] = parameter(
        "own",
        "Which best points are picked without noise. own: each particle's. swarm: the swarm's.",
        tune=False,
    )

    def check(self) -> None:
        if not self.problem.noisy:
            raise InputError("this needs a noisy problem; swarm would fit")

    def _noiseless_cost(self, candidate: int) -> float:
        return float(self.problem.signed(self.problem.report(self.pool.values[candidate])))

    def _estimate(self, candidate: int) -> float:
        return float(self.pool.means[candidate])

    def _update_bests(self, winner: int) -> None:
        pool = self.pool
        count = self.particles
        own = self._noiseless_cost if self.knows == "own" else self._estimate
        shared = self._noiseless_cost if self.knows == "swarm" else self._estimate
        for particle in range(count):
            if own(count + particle) < own(particle):
                pool.replace(particle, count + particle)
        self.leader = min(range(count), key=shared)
        if pool.samples[self.leader]:
            self.crown(pool.values[self.leader], pool.score(self.leader))
