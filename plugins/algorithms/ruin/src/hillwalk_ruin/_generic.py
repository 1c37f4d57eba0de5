"""A ruin and a repair for any problem whose moves can be scanned.

Such a problem has no partial solutions, so an anchor is freed by a random move, and put back by its
best one. ``solution.awake`` carries the freed anchors from the ruin to the repair.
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
    """Makes several moves of another neighborhood, which may read the score between them."""

    of: Neighborhood = slot("neighborhood", "The moves.", needs=("scan",))

    def check(self) -> None:
        if isinstance(self.problem, MultiObjective):
            raise InputError("this needs a problem with one objective")

    @abc.abstractmethod
    @compiled
    def make_moves(self) -> None: ...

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
    """Make a random move at each of a few anchors."""

    most: int = parameter(4, "The most anchors.", at_least=1, at_most=10_000)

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
    """Make the best move at each anchor that a ruin has freed, and at some others, if it gains."""

    others: int = parameter(2, "How many other anchors it draws.", at_least=0, at_most=10_000)

    @compiled
    def make_moves(self) -> None:
        awake = self.solution.awake
        anchors = self.of.anchors()
        for index in range(awake.count):
            self._settle(awake.ring[(awake.front + index) % len(awake.ring)] % anchors)
        for _ in range(self.others):
            self._settle(self.dice.below(anchors))

    @compiled
    def _settle(self, anchor: int) -> None:
        chosen = NO_MOVE
        gain = Score(0.0, self.solution.zero)
        for index in range(self.of.width(anchor)):
            move = self.of.move_at(anchor, index)
            if move.first >= 0:
                change = self.of.price(move)
                self.solution.evaluations += 1
                if self.solution.improved_by(change) and better(change, gain):
                    chosen = move
                    gain = change
        self.make(chosen)
