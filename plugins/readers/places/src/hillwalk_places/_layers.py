"""The layers of a plan's map, as the formats GeoJSON and GPX."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

import numpy as np

from hillwalk import Array, Cell, Description, Format, InputError, Verdict, show_cell, show_figure
from hillwalk_places._geojson import Feature, format_geojson

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GPX_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx version="1.1" creator="Hillwalk" xmlns="http://www.topografix.com/GPX/1/1">\n'
)


def format_layers(description: Description) -> str:
    """Return the layers of ``description`` as GeoJSON. Raises InputError if it has none.

    Each row is a feature, whose properties are the row's cells that are not blank.
    """
    if not description.layers:
        raise InputError("GeoJSON needs coordinates, and the instance has none")
    features = (
        Feature(shape, {heading: _property(cell) for heading, cell in cells.items()})
        for shape, cells in _features(description)
    )
    return format_geojson(features, on_sphere=description.on_sphere)


def _features(description: Description) -> Iterator[tuple[Array, dict[str, Cell]]]:
    for layer in description.layers:
        assert layer.shapes is not None
        for shape, record in zip(layer.shapes, layer.records(), strict=True):
            yield np.asarray(shape), {key: x for key, x in record.items() if x is not None}


def _property(cell: Cell) -> Any:
    is_number = isinstance(cell, int) or (isinstance(cell, float) and math.isfinite(cell))
    return cell if is_number else show_cell(cell)


class GeoJson(Format):
    def write(self, verdict: Verdict) -> str:
        return format_layers(verdict.description)


class Gpx(Format):
    """The format of navigation devices, with a waypoint for each point.

    A line is a route to navigate if it goes from point to point, and otherwise a track to follow.
    Lines that follow one another, meet, and have the same name are parts of one.
    """

    def check(self, verdict: Verdict) -> None:
        if not verdict.description.on_sphere:
            advice = "give the instance those, or use .geojson"
            raise InputError(f".gpx needs latitude and longitude, not x and y; {advice}")

    def write(self, verdict: Verdict) -> str:
        features = list(_features(verdict.description))
        points = [(shape.tolist(), cells) for shape, cells in features if shape.ndim == 1]
        at: dict[tuple[float, ...], list[Mapping[str, Cell]]] = {}
        for point, cells in points:
            at.setdefault(tuple(point), []).append(cells)
        routes = []
        tracks = []
        for line, cells in _joined_lines(features):
            head = _text("name", _line_name(cells)) + _text("desc", _summary(cells))
            if all(point in at for point in line):
                routes.append(f"<rte>{head}\n{''.join(_stops(line, cells, at))}</rte>\n")
            else:
                steps = "".join(f"<trkpt {_position(point)}/>\n" for point in line)
                tracks.append(f"<trk>{head}<trkseg>\n{steps}</trkseg></trk>\n")
        waypoints = [_waypoint(point, cells) for point, cells in points]
        return "".join([_GPX_HEAD, *waypoints, *routes, *tracks, "</gpx>\n"])


def _joined_lines(
    features: list[tuple[Array, dict[str, Cell]]],
) -> list[tuple[list[tuple[float, ...]], dict[str, Cell]]]:
    """Join each line to the one that it continues. They keep the cells that they share."""
    lines: list[tuple[list[tuple[float, ...]], dict[str, Cell]]] = []
    for shape, cells in (each for each in features if each[0].ndim > 1):
        points = list(map(tuple, shape.tolist()))
        line, shared = lines[-1] if lines else ([], {})
        if line and line[-1:] == points[:1] and _line_name(shared) == _line_name(cells):
            line += points[1:]
            lines[-1] = line, {key: x for key, x in shared.items() if cells.get(key) == x}
        else:
            lines.append((points, cells))
    return lines


def _stops(
    line: list[tuple[float, ...]],
    owner: Mapping[str, Cell],
    at: Mapping[tuple[float, ...], list[Mapping[str, Cell]]],
) -> Iterator[str]:
    """Name a route's points. Of several rows at one place, each visit takes the next of its own."""
    column, name = next(iter(owner.items()), ("", None))
    waiting: dict[tuple[float, ...], list[Mapping[str, Cell]]] = {}
    for point in line:
        if not waiting.get(point):
            own = [cells for cells in at[point] if cells.get(column) == name]
            waiting[point] = own[::-1] or at[point][:1]
        name_of_stop = _text("name", _point_name(waiting[point].pop()))
        yield f"<rtept {_position(point)}>{name_of_stop}</rtept>\n"


def _line_name(cells: Mapping[str, Cell]) -> str:
    heading, cell = next(iter(cells.items()), ("", "route"))
    return cell if isinstance(cell, str) else f"{heading} {show_cell(cell)}"


def _summary(cells: Mapping[str, Cell]) -> str:
    texts = {x: show_figure(y) if isinstance(y, float) else show_cell(y) for x, y in cells.items()}
    return "; ".join(f"{heading}: {text}" for heading, text in texts.items() if heading != "name")


def _point_name(cells: Mapping[str, Cell]) -> str:
    return show_cell(cells["name"]) if "name" in cells else _line_name(cells)


def _waypoint(point: Any, cells: Mapping[str, Cell]) -> str:
    content = _text("name", _point_name(cells)) + _text("desc", _summary(cells))
    return f"<wpt {_position(point)}>{content}</wpt>\n"


def _position(point: Any) -> str:
    """GPX wants plain decimals, and a longitude from -180 up to 180."""
    longitude = (round(point[0], 7) + 180) % 360 - 180
    return f'lat="{point[1]:.7f}" lon="{longitude:.7f}"'


def _text(tag: str, text: str) -> str:
    content = escape(_NOT_IN_XML.sub("\ufffd", text), quote=False)
    return f"<{tag}>{content}</{tag}>" if text else ""
