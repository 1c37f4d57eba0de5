"""Each cluster's nearest clusters, by the shortest leg between them."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_places import nearest_cities
from hillwalk_tsplib import Distances, Metric


def nearest_clusters(distances: Distances, clusters: Array, count: int, inward: bool) -> Array:
    """Give a row for each cluster of ``count`` others, given the cluster of each city."""
    grouped = np.argsort(clusters, kind="stable")
    sizes = np.bincount(clusters)
    starts = np.cumsum(sizes) - sizes
    if len(distances.matrix):
        rows = np.minimum.reduceat(distances.matrix[grouped], starts)
        between = np.minimum.reduceat(rows[:, grouped], starts, axis=1)
        return nearest_cities(Distances(between), count, inward=inward)
    # Without a matrix only each city's nearest are looked at. Clusters with near centers fill up.
    centers = np.add.reduceat(distances.positions()[grouped], starts) / sizes[:, None]
    by_center = nearest_cities(Distances(centers, Metric.EUCLIDEAN), count)
    by_city = nearest_cities(distances, count)
    order = np.argsort(distances.pairs(np.arange(len(clusters))[:, None], by_city), None, "stable")
    own = np.append(np.repeat(clusters, count)[order], np.repeat(np.arange(len(sizes)), count))
    other = np.append(clusters[by_city].ravel()[order], by_center)
    firsts = np.unique(own * len(sizes) + other, return_index=True)[1]
    firsts = firsts[own[firsts] != other[firsts]]
    firsts = firsts[np.lexsort((firsts, own[firsts]))]
    rows = np.searchsorted(own[firsts], np.arange(len(sizes)))
    return np.asarray(other[firsts[rows[:, None] + np.arange(count)]])
