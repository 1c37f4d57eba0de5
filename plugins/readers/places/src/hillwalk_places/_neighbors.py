"""Each city's nearest cities, found without a matrix where there are coordinates."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_tsplib import Distances


def nearest_cities(distances: Distances, count: int, *, inward: bool = False) -> Array:
    """Return an array with a row for each city that lists its nearest others, nearest first.

    Parameters
    ----------
    distances
        The distances. If they have no matrix, a k-d tree of the coordinates is used.
    count
        The length of each row, which must be less than the number of cities.
    inward
        Whether to rank by the distance to the city, and not from it.
    """
    cities = np.arange(distances.size)[:, None]
    if count == 0:
        return np.zeros((distances.size, 0), np.int64)
    if len(distances.matrix):
        return least_in_rows(distances.matrix.T if inward else distances.matrix, count)
    found = _nearest_in_space(scattered(distances.positions()), count)
    order = np.argsort(distances.pairs(cities, found), axis=1, kind="stable")
    return np.ascontiguousarray(found[cities, order])


def least_in_rows(matrix: Array, count: int) -> Array:
    """Return the columns of each row's smallest entries off the diagonal, smallest first.

    Parameters
    ----------
    matrix
        A square matrix.
    count
        How many columns to list for each row, which must be less than the matrix's size.
    """
    size = len(matrix)
    if count == 0:
        return np.zeros((size, 0), np.int64)
    # Ties go to the cities that follow in the file; by number, all would list the same few.
    doubled = np.hstack([matrix, matrix]).ravel()
    onward = np.lib.stride_tricks.sliding_window_view(doubled, size - 1)[1 :: 2 * size + 1]
    limit = np.partition(onward, count - 1, axis=1)[:, count - 1 : count]
    taken = onward < limit
    tied = onward == limit
    room = count - taken.sum(axis=1, keepdims=True)
    taken |= tied & (tied.cumsum(axis=1, dtype=np.int32) <= room)
    offsets = np.nonzero(taken)[1].reshape(size, count)
    order = np.argsort(np.take_along_axis(onward, offsets, 1), axis=1, kind="stable")
    return np.asarray(
        (np.take_along_axis(offsets, order, 1) + np.arange(1, size + 1)[:, None]) % size
    )


def scattered(points: Array, hair: float = 1e-9) -> Array:
    """Center points on their mean, and add a tiny fixed jitter so that no two are equal.

    Equal points would form one large leaf of a k-d tree, and all list the same few neighbors.

    Parameters
    ----------
    points
        An array with a row of coordinates for each point.
    hair
        The largest jitter, relative to the largest centered coordinate.
    """
    points = points - points.mean(axis=0)
    spread = hair * (np.abs(points).max() or 1.0)
    moved: Array = points + np.random.default_rng(0).uniform(-spread, spread, points.shape)
    return moved


def _nearest_in_space(points: Array, count: int) -> Array:
    from scipy.spatial import KDTree

    tree = KDTree(points, balanced_tree=False)
    found = np.zeros((len(points), count), np.int64)
    # Asking in the tree's own order keeps its nodes in the processor's cache.
    found[tree.indices] = tree.query(points[tree.indices], list(range(2, count + 2)))[1]
    return found
