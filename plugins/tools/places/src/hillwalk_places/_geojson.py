"""Points and lines as GeoJSON, which mapping programs open."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from hillwalk import Array


class Feature(NamedTuple):
    """One point, or a row for each point of a line. The longitude or x comes first."""

    coordinates: Array
    properties: dict[str, Any]


def format_geojson(features: Iterable[Feature]) -> str:
    """Give a feature collection, with a feature on each line."""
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
