"""A street's geometry as GIS programs write it in a cell: WKT, or WKB in hexadecimal."""

from __future__ import annotations

import re
import struct

import numpy as np

from hillwalk import Array

WGS84 = 4326

# A street from a shapefile is often a MULTILINESTRING with a single line.
_WKT = re.compile(
    r"(?:SRID=(\d{1,9});)?\s*(?:MULTI)?LINESTRING\s*(?:ZM|Z|M)?\s*\(\s*\(?([^()]+)\)?\s*\)",
    re.IGNORECASE,
)
_LINESTRING = 2
_HAS_SRID = 1 << 29
_HAS_M = 1 << 30
_HAS_Z = 1 << 31


def read_line(cell: str) -> tuple[Array, int] | None:
    """Return a line's points and the SRID of its coordinate system, which is 0 if not stated.

    Returns None unless the cell holds a single line of at least two points.
    """
    try:
        points, system = _from_wkt(found) if (found := _WKT.fullmatch(cell)) else _from_wkb(cell)
    except (ValueError, struct.error):
        return None
    is_line = points.ndim == 2 and min(points.shape) >= 2 and np.isfinite(points).all()
    return (points[:, :2].astype(float), system) if is_line else None


def _from_wkt(found: re.Match[str]) -> tuple[Array, int]:
    points = np.array([point.split() for point in found[2].split(",")], float)
    return points, int(found[1] or 0)


def _from_wkb(cell: str) -> tuple[Array, int]:
    """Parse a LINESTRING in hexadecimal WKB, or in PostGIS's extended form of it."""
    content = bytes.fromhex(cell.removeprefix("\\x"))
    order = "<" if content[:1] == b"\1" else ">"
    (kind,) = struct.unpack_from(f"{order}I", content, 1)
    if kind & ~(_HAS_SRID | _HAS_M | _HAS_Z) != _LINESTRING:
        raise ValueError("no line")
    # The type is followed by the SRID, if there is one, and then by the number of points.
    words = 2 if kind & _HAS_SRID else 1
    *system, count = struct.unpack_from(f"{order}{words}I", content, 5)
    points = np.frombuffer(content, f"{order}f8", offset=5 + 4 * words).reshape(count, -1)
    return points, system[0] if system else 0
