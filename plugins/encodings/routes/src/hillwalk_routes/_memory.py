"""A construction that reuses the routes of good solutions."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, compiled, parameter, slot
from hillwalk_routes._building import RouteConstruction


class RouteMemory(RouteConstruction):
    """Build solutions from the routes of earlier good solutions (adaptive memory).

    Each call first adds the routes of the working solution to the memory, if that solution is
    feasible. A route is rated by the cost of the best solution that contained it. Routes are then
    drawn with weights that fall linearly with their rank, and one that shares a stop with an
    earlier one is skipped. The remaining stops are inserted at their cheapest places (Rochat and
    Taillard, 1995).

    It is meant for a search that alternates building and improving, such as ``sampling``.
    """

    starts: int = parameter(
        20, "How many solutions are built before the memory is used.", at_least=1
    )
    first: Construction = slot(
        "construction",
        "The construction that builds those first solutions.",
        default="routes:random",
    )
    routes: int = parameter(300, "The most routes in the memory.", at_least=1, at_most=10_000)

    def setup(self) -> None:
        super().setup()
        # Each row of `sites`, `lengths`, `vehicles` and `ratings` describes one route. The first
        # `count` entries of `order` are the rows in use, the best rated first. The next entry is
        # always a free row, which is why there is one row more than `routes`.
        self.sites = np.zeros((self.routes + 1, self.problem.size), np.int32)
        self.lengths, self.vehicles = np.zeros((2, self.routes + 1), np.int64)
        self.ratings, self.chances = np.zeros((2, self.routes + 1))
        self.order = np.arange(self.routes + 1)
        self.count = 0
        self.built = 0

    @compiled
    def build(self, values: Array) -> None:
        if self.built > 0 and self.solution.score.violation == 0.0:
            working = self.problem.plan
            for vehicle in range(working.span):
                if working.count[vehicle] > 1:
                    self._remember(vehicle, float(self.solution.score.cost))
        self.built += 1
        if self.built <= self.starts:
            self.first.build(values)
            return
        self.plan.clear()
        for rank in range(self.count):
            self.chances[rank] = self.count - rank
        for _ in range(self.count):
            rank = self.rng.weighted(self.chances, self.count)
            self.chances[rank] = 0.0
            self._add_route(self.order[rank])
        self.finish(values)

    @compiled
    def _remember(self, vehicle: int, rating: float) -> None:
        """Add a route of the working solution to the memory, or update its rating there.

        When the memory is full, the worst route drops out.
        """
        working = self.problem.plan
        rank = 0
        row = self.order[self.count]
        node = working.home(vehicle)
        self.lengths[row] = working.count[vehicle]
        self.vehicles[row] = vehicle
        self.ratings[row] = rating
        for index in range(working.count[vehicle]):
            node = working.after(node)
            self.sites[row, index] = working.site_of(node)
        # Look for the same route in the memory. The new row, at rank `count`, is the sentinel.
        while not self._same(self.order[rank], row):
            rank += 1
        self.count = min(self.routes, self.count + (rank == self.count))
        row = self.order[rank]
        self.ratings[row] = min(self.ratings[row], rating)
        while rank > 0 and self.ratings[self.order[rank - 1]] > self.ratings[row]:
            self.order[rank], self.order[rank - 1] = self.order[rank - 1], row
            rank -= 1

    @compiled
    def _same(self, one: int, other: int) -> bool:
        """Return whether two rows have the same sites and, if vehicles differ, the same vehicle."""
        same = self.lengths[one] == self.lengths[other]
        same &= self.network.alike or self.vehicles[one] == self.vehicles[other]
        for index in range(self.lengths[one] if same else 0):
            same &= self.sites[one, index] == self.sites[other, index]
        return bool(same)

    @compiled
    def _add_route(self, row: int) -> None:
        """Copy a stored route to the plan, if its stops are all unserved and a vehicle is free."""
        plan = self.plan
        route = self.sites[row, : self.lengths[row]]
        for site in route:
            if plan.vehicle_of(self.network.stop_at[site]) != plan.pool:
                return
        vehicle = plan.spare() if self.network.alike else int(self.vehicles[row])
        if vehicle >= 0 and plan.count[vehicle] == 0:
            for site in route:
                # Adding 0 widens the 32-bit site to the integer type that other callers pass.
                self.inserter.append(site + 0, vehicle)
