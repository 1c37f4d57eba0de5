"""The base classes of the parts that build a whole solution: constructions and crossovers."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, Construction, Operator, compiled, copy_values
from hillwalk_routes._problem import Routing
from hillwalk_routes._reach import indirect_routes
from hillwalk_routes._request_insertion import new_inserter


class Builder(Operator):
    """An operator that builds in a plan of its own, so that the working solution is untouched."""

    problem: Routing

    __stored_as__: ClassVar = {"ranks": "equal"}

    def setup(self) -> None:
        self.plan = self.problem.new_plan()
        self.network = self.problem.network
        self.inserter = new_inserter(self.plan, self.rng, self.problem.insertion_lists())
        # Otherwise a stop whose neighbors are all unserved would be put next to a depot, however
        # far away, and the other places would never be tried.
        self.inserter.tries_depots = False
        # Stops that matter more go first.
        self.ranks = -self.network.demands.weight

    @compiled
    def copy_route(self, source: Array, vehicle: int, destination: int) -> None:
        """Append the route of ``vehicle`` in the solution ``source`` to that of ``destination``.

        Stops that are already served or do not fit are skipped.
        """
        node = source[self.plan.home(vehicle)]
        while node < self.plan.size:
            self.inserter.append(source[2 * self.network.nodes + node], destination)
            node = source[node]

    @compiled
    def finish(self, values: Array) -> None:
        """Insert the remaining stops in random order, and write the solution to ``values``."""
        self.plan.settle()
        self.inserter.refill(self.inserter.list_unserved(), self.ranks, math.inf)
        self.plan.settle()
        copy_values(self.plan.values, values)


class RouteConstruction(Builder, Construction):
    """A construction of routes. It completes a partial solution by cheapest insertion."""

    __stored_as__: ClassVar = {"indirect_count": "chained", "indirect_values": "seeded"}

    def setup(self) -> None:
        super().setup()
        routes = indirect_routes(self.network)
        self.indirect_count = len(routes)
        self.indirect_values = self.problem.from_routes(routes) if routes else np.zeros(0, np.int64)

    @compiled
    def begin(self) -> int:
        """Reset the plan, and return the number of routes that it starts with.

        It is empty except for any `indirect_routes`, which inserting one stop at a time could not
        build.
        """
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
