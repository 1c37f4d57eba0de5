"""Ruin and recreate operators for any problem whose moves can be scanned.

Such a problem has no partial solutions. So the ruin disturbs an anchor by a random move, and the
repair applies that anchor's best move. ``solution.awake`` passes the disturbed anchors from the
ruin to the repair.
"""

from __future__ import annotations

import abc

from hillwalk import (
    NO_MOVE,
    InputError,
    Move,
    MultiObjective,
    Neighborhood,
    Score,
    better,
    compiled,
    difference,
    parameter,
    slot,
)
from hillwalk_toolkit import Leap


class _OverMoves(Leap):
    """The base of large moves that consist of several moves of another neighborhood.

    The inner moves may read the score, so it is kept up to date between them. `leap` then puts the
    old score back, since the search applies the total change itself.
    """

    of: Neighborhood = slot(
        "neighborhood", "The neighborhood whose moves it applies.", needs=("scan",)
    )

    def check(self) -> None:
        if isinstance(self.problem, MultiObjective):
            raise InputError("this needs a problem with one objective")

    @abc.abstractmethod
    @compiled
    def make_moves(self) -> None:
        """Choose the inner moves, and apply each with `make`."""

    @compiled
    def make(self, move: Move) -> None:
        if move.first >= 0:
            self.solution.follow(self.of.perform(move))

    @compiled
    def leap(self) -> Score:
        before = self.solution.score
        drawn = self.rng.state
        self.rng.state = self.dice.bits()  # a sampled scan draws its moves, and must do so again
        self.make_moves()
        self.rng.state = drawn
        change = difference(self.solution.score, before)
        self.solution.score = before
        return change


class Scramble(_OverMoves):
    """Ruin a solution by one random move at each of a few random anchors, such as items."""

    most: int = parameter(
        4,
        "The most anchors that it disturbs. The number is drawn from 1 to this.",
        at_least=1,
        at_most=10_000,
    )

    @compiled
    def make_moves(self) -> None:
        anchors = self.of.anchors()
        for _ in range(1 + self.dice.below(self.most)):
            anchor = self.dice.below(anchors)
            width = self.of.width(anchor)
            self.make(self.of.move_at(anchor, self.dice.below(width)) if width else NO_MOVE)
            if anchor < self.problem.size:
                self.solution.awake.add(anchor)


class Settle(_OverMoves):
    """Repair a solution by the best improving move at each anchor that the ruin disturbed."""

    others: int = parameter(
        2,
        "The number of further anchors, drawn at random, at which it does the same.",
        at_least=0,
        at_most=10_000,
    )

    @compiled
    def make_moves(self) -> None:
        awake = self.solution.awake
        anchors = self.of.anchors()
        for index in range(awake.count):
            self._settle(awake.peek(index) % anchors)
        for _ in range(self.others):
            self._settle(self.dice.below(anchors))

    @compiled
    def _settle(self, anchor: int) -> None:
        chosen = NO_MOVE
        best_change = Score(0.0, self.solution.zero)
        for index in range(self.of.width(anchor)):
            move = self.of.move_at(anchor, index)
            if move.first >= 0:
                change = self.of.price(move)
                self.solution.evaluations += 1
                if self.solution.improved_by(change) and better(change, best_change):
                    chosen = move
                    best_change = change
        self.make(chosen)
