"""Points and lines as GeoJSON, which mapping programs open."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, warn


class Feature(NamedTuple):
    """A GeoJSON point or line.

    Attributes
    ----------
    coordinates
        One point, or an array with a row for each point of a line. Longitude or x comes first.
    properties
        The feature's properties, as JSON values.
    """

    coordinates: Array
    properties: dict[str, Any]


def format_geojson(features: Iterable[Feature], *, on_sphere: bool = True) -> str:
    """Return the text of a GeoJSON feature collection, with one feature per line.

    Parameters
    ----------
    features
        The points and lines.
    on_sphere
        Whether the coordinates are longitude and latitude. If not, the user is told that a map may
        misplace them.
    """
    features = list(features)
    if not on_sphere:
        warn(
            "GeoJSON is in WGS 84 degrees, but this instance has x and y, which are written as "
            "they are; give latitude and longitude, or tell the map program their system",
            calm=all((np.abs(each.coordinates) <= (180, 90)).all() for each in features),
        )
    entries = (
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {
                "type": "Point" if coordinates.ndim == 1 else "LineString",
                "coordinates": coordinates.tolist(),
            },
        }
        for coordinates, properties in features
    )
    lines = ",\n".join(json.dumps(each, ensure_ascii=False, allow_nan=False) for each in entries)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'
