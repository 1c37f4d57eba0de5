"""Routes expanded street by street, and their output as a table, as GeoJSON and as a picture."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from hillwalk import Array, InputError
from hillwalk_places import Feature, color_of, format_geojson, frame, name_lines
from hillwalk_streets._streets import Streets
from hillwalk_streets._turns import Turns
from hillwalk_tables import Table, format_csv, require_columns, tidy

Walk: TypeAlias = list[tuple[int, bool]]
"""A closed walk: each of its ways, and whether it is served or only driven (deadheaded)."""

_HEADINGS = (
    *("vehicle", "step", "action", "link", "street", "from", "to"),
    *("turn", "cost", "penalty", "so far"),
)
_SERVE = "serve"
_PASS = "pass"
_MOST_ARROWS = 400
_ARROW = {"arrowstyle": "-|>", "mutation_scale": 10, "shrinkA": 0, "shrinkB": 0}


def expand(graph: Turns, served: list[int], depot_way: int | None) -> Walk:
    """Return the closed walk that serves some ways in order, joined by cheapest paths."""
    stops = served if depot_way is None else [depot_way, *served]
    paths = graph.between(stops, stops[1:] + stops[:1])
    return [
        step
        for way, path in zip(stops, paths, strict=True)
        for step in [(way, way != depot_way), *((each, False) for each in path)]
    ]


def _link_cells(streets: Streets, way: int) -> dict[str, Any]:
    """Return the cells of a row that identify a way: its signed number, street and junctions."""
    start, end = streets.ends(way)
    number = (1 + (way >> 1)) * (-1 if way & 1 else 1)
    return {"link": number, "street": streets.links[way >> 1].name, "from": start, "to": end}


def _rows(
    graph: Turns, walks: list[Walk], left_out: Mapping[int, str]
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield the way and the row of each step, then those of each link that is left out.

    A step's turn and penalty are those of the turn that leads into it.
    """
    streets = graph.streets
    for vehicle, walk in enumerate(walks, 1):
        total = 0.0
        step = 0
        for index, (way, serves) in enumerate(walk):
            before = walk[index - 1][0]
            cost = streets.cost(way)
            penalty = graph.penalty(before, way)
            # A loop that costs nothing and is not served, such as the depot, gets no row.
            if serves or cost + penalty > 0 or len(set(streets.ends(way))) > 1:
                total = total + cost + penalty
                step += 1
                row = {"vehicle": vehicle, "step": step, "action": _SERVE if serves else _PASS}
                turn = graph.kind(before, way) if streets.shape(way) is not None else ""
                amounts = {"cost": tidy(cost), "penalty": tidy(penalty), "so far": tidy(total)}
                yield way, row | _link_cells(streets, way) | {"turn": turn} | amounts
    for link, why in left_out.items():
        yield 2 * link, {"action": why} | _link_cells(streets, 2 * link)


def as_csv(graph: Turns, walks: list[Walk], left_out: Mapping[int, str]) -> str:
    rows = ([row.get(key, "") for key in _HEADINGS] for _, row in _rows(graph, walks, left_out))
    return format_csv([_HEADINGS, *rows])


def as_geojson(graph: Turns, walks: list[Walk], left_out: Mapping[int, str]) -> str:
    if graph.streets.links[0].shape is None:
        raise InputError("GeoJSON needs coordinates, and the instance has none")
    shapes = ((graph.streets.shape(way), row) for way, row in _rows(graph, walks, left_out))
    features = (Feature(shape, row) for shape, row in shapes if shape is not None)
    return format_geojson(features, on_sphere=graph.streets.on_sphere)


def read_routes(table: Table) -> list[list[str]]:
    """Read each vehicle's served links from a table that `as_csv` wrote."""
    wanted = ("vehicle", "action", "link")
    columns = require_columns(table, wanted)
    routes: dict[str, list[str]] = {}
    for row in columns.rows:
        vehicle, action, link = (row.cell(columns.index_of[each]) for each in wanted)
        if action.casefold() == _SERVE:
            routes.setdefault(vehicle, []).append(str(link))
    return list(routes.values())


def draw(axes: Any, streets: Streets, walks: list[Walk], left_out: Mapping[int, str]) -> None:
    """Draw served links solid with arrows, links only driven dotted, and those left out in red."""
    from matplotlib.collections import LineCollection

    def lines(ways: Any, **style: Any) -> Any:
        shapes = [shape for shape in map(streets.shape, ways) if shape is not None]
        return axes.add_collection(LineCollection(shapes, **style), autolim=False)

    lines(range(0, 2 * len(streets.links), 2), colors="#d5d9de", linewidths=0.8)
    shown = {}
    for vehicle, walk in enumerate(walks):
        served = [way for way, serves in walk if serves]
        color = color_of(vehicle)
        name = f"vehicle {vehicle + 1}" if len(walks) > 1 else "served"
        shown[name] = lines(served, colors=color, linewidths=2.2)
        if sum(map(len, walks)) <= _MOST_ARROWS:
            _arrows(
                axes, [shape for shape in map(streets.shape, served) if shape is not None], color
            )
    passed = {way & ~1 for walk in walks for way, serves in walk if not serves}
    shown["passed"] = lines(
        sorted(passed), colors="#22333b", linewidths=0.8, linestyles=":", zorder=3
    )
    if left_out:
        shown["left out"] = lines([2 * link for link in left_out], colors="#d1495b", linewidths=2.2)
    name_lines(axes, shown)
    points = np.concatenate(
        [link.shape for link in streets.links if link.required and link.shape is not None]
    )
    axes.update_datalim(points)
    axes.autoscale_view()
    frame(axes, points, streets.on_sphere)


def _arrows(axes: Any, shapes: list[Array], color: str) -> None:
    """Draw an arrowhead on the longest segment of each shape."""
    for shape in shapes:
        longest = np.linalg.norm(np.diff(shape, axis=0), axis=1).argmax()
        start = shape[longest]
        along = shape[longest + 1] - shape[longest]
        style = _ARROW | {"color": color}
        axes.annotate("", start + 0.6 * along, start + 0.55 * along, arrowprops=style)
