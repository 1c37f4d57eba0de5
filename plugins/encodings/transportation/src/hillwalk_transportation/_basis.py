"""A vertex of the transportation polytope, and the simplex method on it."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Clock, Record, compiled, nonnegative

_SCRAMBLE = 40_503  # with a node's number, it orders the edges that empty together
_MOST_PASSES = 10_000  # only a cycle of pivots that move nothing could need more


class Basis(Record):
    """A spanning tree of sinks and sources, whose edges carry all the flow, in whole units.

    The nodes are the sinks and then the sources, and the first source is the root. Each node has
    its parent in ``parents`` and the flow between the two in ``flows``. Those are the halves of
    ``values``, so that a tree has just one vector.
    """

    __public__ = "__init__ holds edge leaving pivot optimize optimize_in_time"

    def __init__(self, sources: int, sinks: int) -> None:
        self.sources = sources
        self.sinks = sinks
        self.values = np.zeros(2 * (sources + sinks), np.int64)
        self.parents, self.flows = np.split(self.values, 2)
        self.on_path = np.zeros(sources + sinks, np.bool_)
        self.touched = np.zeros(sources, np.bool_)  # pivots mark each source whose flows change
        self.potentials = np.zeros(sources)
        self.waiting = np.zeros(sources, np.int64)

    @compiled
    def holds(self, source: int, sink: int) -> bool:
        """Say whether an edge is in the tree."""
        node = self.sinks + source
        return bool(self.parents[sink] == node or self.parents[node] == sink)

    @compiled
    def flow(self, source: int, sink: int) -> int:
        node = self.sinks + source
        if self.parents[sink] == node:
            return int(self.flows[sink])
        return int(self.flows[node]) if self.parents[node] == sink else 0

    @compiled
    def edge(self, node: int) -> tuple[int, int]:
        """Give the source and the sink of the edge from a node to its parent."""
        parent = int(self.parents[node])
        return (parent - self.sinks, node) if node < self.sinks else (node - self.sinks, parent)

    @compiled
    def _apex(self, one: int, other: int) -> int:
        """Find where the paths from two nodes to the root meet."""
        self._mark_path(one, True)
        while other != self.sinks and not self.on_path[nonnegative(other)]:
            other = self.parents[nonnegative(other)]
        self._mark_path(one, False)
        return other

    @compiled
    def _mark_path(self, node: int, mark: bool) -> None:
        while node != self.sinks:
            self.on_path[nonnegative(node)], node = mark, self.parents[nonnegative(node)]

    @compiled
    def leaving(self, source: int, sink: int, tie: int) -> int:
        """Find the node whose edge empties first as flow enters a new edge. ``tie`` picks one.

        Above the sink the sinks' edges lose flow, and above the source the sources' edges.
        """
        apex = self._apex(self.sinks + source, sink)
        chosen = -1
        least = (2**62, 0)
        for start in (sink, self.sinks + source):
            node = start
            while node != apex:
                if (node < self.sinks) == (start < self.sinks):
                    rank = int(self.flows[node]), (node + 1) * (2 * tie + 1) * _SCRAMBLE % 65_521
                    if rank < least:
                        chosen = node
                        least = rank
                node = int(self.parents[node])
        return chosen

    @compiled
    def pivot(self, source: int, sink: int, tie: int) -> tuple[int, int]:
        """Bring in an edge that the tree lacks, and give the one that leaves. ``tie`` < 2**16."""
        top = self.leaving(source, sink, tie)
        node = self.sinks + source
        amount = self.flows[top]
        edge = self.edge(top)
        apex = self._apex(node, sink)
        if amount > 0:
            self._push(sink, apex, amount)
            self._push(node, apex, amount)
        node, parent = (sink, node) if top < self.sinks else (node, sink)
        while True:  # the path up to the emptied edge turns round, to hang by the new one
            above = self.parents[node]
            carried = self.flows[node]
            self.parents[node] = parent
            self.flows[node] = amount
            node, parent, amount = above, node, carried
            if parent == top:
                return edge

    @compiled
    def _push(self, start: int, apex: int, amount: int) -> None:
        node = start
        while node != apex:
            self.flows[node] += -amount if (node < self.sinks) == (start < self.sinks) else amount
            self.touched[self.edge(node)[0]] = True
            node = self.parents[node]

    @compiled
    def optimize(self, costs: Array, sources: int, tolerance: float) -> None:
        """Pivot to the least cost. ``costs[sink, source]`` is a unit's.

        The tree may hold fewer ``sources`` than it has room for.
        """
        self._set_potentials(costs, sources)
        quiet = 0
        for turn in range(_MOST_PASSES):
            quiet = self._pass(costs, sources, tolerance, turn, quiet)
            if quiet == self.sinks:
                return

    @compiled
    def optimize_in_time(self, costs: Array, sources: int, tolerance: float, clock: Clock) -> None:
        """Pivot as `optimize` does, but stop once the clock is overdue. The flows stay feasible."""
        self._set_potentials(costs, sources)
        quiet = 0
        for turn in range(_MOST_PASSES):
            quiet = self._pass(costs, sources, tolerance, turn, quiet)
            if quiet == self.sinks or clock.overdue():
                return

    @compiled
    def _pass(self, costs: Array, sources: int, tolerance: float, turn: int, quiet: int) -> int:
        """Try a pivot at each sink, and give the new ``quiet``.

        That counts the sinks in a row that had no pivot. At all of them, the tree is optimal.
        """
        for sink in range(self.sinks):
            source = self._cheapest(costs[sink], sink, sources, tolerance)
            quiet = quiet + 1 if source < 0 else 0
            if source >= 0:
                self.pivot(source, sink, (turn * self.sinks + sink) & 0xFFFF)
                self._set_potentials(costs, sources)
            elif quiet == self.sinks:
                break
        return quiet

    @compiled(inline=True)
    def _cheapest(self, costs: Array, sink: int, sources: int, tolerance: float) -> int:
        """Find the source whose edge to a sink saves most, or give -1."""
        held = nonnegative(self.parents[sink] - self.sinks)
        chosen = -1
        least = costs[held] - self.potentials[held] - tolerance
        for source in range(sources):
            if costs[source] - self.potentials[source] < least:
                chosen = source
                least = costs[source] - self.potentials[source]
        return chosen

    @compiled
    def _set_potentials(self, costs: Array, sources: int) -> None:
        """Make the cost less the potential equal for all of a sink's sources in the tree."""
        potentials = self.potentials
        parents = self.parents
        sinks = self.sinks
        for source in range(1, sources):
            potentials[source] = np.inf
        for start in range(1, sources):
            above = start
            count = 0
            while potentials[above] == np.inf:
                self.waiting[count] = above
                count += 1
                above = nonnegative(parents[parents[sinks + above]] - sinks)
            for place in range(count - 1, -1, -1):
                source = nonnegative(self.waiting[place])
                sink = nonnegative(parents[sinks + source])
                potentials[source] = potentials[above] + costs[sink, source] - costs[sink, above]
                above = source
