"""Revising an earlier plan during the day.

The routes keep the calls that are done, at their times, so that loads, durations and costs are
those of the whole day. A vehicle that has set off for a stop goes there first.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Container, Sequence
from pathlib import Path
from typing import Any

import attrs

from hillwalk import InputError, quote, suggest
from hillwalk_vrp._fleet.day import Schedule
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.replanning.earlier import Earlier, key, read_earlier
from hillwalk_vrp._fleet.replanning.timing import held, schedules_of, starting_from
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import (
    Name,
    Order,
    Revision,
    Statement,
    Units,
    Vehicle,
    Window,
    windows_from,
)

_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_NUMBER = re.compile(r"\d{1,15}(\.\d+)?")


def revised(statement: Statement, settings: Settings, path: Path | None) -> tuple[Statement, Any]:
    """Return the statement with what is done held fast, and the solution to start from or None."""
    if settings.now is not None:
        statement = attrs.evolve(statement, now=_time_of(settings.now, statement.units))
    broken = _vehicles_named(settings.broken_down or "", statement)
    if settings.earlier is None:
        settings.refuse_unused("change_cost", because="problem.earlier names no plan")
        return _under_way(statement, [], {}, broken), None
    file = settings.companion(path or Path(), settings.earlier)
    earlier = read_earlier(Layout(statement), file, settings.codepage)
    schedules = {} if statement.now is None else schedules_of(statement, earlier, file)
    if statement.now is not None:
        _require_whole_shipments(statement, earlier, file)
    statement = _following(statement, earlier, settings.change_cost or 0.0)
    statement = _under_way(statement, earlier.routes, schedules, broken)
    start = [
        list(statement.vehicles[number].done) if number in broken else route
        for number, route in enumerate(earlier.routes)
    ]
    return statement, start


def _vehicles_named(text: str, statement: Statement) -> set[int]:
    names = [str(vehicle.name) for vehicle in statement.vehicles]
    numbers = set()
    for given in filter(None, map(str.strip, text.split(";"))):
        alike = [name for name in names if key(name) == key(given)]
        if given not in names and len(alike) != 1:
            advice = suggest(given, names)
            raise InputError(f"problem.broken_down: there is no vehicle {quote(given)}; {advice}")
        numbers.add(names.index(given if given in names else alike[0]))
    return numbers


def _time_of(given: str | float, units: Units) -> float:
    text = str(given).strip()
    hour = 60.0 if units.has_clock else units.hour
    if hour and (clock := _CLOCK.fullmatch(text)):
        hours, minutes, seconds = (int(each or 0) for each in clock.groups())
        return (3600 * hours + 60 * minutes + seconds) * hour / 3600
    if not units.has_clock and _NUMBER.fullmatch(text):
        return float(text)
    expected = (
        "a time such as 11:00" if units.has_clock else "a number in the instance's unit of time"
    )
    raise InputError(f"problem.now must be {expected}, got {quote(given)}")


def _require_whole_shipments(statement: Statement, earlier: Earlier, file: Path) -> None:
    """Nobody could tell where the goods of a split shipment are."""
    places = {x: (n, at) for n, route in enumerate(earlier.routes) for at, x in enumerate(route)}
    for order in (each for each in statement.orders if len(each.stops) > 1):
        pickup, delivery = (places.get(stop.name, (-1, -1)) for stop in order.stops)
        if pickup[0] != delivery[0] or pickup > delivery:
            expected = f"one vehicle to pick up order {quote(order.name)} and then to deliver it"
            raise InputError(f"expected {expected}", file)


def _following(statement: Statement, earlier: Earlier, change_cost: float) -> Statement:
    """Return a statement that knows each order's earlier vehicle, and which orders are new."""
    vehicles = {name: number for number, route in enumerate(earlier.routes) for name in route}
    orders = [
        attrs.evolve(order, earlier_vehicle=vehicles.get(order.stops[0].name))
        for order in statement.orders
    ]
    # A plan does not list the alternatives to an order that it serves.
    served = {each.group for each in orders if each.earlier_vehicle is not None} - {None}
    new = (
        index
        for index, order in enumerate(orders)
        if order.earlier_vehicle is None and order.group not in served
        if earlier.left_out is not None and key(order.stops[0].name) not in earlier.left_out
    )
    revision = Revision(new=frozenset(new), canceled=tuple(earlier.canceled))
    return attrs.evolve(statement, orders=orders, change_cost=change_cost, revision=revision)


def _under_way(
    statement: Statement,
    routes: Sequence[Sequence[Name]],
    schedules: dict[int, Schedule],
    broken: Container[int],
) -> Statement:
    """Return the statement as it stands at its ``now``, if some routes keep their schedules."""
    now = statement.now
    if now is None:
        vehicles = [_parked(x) if at in broken else x for at, x in enumerate(statement.vehicles)]
        return attrs.evolve(statement, vehicles=vehicles)
    depots = {depot.name for depot in statement.depots}
    vehicles = list(statement.vehicles)
    on_board: set[Name] = set()
    for number, vehicle in enumerate(vehicles):
        schedule = schedules.get(number)
        if number in broken:
            route = routes[number] if schedule else ()
            vehicles[number] = _broken_down(vehicle, route, schedule, now, depots)
            continue
        if schedule is None or schedule.start >= now:
            rests = schedule.rests if schedule else ()
            free = max([now, *(x.start + x.stated.duration for x in rests if x.start < now)])
            vehicles[number] = starting_from(vehicle, free)
            continue
        vehicles[number] = moving = _on_the_road(vehicle, routes[number], schedule, now, depots)
        ahead = routes[number][len(moving.done) :] if moving.has_left else ()
        on_board.update(itertools.takewhile(lambda name: name not in depots, ahead))
    done = {name for vehicle in vehicles for name in vehicle.done}
    orders = [_bound(order, done, on_board) for order in statement.orders]
    # Goods that are on board rule out their alternatives.
    chosen = {order.group for order in orders if order.is_on_board} - {None}
    orders = [
        attrs.evolve(x, vehicles=frozenset()) if x.group in chosen and not x.is_on_board else x
        for x in orders
    ]
    return attrs.evolve(statement, vehicles=vehicles, orders=orders)


def _on_the_road(
    vehicle: Vehicle, route: Sequence[Name], schedule: Schedule, now: float, depots: Container[Name]
) -> Vehicle:
    """Return a vehicle that has started, with what it has done or set off for."""
    begun = [call for call in schedule.calls if call.start < now]
    sets_off = begun[-1].departure if begun else schedule.departure
    # The breaks that a schedule lacks are the first, and came before the route.
    stated = vehicle.breaks[len(vehicle.breaks) - len(schedule.rests) :]
    breaks = []
    for each, rest in zip(stated, schedule.rests, strict=True):
        if rest.start >= now:
            breaks.append(attrs.evolve(each, windows=windows_from(each.windows, now)))
        elif rest.position >= 0:
            breaks.append(held(each, rest.start))
            if rest.position == len(begun) and rest.driven == 0:
                sets_off = rest.start + each.duration
    heading_for = route[len(begun) :][:1] if sets_off < now else []
    return attrs.evolve(
        vehicle,
        shift=Window(schedule.start, vehicle.shift.due),
        latest_start=schedule.start,
        breaks=tuple(breaks),
        done=(*route[: len(begun)], *heading_for),
        done_starts=tuple(call.start for call in begun),
        has_left=not any(name in depots for name in heading_for),
        is_returning=sets_off < now and not heading_for,
    )


def _broken_down(
    vehicle: Vehicle,
    route: Sequence[Name],
    schedule: Schedule | None,
    now: float,
    depots: Container[Name],
) -> Vehicle:
    """Return a vehicle whose route ends at the last order that it has begun."""
    calls = zip(route, schedule.calls if schedule else (), strict=True)
    served = [at for at, (x, call) in enumerate(calls, 1) if call.start < now and x not in depots]
    if schedule is None or not served:
        return _parked(vehicle)
    count = served[-1]
    stated = vehicle.breaks[len(vehicle.breaks) - len(schedule.rests) :]
    rests = zip(stated, schedule.rests, strict=True)
    return attrs.evolve(
        _parked(_on_the_road(vehicle, route, schedule, now, depots)),
        end=None,
        end_depot=None,
        breaks=tuple(held(each, rest.start) for each, rest in rests if 0 <= rest.position < count),
        done=tuple(route[:count]),
        done_starts=tuple(call.start for call in schedule.calls[:count]),
        has_left=True,
        is_returning=False,
    )


def _parked(vehicle: Vehicle) -> Vehicle:
    """Return a vehicle that takes no further stop."""
    return attrs.evolve(vehicle, is_broken_down=True)


def _bound(order: Order, done: Container[Name], on_board: Container[Name]) -> Order:
    """Tie an order to its vehicle if that has its goods, or has set off to pick them up."""
    first = order.stops[0].name
    is_loaded = first in on_board and any(order.delivery)
    is_shipped = first in done and order.stops[-1].name not in done
    if order.earlier_vehicle is None or not (is_loaded or is_shipped):
        return order
    vehicles = frozenset([order.earlier_vehicle])
    return attrs.evolve(order, vehicles=vehicles, is_optional=False, is_on_board=is_loaded)
