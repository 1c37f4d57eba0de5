"""The turn graph, whose nodes are ways and whose arcs are turns, and the cheapest paths in it.

A way is a link in one direction. A cheapest path may pass a junction twice to avoid a banned turn,
but it never drives a way twice.
"""

from __future__ import annotations

import cmath
import collections
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_streets._streets import Streets

STRAIGHT = "straight"
LEFT = "left"
RIGHT = "right"
U_TURN = "u-turn"
_STRAIGHT_WITHIN = math.radians(35)
# The path costs that are computed at a time, which bounds the memory.
_COSTS_PER_BLOCK = 2**23
_SEARCHES_PER_BLOCK = 32


class Turns:
    """The turn graph of a street network.

    Parameters
    ----------
    streets
        The network. The penalties that it states for single turns take precedence.
    defaults
        The penalty for any other turn, by its kind: LEFT, RIGHT or U_TURN. A missing kind costs 0.
    """

    def __init__(self, streets: Streets, defaults: Mapping[str, float]) -> None:
        from scipy.sparse import csr_array

        self.streets = streets
        self._defaults = defaults
        self._degrees = collections.Counter(each for link in streets.links for each in link[:2])
        leaving = streets.leaving()
        count = 2 * len(streets.links)
        arcs = [
            (way, onward, cost)
            for ways in leaving.values()
            for way in ways
            for onward in leaving[streets.ends(way)[1]]
            if (cost := self.penalty(way, onward) + streets.cost(onward)) < math.inf
        ]
        starts, ends, costs = np.array(arcs, float).reshape(-1, 3).T
        # An arc costs its turn plus the way that it leads into. SciPy treats an explicitly stored 0
        # as an arc, so free arcs are kept.
        self.graph: Any = csr_array(
            (costs, (starts.astype(np.int32), ends.astype(np.int32))), (count, count)
        )
        self._inward = self.graph.tocsc()

    def kind(self, way: int, onward: int) -> str:
        """Classify the turn from one way into the next as STRAIGHT, LEFT, RIGHT or U_TURN.

        Where fewer than three links meet, the street only bends, which counts as straight. So does
        any turn but a U-turn if there are no coordinates.
        """
        streets = self.streets
        if onward == way ^ 1 or self._are_twins(way, onward):
            return U_TURN
        one, other = streets.shape(way), streets.shape(onward)
        if one is None or other is None or self._degrees[streets.ends(way)[1]] < 3:
            return STRAIGHT
        # A degree of longitude shrinks with the cosine of the latitude.
        x_scale = math.cos(math.radians(one[-1, 1])) if streets.on_sphere else 1.0
        moves = (one[-1] - one[-2]).tolist(), (other[1] - other[0]).tolist()
        into, out = (complex(x * x_scale, y) for x, y in moves)
        angle = cmath.phase(out * into.conjugate())
        return STRAIGHT if abs(angle) <= _STRAIGHT_WITHIN else LEFT if angle > 0 else RIGHT

    def _are_twins(self, way: int, onward: int) -> bool:
        """Return whether two ways are opposite directions of one street, even as separate links."""
        start, end = self.streets.ends(way)
        one, other = self.streets.shape(way), self.streets.shape(onward)
        if start == end or self.streets.ends(onward)[1] != start:
            return False
        return one is None or other is None or np.array_equal(one, other[::-1])

    def penalty(self, way: int, onward: int) -> float:
        """Return the penalty for the turn from one way into the next; infinity if it is banned."""
        given = self.streets.turns.get((way, onward))
        if given is not None or not any(self._defaults.values()):
            return given or 0.0
        return self._defaults.get(self.kind(way, onward), 0.0)

    def has_penalties(self) -> bool:
        """Return whether any turn that is allowed can cost something."""
        penalties = (*self._defaults.values(), *self.streets.turns.values())
        return any(0 < penalty < math.inf for penalty in penalties)

    def usable_ways(self, through: int | None) -> Array:
        """Return a mask of the ways that lie on a closed walk through the way ``through``.

        They form a strongly connected component. If ``through`` is None, the component with the
        most required links is taken.
        """
        from scipy.sparse.csgraph import connected_components

        components = connected_components(self.graph, connection="strong")[1]
        cyclic = (np.bincount(components)[components] > 1) | self._loops()
        if through is None:
            required = np.repeat([link.required for link in self.streets.links], 2) & cyclic
            pairs = {(components[way], way >> 1) for way in np.flatnonzero(required).tolist()}
            counts = np.bincount([component for component, _ in pairs], minlength=1)
            return np.asarray(cyclic & (components == counts.argmax()))
        return np.asarray(cyclic & (components == components[through]))

    def _loops(self) -> Array:
        """Return a mask of the ways that can directly follow themselves."""
        arcs = self.graph.tocoo()
        return np.isin(np.arange(self.graph.shape[0]), arcs.row[arcs.row == arcs.col])

    def _searches(self, ways: Sequence[int]) -> Iterator[Array]:
        """Yield, for each of ``ways``, the least cost from its end to the end of every way."""
        from scipy.sparse.csgraph import dijkstra

        step = max(1, _COSTS_PER_BLOCK // self.graph.shape[0])
        for first in range(0, len(ways), step):
            block = ways[first : first + step]
            found = dijkstra(self.graph, indices=block, return_predecessors=True)
            for way, costs, previous in zip(block, *found, strict=True):
                self._close_cycle(way, costs, previous)
                yield costs

    def _close_cycle(self, way: int, costs: Array, previous: Array) -> None:
        """In the result of a search from ``way``, make the path to itself a whole cycle."""
        inward = self._inward
        arcs = slice(inward.indptr[way], inward.indptr[way + 1])
        cycles = costs[inward.indices[arcs]] + inward.data[arcs]
        costs[way] = cycles.min()
        previous[way] = inward.indices[arcs][cycles.argmin()]

    def table(self, ways: Sequence[int]) -> Array:
        """Return the matrix of least costs from the end of each of ``ways`` to the end of each.

        The ways must lie in one strongly connected component.
        """
        columns = np.array(ways)
        return np.array([costs[columns] for costs in self._searches(ways)])

    def between(self, pairs: Sequence[tuple[int, int]], costs: Sequence[float]) -> list[list[int]]:
        """For each pair of ways, return the ways strictly between them on a cheapest path.

        ``costs`` has the cost of each such path, as in `table`. No search goes further than that.
        """
        from scipy.sparse.csgraph import dijkstra

        paths: list[list[int]] = [[] for _ in pairs]
        # A path that is a single turn needs no search, and the paths from one way share theirs.
        wanted: dict[int, list[int]] = {}
        for index, (start, end) in enumerate(pairs):
            arcs = slice(self.graph.indptr[start], self.graph.indptr[start + 1])
            onward = self.graph.indices[arcs].tolist()
            if end not in onward or self.graph.data[arcs][onward.index(end)] > costs[index]:
                wanted.setdefault(start, []).append(index)
        reach = {start: max(costs[index] for index in own) for start, own in wanted.items()}
        starts = sorted(reach, key=reach.__getitem__)
        for first in range(0, len(starts), _SEARCHES_PER_BLOCK):
            block = starts[first : first + _SEARCHES_PER_BLOCK]
            limit = reach[block[-1]] * (1 + 1e-9)
            found = dijkstra(self.graph, indices=block, return_predecessors=True, limit=limit)
            for start, least, previous in zip(block, *found, strict=True):
                self._close_cycle(start, least, previous)
                for index in wanted[start]:
                    way = int(previous[pairs[index][1]])
                    while way != start:
                        paths[index].append(way)
                        way = int(previous[way])
                    paths[index].reverse()
        return paths
