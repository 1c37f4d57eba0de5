"""Edge assembly crossover."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Recombination, compiled, copy_values, nonnegative, parameter
from hillwalk_tsp._assembly import Assembly
from hillwalk_tsp._cycles import Cycles
from hillwalk_tsp._problem import Tsp

_SLOTS = 32
_NO_LOSS = 1e-9


class EdgeAssembly(Recombination):
    """Give the first parent the second's legs along one cycle, and merge the subtours (EAX).

    Of several such children, it keeps the one that gains most length for the entropy that the
    population's legs would lose; if none is shorter, the child is the first parent. Nagata and
    Kobayashi (2013), and for asymmetric distances Nagata and Soler (2012).
    """

    problem: Tsp
    children: int = parameter(30, "How many cycles are tried.", at_least=1, at_most=10_000)
    neighbors: int = parameter(
        8, "How many legs each city tries, to merge subtours.", at_least=1, at_most=200
    )
    reach: int = parameter(50, "How many cities from a cut a merge may lie.", at_least=1)

    def setup(self) -> None:
        problem = self.problem
        self.cycles = Cycles(problem.size, problem.distances.symmetric, self.rng, self.children)
        self.assembly = Assembly(problem, self.cycles.positions, self.neighbors, self.reach)
        # How many members have each leg. The few legs that share a slot are counted together.
        self.frequencies = np.zeros(problem.size * _SLOTS, np.int16)

    @compiled
    def survey(self, members: Array) -> None:
        for slot in range(len(self.frequencies)):
            self.frequencies[slot] = 0
        for member in range(min(len(members), 2**14)):
            last = members[member, -1]
            for city in members[member]:
                self.frequencies[self._slot(last, city)] += 1
                last = city

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        parent = parents[0]
        chosen = -1
        highest = 0.0
        if len(child) > 2:
            self.cycles.find(parent, parents[1])
        for cycle in range(self.cycles.count):
            if self._assemble(parent, cycle):
                merit = self.assembly.gain / max(self._entropy_loss(parent), _NO_LOSS)
                if merit > highest:
                    chosen = cycle
                    highest = merit
        if chosen < 0:
            copy_values(parent, child)
        else:
            self._assemble(parent, chosen)
            self.assembly.write(parent, child)

    @compiled
    def _assemble(self, parent: Array, cycle: int) -> bool:
        bounds = self.cycles.bounds
        return self.assembly.assemble(parent, self.cycles.stubs[bounds[cycle] : bounds[cycle + 1]])

    @compiled
    def _slot(self, start: int, end: int) -> int:
        if self.problem.distances.symmetric:
            start, end = min(start, end), max(start, end)
        return nonnegative(start * _SLOTS + ((end + (end >> 5) + (end >> 10)) & (_SLOTS - 1)))

    @compiled
    def _entropy_loss(self, parent: Array) -> float:
        assembly = self.assembly
        loss = 0.0
        for cut in assembly.cuts[: assembly.cut_count]:
            for stub in (2 * cut + 1, assembly.parent_stub(2 * cut + 1)):
                old = assembly.parent_stub(stub)
                new = assembly.joined[stub]
                if old != new:  # each leg is met at both its stubs, which only doubles the sum
                    loss += _crowding(self._frequency(parent, stub, new))
                    loss -= _crowding(max(0, self._frequency(parent, stub, old) - 1))
        return loss

    @compiled
    def _frequency(self, parent: Array, one: int, other: int) -> int:
        start, end = (one, other) if one & 1 else (other, one)
        return int(self.frequencies[self._slot(parent[start >> 1], parent[end >> 1])])


@compiled(inline=False)
def _crowding(frequency: int) -> float:
    """Give the entropy that is lost when one more member has a leg."""
    return (frequency + 1) * math.log(frequency + 1) - frequency * math.log(max(frequency, 1))
