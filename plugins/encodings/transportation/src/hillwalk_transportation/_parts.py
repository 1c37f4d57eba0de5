"""The construction, the move and the crossover for bases."""

from __future__ import annotations

import numpy as np

from hillwalk import (
    NO_MOVE,
    Array,
    Construction,
    Move,
    Neighborhood,
    Random,
    Recombination,
    Score,
    compiled,
    copy_values,
    new_move,
    parameter,
)
from hillwalk_transportation._basis import Basis
from hillwalk_transportation._problem import Transportation

_TIES = 2**16
_DRAWS = 20


class Northwest(Construction):
    """Let each source in turn fill the next sinks: the northwest corner rule."""

    problem: Transportation
    shuffle: bool = parameter(True, "Whether the order is random, or that of the instance.")

    def setup(self) -> None:
        self.sources = np.arange(self.problem.sources)
        self.sinks = np.arange(self.problem.sinks)

    @compiled
    def build(self, values: Array) -> None:
        if self.shuffle:
            self.rng.shuffle(self.sources[1:])
            self.rng.shuffle(self.sinks)
        self.problem.fill_in_order(values, self.sources, self.sinks)


class Pivot(Neighborhood):
    """Add an edge, and push flow round the cycle that it closes until another is empty.

    A move is the source, the sink, and a seed that breaks ties and draws any further pivots.
    """

    problem: Transportation
    count: int = parameter(1, "The pivots in a move; none undoes the last.", at_least=1, at_most=99)

    def setup(self) -> None:
        self.dice = Random(0)

    @compiled
    def sample(self) -> Move:
        for _ in range(_DRAWS):
            sink, source = self.rng.below(self.problem.sinks), self.rng.below(self.problem.sources)
            if not self.problem.basis.holds(source, sink):
                return new_move(source, sink, self.rng.bits())
        return NO_MOVE

    @compiled
    def anchors(self) -> int:
        return self.problem.sinks

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.sources

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        if self.problem.basis.holds(index, anchor):
            return NO_MOVE
        above = self.problem.basis.parents[anchor]
        return new_move(
            index, anchor, (above * self.problem.sinks + anchor) * self.problem.sources + index
        )

    @compiled
    def _make(self, move: Move, basis: Basis) -> None:
        left = basis.pivot(move.first, move.second, move.third % _TIES)
        dice = self.dice
        wanted = self.count - 1
        dice.state = move.third
        for _ in range(_DRAWS * wanted):
            source, sink = dice.below(basis.sources), dice.below(basis.sinks)
            if not (basis.holds(source, sink) or (source, sink) == left):
                left = basis.pivot(source, sink, dice.below(_TIES))
                wanted -= 1
            if wanted == 0:
                return

    @compiled
    def price(self, move: Move) -> Score:
        trial = self.problem.trial
        copy_values(self.solution.values, trial.values)
        self._make(move, trial)
        return self.solution.change(self.problem.reprice(trial, False), self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self._make(move, self.problem.basis)
        self.problem.reprice(self.problem.basis, True)

    def attributes(self) -> int:
        return self.problem.sources * self.problem.sinks

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        edge = move.first * self.problem.sinks + move.second
        return edge, edge

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        basis = self.problem.basis
        source, sink = basis.edge(basis.leaving(move.first, move.second, move.third % _TIES))
        return source * basis.sinks + sink, source * basis.sinks + sink


class EdgeInsertion(Recombination):
    """Pivot some of the second parent's edges into the first. Aras, Yumusak and Altinel (2007)."""

    problem: Transportation
    share: float = parameter(0.5, "The chance of each edge.", above=0, at_most=1)

    def setup(self) -> None:
        shape = self.problem.sources, self.problem.sinks
        self.taker = Basis(*shape)
        self.giver = Basis(*shape)
        self.nodes = np.arange(sum(shape))

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        copy_values(parents[0], self.taker.values)
        copy_values(parents[1], self.giver.values)
        self.rng.shuffle(self.nodes)
        for node in self.nodes:
            if node != self.giver.sinks and self.rng.uniform() < self.share:
                source, sink = self.giver.edge(int(node))
                if not self.taker.holds(source, sink):
                    self.taker.pivot(source, sink, self.rng.below(_TIES))
        copy_values(self.taker.values, child)
