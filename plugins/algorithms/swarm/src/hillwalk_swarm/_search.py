"""Particle swarm optimization with an inertia weight and a speed limit."""

from __future__ import annotations

import numpy as np

from hillwalk import compiled, copy_values, parameter
from hillwalk_noise import Comparing
from hillwalk_reals import Reals


class Swarm(Comparing):
    """Move particles toward their own best points and the swarm's: particle swarm optimization.

    An iteration moves each particle once. For each gene, with r1 and r2 uniform between 0 and 1,
    the velocity v of a particle at x becomes

        inertia * v + own_pull * r1 * (own best - x) + swarm_pull * r2 * (swarm's best - x)

    within the speed limit. The inertia changes linearly from ``start_inertia`` to ``end_inertia``.

    The comparison judges the new positions together with the personal bests, which keep their
    earlier samples. Under noise, it decides the method: ``ocba`` gives PSO-OCBA.
    """

    problem: Reals
    particles: int = parameter(40, "The number of particles.", at_least=1, at_most=10_000)
    own_pull: float = parameter(
        2.0, "The acceleration toward a particle's own best point (c1).", at_least=0, at_most=10
    )
    swarm_pull: float = parameter(
        2.0, "The acceleration toward the swarm's best point (c2).", at_least=0, at_most=10
    )
    start_inertia: float = parameter(
        0.9,
        "The share of its velocity that a particle keeps in an iteration, at the start.",
        at_least=0,
        at_most=2,
    )
    end_inertia: float = parameter(
        0.36,
        "The share of its velocity that a particle keeps in an iteration, at the end.",
        at_least=0,
        at_most=2,
    )
    inertia_span: float = parameter(
        1.0,
        "The share of the budget after which the inertia reaches end_inertia.",
        above=0,
        at_most=1,
    )
    speed_limit: float = parameter(
        0.5, "The greatest speed along a gene, as a share of its range.", above=0
    )
    launch_speed: float = parameter(
        1.0, "The greatest initial speed, as a share of the speed limit.", above=0, at_most=1
    )

    def setup(self) -> None:
        self.builder = self.construction  # compiled code cannot see `construction` itself
        # Row p of the pool is particle p's personal best, and row `particles + p` its position.
        self.make_pool(2 * self.particles)
        self.velocities = np.zeros((self.particles, self.problem.size))
        self.leader = 0  # the particle whose personal best is the swarm's best
        self.launched = False

    @compiled
    def start(self) -> None:
        self.launched = False

    @compiled
    def step(self) -> None:
        if not self.waiting:
            if self.launched:
                self._move_particles()
            else:
                self._launch()
        winner = self.compare()
        if winner >= 0:
            self._update_bests(winner)
            self.iterations += 1

    @compiled
    def _launch(self) -> None:
        """Build the personal bests, and put each particle one random velocity away from its own."""
        count = len(self.velocities)
        points = self.pool.values
        self.pool.forget_all()
        copy_values(self.solution.values, points[0])
        for particle in range(count):
            if particle > 0:
                self.builder.build(points[particle])
            for gene in range(self.problem.size):
                speed = (
                    (2.0 * self.rng.uniform() - 1.0) * self.speed_limit * self.problem.span(gene)
                )
                speed *= self.launch_speed
                self.velocities[particle, gene] = speed
                points[count + particle, gene] = self.problem.clipped(
                    gene, points[particle, gene] + speed
                )
        self.launched = True

    @compiled
    def _move_particles(self) -> None:
        count = len(self.velocities)
        points = self.pool.values
        progress = min(1.0, self.spent() / self.inertia_span)
        inertia = self.start_inertia + (self.end_inertia - self.start_inertia) * progress
        for particle in range(count):
            self.pool.forget(count + particle)
            for gene in range(self.problem.size):
                here = points[count + particle, gene]
                limit = self.speed_limit * self.problem.span(gene)
                speed = inertia * self.velocities[particle, gene]
                speed += self.own_pull * self.rng.uniform() * (points[particle, gene] - here)
                speed += self.swarm_pull * self.rng.uniform() * (points[self.leader, gene] - here)
                speed = min(max(speed, -limit), limit)
                points[count + particle, gene] = self.problem.clipped(gene, here + speed)
                # The velocity is the step actually taken. A particle that kept its full velocity at
                # a bound would press against it for many iterations.
                self.velocities[particle, gene] = points[count + particle, gene] - here

    @compiled
    def _update_bests(self, winner: int) -> None:
        """Replace each personal best that its particle has beaten, and note the swarm's best.

        ``winner`` is the row of the pool that the comparison chose. It overrides the means.
        """
        count = len(self.velocities)
        means = self.pool.means
        for particle in range(count):
            position = count + particle
            if winner != particle and (winner == position or means[position] < means[particle]):
                self.pool.replace(particle, position)
        self.leader = winner % count
