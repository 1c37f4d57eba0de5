"""The rounded legs between places: stored in a matrix, or computed on demand if there are many."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, InputError, as_numbers, compiled, nonnegative
from hillwalk_places import nearest_cities
from hillwalk_routes import Travel
from hillwalk_tsplib import Distances, Metric

# With more places than this, legs between coordinates are computed on demand.
MOST_IN_A_TABLE = 2000
# It absorbs floating-point error, so that a leg of 2.3 is not truncated to 2.2.
_TOLERANCE = 1e-9
# The scale and offset of each rounding: a leg becomes floor(leg x scale + offset) / scale.
# A scale of 0 leaves it as it is.
_RULES = {
    "nearest": (1.0, 0.5),
    "up": (1.0, 1.0 - _TOLERANCE),
    "down": (1.0, _TOLERANCE),
    "one-decimal": (10.0, _TOLERANCE),
    "three-decimals": (1000.0, 0.5),
    "none": (0.0, 0.0),
}


class ComputedTravel(Travel):
    """Legs that are computed and rounded on demand. ``order`` gives the place of each site."""

    constants = frozenset({"is_planar", "is_whole"})
    __stored_as__: ClassVar = dict.fromkeys(("is_planar", "is_whole", "points"))

    def __init__(self, distances: Distances, order: Array, rounding: str) -> None:
        self.distances = distances
        self.order = order
        self.scale, self.offset = _RULES[rounding]
        self.whole = self.scale == 1.0 or distances.matrix.dtype.kind == "i"
        self.longest = float(distances.longest)
        self.symmetric = distances.symmetric
        self.own = np.zeros(len(order))
        # The usual case has a shortcut, with the points in the order of the sites.
        self.is_planar = distances.metric is Metric.EUCLIDEAN and not distances.points[:, 2].any()
        self.is_whole = self.scale == 1.0
        self.points = distances.points[order, :2].ravel() if self.is_planar else np.zeros(0)

    @compiled
    def between(self, start: int, end: int) -> float:
        if self.is_planar:
            x = self.points[nonnegative(2 * start)] - self.points[nonnegative(2 * end)]
            y = self.points[nonnegative(2 * start + 1)] - self.points[nonnegative(2 * end + 1)]
            leg = math.sqrt(x * x + y * y)
        else:
            leg = float(self.distances.between(self.order[start], self.order[end]))
        if self.is_whole:
            return float(np.floor(leg + self.offset))
        return math.floor(leg * self.scale + self.offset) / self.scale if self.scale > 0.0 else leg

    @compiled
    def into(self, end: int, start: int) -> float:
        return self.between(start, end)

    def pairs(self, starts: Array, ends: Array) -> Array:
        legs = self.distances.pairs(self.order[starts], self.order[ends]).astype(float)
        return np.floor(legs * self.scale + self.offset) / self.scale if self.scale else legs

    def candidates(self, stops: int, count: int) -> Array | None:
        distances = self.distances
        points = distances.positions()[self.order[:stops]]
        is_flat = not points[:, 2].any()
        # Neighbors by straight lines are about those of every metric that is computed on demand.
        return nearest_cities(Distances(points[:, : 3 - is_flat], Metric.EUCLIDEAN), count)


def fill_missing_roads(distances: Distances, length: float = 0.0) -> Distances:
    """Return the distances with each infinite entry of the matrix replaced by ``length``."""
    if not np.isinf(distances.matrix).any():
        return distances
    filled = np.where(np.isinf(distances.matrix), length, distances.matrix)
    np.fill_diagonal(filled, 0)
    return Distances(as_numbers(filled, "the matrix", 2))


def travel_for(distances: Distances, order: Array, rounding: str) -> Travel:
    """Return the rounded legs between sites, where site k is the place ``order[k]``."""
    if (distances.matrix < 0).any():
        raise InputError("expected a distance that is not negative between any two places")
    computed = ComputedTravel(distances, order, rounding)
    if len(order) > MOST_IN_A_TABLE and not len(distances.matrix):
        return computed
    sites = np.arange(len(order))
    table = computed.pairs(sites[:, None], sites)
    return Travel(table.astype(np.int64) if computed.whole and table.max() < 2**53 else table)
