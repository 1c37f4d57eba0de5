"""A vertex of the transportation polytope, and the simplex method on it."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import Array, Clock, Record, compiled, nonnegative

_TIE_HASH = 40_503  # the multiplier of the hash that breaks ties between leaving edges
_MOST_PASSES = 10_000  # only cycling among degenerate pivots could need more


class Basis(Record):
    """A basic solution: a spanning tree of sinks and sources, whose edges carry integer flows.

    Sink j is node j, and source i is node ``sinks + i``. The root is source 0, which is its own
    parent. ``parents[node]`` is a node's parent, and ``flows[node]`` is the flow on the edge
    between the two. These arrays are views of the two halves of ``values``. Since the root is
    fixed, each tree has exactly one such vector.

    A new basis is all zeros. Copy a solution into ``values`` before using it.

    Parameters
    ----------
    sources
        The number of sources.
    sinks
        The number of sinks.
    """

    __public__ = "__init__ holds edge leaving pivot optimize optimize_in_time"
    __stored_as__: ClassVar = {"stack": "waiting"}

    def __init__(self, sources: int, sinks: int) -> None:
        self.sources = sources
        self.sinks = sinks
        self.values = np.zeros(2 * (sources + sinks), np.int64)
        self.parents, self.flows = np.split(self.values, 2)
        self.on_path = np.zeros(sources + sinks, np.bool_)  # all False outside `_apex`
        self.touched = np.zeros(sources, np.bool_)  # pivots mark each source whose flows change
        self.potentials = np.zeros(sources)  # the dual value of each source
        self.stack = np.zeros(sources, np.int64)  # scratch for `_set_potentials`

    @compiled
    def holds(self, source: int, sink: int) -> bool:
        """Return whether an edge is in the tree.

        Parameters
        ----------
        source, sink
            The ends of the edge. Sources and sinks are each numbered from 0.
        """
        node = self.sinks + source
        return bool(self.parents[sink] == node or self.parents[node] == sink)

    @compiled
    def flow(self, source: int, sink: int) -> int:
        """Return the flow from a source to a sink, which is 0 if the edge is not in the tree."""
        node = self.sinks + source
        if self.parents[sink] == node:
            return int(self.flows[sink])
        return int(self.flows[node]) if self.parents[node] == sink else 0

    @compiled
    def edge(self, node: int) -> tuple[int, int]:
        """Return the source and the sink of the edge from ``node`` to its parent."""
        parent = int(self.parents[node])
        return (parent - self.sinks, node) if node < self.sinks else (node - self.sinks, parent)

    @compiled
    def _apex(self, one: int, other: int) -> int:
        """Return the lowest common ancestor of two nodes."""
        self._mark_path(one, True)
        while other != self.sinks and not self.on_path[nonnegative(other)]:
            other = self.parents[nonnegative(other)]
        self._mark_path(one, False)
        return other

    @compiled
    def _mark_path(self, node: int, mark: bool) -> None:
        while node != self.sinks:
            self.on_path[nonnegative(node)] = mark
            node = self.parents[nonnegative(node)]

    @compiled
    def leaving(self, source: int, sink: int, tie: int) -> int:
        """Find the edge that would leave the tree if a new edge entered: the ratio test.

        Parameters
        ----------
        source, sink
            The ends of the entering edge, which must not be in the tree.
        tie
            A number from 0 to 2**16 - 1, which decides between edges that have the same flow.

        Returns
        -------
        int
            The node whose edge to its parent is the first to run out of flow.
        """
        # The entering edge closes a cycle through the apex, whose edges lose and gain flow in turn.
        # On the path up from the sink, the edge from each sink to its parent loses flow. On the
        # path up from the source, the edge from each source to its parent does.
        apex = self._apex(self.sinks + source, sink)
        chosen = -1
        least = (2**62, 0)
        for start in (sink, self.sinks + source):
            node = start
            while node != apex:
                if (node < self.sinks) == (start < self.sinks):
                    rank = int(self.flows[node]), (node + 1) * (2 * tie + 1) * _TIE_HASH % 65_521
                    if rank < least:
                        chosen = node
                        least = rank
                node = int(self.parents[node])
        return chosen

    @compiled
    def pivot(self, source: int, sink: int, tie: int) -> tuple[int, int]:
        """Add an edge to the tree, and push flow around its cycle until another edge leaves.

        Parameters
        ----------
        source, sink
            The ends of the entering edge, which must not be in the tree.
        tie
            A number from 0 to 2**16 - 1, which decides between edges that have the same flow.

        Returns
        -------
        tuple
            The source and the sink of the edge that left.
        """
        top = self.leaving(source, sink, tie)
        node = self.sinks + source
        amount = self.flows[top]
        edge = self.edge(top)
        apex = self._apex(node, sink)
        if amount > 0:
            self._push(sink, apex, amount)
            self._push(node, apex, amount)
        node, parent = (sink, node) if top < self.sinks else (node, sink)
        # Without the leaving edge, the subtree under `top` is cut off. Reverse the parent links
        # from the entering edge's end in that subtree up to `top`, so it hangs from the new edge.
        while True:
            above = self.parents[node]
            carried = self.flows[node]
            self.parents[node] = parent
            self.flows[node] = amount
            parent = node
            node = above
            amount = carried
            if parent == top:
                return edge

    @compiled
    def _push(self, start: int, apex: int, amount: int) -> None:
        """Change the flows on one side of a pivot's cycle, from ``start`` up to the apex."""
        node = start
        while node != apex:
            self.flows[node] += -amount if (node < self.sinks) == (start < self.sinks) else amount
            self.touched[self.edge(node)[0]] = True
            node = self.parents[node]

    @compiled
    def optimize(self, costs: Array, sources: int, tolerance: float) -> None:
        """Pivot until the flows minimize a linear cost: the transportation simplex method.

        Parameters
        ----------
        costs
            ``costs[sink, source]`` is the cost of one unit of flow.
        sources
            The number of sources in the tree, which may be fewer than the basis has room for.
        tolerance
            An edge enters only if its reduced cost is below ``-tolerance``.
        """
        self._set_potentials(costs, sources)
        idle = 0
        for turn in range(_MOST_PASSES):
            idle = self._pass(costs, sources, tolerance, turn, idle)
            if idle == self.sinks:
                return

    @compiled
    def optimize_in_time(self, costs: Array, sources: int, tolerance: float, clock: Clock) -> None:
        """Pivot as `optimize` does, but stop when the run must end. The flows stay feasible.

        Parameters
        ----------
        costs, sources, tolerance
            As in `optimize`.
        clock
            The run's clock. Its `overdue` is checked after each pass over the sinks.
        """
        self._set_potentials(costs, sources)
        idle = 0
        for turn in range(_MOST_PASSES):
            idle = self._pass(costs, sources, tolerance, turn, idle)
            if idle == self.sinks or clock.overdue():
                return

    @compiled
    def _pass(self, costs: Array, sources: int, tolerance: float, turn: int, idle: int) -> int:
        """Try a pivot at each sink, and return the new value of ``idle``.

        ``idle`` counts the consecutive sinks that had no improving edge. Once it reaches the number
        of sinks, the tree is optimal. ``turn`` numbers the pass, and varies the tie-breaks.
        """
        for sink in range(self.sinks):
            source = self._entering_source(costs[sink], sink, sources, tolerance)
            idle = idle + 1 if source < 0 else 0
            if source >= 0:
                self.pivot(source, sink, (turn * self.sinks + sink) & 0xFFFF)
                self._set_potentials(costs, sources)
            elif idle == self.sinks:
                break
        return idle

    @compiled(inline=True)
    def _entering_source(self, costs: Array, sink: int, sources: int, tolerance: float) -> int:
        """Return the source whose edge to a sink has the most negative reduced cost, or -1."""
        parent = nonnegative(self.parents[sink] - self.sinks)
        chosen = -1
        least = costs[parent] - self.potentials[parent] - tolerance
        for source in range(sources):
            if costs[source] - self.potentials[source] < least:
                chosen = source
                least = costs[source] - self.potentials[source]
        return chosen

    @compiled
    def _set_potentials(self, costs: Array, sources: int) -> None:
        """Compute the dual values of the sources, with that of the root at 0.

        Invariant: ``costs[sink, source] - potentials[source]`` is the same for all sources that the
        tree joins to a sink. That value is the sink's dual, so it needs no array of its own.
        """
        potentials = self.potentials
        parents = self.parents
        sinks = self.sinks
        for source in range(1, sources):
            potentials[source] = np.inf
        # Infinity means unknown. Climb from each source to one that is known, two edges at a time,
        # and then fill in the sources on the way back down.
        for start in range(1, sources):
            above = start
            count = 0
            while potentials[above] == np.inf:
                self.stack[count] = above
                count += 1
                above = nonnegative(parents[parents[sinks + above]] - sinks)
            for place in range(count - 1, -1, -1):
                source = nonnegative(self.stack[place])
                sink = nonnegative(parents[sinks + source])
                potentials[source] = potentials[above] + costs[sink, source] - costs[sink, above]
                above = source
