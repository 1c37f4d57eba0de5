"""Distances between nodes, from a matrix or computed when they are needed."""

from __future__ import annotations

import enum
import math
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Record, compiled, nonnegative


class Metric(enum.IntEnum):
    """TSPLIB's distance types, which give integers, and the unrounded last two.

    ``EUCLIDEAN`` is the exact Euclidean distance, and ``GREAT_CIRCLE`` is the distance on Earth in
    km.
    """

    __public__ = "dimensions"

    EXPLICIT = enum.auto()
    EUC_2D = enum.auto()
    EUC_3D = enum.auto()
    CEIL_2D = enum.auto()
    MAN_2D = enum.auto()
    MAN_3D = enum.auto()
    MAX_2D = enum.auto()
    MAX_3D = enum.auto()
    ATT = enum.auto()
    GEO = enum.auto()
    XRAY1 = enum.auto()
    XRAY2 = enum.auto()
    EUCLIDEAN = enum.auto()
    GREAT_CIRCLE = enum.auto()

    @property
    def dimensions(self) -> int:
        """How many coordinates a node has."""
        return 3 if self.name.endswith("3D") or self.name.startswith("XRAY") else 2


_EXPLICIT = int(Metric.EXPLICIT)
_PLANAR = 0
_GEO_PI, _GEO_RADIUS = 3.141592, 6378.388  # as TSPLIB defines them
_EARTH_RADIUS = 6371.0088  # the mean, in km
_LARGEST_COORDINATE = 1e15
# Up to this many nodes a table stays in the processor's cache, and beats a square root.
_TABULATED = 200
_TABULATED_ON_A_SPHERE = 1000


@compiled(inline=False)
def _measure(metric: int, one: Array, other: Array) -> Any:  # noqa: PLR0911
    """Apply a metric to two points, or in plain Python to two arrays of points at once."""
    x = np.abs(one[0] - other[0])
    y = np.abs(one[1] - other[1])
    z = np.abs(one[2] - other[2])
    if Metric.MAN_2D <= metric <= Metric.MAN_3D:
        return np.floor(x + y + z + 0.5)
    if Metric.MAX_2D <= metric <= Metric.MAX_3D:
        return np.floor(np.maximum(np.maximum(x, y), z) + 0.5)
    if Metric.XRAY1 <= metric <= Metric.XRAY2:
        x = np.minimum(x, np.abs(x - 360.0))
        if metric == Metric.XRAY2:
            x = x / 1.25
            y = y / 1.5
            z = z / 1.15
        return np.floor(100.0 * np.maximum(np.maximum(x, y), z) + 0.5)
    if metric == Metric.GEO:
        across = np.cos(y)
        cosine = 0.5 * ((1.0 + across) * np.cos(x) - (1.0 - across) * np.cos(one[0] + other[0]))
        return np.floor(_GEO_RADIUS * np.arccos(np.maximum(np.minimum(cosine, 1.0), -1.0)) + 1.0)
    if metric == Metric.ATT:
        return np.ceil(np.sqrt((x * x + y * y) / 10.0))
    straight = np.sqrt(x * x + y * y + z * z)
    if metric == Metric.GREAT_CIRCLE:  # the points are on the unit sphere
        return 2.0 * _EARTH_RADIUS * np.arcsin(np.minimum(straight / 2.0, 1.0))
    if metric == Metric.EUCLIDEAN:
        return straight
    return np.ceil(straight) if metric == Metric.CEIL_2D else np.floor(straight + 0.5)


class Distances(Record):
    """The distance from any node to any other, from a matrix or from coordinates.

    For a large set of coordinates, distances are computed on demand and no matrix is stored.

    Parameters
    ----------
    data
        A square matrix, whose diagonal is taken as 0, or a row of coordinates for each node. On a
        sphere, those are latitude then longitude: in degrees, or as ``DDD.MM`` for GEO.
    metric
        ``EXPLICIT`` for a matrix, or else the formula to apply to the coordinates.
    """

    __public__ = "__init__ on_sphere between pairs positions"

    def __init__(self, data: Array, metric: Metric = Metric.EXPLICIT) -> None:
        self.size = len(data)
        self.metric = metric
        # What `between` does: look in the table, measure in the plane, or apply another metric.
        planar = metric in (Metric.EUC_2D, Metric.EUCLIDEAN) and data.shape[1] == 2
        self.formula = _PLANAR if planar else int(metric)
        self.rounding = 0.5 * (metric is Metric.EUC_2D)  # an integer type then cuts off the rest
        self.points = np.zeros((0, 3))
        if metric is Metric.EXPLICIT:
            self.matrix = np.array(data, order="C")
            np.fill_diagonal(self.matrix, 0)
            self.symmetric = bool((self.matrix == self.matrix.T).all())
            self.longest = max(
                -self.matrix.min(initial=0).item(), self.matrix.max(initial=0).item()
            )
        else:
            self._measure_points(data)

    def _measure_points(self, coordinates: Array) -> None:
        if (np.abs(coordinates) > _LARGEST_COORDINATE).any():
            raise InputError(f"coordinates must lie within {_LARGEST_COORDINATE:g} of 0")
        self.points = _points(coordinates.astype(np.float64), self.metric)
        self.symmetric = True
        extent = np.ptp(self.points, axis=0).sum().item() if self.size else 0.0
        self.longest = max(100 * extent if self.metric.name.startswith("XRAY") else extent, 2.1e4)
        kind = np.float64 if self.metric >= Metric.EUCLIDEAN else np.int64
        self.matrix = np.zeros((0, 0), kind)
        if self.size <= (_TABULATED_ON_A_SPHERE if self.on_sphere else _TABULATED):
            columns = self.points.T
            self.matrix = np.ascontiguousarray(
                _measure(self.metric, columns[:, :, None], columns[:, None, :]), kind
            )
            np.fill_diagonal(self.matrix, 0)
            self.formula = _EXPLICIT

    @property
    def on_sphere(self) -> bool:
        """Whether the coordinates were latitude and longitude."""
        return self.metric in (Metric.GEO, Metric.GREAT_CIRCLE)

    @compiled
    def between(self, start: int, end: int) -> Any:
        """Return the distance from one node to another.

        Parameters
        ----------
        start, end
            The nodes' indices, from 0. They must not be negative.
        """
        start, end = nonnegative(start), nonnegative(end)
        if self.formula == _EXPLICIT:
            return self.matrix[start, end]
        if self.formula != _PLANAR:
            return self._computed(start, end)
        x = self.points[start, 0] - self.points[end, 0]
        y = self.points[start, 1] - self.points[end, 1]
        return self.matrix.dtype.type(math.sqrt(x * x + y * y) + self.rounding)

    @compiled(inline=False)
    def _computed(self, start: int, end: int) -> Any:
        if self.formula == Metric.CEIL_2D:  # common enough for a shortcut
            x = self.points[start, 0] - self.points[end, 0]
            y = self.points[start, 1] - self.points[end, 1]
            return self.matrix.dtype.type(math.ceil(math.sqrt(x * x + y * y)))
        return self.matrix.dtype.type(_measure(self.formula, self.points[start], self.points[end]))

    def pairs(self, starts: Array, ends: Array) -> Array:
        """Return many distances at once, as an array.

        Parameters
        ----------
        starts, ends
            Arrays of node indices that broadcast together.
        """
        if self.formula == _EXPLICIT:
            lengths: Array = self.matrix[starts, ends]
        else:
            one, other = (np.moveaxis(self.points.take(each, 0), -1, 0) for each in (starts, ends))
            lengths = _measure(self.metric, one, other)
        return lengths.astype(self.matrix.dtype)

    def positions(self) -> Array:
        """Return points whose Euclidean distances rank neighbors about as the metric does."""
        return _on_unit_sphere(self.points) if self.metric is Metric.GEO else self.points


def _points(coordinates: Array, metric: Metric) -> Array:
    if metric is Metric.GREAT_CIRCLE:
        return _on_unit_sphere(np.radians(coordinates))
    if metric is Metric.GEO:
        degrees = np.trunc(coordinates)
        coordinates = _GEO_PI * (degrees + 5.0 * (coordinates - degrees) / 3.0) / 180.0
    return np.ascontiguousarray(np.pad(coordinates, ((0, 0), (0, 3 - coordinates.shape[1]))))


def _on_unit_sphere(radians: Array) -> Array:
    latitude, longitude = radians[:, 0], radians[:, 1]
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
