"""The JSON with which OSRM's table service replies."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, InputError, note_unread, parse_json, quote, read_text, warn
from hillwalk_places._matrices import TravelMatrix
from hillwalk_places._reading import Places
from hillwalk_tables import peek_text
from hillwalk_tsplib import Distances

_UNITS = {"durations": "s", "distances": "m"}
_KEYS = {*_UNITS, "code", "sources", "destinations", "fallback_speed_cells", "data_version"}
_SIGNATURE = re.compile(r'"(durations|distances|code)"\s*:')
_LARGEST = 1e15


def looks_like_osrm(path: Path) -> bool:
    """Say whether the file at ``path`` is a reply of OSRM's table service, whatever its name."""
    text = peek_text(path)
    return text.lstrip().startswith("{") and bool(_SIGNATURE.search(text))


def read_osrm(path: Path) -> dict[str, TravelMatrix]:
    """Read the reply of OSRM's table service in the file at ``path``. Raises InputError.

    Returns its "durations" in seconds, its "distances" in meters, or both. A null is no road.
    """
    reply = parse_json(read_text(path), path)
    if reply.get("code", "Ok") != "Ok":
        said = quote(reply.get("message", reply["code"]))
        raise InputError(f"expected a table, got OSRM's error {said}", path)
    matrices = {key: _entries(reply[key], key, path) for key in _UNITS if key in reply}
    if len(sizes := {len(each) for each in matrices.values()}) != 1:
        raise InputError('expected "durations", "distances", or both in one size', path)
    points, offsets = _waypoints(reply, sizes.pop(), path)
    for key in (key for key in reply if key not in _KEYS):
        note_unread(f"the key {quote(key)}", path)
    if isinstance(cells := reply.get("fallback_speed_cells"), list) and cells:
        warn(f"OSRM found no road for {len(cells):,} of the legs, and estimated them", path)
    return {
        key: TravelMatrix(path, None, entries, _UNITS[key], points, offsets)
        for key, entries in matrices.items()
    }


def places_from_osrm(path: Path) -> tuple[Places, str]:
    """Read the reply at ``path`` as places that are numbered from 1, and add the legs' unit.

    The legs are its durations, or its distances if it has only those. Raises InputError.
    """
    matrix, *others = read_osrm(path).values()
    if others:
        note_unread('the key "distances"', path)
    labels = range(1, len(matrix.entries) + 1)
    distances = Distances(matrix.among(range(len(labels)), list(map(str, labels))))
    return Places(
        list(labels), distances, matrix.points, matrix.points is not None
    ), matrix.unit or ""


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < _LARGEST


def _entries(rows: Any, key: str, path: Path) -> Array:
    if not (isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)):
        raise InputError(f"expected a list of rows for {quote(key)}, got {quote(rows)}", path)
    for number, row in enumerate(rows, 1):
        where = f"row {number} of {quote(key)}"
        if len(row) != len(rows):
            advice = "ask OSRM for all pairs, without sources or destinations"
            message = f"expected {len(rows)} entries in {where}, got {len(row)}; {advice}"
            raise InputError(message, path)
        # OSRM's rounding can leave -0.1 between two points on one road.
        for entry in (x for x in row if not (x is None or (_is_number(x) and x > -1))):
            wanted = "null or a number that is not negative"
            raise InputError(f"expected {wanted} in {where}, got {quote(entry)}", path)
    entries = np.array(rows, float)
    return np.where(np.isnan(entries), math.inf, np.maximum(entries, 0))


def _waypoints(reply: dict[str, Any], size: int, path: Path) -> tuple[Array | None, Array | None]:
    """Give each row's point on a road and its offset in km, if the reply has the points."""
    sides = [_side(reply[x], x, size, path) for x in ("sources", "destinations") if reply.get(x)]
    if not sides:
        return None, None
    if (sides[0][:, :2] != sides[-1][:, :2]).any():
        raise InputError('expected the same places as "sources" and as "destinations"', path)
    return sides[0][:, :2], sides[0][:, 2] / 1000


def _side(waypoints: Any, key: str, size: int, path: Path) -> Array:
    if not isinstance(waypoints, list) or len(waypoints) != size:
        raise InputError(f"expected a list of {size} waypoints for {quote(key)}", path)
    rows = []
    for waypoint in waypoints:
        point = waypoint.get("location") if isinstance(waypoint, dict) else None
        if not (isinstance(point, list) and len(point) == 2 and all(map(_is_number, point))):
            wanted = f'a "location" with a longitude and a latitude in {quote(key)}'
            raise InputError(f"expected {wanted}, got {quote(waypoint)}", path)
        offset = waypoint.get("distance")
        rows.append([*point, offset if _is_number(offset) else math.nan])
    return np.array(rows, float)
