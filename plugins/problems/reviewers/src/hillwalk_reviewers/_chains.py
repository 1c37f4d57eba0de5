"""Chains of reassignments, which get through where tight quotas block every short move."""

from __future__ import annotations

import numpy as np

from hillwalk import (
    NO_MOVE,
    Array,
    Move,
    Neighborhood,
    Record,
    Score,
    compiled,
    copy_values,
    new_move,
    nonnegative,
    parameter,
)
from hillwalk_reviewers._panel import Loads, Panel
from hillwalk_reviewers._problem import Reviewers

_MOST_WORK = 300_000_000  # arcs in one move, so that the search soon sees its clock again
_FIRST_WAIT = 10  # passes over all arcs, which keeps the move out of an annealer's calibration
_NONE = -1


class Network(Record):
    """The residual network of an assignment, in which Bellman and Ford's method finds chains.

    A node is a reviewer, and an arc passes one of their slots to another reviewer. A chain is a
    cycle, or a path from a reviewer who then has a paper less to one who has a paper more. While
    all its slots take the same effort, no other load changes, so its cost is the sum of its parts.
    """

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.values = panel.best.copy()
        self.loads = Loads(panel)
        self.labels = np.zeros(panel.reviewers)  # the cost of the cheapest path to each reviewer
        self.incoming = np.full(panel.reviewers, _NONE)  # the last slot on that path
        self.is_pending = np.zeros(panel.reviewers, np.bool_)
        self.is_scanned = np.zeros(panel.reviewers, np.bool_)
        self.walk_of = np.full(panel.reviewers, _NONE)
        self.work = 0
        # A paper beyond a quota costs more than any chain can gain.
        finite = panel.utilities[np.isfinite(panel.utilities)]
        reach = panel.reviewers * np.ptp(finite) + 2 * panel.balance * panel.efforts.max()
        self.excess_cost = 2 * float(reach) or 1.0
        self.tolerance = 1e-12 * self.excess_cost

    @compiled
    def cancel_chains(self, slots: Array, weight: float) -> None:
        """Make gainful chains of ``slots`` until there is none, or the work runs out.

        With a ``weight`` of 1 the slots must have one effort. With 0, only the quotas count.
        """
        effort = self.panel.efforts[slots[0]]
        is_stale = True
        while self.work < _MOST_WORK:
            if is_stale:
                for reviewer in range(self.panel.reviewers):
                    self.labels[reviewer] = self._end_cost(reviewer, effort, -1, weight)
                    self.incoming[reviewer] = _NONE
                    self.is_pending[reviewer] = True
            if not self._relax(slots, weight):
                return
            is_stale = self._make_cycles() or self._make_paths(effort, weight)

    @compiled
    def _end_cost(self, reviewer: int, effort: float, papers: int, weight: float) -> float:
        cost, excess = self.loads.shift(reviewer, papers * effort, papers)
        return float(weight * cost + self.excess_cost * excess)

    @compiled
    def _relax(self, slots: Array, weight: float) -> bool:
        """Follow the arcs from each reviewer whose label fell, and say whether another's does."""
        panel = self.panel
        labels = self.labels
        utilities = panel.utilities
        has_fallen = False
        for reviewer in range(panel.reviewers):
            self.is_scanned[reviewer] = self.is_pending[reviewer]
            self.is_pending[reviewer] = False
        self.work += len(slots) + 10 * panel.reviewers
        for entry in slots:
            slot = nonnegative(entry)
            giver = self.values[slot]
            if not self.is_scanned[giver]:
                continue
            self.work += panel.reviewers
            released = labels[giver] + weight * utilities[slot, giver]
            for taker in range(len(labels)):
                label = released - utilities[slot, taker] if weight else released
                if label < labels[taker] - self.tolerance and panel.allows(
                    self.values, slot, taker
                ):
                    labels[taker] = label
                    self.incoming[taker] = slot
                    self.is_pending[taker] = True
                    has_fallen = True
        return has_fallen

    @compiled
    def _make_cycles(self) -> bool:
        """Make the cycles of incoming arcs. Each is gainful, and no two share a reviewer."""
        has_made = False
        for reviewer in range(self.panel.reviewers):
            self.walk_of[reviewer] = _NONE
        for start in range(self.panel.reviewers):
            reviewer = start
            while self.walk_of[reviewer] == _NONE and self.incoming[reviewer] != _NONE:
                self.walk_of[reviewer] = start
                reviewer = self.values[self.incoming[reviewer]]
            if self.walk_of[reviewer] == start:
                self._pass_along(reviewer)
                has_made = True
        return has_made

    @compiled
    def _make_paths(self, effort: float, weight: float) -> bool:
        """Make gainful paths that share no reviewer. The incoming arcs must have no cycle."""
        has_made = False
        for last in range(self.panel.reviewers):
            cost = self.labels[last] + self._end_cost(last, effort, 1, weight)
            if self.incoming[last] == _NONE or cost >= -self.tolerance:
                continue
            first = last
            while self.incoming[first] != _NONE:
                first = self.values[self.incoming[first]]
            if self.labels[first] < np.inf:
                self._pass_along(last)
                has_made = True
        return has_made

    @compiled
    def _pass_along(self, last: int) -> None:
        """Make the chain that ends at a reviewer. Its reviewers get an infinite label, as used."""
        taker = last
        while self.incoming[taker] != _NONE:
            slot = self.incoming[taker]
            giver = self.values[slot]
            self.loads.give(self.values, slot, taker)
            self.incoming[taker] = _NONE
            self.labels[taker] = np.inf
            self.labels[giver] = np.inf
            taker = giver


class Chains(Neighborhood):
    """Pass papers along chains of reviewers, of any length, until no chain gains: all in one move.

    This is cycle canceling for a flow of least cost (Klein, 1967). Where a paper's slots are alike,
    it keeps the quotas if any assignment does. Where the efforts are equal too, it is exact.
    """

    problem: Reviewers
    allowance: int = parameter(
        5000,
        "The arcs that it may look at for each draw. A draw fails until the last move is paid for.",
        at_least=1,
        at_most=10**9,
    )

    def setup(self) -> None:
        panel = self.problem.panel
        self.network = Network(panel)
        self.by_effort = np.argsort(panel.efforts, kind="stable")
        firsts = np.unique(panel.efforts[self.by_effort], return_index=True)[1]
        self.group_starts = np.append(firsts, len(panel.efforts))
        self.debt = _FIRST_WAIT * panel.utilities.size

    @compiled
    def sample(self) -> Move:
        self.debt -= self.allowance
        return new_move(0) if self.debt <= 0 and self._improve() else NO_MOVE

    @compiled(inline=False)
    def _improve(self) -> bool:
        """Leave the move's outcome in the network, and say whether it changes anything."""
        network = self.network
        values = self.solution.values
        copy_values(values, network.values)
        network.loads.recount(values)
        network.work = 0
        starts = self.group_starts
        if len(starts) > 2:  # a chain that mends a quota may need slots of several efforts
            network.cancel_chains(self.by_effort, 0.0)
        for group in range(len(starts) - 1):
            slots = self.by_effort[starts[group] : starts[group + 1]]
            # Few slots of one effort make few chains, which unsettle the loads more than they gain.
            if len(starts) == 2 or len(slots) >= network.panel.reviewers:
                network.cancel_chains(slots, 1.0)
        self.debt = network.work
        return self.problem.distance(values, network.values) > 0

    @compiled
    def price(self, move: Move) -> Score:
        self.problem.loads.burdened = self.problem.loads.charged = 0.0  # nothing to relieve
        before = self.problem.evaluate(self.solution.values)
        after = self.problem.evaluate(self.network.values)
        return Score(after[1] - before[1], before[0] - after[0])

    @compiled
    def apply(self, move: Move) -> None:
        copy_values(self.network.values, self.solution.values)
        self.problem.loads.recount(self.solution.values)
