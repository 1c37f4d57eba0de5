"""The map of a plan: as a picture, and as layers for map programs and navigation devices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from hillwalk import Array, PlanTable
from hillwalk_pictures import ALERT, legend
from hillwalk_places import draw_places, draw_routes, frame
from hillwalk_vrp._fleet.day import Day, Routes
from hillwalk_vrp._fleet.plan.omissions import open_requests
from hillwalk_vrp._fleet.plan.runs import Run
from hillwalk_vrp._fleet.plan.sheet import Sheet
from hillwalk_vrp._fleet.plan.words import Words
from hillwalk_vrp._fleet.statement import Name, Statement


def _line(day: Day, number: int, route: Sequence[int]) -> Array:
    """Return the points that a vehicle passes. A route of one stop and no ends stays there."""
    statement = day.statement
    assert statement.points is not None
    vehicle = statement.vehicles[min(number, len(statement.vehicles) - 1)]
    places = [vehicle.start, *(day.layout.stops[stop].place for stop in route), vehicle.end]
    known = [place for place in places if place is not None]
    return statement.points[known * (1 + (len(known) == 1))]


def _homes(statement: Statement) -> dict[int, Name]:
    """Return the name of each place that has a depot, or at which a vehicle starts or ends."""
    ends = (place for each in statement.vehicles for place in (each.start, each.end))
    homes = {place: statement.places[place] for place in ends if place is not None}
    return homes | {depot.place: depot.name for depot in statement.depots}


def layers_of(day: Day, runs: Sequence[Run], vehicles: PlanTable, sheet: Sheet) -> list[PlanTable]:
    """Return a line for each route, and a point for each depot and for each stop of an order."""
    points = day.statement.points
    if points is None:
        return []
    homes = _homes(day.statement)
    lines = [line for line in sheet.lines if 0 <= line.stop < len(day.layout.order_of)]
    return [
        attrs.evolve(vehicles, shapes=[_line(day, run.number, run.route) for run in runs]),
        PlanTable(
            "depots",
            ["name", "depot"],
            [[name, True] for name in homes.values()],
            shapes=points[list(homes)],
        ),
        PlanTable(
            "stops",
            ["name" if heading == "stop" else heading for heading in sheet.columns],
            sheet.rows(lines),
            sources=sheet.sources(lines),
            shapes=points[[day.layout.stops[line.stop].place for line in lines]],
        ),
    ]


def draw(day: Day, routes: Routes, axes: Any) -> None:
    """Draw the depots, the routes, and the orders that are left out."""
    statement = day.statement
    points = statement.points
    assert points is not None
    stops = day.layout.stops
    words = Words(day)
    missed = [stops[stop].place for each in open_requests(day, routes) for stop in each]
    if missed:
        style = {
            "marker": "x",
            "s": 36 if len(missed) <= 50 else 12,
            "linewidths": 1.2,
            "zorder": 5,
        }
        legend(axes, {"not served": axes.scatter(*points[missed].T, color=ALERT, **style)})
    used = [number for number, route in enumerate(routes) if route]
    owners = list(map(words.vehicle_name, used))
    names = [each if isinstance(each, str) else f"vehicle {each}" for each in owners]
    lines = [_line(day, number, routes[number]) for number in used]
    draw_routes(axes, lines, names, column="vehicle", owners=owners)
    homes = _homes(statement)
    # A place is labeled with the first of its stops.
    labels = {stop.place: stop.name for stop in reversed(stops) if stop.place not in homes}
    shown = points[[*homes, *labels]]
    draw_places(axes, shown, [*homes.values(), *labels.values()], list(range(len(homes))))
    frame(axes, shown, statement.on_sphere)
