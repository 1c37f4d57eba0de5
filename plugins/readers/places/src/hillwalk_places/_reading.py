"""Where an instance comes from: a TSPLIB file or Python objects."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote
from hillwalk_tsplib import Distances, Document, Metric, read_nodes


class Places(NamedTuple):
    """The places of an instance.

    Attributes
    ----------
    labels
        The name or id of each place.
    distances
        The distances between them.
    picture
        An array with the x and y of each place for plotting, or None.
    on_sphere
        Whether that x and y are longitude and latitude.
    """

    labels: Sequence[str | int]
    distances: Distances
    picture: Array | None
    on_sphere: bool = False


def places_from_tsplib(document: Document, *sections: str) -> Places:
    """Read the places of a TSPLIB file. Raises InputError.

    Parameters
    ----------
    document
        The parsed file.
    sections
        The sections that it may have besides those for coordinates and distances.
    """
    document.allow_sections(
        "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", *sections
    )
    ids, distances, coordinates = read_nodes(document)
    if distances.metric is Metric.GEO and coordinates is not None:
        # GEO writes degrees and minutes as DDD.MM; maps need decimal degrees.
        hundredths, degrees = np.modf(coordinates)
        coordinates = degrees + hundredths * 100 / 60
    return Places(ids, distances, _picture(coordinates, distances), distances.on_sphere)


def places_from_memory(data: Any) -> Places:
    """Make places from Python objects. Raises InputError.

    ``data`` is an array of coordinates, a square matrix, or a dict. A dict has the key "matrix",
    the keys "latitude" and "longitude", or the key "coordinates", and optionally "names".
    """
    given = data if isinstance(data, Mapping) else {_kind_of_array(data): data}
    names = given.get("names")
    if "matrix" in given:
        matrix = as_numbers(given["matrix"], "the matrix", 2, finite=False)
        if len(matrix) != matrix.shape[1] or (matrix == -np.inf).any():
            raise InputError(f"expected a square matrix without -inf, got shape {matrix.shape}")
        return Places(labels_of(names, len(matrix)), Distances(matrix), None)
    if on_sphere := "latitude" in given and "longitude" in given:
        coordinates = as_numbers([given["latitude"], given["longitude"]], "the coordinates", 2).T
        for index in _off_the_globe(coordinates):
            raise InputError(_globe_message(coordinates[index]))
    elif "coordinates" in given:
        coordinates = as_numbers(given["coordinates"], "the coordinates", 2)
    else:
        raise InputError('expected the key "coordinates", "matrix", or "latitude" and "longitude"')
    if coordinates.shape[1] not in (2, 3):
        raise InputError(f"expected 2 or 3 coordinates for each city, got {coordinates.shape[1]}")
    return from_coordinates(names, coordinates, on_sphere)


def _kind_of_array(data: Any) -> str:
    rows, columns = as_numbers(data, "the instance", 2, finite=False).shape
    if rows == columns <= 3:
        raise InputError(
            'so small a square is ambiguous; give {"matrix": ...} or {"coordinates": ...}'
        )
    return "matrix" if rows == columns else "coordinates"


def from_coordinates(names: Any, coordinates: Array, on_sphere: bool) -> Places:
    distances = Distances(coordinates, Metric.GREAT_CIRCLE if on_sphere else Metric.EUCLIDEAN)
    labels = labels_of(names, len(coordinates))
    return Places(labels, distances, _picture(coordinates, distances), on_sphere)


def _off_the_globe(coordinates: Array) -> Array:
    return np.flatnonzero((np.abs(coordinates) > (90, 360)).any(axis=1))


def _globe_message(point: Array) -> str:
    return f"expected a latitude within 90 and a longitude within 360, got {quote(point.tolist())}"


def _picture(coordinates: Array | None, distances: Distances) -> Array | None:
    if coordinates is None:
        return None
    return coordinates[:, 1::-1] if distances.on_sphere else coordinates[:, :2]


def labels_of(names: Any, size: int) -> Sequence[str | int]:
    if names is None:
        return list(range(1, size + 1))
    texts = list(map(str, names))
    if len(set(texts)) != size or len(texts) != size:
        raise InputError(f"expected {size} different names, got {len(set(texts))}")
    plain = all(text.isdecimal() and len(text) < 16 and str(int(text)) == text for text in texts)
    return list(map(int, texts)) if plain else texts
