"""Compile a move or a crossover by itself. A whole search around it would take far longer."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Neighborhood, Recombination, Search, compiled, slot

_ROUNDS = 4


@compiled
def _make_moves(moves: Neighborhood) -> int:
    """Make drawn and scanned moves in turn. Give a digest of all that was said of them."""
    solution = moves.solution
    rng = moves.rng
    digest = 0
    for turn in range(_ROUNDS):
        move = moves.sample()
        anchor = rng.below(moves.anchors())
        width = moves.width(anchor)
        if turn % 2 == 1 and width > 0:
            move = moves.move_at(anchor, rng.below(width))
        if move.first >= 0:
            digest += moves.added(move)[0] + moves.dropped(move)[1] + moves.remainder(move).first
            digest += int(moves.estimate(move).cost > 0) + int(moves.price(move).cost > 0)
            moves.wake(move)
            solution.follow(moves.perform(move))
            solution.awake.clear()
    return digest


@compiled
def _make_children(recombination: Recombination, parents: Array) -> None:
    for _ in range(_ROUNDS):
        recombination.survey(parents)
        recombination.recombine(parents, recombination.solution.values)
        recombination.solution.evaluate()


class Drill(Search):
    """It keeps no best solution, so its runs are compared by where they end, and by ``digest``."""

    def setup(self) -> None:
        self.digest = 0


class MoveDrill(Drill):
    """Walk at random."""

    neighborhood: Neighborhood = slot("neighborhood", "The parts to try.")

    def step(self) -> None:
        self.digest += _make_moves(self.neighborhood)
        self.iterations += 1


class ChildDrill(Drill):
    """Cross the last child with new solutions."""

    recombination: Recombination = slot("recombination", "The part to try.")

    def step(self) -> None:
        parents = np.array([self.solution.values] * self.recombination.parent_count())
        for parent in parents[1:]:
            self.construction.build(parent)
        _make_children(self.recombination, parents)
        self.iterations += 1
