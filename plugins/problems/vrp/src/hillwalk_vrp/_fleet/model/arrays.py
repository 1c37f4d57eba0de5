"""The dict of arrays that ``cvrp`` and ``vrptw`` take."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from hillwalk import InputError
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import (
    Depot,
    Order,
    Profile,
    Statement,
    Stop,
    Units,
    Vehicle,
    Window,
)
from hillwalk_vrp._instance import Instance, from_memory


def statement_of_arrays(data: Mapping[str, Any], settings: Settings) -> Statement:
    """Return the statement of one depot and identical vehicles. Raises InputError."""
    instance = from_memory(data)
    places = instance.places
    depot = instance.depot
    has_loads = data.get("demands") is not None
    orders = [_order(instance, x, has_loads) for x in range(len(places.labels)) if x != depot]
    if not orders:
        raise InputError("expected a depot and at least one stop")
    if (places.distances.matrix < 0).any():
        raise InputError("expected a distance that is not negative between any two places")
    capacity = settings.capacity or instance.capacity
    if capacity is None and any(any(order.delivery) for order in orders):
        raise InputError('the stops have demands, so say what a vehicle carries: "capacity"')
    speed = settings.units_per_hour or instance.speed
    vehicles = [
        Vehicle(
            name=number + 1,
            start=depot,
            end=depot,
            start_depot=0,
            end_depot=0,
            capacity=(capacity,) if capacity and has_loads else (),
            pace=60 / speed if speed else 1.0,
            max_work=instance.limit or math.inf,
        )
        for number in range(min(instance.vehicles or len(orders), len(orders)))
    ]
    return Statement(
        places=places.labels,
        profiles=[Profile(lengths=places.distances)],
        depots=[Depot(name=places.labels[depot], place=depot, hours=_window(instance, depot))],
        vehicles=vehicles,
        orders=orders,
        loads=("load",) * has_loads,
        points=places.picture,
        on_sphere=places.on_sphere,
        units=Units(
            length="km" * places.on_sphere, time="min" * bool(speed), hour=60.0 if speed else None
        ),
        is_numbered=data.get("names") is None,
    )


def _window(instance: Instance, place: int) -> Window:
    return Window(float(instance.ready[place]), float(instance.due[place]))


def _order(instance: Instance, place: int, has_loads: bool) -> Order:
    name = instance.places.labels[place]
    window = _window(instance, place)
    windows = () if window == Window() else (window,)
    stop = Stop(name=name, place=place, windows=windows, service=float(instance.service[place]))
    return Order(name=name, stops=(stop,), delivery=(float(instance.demand[place]),) * has_loads)
