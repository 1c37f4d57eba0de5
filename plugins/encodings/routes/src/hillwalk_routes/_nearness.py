"""Neighbor lists: for each stop, the stops that can precede or follow it at the least cost."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_routes._network import Network

# The pairs of stops that are compared at a time, which bounds the memory.
_PAIRS_PER_BLOCK = 2**18
# The weight of waiting, where that of lateness is 1 (Vidal and others, 2013).
_WAITING_WEIGHT = 0.2


def nearest_stops(network: Network, count: int, *, by_time: bool) -> Array:
    """Return a matrix whose row k lists the ``count`` nearest stops of stop k, the nearest first.

    A pair of stops is measured in the better of its two orders. With ``by_time``, the waiting and
    the lateness that their time windows force are added to the leg. Reloads are no one's
    neighbors, and theirs are arbitrary.
    """
    size = network.size
    orders = network.demands.orders
    listed = network.travel.candidates(orders, min(orders - 1, count * (4 if by_time else 1)))
    found = np.tile(np.arange(count), (size, 1))
    rows = max(1, _PAIRS_PER_BLOCK // size)
    for first in range(0, orders if count else 0, rows):
        stops = np.arange(first, min(orders, first + rows))[:, None]
        # Each stop's candidates start just after it. If they started at 0, tied stops would all
        # list the same few neighbors.
        others = (stops + np.arange(1, orders)) % orders if listed is None else listed[stops[:, 0]]
        gaps = _gaps(network, stops, others, by_time)
        if by_time or not network.travel.symmetric:
            gaps = np.minimum(gaps, _gaps(network, others, stops, by_time))
        least = np.argpartition(gaps, count - 1, axis=1)[:, :count]
        least.sort(axis=1)
        order = np.argsort(np.take_along_axis(gaps, least, 1), axis=1, kind="stable")
        found[stops[:, 0]] = np.take_along_axis(others, np.take_along_axis(least, order, 1), 1)
    return found


def chained(nearest: Array) -> Array:
    """Return an order of all stops in which most stops are near the one before.

    It is a depth-first search of the neighbor lists ``nearest``, which tries the nearest first.
    """
    lists = nearest.tolist()
    order: dict[int, None] = {}
    waiting = list(reversed(range(len(lists))))
    while waiting:
        stop = waiting.pop()
        if stop not in order:
            order[stop] = None
            waiting += reversed(lists[stop])
    return np.array(list(order), np.int64)


def _gaps(network: Network, starts: Array, ends: Array, by_time: bool) -> Array:
    """Return the legs between stops in their best directions, without the cost of serving them.

    With ``by_time``, add the least waiting and lateness of serving each end right after its start.
    """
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
