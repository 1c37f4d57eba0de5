"""The legs worth trying. On clustered cities the nearest ones never leave the cluster."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_places import least_in_rows, nearest_cities, scattered
from hillwalk_tsplib import Distances

_MOST_ASSIGNED = 2000
_PRICING_ROUNDS = 30
_LOOKED_AT = 14
_CROWD = 50


def candidate_legs(distances: Distances, count: int) -> tuple[Array, Array]:
    """Give a row for each city of ``count`` others, and of the legs to them, the shortest first."""
    if not distances.symmetric:
        found = least_in_rows(_reduced(distances.matrix), count)
    elif len(distances.matrix):
        found = _alpha_nearest(distances.matrix.astype(np.float64), count)
    else:
        found = _surrounding(distances, count)
    lengths = distances.pairs(np.arange(distances.size)[:, None], found)
    order = np.argsort(lengths, axis=1, kind="stable")
    return np.take_along_axis(found, order, 1), np.take_along_axis(lengths, order, 1)


def _reduced(matrix: Array) -> Array:
    """Take off what any tour pays to leave and to reach each city, by the assignment's prices.

    The legs of the best assignment of successors, which short tours share, then cost least.
    """
    from scipy.optimize import linear_sum_assignment

    lengths = matrix.astype(np.float64)
    np.fill_diagonal(lengths, np.inf if len(lengths) > 1 else 0)
    if len(lengths) > _MOST_ASSIGNED:
        lengths -= lengths.min(axis=1, keepdims=True)
        return np.asarray(lengths - lengths.min(axis=0))
    cities, successors = linear_sum_assignment(lengths)
    lengths -= lengths[cities, successors][:, None]
    prices = np.zeros(len(lengths))
    moved = cities  # the rows whose successor's price has fallen
    for _ in range(_PRICING_ROUNDS):  # Bellman-Ford; prices that have not settled still serve
        offers = (lengths[moved] + prices[successors[moved], None]).min(axis=0, initial=0.0)
        moved = np.flatnonzero((offers < prices)[successors])
        prices = np.minimum(prices, offers)
    lengths += prices[successors][:, None] - prices
    lengths[cities, successors] = -1
    return lengths


def _alpha_nearest(lengths: Array, count: int) -> Array:
    """Rank each leg by how much longer a minimum spanning tree gets if it must use that leg."""
    size = len(lengths)
    # Prim's method. `longest` is the longest leg on the tree's path between two cities.
    longest = np.full((size, size), -np.inf)
    joined = np.zeros(size, np.int64)
    gaps = lengths[0].copy()
    links = np.zeros(size, np.int64)
    outside = np.arange(size) > 0
    for rank in range(1, size):
        city = int(np.argmin(np.where(outside, gaps, np.inf)))
        tree = joined[:rank]
        longest[city, tree] = longest[tree, city] = np.maximum(
            longest[links[city], tree], gaps[city]
        )
        joined[rank] = city
        outside[city] = False
        links[lengths[city] < gaps] = city
        gaps = np.minimum(gaps, lengths[city])
    return least_in_rows(lengths - (1 - 1e-6) * longest, count)


def _surrounding(distances: Distances, count: int) -> Array:
    """Take the very nearest cities, the nearest in each quadrant, and then the next nearest."""
    nearest = nearest_cities(distances, min(max(count, _LOOKED_AT), distances.size - 1))
    points = _flattened(distances)
    cities = np.arange(distances.size)
    quadrants = _quadrants(points, cities[:, None], nearest)
    around = np.full((distances.size, 4), -1)
    for rank in reversed(range(nearest.shape[1])):
        around[cities, quadrants[:, rank]] = nearest[:, rank]
    _bridge(points, around, distances.positions())
    kept = max(1, count - 4)
    first, rest = nearest[:, :kept], nearest[:, kept:count]
    around[(around[:, :, None] == first[:, None]).any(axis=2)] = -1
    rest = np.where((rest[:, :, None] == around[:, None]).any(axis=2), -1, rest)
    listed = np.hstack([first, around, rest])
    return np.take_along_axis(listed, np.argsort(listed < 0, axis=1, kind="stable")[:, :count], 1)


def _quadrants(points: Array, starts: Array, ends: Array) -> Array:
    x, y = (axis[ends] - axis[starts] for axis in points.T.copy())
    # Slanted a little, so that the rows and columns of a grid lie within the quadrants.
    return np.asarray(2 * (x + 0.1 * y > 0) + (y - 0.1 * x > 0))


def _bridge(points: Array, around: Array, exact: Array) -> None:
    """Fill the empty quadrants from a Delaunay triangulation of the cities that have one."""
    from scipy.spatial import Delaunay

    rim = np.flatnonzero((around < 0).any(axis=1))
    # Where a crowd of cities lies on one spot, a few ways out of it are enough.
    ordered = rim[np.lexsort(exact[rim].T)]
    crowded = (exact[ordered[_CROWD:]] == exact[ordered[:-_CROWD]]).all(axis=1)
    rim = np.setdiff1d(rim, ordered[_CROWD:][crowded], assume_unique=True)
    if len(rim) < 4:
        return
    # Points on one line or one circle would make the triangulation fail, or take quadratic time.
    bounds, adjacent = Delaunay(scattered(points[rim], 1e-5)).vertex_neighbor_vertices
    starts = np.repeat(rim, np.diff(bounds))
    ends = rim[adjacent]
    order = np.argsort(np.linalg.norm(points[ends] - points[starts], axis=1), kind="stable")
    corners = (4 * starts + _quadrants(points, starts, ends))[order]
    corners, shortest = np.unique(corners, return_index=True)
    empty = around.flat[corners] < 0
    around.flat[corners[empty]] = ends[order[shortest[empty]]]


def _flattened(distances: Distances) -> Array:
    """Give points in a plane. From a sphere, the stereographic projection keeps the triangles."""
    points = distances.positions()
    if not np.ptp(points[:, 2]):
        return scattered(points[:, :2])
    axes = np.linalg.eigh(np.cov(points.T))[1][:, ::-1]
    turned = points @ axes
    if not distances.on_sphere:
        return np.asarray(turned[:, :2])
    height = turned[:, 2:] * np.copysign(1, turned[:, 2].mean())
    return np.asarray(turned[:, :2] / (1.001 + height))
