"""How a statement's stops, reloads and depots are numbered in the network."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Sequence
from typing import Any

import attrs
import numpy as np

from hillwalk import Array
from hillwalk_vrp._fleet.statement import (
    Name,
    Order,
    Statement,
    Stop,
    Vehicle,
    Window,
    window_at,
    windows_from,
)

# A depot gets at least so many reloads, unless the orders or the vehicles' limits allow fewer.
_AMPLE_RELOADS = 200


class Layout:
    """The stops of a statement in the network's order: those of the orders, then the reloads.

    A reload is a stop at a depot, of which each depot has a supply. After the stops come the sites
    at which routes begin and end, one for each distinct pair of a start and an end.

    Attributes
    ----------
    stops
        Every stop. A reload has its depot's name. If the day is under way, the window of a call
        that has begun is its start, and no other window opens in the past.
    stated_stops
        The same with the windows that the instance states.
    order_of
        For each stop that is not a reload, the index of its order.
    reloads
        For each depot at which some vehicle can reload, by its index, the range of its stops.
    fixed
        For each vehicle, the stops with which its route must begin.
    homes
        The site of each vehicle's start and end.
    origins, destinations
        For each site, the place from which legs leave it and the one at which they reach it. It is
        -1 at the open end of a route.
    """

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.stops = [stop for order in statement.orders for stop in order.stops]
        counts = [len(order.stops) for order in statement.orders]
        self.order_of = np.repeat(np.arange(len(counts)), counts)
        self.reloads: dict[int, range] = {}
        for depot in sorted({each for x in statement.vehicles for each in x.reload_depots}):
            self._add_reloads(depot)
        self.size = len(self.stops)
        self.fixed = self.stops_of([vehicle.done for vehicle in statement.vehicles])
        self.stated_stops = self.stops
        if statement.now is not None:
            self.stops = self._held(statement.now)
        ends = list(dict.fromkeys((each.start, each.end) for each in statement.vehicles))
        sites = {pair: self.size + index for index, pair in enumerate(ends)}
        self.homes = np.array([sites[each.start, each.end] for each in statement.vehicles])
        places = [stop.place for stop in self.stops]
        self.origins, self.destinations = (
            np.array(places + [-1 if pair[side] is None else pair[side] for pair in ends])
            for side in (0, 1)
        )

    def _held(self, now: float) -> list[Stop]:
        windows = [windows_from(stop.windows, now) for stop in self.stops]
        for vehicle, stops in zip(self.statement.vehicles, self.fixed, strict=True):
            for stop, start in zip(stops, vehicle.done_starts, strict=False):
                # Lateness that has a price is still paid for. Any other cannot be mended now.
                stated = self.stops[stop]
                due = start if stated.late_cost is None else window_at(stated.windows, start).due
                windows[stop] = (Window(start, min(start, due)),)
        return [attrs.evolve(x, windows=y) for x, y in zip(self.stops, windows, strict=True)]

    def _add_reloads(self, index: int) -> None:
        statement = self.statement
        depot = statement.depots[index]
        vehicles = [each for each in statement.vehicles if index in each.reload_depots]
        needed = 2 * (len(vehicles) + self._trips_needed(vehicles))
        allowed = sum(each.max_reloads for each in vehicles)
        done = sum(each.done.count(depot.name) for each in vehicles)
        count = int(min(len(self.order_of) + done, allowed, max(needed + done, _AMPLE_RELOADS)))
        stop = Stop(
            name=depot.name, place=depot.place, windows=(depot.hours,), service=depot.loading
        )
        self.reloads[index] = range(len(self.stops), len(self.stops) + count)
        self.stops += [stop] * count

    def _trips_needed(self, vehicles: Sequence[Vehicle]) -> float:
        """Estimate the trips in which the smallest of some vehicles could carry every load."""
        totals = (self.loads(lambda x: x.delivery) + self.loads(lambda x: x.pickup)).sum(axis=0)
        capacities = np.array([each.capacity for each in vehicles if each.capacity])
        if not capacities.size:
            return 0.0
        return float((totals / np.where(capacities > 0, capacities, math.inf)).max())

    def stops_of(
        self, routes: Sequence[Sequence[Name]], taken: Container[int] = ()
    ) -> list[list[int]]:
        """Turn routes of known names into routes of stops, without using reloads that are taken."""
        orders = len(self.order_of)
        numbers = {str(stop.name): number for number, stop in enumerate(self.stops[:orders])}
        supplies = {
            str(self.statement.depots[depot].name): (each for each in stops if each not in taken)
            for depot, stops in self.reloads.items()
        }
        return [
            [next(supplies[x]) if x in supplies else numbers[x] for x in map(str, route)]
            for route in routes
        ]

    def by_stop(self, of_stop: Callable[[Stop], Any]) -> Array:
        return np.array([of_stop(stop) for stop in self.stops], float)

    def by_order(self, of_order: Callable[[Order], Any], for_reloads: Any = 0) -> Array:
        """Return an array by stop, in which each stop has a figure of its order."""
        figures = np.array([of_order(order) for order in self.statement.orders])[self.order_of]
        return np.append(figures, np.full(self.size - len(figures), for_reloads, figures.dtype))

    def by_vehicle(self, of_vehicle: Callable[[Vehicle], Any]) -> Array:
        return np.array([of_vehicle(vehicle) for vehicle in self.statement.vehicles], float)

    def loads(self, of_order: Callable[[Order], Sequence[float]]) -> Array:
        """Return a row for each stop, with an amount of its order for each kind of load."""
        none = (0.0,) * len(self.statement.loads)
        orders = self.statement.orders
        rows = np.array([of_order(order) or none for order in orders], float)
        rows = rows.reshape(len(orders), len(none))[self.order_of]
        return np.pad(rows, ((0, len(self.stops) - len(rows)), (0, 0)))

    def is_reload(self) -> Array:
        return np.arange(self.size) >= len(self.order_of)

    def is_second(self) -> Array:
        """Say for each stop whether it is the delivery of a shipment."""
        is_second = np.diff(self.order_of, prepend=-1) == 0
        return np.pad(is_second, (0, self.size - len(is_second)))

    def shift_of(self, vehicle: Vehicle) -> Window:
        """Return the part of a vehicle's shift in which its depots are open."""
        depots = self.statement.depots
        opens = 0.0 if vehicle.start_depot is None else depots[vehicle.start_depot].hours.ready
        closes = math.inf if vehicle.end_depot is None else depots[vehicle.end_depot].hours.due
        return Window(max(vehicle.shift.ready, opens), min(vehicle.shift.due, closes))

    def latest_start_of(self, vehicle: Vehicle) -> float:
        depots = self.statement.depots
        closes = math.inf if vehicle.start_depot is None else depots[vehicle.start_depot].hours.due
        return min(vehicle.latest_start, closes)

    def loading_of(self, vehicle: Vehicle) -> float:
        depot = vehicle.start_depot
        return 0.0 if depot is None else self.statement.depots[depot].loading
