"""Distances between two sets of routes: the five measures that Kubiak (2007) compares."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_routes._network import Network

Routes = Sequence[Sequence[int]]
"""A solution as the list of stops of each route that is not empty."""

_UNSERVED = -(2**40)


class Edges(Record):
    """Measures the distance between two solutions by their legs.

    A leg and its reverse count as the same, unless travel is asymmetric or there are time windows
    or stops with two directions.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.either_way = network.travel.symmetric and not (network.timed or network.oriented)
        # sides[solution, stop] holds the sites before and after the stop. A depot is a negative
        # number, one for each vehicle if they differ, and an unserved stop has _UNSERVED twice.
        self.sides = np.zeros((2, network.size, 2), np.int64)

    @compiled
    def _list_neighbors(self, values: Array, sides: Array) -> float:
        """Fill in ``sides`` for one solution, and return the number of its legs."""
        network = self.network
        nodes = network.nodes
        legs = 0.0
        for stop in range(network.size):
            sides[stop, 0] = sides[stop, 1] = _UNSERVED
        for node in range(nodes - 1):
            successor = values[node]
            vehicle = values[nodes + node]
            is_bypassed = network.looped and node >= network.size
            if vehicle == network.pool or successor == node or is_bypassed:
                continue
            if network.looped and successor >= network.size:
                successor = values[successor]
            depot = -1 if network.alike else -1 - vehicle
            legs += 1.0
            if node < network.size:
                sides[node, 1] = (
                    values[2 * nodes + successor] if successor < network.size else depot
                )
            if successor < network.size:
                sides[successor, 0] = values[2 * nodes + node] if node < network.size else depot
        return legs

    @compiled
    def _shared(self, one: int, other: int) -> float:
        """Return how much of a common leg two entries of ``sides`` amount to."""
        # A leg between two stops is seen from both ends, so each counts half.
        return 0.0 if one != other or one == _UNSERVED else 0.5 if one >= 0 else 1.0

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Return the Jaccard distance between the two solutions' sets of legs (d_e)."""
        total = self._list_neighbors(first, self.sides[0]) + self._list_neighbors(
            second, self.sides[1]
        )
        one = self.sides[0]
        other = self.sides[1]
        sites = 2 * self.network.nodes
        shared = 0.0
        for stop in range(self.network.size):
            if first[sites + stop] == second[sites + stop]:
                same = self._shared(one[stop, 0], other[stop, 0])
                same += self._shared(one[stop, 1], other[stop, 1])
                crossed = self._shared(one[stop, 0], other[stop, 1])
                crossed += self._shared(one[stop, 1], other[stop, 0])
                shared += max(same, crossed) if self.either_way else same
        return 1.0 - shared / (total - shared) if total > 0.0 else 0.0


def _overlaps(first: Routes, second: Routes) -> tuple[Array, Array, Array]:
    """Return how many stops each pair of routes shares, and the route sizes of each solution."""
    route_of = {stop: index for index, route in enumerate(second) for stop in route}
    table = np.zeros((len(first), len(second) + 1))
    for index, route in enumerate(first):
        for stop in route:
            table[index, route_of.get(stop, -1)] += 1
    return table[:, :-1], np.array(list(map(len, first))), np.array(list(map(len, second)))


def pairs(first: Routes, second: Routes) -> float:
    """Return the Jaccard distance between the sets of pairs of stops that share a route (d_pn)."""
    shared, one, other = (float((each * (each - 1)).sum()) for each in _overlaps(first, second))
    return 1.0 - shared / (one + other - shared) if one + other else 0.0


def clusters(first: Routes, second: Routes) -> float:
    """Return the greatest distance from a route to the most similar one of the other set (d_pc).

    Routes are compared as sets of stops, by the Jaccard distance. The result is the mean of the two
    directions of comparison.
    """
    if not (first and second):
        return float(bool(first or second))
    shared, one, other = _overlaps(first, second)
    jaccard = 1.0 - shared / (one[:, None] + other - shared)
    return float(jaccard.min(axis=1).max() + jaccard.min(axis=0).max()) / 2


def edit(first: Routes, second: Routes) -> float:
    """Return the least total edit distance over all matchings of the routes (d_eu).

    Each route is compared in its better direction, and an unmatched one with an empty route.
    """
    from scipy.optimize import linear_sum_assignment

    count = max(len(first), len(second))
    costs = np.zeros((count, count), np.int64)
    _edit_costs(*_flattened(first, count), *_flattened(second, count), costs)
    return float(costs[linear_sum_assignment(costs)].sum())


def _flattened(routes: Routes, count: int) -> tuple[Array, Array]:
    """Return all stops in one array, and the bounds in it of ``count`` routes, some maybe empty."""
    lengths = [0, *map(len, routes), *[0] * (count - len(routes))]
    return np.fromiter(itertools.chain(*routes), np.int64), np.cumsum(lengths)


@compiled
def _edit_costs(one: Array, bounds: Array, other: Array, other_bounds: Array, costs: Array) -> None:
    """Fill ``costs`` with the edit distance between each route of one set and each of the other."""
    row = np.zeros(len(other) + 1, np.int64)
    for first in range(len(costs)):
        route = one[bounds[first] : bounds[first + 1]]
        for second in range(len(costs)):
            other_route = other[other_bounds[second] : other_bounds[second + 1]]
            costs[first, second] = min(
                _levenshtein(route, other_route, row), _levenshtein(route[::-1], other_route, row)
            )


@compiled
def _levenshtein(one: Array, other: Array, row: Array) -> int:
    """Return the Levenshtein distance between two routes.

    ``row`` is work space. Entry j is the distance from the part of ``one`` that has been read to
    the first j stops of ``other``.
    """
    for column in range(len(other) + 1):
        row[column] = column
    for stop in one:
        diagonal = row[0]
        row[0] += 1
        for column in range(len(other)):
            replaced = diagonal + int(stop != other[column])
            least = min(replaced, row[column] + 1, row[column + 1] + 1)
            diagonal = row[column + 1]
            row[column + 1] = least
    return int(row[len(other)])


def add_remove(first: Routes, second: Routes) -> float:
    """Return the insertions and deletions that turn one giant tour into the other (d_ear).

    A solution's giant tour is its routes joined in lexicographic order, each read from its end with
    the lower number.
    """
    one, other = (
        list(itertools.chain(*sorted(min(list(each), list(each)[::-1]) for each in routes)))
        for routes in (first, second)
    )
    position = {stop: index for index, stop in enumerate(other)}
    # No stop repeats, so a common subsequence is an increasing subsequence of positions.
    # tails[k] is the least position at which one of length k + 1 ends.
    tails: list[int] = []
    for index in (position[stop] for stop in one if stop in position):
        at = bisect.bisect_left(tails, index)
        tails[at : at + 1] = [index]
    return float(len(one) + len(other) - 2 * len(tails))
