"""Points and lines as GeoJSON, which mapping programs open."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, warn


class Feature(NamedTuple):
    """One point, or a row for each point of a line. The longitude or x comes first."""

    coordinates: Array
    properties: dict[str, Any]


def format_geojson(features: Iterable[Feature], *, on_sphere: bool = True) -> str:
    """Give a feature collection, with a feature on each line.

    Unless the coordinates are ``on_sphere``, the user hears that a map may misplace them.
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
