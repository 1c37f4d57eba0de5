"""Crossovers of two sets of routes.

Each skips any stop that the child already serves or that does not fit, and finally inserts the
missing stops at their cheapest places.
"""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled
from hillwalk_routes._building import Builder


class ByVehicle(Builder, Recombination):
    """Give each vehicle its whole route from a parent that is chosen at random."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.plan.clear()
        for vehicle in range(self.network.fleet):
            self.copy_route(parents[self.rng.below(2)], vehicle, vehicle)
        self.finish(child)


class ByStop(Builder, Recombination):
    """Fill each position of each route with the stop that a random parent has there."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.plan.clear()
        size = self.plan.size
        sites = 2 * self.network.nodes
        for vehicle in range(self.network.fleet):
            one, other = parents[0, size + vehicle], parents[1, size + vehicle]
            while min(one, other) < size:
                parent = self.rng.below(2)
                node = other if parent else one
                if node < size:
                    self.inserter.append(parents[parent, sites + node], vehicle)
                one = parents[0, one] if one < size else one
                other = parents[1, other] if other < size else other
        self.finish(child)


class DrawRoutes(Builder, Recombination):
    """Copy routes that are drawn at random from both parents.

    As many are drawn as the parent with more routes has.
    """

    def setup(self) -> None:
        super().setup()
        # The parents' routes that have stops, each as 2 x vehicle + parent.
        self.listed = np.zeros(2 * self.network.fleet, np.int64)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        plan = self.plan
        count = 0
        in_second = 0
        plan.clear()
        for entry in range(len(self.listed)):
            if parents[entry & 1, plan.home(entry >> 1)] < plan.size:
                self.listed[count] = entry
                count += 1
                in_second += entry & 1
        self.rng.shuffle(self.listed[:count])
        for entry in self.listed[: max(in_second, count - in_second)]:
            vehicle = plan.spare() if self.network.alike else entry >> 1
            if vehicle >= 0:
                self.copy_route(parents[entry & 1], entry >> 1, vehicle)
        self.finish(child)
