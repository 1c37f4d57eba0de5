"""Moves that push flow round a cycle, as if all commodities were one."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import NO_MOVE, Array, Move, Record, Score, compiled, new_move, parameter
from hillwalk_network_design._flows import Flows
from hillwalk_network_design._problem import NetworkDesign
from hillwalk_network_design._program import CLOSED, OPEN
from hillwalk_toolkit import Leap

_PASSES = 8


class CycleFinder(Record):
    """Labels paths in the residual graph. A step ``2 * arc`` runs forward, ``2 * arc + 1`` back.

    Costs can be negative, so a path is never extended to a node that it holds; the cycle found is
    simple, but may not be the cheapest. ``changes`` are the arcs that it opens or empties.
    """

    def __init__(self, flows: Flows) -> None:
        self.flows = flows
        self.network = flows.network
        self.labels = np.zeros(self.network.nodes)
        self.entries, self.changes = np.zeros((2, self.network.nodes + 1), np.int64)
        self.changed = 0

    @compiled
    def cheapest(self, arc: int, volumes: Array) -> tuple[float, float]:
        """Give the least cost of a cycle through a closed arc, and the volume that has it."""
        least = math.inf
        chosen = 0.0
        for volume in volumes:
            cost = self.find(arc, volume)
            if cost < least:
                least = cost
                chosen = volume
        return least, chosen

    @compiled
    def find(self, arc: int, volume: float) -> float:
        network = self.network
        total = self._cost(2 * arc, volume)
        self.changes[0] = arc
        self.changed = 1
        start = network.heads[arc]
        node = network.tails[arc]
        if total == math.inf or not self._label(start, node, volume):
            return math.inf
        while node != start:
            step = self.entries[node]
            total += self._cost(step, volume)
            if self._alters(step, volume):
                self.changes[self.changed] = step >> 1
                self.changed += 1
            node = self._ends(step)[0]
        return total

    @compiled
    def _ends(self, step: int) -> tuple[int, int]:
        tail, head = self.network.tails[step >> 1], self.network.heads[step >> 1]
        return (head, tail) if step & 1 else (tail, head)

    @compiled
    def _alters(self, step: int, volume: float) -> bool:
        load = self.flows.loads[step >> 1]
        return bool(load - volume <= self.network.trace if step & 1 else load == 0.0)

    @compiled
    def _cost(self, step: int, volume: float) -> float:
        network = self.network
        arc = step >> 1
        room = (
            self.flows.loads[arc] if step & 1 else network.capacities[arc] - self.flows.loads[arc]
        )
        if room < volume - network.trace:
            return math.inf
        cost = volume * network.unit_costs[arc] + network.fixed_costs[arc] * self._alters(
            step, volume
        )
        return float(-cost if step & 1 else cost)

    @compiled
    def _label(self, start: int, end: int, volume: float) -> bool:
        labels = self.labels
        for node in range(len(labels)):
            labels[node] = 0.0 if node == start else math.inf
        for _ in range(_PASSES):
            settled = True
            for step in range(2 * self.network.arcs):
                source, target = self._ends(step)
                label = labels[source] + self._cost(step, volume)
                if (
                    label < labels[target]
                    and source != end
                    and not self._holds(source, target, start)
                ):
                    labels[target] = label
                    self.entries[target] = step
                    settled = False
            if settled:
                break
        return bool(labels[end] < math.inf)

    @compiled
    def _holds(self, node: int, wanted: int, start: int) -> bool:
        while node not in (wanted, start):
            node = self._ends(self.entries[node])[0]
        return node == wanted


class Cycle(Leap):
    """Open a closed arc, with a cheap cycle through it that may empty others; then solve the LP.

    The estimate is the cycle's cost, and each arc that it changes is a step with its own attribute.
    This follows the outline of Ghamlouche, Crainic and Gendreau's cycle-based neighborhoods.
    """

    directs = True

    problem: NetworkDesign
    share: float = parameter(0.5, "The share of closed arcs that a scan tries.", above=0, at_most=1)
    volumes: int = parameter(
        12, "How many of the open arcs' different loads it tries to push.", at_least=1
    )

    def setup(self) -> None:
        self.finder = CycleFinder(self.problem.flows)
        self.move = NO_MOVE

    def _through(self, arc: int) -> Move:
        flows = self.problem.flows
        if flows.users[arc]:
            return NO_MOVE
        loads = np.unique(np.minimum(flows.loads, flows.network.capacities[arc]))[1:]
        cost, volume = self.finder.cheapest(arc, loads[:: -(-len(loads) // self.volumes)].copy())
        if cost == math.inf:
            return NO_MOVE
        self.finder.find(arc, volume)
        return new_move(arc, self.finder.changed - 1, 0, volume)

    def sample(self) -> Move:
        return self._through(self.rng.below(self.problem.size))

    def width(self, anchor: int) -> int:
        return 1

    def move_at(self, anchor: int, index: int) -> Move:
        return self._through(anchor) if self.rng.uniform() < self.share else NO_MOVE

    def estimate(self, move: Move) -> Score:
        return Score(0.0, self.finder.find(move.first, move.amount))

    def perform(self, move: Move) -> Score:
        self.move = move
        return self.leap()

    def leap(self) -> Score:
        self.finder.find(self.move.first, self.move.amount)
        is_open = self.problem.flows.users > 0
        is_open[self.finder.changes[: self.finder.changed]] ^= True
        return self.problem.redesign(np.where(is_open, OPEN, CLOSED), self.clock.expired)

    def attributes(self) -> int:
        return self.problem.size

    def added(self, move: Move) -> tuple[int, int]:
        self.finder.find(move.first, move.amount)
        arc = int(self.finder.changes[move.second])
        return arc, arc

    dropped = added  # an arc that changes either way is frozen

    def remainder(self, move: Move) -> Move:
        return move._replace(second=move.second - 1) if move.second else NO_MOVE
