"""Crossovers of two sets of routes.

Each skips a stop that is placed already or does not fit, and ends by cheapest insertion.
"""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled
from hillwalk_routes._building import Builder


class ByVehicle(Builder, Recombination):
    """Give each vehicle its route from one parent or the other."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.plan.clear()
        for vehicle in range(self.network.fleet):
            self.copy_route(parents[self.rng.below(2)], vehicle, vehicle)
        self.finish(child)


class ByStop(Builder, Recombination):
    """Give each vehicle, at each position, the stop that one parent or the other has there."""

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
    """Draw from the routes of both parents as many as the parent with more has."""

    def setup(self) -> None:
        super().setup()
        self.listed = np.zeros(2 * self.network.fleet, np.int64)  # twice a vehicle, plus a parent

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
