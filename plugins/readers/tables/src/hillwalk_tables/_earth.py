"""Distances between the places that tables give in degrees."""

from __future__ import annotations

import numpy as np

from hillwalk import Array

_RADIUS = 6371.0088  # the mean, in km


def great_circle(one: Array, other: Array) -> Array:
    """Return great-circle distances in km, by the haversine formula.

    Parameters
    ----------
    one, other
        Arrays of points that broadcast together. The last axis is longitude and latitude, in
        degrees.
    """
    one, other = np.radians(one), np.radians(other)
    halves = np.sin((one - other) / 2) ** 2
    squared = halves[..., 1] + np.cos(one[..., 1]) * np.cos(other[..., 1]) * halves[..., 0]
    return np.asarray(2 * _RADIUS * np.arcsin(np.sqrt(np.minimum(squared, 1.0))))
