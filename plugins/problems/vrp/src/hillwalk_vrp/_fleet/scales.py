"""Weights that are derived from an instance's own costs, where the user gives none."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array
from hillwalk_routes import Travel
from hillwalk_vrp._fleet.layout import Layout

_SAMPLED_STOPS = 200


class Scales:
    """Rough sizes of a statement's costs and times, from a sample of its legs."""

    def __init__(self, layout: Layout, travel: Travel) -> None:
        self.layout = layout
        vehicles = layout.statement.vehicles
        stops = np.unique(np.linspace(0, len(layout.order_of) - 1, _SAMPLED_STOPS).astype(int))
        sites = np.append(stops, np.unique(layout.homes)[:_SAMPLED_STOPS])
        lengths = travel.pairs(sites[:, None], sites)
        lengths = lengths[lengths < getattr(travel, "barrier", math.inf)]
        self.pace = travel.usual_pace() if hasattr(travel, "usual_pace") else vehicles[0].pace
        self.longest = float(lengths.max())
        self.mean_leg = float(lengths.mean())
        self.service: Array = layout.by_stop(lambda stop: stop.service + stop.parking)
        self.fixed_cost = max(vehicle.fixed_cost for vehicle in vehicles)
        self.time_cost = max(each.time_cost + each.overtime_cost for each in vehicles)
        by_time = max(vehicle.driving_cost for vehicle in vehicles) + self.time_cost
        self.length_cost = max(vehicle.length_cost for vehicle in vehicles) + by_time * self.pace

    def _dearest_trip(self) -> float:
        """Estimate the cost of the dearest route that serves one order, fixed cost included."""
        costs = (x.costs for x in self.layout.statement.profiles if x.costs is not None)
        listed = max((each[np.isfinite(each)].max() for each in costs), default=0.0)
        driving = 3 * (self.length_cost * self.longest + listed)
        return float(self.fixed_cost + driving + 2 * self.time_cost * self.service.max())

    def usual_skip_cost(self) -> float:
        """Return a round skip cost for which an order is worth a trip of its own."""
        cost = max(self._dearest_trip(), 1e-9)
        unit = 10.0 ** math.floor(math.log10(cost))
        return math.ceil(cost / unit) * unit

    def vehicle_cost(self) -> float:
        """Return a power of ten that exceeds the cost of serving every order by itself.

        It also exceeds the skip costs, and what lateness and waiting can cost within the windows.
        """
        statement = self.layout.statement
        stops = self.layout.stops
        times = (time for stop in stops for window in stop.windows for time in window)
        horizon = max(filter(math.isfinite, times), default=0.0)
        rate = sum(stop.late_cost or 0.0 for stop in stops)
        rate += self.time_cost * min(len(statement.vehicles), len(statement.orders))
        cost = len(statement.orders) * (self._dearest_trip() + statement.change_cost)
        cost += sum(order.skip_cost or 0.0 for order in statement.orders) + rate * horizon
        return 10.0 ** math.ceil(math.log10(cost + 1))

    def balance(self) -> float:
        """Return a weight at which a route's square outweighs its travel cost a few times."""
        stops = len(self.layout.order_of)
        routes = min(len(self.layout.statement.vehicles), stops)
        # A tour of n scattered stops is about 1.4 sqrt(n) mean legs long.
        length = self.mean_leg * (1.4 * math.sqrt(stops) / routes + 1.0)
        work = length * self.pace + self.service[:stops].sum() / routes
        weight = 3 * (self.length_cost * length + self.fixed_cost) / work**2 if work else 0.0
        return float(f"{weight:.1g}")
