"""A map of the streets, with those that each vehicle serves in its color."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import ALERT, INK, MUTED, belongs_to, colors, label_points, legend
from hillwalk_places import frame
from hillwalk_streets._description import Itinerary
from hillwalk_streets._streets import Streets

_MOST_ARROWS = 400
_MOST_APART = 300  # With more vehicles than this, they share their artists, which is faster.
_MOST_NAMES = 20


def draw(itinerary: Itinerary, axes: Any) -> None:
    """Draw served links solid with arrows, links only driven dotted, and those left out in red."""
    from matplotlib.lines import Line2D

    streets = itinerary.streets
    served = [[step.way for step in own if step.serves] for own in itinerary.steps]
    # A link that a vehicle passes in both directions is drawn once.
    passed = [sorted({step.way & ~1 for step in own if not step.serves}) for own in itinerary.steps]
    count = sum(map(len, served))
    width = float(np.clip(55 / np.sqrt(count + 1), 0.7, 2.4))
    palette = colors(len(served))
    _lines(axes, streets, range(0, 2 * len(streets.links), 2), colors=MUTED, linewidths=width / 4)

    vehicles = range(len(served))
    groups = [[each] for each in vehicles] if len(served) <= _MOST_APART else [list(vehicles)]
    dots = {"colors": INK, "linewidths": 0.35 * width, "linestyles": ":", "zorder": 3}
    for group in groups:
        ways = [way for vehicle in group for way in served[vehicle]]
        own_colors = [palette[vehicle] for vehicle in group for _ in served[vehicle]]
        detours = sorted({way for vehicle in group for way in passed[vehicle]})
        artists = [_lines(axes, streets, ways, colors=own_colors, linewidths=width, zorder=2)]
        artists.append(_lines(axes, streets, detours, **dots))
        if ways and count <= _MOST_ARROWS:
            artists.append(_arrowheads(axes, _shapes(streets, ways), own_colors[0], width))
        for artist in artists if len(group) == 1 else ():
            belongs_to(artist, "vehicle", group[0] + 1)

    entries = {} if itinerary.has_fleet or not palette else {"served": _sample(palette[0])}
    if any(passed):
        entries["passed"] = Line2D([], [], color=INK, linewidth=1, linestyle=":")
    if itinerary.left_out:
        ways = [2 * link for link in itinerary.left_out]
        _lines(axes, streets, ways, colors=ALERT, linewidths=width, zorder=2)
        entries["left out"] = _sample(ALERT)
    entries |= _mark_starts(axes, itinerary)
    if itinerary.has_fleet:
        legend(axes, dict(enumerate(map(_sample, palette), 1)), "vehicle")
    legend(axes, entries)
    _name_streets(axes, streets, [way for own in served for way in own])

    required = [2 * index for index, link in enumerate(streets.links) if link.required]
    points = np.concatenate(_shapes(streets, required + [way for own in passed for way in own]))
    axes.update_datalim(points)
    axes.autoscale_view()
    frame(axes, points, streets.on_sphere)


def _shapes(streets: Streets, ways: Iterable[int]) -> list[Array]:
    return [shape for shape in map(streets.shape, ways) if shape is not None]


def _lines(axes: Any, streets: Streets, ways: Iterable[int], **style: Any) -> Any:
    from matplotlib.collections import LineCollection

    lines = LineCollection(_shapes(streets, ways), **({"zorder": 1} | style))
    return axes.add_collection(lines, autolim=False)


def _sample(color: str) -> Any:
    from matplotlib.lines import Line2D

    return Line2D([], [], color=color, linewidth=2.5)


def _longest_segment(shape: Array) -> Array:
    first = np.linalg.norm(np.diff(shape, axis=0), axis=1).argmax()
    return shape[first : first + 2]


def _arrowheads(axes: Any, shapes: list[Array], color: str, width: float) -> Any:
    """Draw an arrowhead on the longest segment of each shape."""
    starts, ends = np.array(list(map(_longest_segment, shapes))).transpose(1, 0, 2)
    along = ends - starts
    directions = along / np.maximum(np.hypot(*along.T), 1e-12)[:, None]
    size = 0.055 * width  # in inches. The arrow is as long as its head, so it has no shaft.
    head = {"width": size / 5, "headwidth": 4.5, "headlength": 5, "headaxislength": 4.5}
    units = {"units": "inches", "scale_units": "inches", "scale": 1 / size}
    angles = {"angles": "xy", "pivot": "middle"}
    places = starts + 0.7 * along
    return axes.quiver(*places.T, *directions.T, color=color, zorder=2, **head, **units, **angles)


def _mark_starts(axes: Any, itinerary: Itinerary) -> dict[str, Any]:
    """Mark where each vehicle's directions begin, and return the legend's entry for that."""
    shapes = _shapes(itinerary.streets, [own[0].way for own in itinerary.steps if own])
    if not shapes:
        return {}
    points = np.unique([shape[0] for shape in shapes], axis=0)
    style = {"marker": "s", "color": "white", "edgecolors": INK, "linewidths": 1.4, "zorder": 4}
    marks = axes.scatter(*points.T, s=45 if len(points) <= 20 else 12, **style)
    return {"depot" if itinerary.has_depot else "start": marks}


def _name_streets(axes: Any, streets: Streets, ways: list[int]) -> None:
    """Write the names of the streets that are served most, each beside one of its links."""
    by_name: dict[str, list[int]] = {}
    for way in sorted(ways):
        name = streets.links[way >> 1].name
        if name and not (streets.is_map and name.startswith("unnamed ")):
            by_name.setdefault(name, []).append(way)
    names = sorted(by_name, key=lambda name: -sum(map(streets.cost, by_name[name])))[:_MOST_NAMES]
    shapes = _shapes(streets, (by_name[name][len(by_name[name]) // 2] for name in names))
    if names:
        label_points(axes, [_longest_segment(shape).mean(axis=0) for shape in shapes], names)
