"""The legs worth trying. On clustered cities the nearest ones never leave the cluster."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_tsp._neighbors import nearest_cities, scattered
from hillwalk_tsplib import Distances


def candidate_legs(distances: Distances, count: int) -> tuple[Array, Array]:
    """Give a row for each city of ``count`` others, and of the legs to them, the shortest first."""
    if not distances.symmetric:
        found = nearest_cities(Distances(_reduced(distances.matrix)), count)
    elif len(distances.matrix):
        found = _alpha_nearest(distances.matrix.astype(np.float64), count)
    else:
        found = _surrounding(distances, count)
    lengths = distances.pairs(np.arange(distances.size)[:, None], found)
    order = np.argsort(lengths, axis=1, kind="stable")
    return np.take_along_axis(found, order, 1), np.take_along_axis(lengths, order, 1)


def _reduced(matrix: Array) -> Array:
    """Take off what every tour pays to reach each city, so that a remote one is listed too."""
    lengths = matrix.astype(np.float64)
    np.fill_diagonal(lengths, np.inf)
    lengths -= lengths.min(axis=1, keepdims=True)
    return np.asarray(lengths - lengths.min(axis=0))


def _alpha_nearest(lengths: Array, count: int) -> Array:
    """Rank each leg by how much longer a minimum spanning tree gets if it must use that leg."""
    size = len(lengths)
    # Prim's method. `longest` is the longest leg on the tree's path between two cities.
    longest, joined = np.full((size, size), -np.inf), np.zeros(size, np.int64)
    gaps, links, outside = lengths[0].copy(), np.zeros(size, np.int64), np.arange(size) > 0
    for rank in range(1, size):
        city, tree = int(np.argmin(np.where(outside, gaps, np.inf))), joined[:rank]
        longest[city, tree] = longest[tree, city] = np.maximum(
            longest[links[city], tree], gaps[city]
        )
        joined[rank], outside[city] = city, False
        links[lengths[city] < gaps] = city
        gaps = np.minimum(gaps, lengths[city])
    np.fill_diagonal(longest, 0.0)
    return nearest_cities(Distances(lengths - (1 - 1e-6) * longest), count)


def _surrounding(distances: Distances, count: int) -> Array:
    """Take the nearest Delaunay neighbor in each quadrant, and then the nearest cities."""
    nearest = nearest_cities(distances, count)
    starts, ends, quadrants = _delaunay_legs(_flattened(distances))
    order = np.lexsort((distances.pairs(starts, ends), 4 * starts + quadrants))
    corners, firsts = np.unique((4 * starts + quadrants)[order], return_index=True)
    around = np.full((distances.size, 4), -1)
    around.flat[corners] = ends[order[firsts]]
    # The very nearest come first, so that a short list keeps them.
    kept = max(1, count - 4)
    around[(around[:, :, None] == nearest[:, None, :kept]).any(axis=2)] = -1
    rest = np.where((nearest[:, kept:, None] == around[:, None]).any(axis=2), -1, nearest[:, kept:])
    listed = np.hstack([nearest[:, :kept], around, rest])
    return np.take_along_axis(listed, np.argsort(listed < 0, axis=1, kind="stable")[:, :count], 1)


def _flattened(distances: Distances) -> Array:
    """Give points in a plane. From a sphere, the stereographic projection keeps the triangles."""
    points = distances.positions()
    if not np.ptp(points[:, 2]):
        return points[:, :2]
    axes = np.linalg.eigh(np.cov(points.T))[1][:, ::-1]
    turned = points @ axes
    if not distances.on_sphere:
        return np.asarray(turned[:, :2])
    height = turned[:, 2:] * np.copysign(1, turned[:, 2].mean())
    return np.asarray(turned[:, :2] / (1.001 + height))


def _delaunay_legs(points: Array) -> tuple[Array, Array, Array]:
    from scipy.spatial import Delaunay

    # Points on one line or one circle would make the triangulation fail, or take quadratic time.
    points = scattered(points, 1e-5)
    bounds, ends = Delaunay(points).vertex_neighbor_vertices
    starts = np.repeat(np.arange(len(points)), np.diff(bounds))
    x, y = (points[ends] - points[starts]).T
    # Slanted a little, so that rows and columns of a grid lie within the quadrants.
    return starts, ends, 2 * (x + 0.1 * y > 0) + (y - 0.1 * x > 0)
