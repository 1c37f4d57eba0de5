"""Each city's nearest cities, found without a matrix where there are coordinates."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_tsplib import Distances


def nearest_cities(distances: Distances, count: int, *, inward: bool = False) -> Array:
    """Give a row for each city of the ``count`` others nearest to it, the nearest first."""
    cities = np.arange(distances.size)[:, None]
    if count == 0:
        return np.zeros((distances.size, 0), np.int64)
    if len(distances.matrix):
        lengths = (distances.matrix.T if inward else distances.matrix).astype(np.float64)
        np.fill_diagonal(lengths, np.inf)
        # Ties go to the cities that follow in the file; by number, all would list the same few.
        rotated = (cities + np.arange(distances.size)) % distances.size
        order = np.argsort(lengths[cities, rotated], axis=1, kind="stable")[:, :count]
        return np.ascontiguousarray(rotated[cities, order])
    found = _nearest_in_space(scattered(distances.positions()), count)
    order = np.argsort(distances.pairs(cities, found), axis=1, kind="stable")
    return np.ascontiguousarray(found[cities, order])


def scattered(points: Array, hair: float = 1e-9) -> Array:
    """Part equal points by a hair. They would make a k-d tree one big leaf, and hide each other."""
    points = points - points.mean(axis=0)
    spread = hair * (np.abs(points).max() or 1.0)
    moved: Array = points + np.random.default_rng(0).uniform(-spread, spread, points.shape)
    return moved


def _nearest_in_space(points: Array, count: int) -> Array:
    from scipy.spatial import KDTree

    tree, found = KDTree(points, balanced_tree=False), np.zeros((len(points), count), np.int64)
    # Asking in the tree's own order keeps its nodes in the processor's cache.
    found[tree.indices] = tree.query(points[tree.indices], list(range(2, count + 2)))[1]
    return found
