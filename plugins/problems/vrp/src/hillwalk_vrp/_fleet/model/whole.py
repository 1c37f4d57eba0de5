"""Checking a model as a whole, and making its statement."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from hillwalk import InputError, quote, suggest
from hillwalk_places import Places, places_from_memory
from hillwalk_tsplib import Distances
from hillwalk_vrp._fleet.model.arguments import Amounts, Arguments
from hillwalk_vrp._fleet.model.draft import Draft, Entry, Roads
from hillwalk_vrp._fleet.statement import Loads, Order, Profile, Statement, Units, Vehicle, Window
from hillwalk_vrp._fleet.stating import numbered_loads


def statement_of_draft(draft: Draft, speed: float | None) -> Statement:
    """Return a model's statement. A ``speed`` replaces the model's own. Raises InputError."""
    for noun, entries in (("vehicle", draft.vehicles), ("order or shipment", draft.orders)):
        if not entries:
            raise InputError(f"expected at least one {noun} in the model")
    roads = draft.profiles or {"": Roads()}
    speed = speed or draft.speed
    if speed and all(each.times is not None for each in roads.values()):
        raise InputError("a speed is set, but each profile has its own times")
    drawn = _drawn(draft)
    loads = _load_names(draft)
    on_sphere = drawn is not None and drawn.on_sphere
    is_in_km = on_sphere and all(x.distances is None and x.times is None for x in roads.values())
    in_minutes = bool(draft.has_clock or speed or any(each.speed for each in draft.vehicles))
    needs_speed = draft.has_clock or ((in_minutes or is_in_km) and _minds_times(draft))
    return Statement(
        places=list(draft.places),
        profiles=[_profile(draft, name, each, drawn) for name, each in roads.items()],
        depots=list(draft.depots),
        vehicles=[_vehicle(each, loads, roads, speed, needs_speed) for each in draft.vehicles],
        orders=[_order(each, loads, draft.fleet) for each in draft.orders],
        loads=loads,
        points=None if drawn is None else drawn.picture,
        on_sphere=on_sphere,
        units=Units(
            length="km" * is_in_km,
            time="min" * in_minutes,
            hour=60.0 if in_minutes else None,
            has_clock=draft.has_clock,
        ),
        order_column=_figures_in_details,
        vehicle_column=_figures_in_details,
    )


def _minds_times(draft: Draft) -> bool:
    """Say whether the time that a leg takes can matter."""
    stops = (stop for each in draft.orders for stop in each.item.stops)
    return (
        any(stop.windows for stop in stops)
        or any(depot.hours != Window() for depot in draft.depots)
        or any(_is_timed(each.item) for each in draft.vehicles)
    )


def _is_timed(vehicle: Vehicle) -> bool:
    limit = min(vehicle.max_duration, vehicle.max_driving, vehicle.max_work, vehicle.regular_time)
    has_hours = vehicle.shift != Window() or vehicle.breaks
    return bool(limit < math.inf or has_hours or vehicle.driving_cost or vehicle.time_cost)


def _drawn(draft: Draft) -> Places | None:
    """Return the places with the straight lines between them, if all have coordinates."""
    points = [point for point in draft.points if point is not None]
    if len({point.on_sphere for point in points}) > 1:
        raise InputError("expected x and y for all places, or latitude and longitude for all")
    if len(points) < len(draft.points):
        return None
    table = np.array(points)[:, :2]
    if points[0].on_sphere:
        return places_from_memory({"latitude": table[:, 0], "longitude": table[:, 1]})
    return places_from_memory({"coordinates": table})


def _profile(draft: Draft, name: str, roads: Roads, drawn: Places | None) -> Profile:
    for key, matrix in roads._asdict().items():
        if matrix is not None and len(matrix) != len(draft.places):
            rows = f"a row for each of the {len(draft.places)} places, got {len(matrix)}"
            raise InputError(f"profile {quote(name)}: expected {key} with {rows}")
    lengths = None if roads.distances is None else Distances(roads.distances)
    if roads.distances is None and roads.times is None:
        if drawn is None:
            bare = draft.places[draft.points.index(None)]
            advice = "give it some, or give add_profile a matrix of distances or times"
            raise InputError(f"place {quote(bare)} has no coordinates; {advice}")
        lengths = drawn.distances
    times, costs = (None if x is None else x.astype(float) for x in (roads.times, roads.costs))
    return Profile(lengths=lengths, times=times, costs=costs)


def _load_names(draft: Draft) -> list[str]:
    """Name the kinds of load: as declared, or by the keys in use, or else by their positions."""
    given = [x for each in (*draft.vehicles, *draft.orders) for x in each.amounts.values()]
    keys = dict.fromkeys(key for each in given if isinstance(each, dict) for key in each)
    count = next((len(each) for each in given if each), 0)
    return list(draft.loads or keys or numbered_loads(count))


def _vehicle(
    entry: Entry,
    loads: Sequence[str],
    profiles: Mapping[str, Roads],
    usual_speed: float | None,
    needs_speed: bool,
) -> Vehicle:
    call = entry.call
    vehicle: Vehicle = entry.item
    name = str(entry.refers_to[0]) if entry.refers_to else next(iter(profiles))
    if name not in profiles:
        advice = "call add_profile" if "" in profiles else suggest(name, profiles)
        raise call.error(f"there is no profile {quote(name)}; {advice}")
    roads = profiles[name]
    pace = vehicle.pace
    if roads.times is not None:
        if entry.speed:
            raise call.error("its profile has times, so give it a pace and not a speed")
        if roads.distances is None and vehicle.max_length < math.inf:
            raise call.error("max_distance needs a profile that has distances")
    elif speed := entry.speed or usual_speed:
        pace *= 60 / speed
    elif needs_speed:
        raise call.error("times need a speed, as in VrpModel(speed=40), or a matrix of times")
    capacity = entry.amounts["capacity"]
    if capacity and isinstance(capacity, dict):
        for kind in (kind for kind in loads if kind not in capacity):
            raise call.error(f"capacity lacks {quote(kind)}; give 0, or None for no limit")
    return attrs.evolve(
        vehicle,
        capacity=_by_position(call, "capacity", capacity, loads),
        profile=list(profiles).index(name),
        pace=pace,
    )


def _order(entry: Entry, loads: Sequence[str], fleet: Mapping[str, range]) -> Order:
    call = entry.call
    order: Order = entry.item
    changes: dict[str, Any] = {
        "carried" if key == "load" else key: _by_position(call, key, amounts, loads)
        for key, amounts in entry.amounts.items()
    }
    if entry.refers_to is not None:
        names = list(map(str, entry.refers_to))
        for name in (name for name in names if name not in fleet):
            raise call.error(f"there is no vehicle {quote(name)}; {suggest(name, fleet)}")
        changes["vehicles"] = frozenset(index for name in names for index in fleet[name])
    return attrs.evolve(order, **changes)


def _by_position(call: Arguments, key: str, amounts: Amounts, loads: Sequence[str]) -> Loads:
    if not amounts or (amounts == (0,) and key != "capacity"):
        return ()
    if isinstance(amounts, dict):
        for kind in (kind for kind in amounts if kind not in loads):
            raise call.error(f"{key} has the unknown load {quote(kind)}; {suggest(kind, loads)}")
        return tuple(amounts.get(kind, 0.0) for kind in loads)
    if len(amounts) != len(loads):
        kinds = ", ".join(map(quote, loads))
        raise call.error(f"expected {key} with an amount for each of {kinds}, got {len(amounts)}")
    return amounts


def _figures_in_details(name: str, details: Sequence[Mapping[str, Any]]) -> list[float] | None:
    """Serve as `Statement.order_column` or ``vehicle_column``."""
    if not any(name in each for each in details):
        return None
    figures = [0 if each.get(name) is None else each[name] for each in details]
    for figure in figures:
        if not isinstance(figure, numbers.Real | np.bool_) or math.isnan(figure):
            raise InputError(f"a rule needs {quote(name)} as a number, got {quote(figure)}")
    return list(map(float, figures))
