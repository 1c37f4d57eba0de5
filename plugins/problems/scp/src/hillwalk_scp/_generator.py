"""Random instances in the manner of OR-Library's two families."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, InputError
from hillwalk_covers import Matrix

_MOST_ENTRIES = 5 * 10**7
_TRIPS_PER_STATION = 100
_MOST_TRIPS = 12
_CONNECTIONS = 8
_HALF_DAY = 4.0  # hours


def _require_size(width: int, entries: float) -> None:
    if width < 1 or entries > _MOST_ENTRIES:
        raise InputError(f"expected at least one column, and at most {_MOST_ENTRIES:,} entries")


def scattered(
    height: int, width: int, density: float, rng: np.random.Generator
) -> tuple[Matrix, Array]:
    """Spread ones evenly, at least one in a column and two in a row, with costs from 1 to 100."""
    width = width or min(10 * height, height**2 // 3 + 1)
    if not 0 <= density <= 1:
        raise InputError(f"density must be from 0 to 1, got {density}")
    count = round(max(density * height, min(3, height / 3)) * width)
    _require_size(width, count)
    count = max(count, width)
    rows = np.append(rng.integers(height, size=count), np.tile(np.arange(height), 2))
    columns = np.append(np.arange(width), rng.integers(width, size=len(rows) - width))
    costs = np.sort(rng.integers(1, 101, width))
    return Matrix.of_entries(height, costs, rows, columns), costs


def crews(height: int, width: int, rng: np.random.Generator) -> tuple[Matrix, Array]:
    """Make rows of a day's trips between stations, and columns of duties that chain them.

    A duty goes on with one of the next departures from where it is. It costs 1 if it lasts up to
    half a working day, and 2 up to a whole one. Departures peak in the morning and the evening.
    """
    width = width or 100 * height
    _require_size(width, width * _MOST_TRIPS)
    peaks = rng.normal(rng.choice([7.5, 17.5], height), 1.2)
    leaves = np.where(rng.random(height) < 0.4, peaks, rng.uniform(5, 23, height))
    arrives = leaves + rng.uniform(0.3, 1.2, height)
    onward = _connections(leaves, arrives, rng)
    trips = np.zeros((width, _MOST_TRIPS), np.int64)
    trips[:, 0] = np.arange(width) % height
    for leg in range(1, _MOST_TRIPS):
        choices = np.minimum(rng.geometric(0.4, width), _CONNECTIONS) - 1
        trips[:, leg] = onward[trips[:, leg - 1], choices]
    costs = rng.choice([1, 2], width, p=[0.1, 0.9])
    ends = leaves[trips[:, :1]] + _HALF_DAY * costs[:, None]
    columns, legs = np.nonzero(arrives[trips] <= ends)
    return Matrix.of_entries(height, costs, trips[columns, legs], columns), costs


def _connections(leaves: Array, arrives: Array, rng: np.random.Generator) -> Array:
    """List the departures that follow each trip, or the trip itself. Stations lie on a ring."""
    count = len(leaves)
    stations = max(1, count // _TRIPS_PER_STATION)
    origin = np.arange(count) % stations
    end = (origin + rng.choice([-2, -1, -1, 1, 1, 2], count)) % stations
    onward = np.repeat(np.arange(count)[:, None], _CONNECTIONS, axis=1)
    for station in range(stations):
        departing = np.flatnonzero(origin == station)
        arriving = end == station
        departing = departing[np.argsort(leaves[departing])]
        first = np.searchsorted(leaves[departing], arrives[arriving])
        places = first[:, None] + np.arange(_CONNECTIONS)
        following = departing[np.minimum(places, len(departing) - 1)]
        onward[arriving] = np.where(places < len(departing), following, onward[arriving])
    return onward
