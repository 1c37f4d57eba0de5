"""The ant colony for one objective."""

from __future__ import annotations

from hillwalk import compiled, copy_values, parameter, slot
from hillwalk_ants._trails import Trails, check_size
from hillwalk_noise import Comparing
from hillwalk_toolkit import Stepwise


class Ants(Comparing):
    """Ants build solutions along trails, and the incumbent, once chosen, strengthens its own.

    An iteration builds a solution for each ant, and compares them with the incumbent. Under noise
    the comparison decides the method: ``race`` gives ACO/F-Race.
    """

    steps: Stepwise = slot("construction", "The choices that an ant makes.", needs=("steps",))
    ants: int = parameter(50, "The solutions built in an iteration.", at_least=1, at_most=10_000)
    exponent: float = parameter(
        1.0, "The power to which a trail is raised (alpha).", at_least=0, at_most=10
    )
    evaporation: float = parameter(
        0.01, "The share of a trail that fades (rho).", at_least=0, below=1
    )
    deposit: float = parameter(
        0.04, "What the incumbent adds to its trails, which start at 1.", at_least=0
    )

    def check(self) -> None:
        check_size(self.steps)

    def setup(self) -> None:
        self.make_pool(self.ants + 1)
        self.trails = Trails(self.steps, self.rng, self.ants + 1)
        self.built = 0

    @compiled
    def start(self) -> None:
        self.built = 0
        self.trails.reset(1.0)
        self.pool.forget_all()
        copy_values(self.solution.values, self.pool.values[0])
        for step in range(self.trails.paths.shape[1]):  # no ant walked the start
            self.trails.paths[0, step] = -1

    @compiled
    def step(self) -> None:
        if self.built + 1 < len(self.pool.samples):
            self.built += 1
            self.trails.build(self.built, self.pool.values[self.built], self.exponent)
            self.pool.forget(self.built)
            return
        winner = self.compare()
        if winner >= 0:
            self.pool.replace(0, winner)
            copy_values(self.trails.paths[winner], self.trails.paths[0])
            self.trails.update(0, self.evaporation, self.deposit)
            self.built = 0
            self.iterations += 1
