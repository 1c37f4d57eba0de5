"""Places: reading them, finding their nearest neighbors, and drawing routes between them."""

from hillwalk import Format, hookimpl
from hillwalk_places._drawing import color_of, draw_places, draw_routes, frame, name_lines
from hillwalk_places._geojson import Feature, format_geojson
from hillwalk_places._layers import GeoJson, Gpx, format_layers
from hillwalk_places._matrices import TravelMatrix
from hillwalk_places._neighbors import least_in_rows, nearest_cities, scattered
from hillwalk_places._osrm import looks_like_osrm, places_from_osrm, read_osrm
from hillwalk_places._reading import (
    Places,
    places_from_memory,
    places_from_tsplib,
)
from hillwalk_places._tables import (
    LEGS,
    MATRIX,
    PLACES,
    places_and_unit,
    places_from_table,
    read_legs,
    read_points,
)
from hillwalk_places._travel import TRAVEL, ReadsPlaces, Roads

__all__ = [
    "LEGS",
    "MATRIX",
    "PLACES",
    "TRAVEL",
    "Feature",
    "Places",
    "ReadsPlaces",
    "Roads",
    "TravelMatrix",
    "color_of",
    "draw_places",
    "draw_routes",
    "format_geojson",
    "format_layers",
    "frame",
    "least_in_rows",
    "looks_like_osrm",
    "name_lines",
    "nearest_cities",
    "places_and_unit",
    "places_from_memory",
    "places_from_osrm",
    "places_from_table",
    "places_from_tsplib",
    "read_legs",
    "read_osrm",
    "read_points",
    "scattered",
]


@hookimpl
def hillwalk_formats() -> dict[str, Format]:
    return {".geojson": GeoJson(), ".gpx": Gpx()}
