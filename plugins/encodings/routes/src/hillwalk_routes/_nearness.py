"""Each stop's nearest stops: those that it could follow or lead at little cost."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_routes._network import Network

_PAIRS_PER_BLOCK = 2**18  # pairs at a time
_WAITING_WEIGHT = (
    0.2  # what a unit of waiting counts, against 1 for lateness (Vidal and others, 2013)
)


def nearest_stops(network: Network, count: int, *, by_time: bool) -> Array:
    """Give a row for each stop of ``count`` others, the nearest first."""
    size = network.size
    listed = network.travel.candidates(size, min(size - 1, count * (4 if by_time else 1)))
    found = np.zeros((size, count), np.int64)
    rows = max(1, _PAIRS_PER_BLOCK // size)
    for first in range(0, size if count else 0, rows):
        stops = np.arange(first, min(size, first + rows))[:, None]
        # Ties go to the stops that follow in the file; by number, all would list the same few.
        others = (stops + np.arange(1, size)) % size if listed is None else listed[stops[:, 0]]
        gaps = _gaps(network, stops, others, by_time)
        if by_time or not network.travel.symmetric:
            gaps = np.minimum(gaps, _gaps(network, others, stops, by_time))
        least = np.argpartition(gaps, count - 1, axis=1)[:, :count]
        least.sort(axis=1)
        order = np.argsort(np.take_along_axis(gaps, least, 1), axis=1, kind="stable")
        found[stops[:, 0]] = np.take_along_axis(others, np.take_along_axis(least, order, 1), 1)
    return found


def _gaps(network: Network, starts: Array, ends: Array, by_time: bool) -> Array:
    travel = network.travel
    turned = network.turned
    directions = [(starts, ends)]
    if network.oriented:
        directions += [
            (starts, turned[ends]),
            (turned[starts], ends),
            (turned[starts], turned[ends]),
        ]
    gaps: Array = np.minimum.reduce(
        [travel.pairs(*pair) - travel.own[pair[1]] for pair in directions]
    )
    if not by_time:
        return gaps
    duration = gaps * network.pace + network.service[starts]
    waiting = np.maximum(0.0, network.ready[ends] - network.due[starts] - duration)
    lateness = np.maximum(0.0, network.ready[starts] + duration - network.due[ends])
    return np.asarray(gaps + (_WAITING_WEIGHT * waiting + lateness) / network.pace)
