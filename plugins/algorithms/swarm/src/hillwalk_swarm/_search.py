"""The swarm."""

from __future__ import annotations

import numpy as np

from hillwalk import compiled, copy_values, parameter
from hillwalk_noise import Comparing
from hillwalk_reals import Reals


class Swarm(Comparing):
    """Particles fly toward their own best point and the swarm's. An iteration moves each once.

    The comparison judges the new positions together with the personal bests, which keep their
    samples. Under noise it decides the method: ``ocba`` gives PSO-OCBA.
    """

    problem: Reals
    particles: int = parameter(40, "How many there are.", at_least=1, at_most=10_000)
    own_pull: float = parameter(
        2.0, "The pull of a particle's own best (c1).", at_least=0, at_most=10
    )
    swarm_pull: float = parameter(2.0, "The pull of the swarm's best (c2).", at_least=0, at_most=10)
    start_inertia: float = parameter(
        0.9, "The share of its speed that it keeps at first.", at_least=0, at_most=2
    )
    end_inertia: float = parameter(0.36, "That share in the end.", at_least=0, at_most=2)
    inertia_span: float = parameter(
        1.0, "The share of the budget over which it falls.", above=0, at_most=1
    )
    speed_limit: float = parameter(
        0.5, "The greatest speed, as a share of a gene's range.", above=0
    )

    launch_speed: float = parameter(
        1.0, "The greatest first speed, as a share of that.", above=0, at_most=1
    )

    def setup(self) -> None:
        # The pool holds the personal bests, then the positions.
        self.builder = self.construction
        self.make_pool(2 * self.particles)
        self.velocities = np.zeros((self.particles, self.problem.size))
        self.leader = 0
        self.launched = False

    @compiled
    def start(self) -> None:
        self.launched = False

    @compiled
    def step(self) -> None:
        if not self.waiting:
            if self.launched:
                self._fly()
            else:
                self._launch()
        winner = self.compare()
        if winner >= 0:
            self._remember(winner)
            self.iterations += 1

    @compiled
    def _launch(self) -> None:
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
                self.velocities[particle, gene] = speed = speed * self.launch_speed
                points[count + particle, gene] = self.problem.clipped(
                    gene, points[particle, gene] + speed
                )
        self.launched = True

    @compiled
    def _fly(self) -> None:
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
                # A particle that hits a wall stops, or it would stick there for many iterations.
                self.velocities[particle, gene] = points[count + particle, gene] - here

    @compiled
    def _remember(self, winner: int) -> None:
        count = len(self.velocities)
        means = self.pool.means
        for particle in range(count):
            position = count + particle
            if winner != particle and (winner == position or means[position] < means[particle]):
                self.pool.replace(particle, position)
        self.leader = winner % count
