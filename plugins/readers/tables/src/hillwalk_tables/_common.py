"""Columns that many problems have."""

from __future__ import annotations

from hillwalk_tables._declared import Column

NAME = {
    "name": (
        *("name", "place", "city", "town", "stop", "site", "location", "customer", "label"),
        *("id", "node", "address", "code", "number", "no"),
    )
}
"""The usual headings of a column of names. The earliest here wins if a table has several."""

COORDINATES = {
    "x": ("x", "xcoord", "xcoordinate", "coordx", "xpos", "posx", "easting"),
    "y": ("y", "ycoord", "ycoordinate", "coordy", "ypos", "posy", "northing"),
    "latitude": ("latitude", "lat", "latdeg", "breitengrad", "latitud"),
    "longitude": ("longitude", "lon", "lng", "long", "londeg", "längengrad", "longitud"),
}
"""The headings that are accepted for each coordinate."""

POINT = (
    Column("x", "number", "A coordinate in the plane.", COORDINATES["x"], unit="distance"),
    Column("y", "number", "The other one.", COORDINATES["y"], unit="distance"),
    Column(
        "latitude",
        "number",
        "Degrees north, in WGS 84.",
        COORDINATES["latitude"],
        instead_of=("x",),
    ),
    Column("longitude", "number", "Degrees east.", COORDINATES["longitude"], instead_of=("y",)),
)
"""The declared columns of a point in the plane, and of one on Earth."""
