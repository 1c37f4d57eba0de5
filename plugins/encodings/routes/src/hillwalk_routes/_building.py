"""What the parts share that build a whole solution."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, Construction, Operator, compiled, copy_values
from hillwalk_routes._insertion import Inserter
from hillwalk_routes._problem import Routing
from hillwalk_routes._reach import indirect_routes


class Builder(Operator):
    """Builds in a plan of its own, so that the working solution stays as it is."""

    problem: Routing

    __stored_as__: ClassVar = {"equal_ranks": "equal"}

    def setup(self) -> None:
        self.plan = self.problem.new_plan()
        self.network = self.problem.network
        self.inserter = Inserter(self.plan, self.rng, self.problem.insertion_lists())
        # Else a stop whose near ones are all unserved would go beside a home, however far away.
        self.inserter.tries_depots = False
        self.equal_ranks = np.zeros(self.problem.size)

    @compiled
    def copy_route(self, source: Array, vehicle: int, destination: int) -> None:
        """Append the stops of a route in another solution that are unserved and fit."""
        node = source[self.plan.home(vehicle)]
        while node < self.plan.size:
            self.inserter.append(source[2 * self.network.nodes + node], destination)
            node = source[node]

    @compiled
    def finish(self, values: Array) -> None:
        """Insert the stops that are left at their cheapest places, and write out the solution."""
        self.plan.settle()
        self.inserter.refill(self.equal_ranks, math.inf)
        self.plan.settle()
        copy_values(self.plan.values, values)


class RouteConstruction(Builder, Construction):
    """It completes a start by cheapest insertion."""

    __stored_as__: ClassVar = {"indirect_count": "chained", "indirect_values": "seeded"}

    def setup(self) -> None:
        super().setup()
        routes = indirect_routes(self.network)
        self.indirect_count = len(routes)
        self.indirect_values = self.problem.from_routes(routes) if routes else np.zeros(0, np.int64)

    @compiled
    def begin(self) -> int:
        """Empty the plan, but for the chains that no insertion could build. Count their routes."""
        if self.indirect_count > 0:
            self.plan.take(self.indirect_values)
        else:
            self.plan.clear()
        return self.indirect_count

    def complete(self, partial: Array, values: Array) -> None:
        routes: list[list[int]] = [[] for _ in range(self.network.fleet)]
        for vehicle, site in partial.reshape(-1, 2).tolist():
            routes[vehicle].append(site)
        self.plan.take(self.problem.from_routes(routes))
        self.finish(values)
