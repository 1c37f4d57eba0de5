"""Random instances, in the formats of the published ones."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, checked

_MOST_STOPS = 100_000
_SIDE = 1000
_HORIZON = 8000
_SERVICE = 100


def _points(size: int, rng: np.random.Generator, clusters: int = 0) -> Array:
    """Return integer coordinates: a central depot, then uniform or clustered stops."""
    checked("size", int, size, at_least=1, at_most=_MOST_STOPS)
    points = rng.uniform(0, _SIDE, (size + 1, 2))
    if clusters:
        centers = rng.uniform(0, _SIDE, (clusters, 2))[rng.integers(clusters, size=size + 1)]
        points = rng.normal(centers, _SIDE / 20)
    points[0] = _SIDE / 2
    return np.asarray(points.round().astype(int))


def capacitated(size: int, rng: np.random.Generator, stops_per_route: float, clusters: int) -> str:
    """Return a CVRPLIB file whose capacity is enough for about ``stops_per_route`` stops."""
    checked("stops_per_route", float, stops_per_route, at_least=1, at_most=_MOST_STOPS)
    points = _points(size, rng, checked("clusters", int, clusters, at_least=0, at_most=_MOST_STOPS))
    demands = np.append(0, rng.integers(1, 101, size))
    capacity = max(demands.max(), math.ceil(stops_per_route * demands.sum() / size))
    return "\n".join(
        [
            *(f"NAME : random{size}", "TYPE : CVRP", f"DIMENSION : {size + 1}"),
            *("EDGE_WEIGHT_TYPE : EUC_2D", f"CAPACITY : {capacity}", "NODE_COORD_SECTION"),
            *(f"{node} {x} {y}" for node, (x, y) in enumerate(points, 1)),
            "DEMAND_SECTION",
            *(f"{node} {demand}" for node, demand in enumerate(demands, 1)),
            *("DEPOT_SECTION", "1", "-1", "EOF", ""),
        ]
    )


def with_windows(size: int, rng: np.random.Generator, width: float) -> str:
    """Return a Solomon file whose windows span about ``width`` of the planning horizon.

    Each window contains a time at which a direct trip can serve the stop and return in time.
    """
    half = checked("width", float, width, at_least=0, at_most=2) * _HORIZON / 2
    points = _points(size, rng)
    depot_distance = np.ceil(np.linalg.norm(points - points[0], axis=1))
    middle = rng.uniform(depot_distance, _HORIZON - _SERVICE - depot_distance).round()
    windows = np.clip([middle - half, middle + half], 0, _HORIZON).round()
    table = np.column_stack(
        [
            np.arange(size + 1),
            points,
            rng.integers(1, 41, size + 1),
            *windows,
            np.full(size + 1, _SERVICE),
        ]
    ).astype(int)
    table[0, 3:] = 0, 0, _HORIZON, 0
    return "\n".join(
        [
            *(f"random{size}", "", "VEHICLE", "NUMBER CAPACITY", f"{size} 200", "", "CUSTOMER"),
            "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME",
            *(" ".join(map(str, row)) for row in table),
            "",
        ]
    )
