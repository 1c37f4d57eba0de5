"""The ant colony for one objective."""

from __future__ import annotations

from hillwalk import compiled, copy_values, parameter, slot
from hillwalk_ants._trails import Trails, check_size
from hillwalk_noise import Comparing
from hillwalk_toolkit import Stepwise


class Ants(Comparing):
    """Build solutions along pheromone trails, which the best solution so far reinforces.

    At each step of the construction, an ant picks an option with probability proportional to
    appeal * trail^exponent, where the appeal is the construction's heuristic value. An iteration
    builds one solution for each ant, and compares them with the incumbent. All trails then
    evaporate, and the winner, which is the new incumbent, adds ``deposit`` to the trails that it
    used.

    Under noise, the comparison decides the method: ``race`` gives ACO/F-Race.
    """

    steps: Stepwise = slot(
        "construction", "The stepwise construction that lists an ant's options.", needs=("steps",)
    )
    ants: int = parameter(50, "The solutions built in an iteration.", at_least=1, at_most=10_000)
    exponent: float = parameter(
        1.0, "The power to which a trail is raised (alpha).", at_least=0, at_most=10
    )
    evaporation: float = parameter(
        0.01, "The share of each trail that evaporates in an iteration (rho).", at_least=0, below=1
    )
    deposit: float = parameter(
        0.04,
        "What the incumbent adds to each of its trails in an iteration. Trails start at 1.",
        at_least=0,
    )

    def check(self) -> None:
        check_size(self.steps)

    def setup(self) -> None:
        # In the pool and in the trails' paths, row 0 is the incumbent and the others are the ants.
        self.make_pool(self.ants + 1)
        self.trails = Trails(self.steps, self.rng, self.ants + 1)
        self.built = 0  # the ants that have built a solution in this iteration

    @compiled
    def start(self) -> None:
        self.built = 0
        self.trails.reset(1.0)
        self.pool.forget_all()
        copy_values(self.solution.values, self.pool.values[0])
        # No ant built the starting solution, so it has no path to reinforce.
        for step in range(self.trails.paths.shape[1]):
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
