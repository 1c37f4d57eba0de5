"""Moves on two positions of a permutation."""

from __future__ import annotations

from typing import ClassVar

from hillwalk import (
    NO_MOVE,
    Array,
    Move,
    Neighborhood,
    Random,
    Score,
    compiled,
    copy_values,
    new_move,
)
from hillwalk_permutation._problem import Permutation


class _Pairs(Neighborhood):
    """The base of moves on two positions, by default with ``move.first < move.second``.

    A tabu attribute is a pair of a position and the item at it.
    """

    problem: Permutation

    @compiled
    def sample(self) -> Move:
        size = self.problem.size
        if size < 2:
            return NO_MOVE
        one = self.rng.below(size)
        other = self.rng.other(size, one)
        return new_move(min(one, other), max(one, other))

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.size - 1 - anchor

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return new_move(anchor, anchor + 1 + index)

    def attributes(self) -> int:
        return self.problem.size**2

    @compiled
    def _attribute(self, source: int, position: int) -> int:
        """Return the attribute for the item now at ``source`` being at ``position``."""
        return int(position * self.problem.size + self.solution.values[source])

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        return self._attribute(move.first, move.second), self._attribute(move.second, move.first)

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return self._attribute(move.first, move.first), self._attribute(move.second, move.second)


class Swap(_Pairs):
    """Exchange the items at two positions."""

    __stored_as__: ClassVar = {"cursor": "sought"}

    @compiled
    def price(self, move: Move) -> Score:
        delta = self.problem.swap_delta(self.solution.values, move.first, move.second)
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.swap(self.solution.values, move.first, move.second)

    def setup(self) -> None:
        self.cursor = 0

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        source = self.position_of(guide[anchor])
        return NO_MOVE if source == anchor else new_move(min(anchor, source), max(anchor, source))

    @compiled
    def position_of(self, item: int) -> int:
        """Return the position of an item, searching cyclically leftward from the last one found.

        `AdjacentSwap` asks for the same item after moving it one step left, which then takes
        constant time.
        """
        while self.solution.values[self.cursor] != item:
            self.cursor = self.cursor - 1 if self.cursor > 0 else self.problem.size - 1
        return self.cursor


class AdjacentSwap(Swap):
    """Exchange two adjacent items.

    In path relinking, each item moves left one step at a time to its place in the guiding solution.
    """

    @compiled
    def sample(self) -> Move:
        size = self.problem.size
        return self.move_at(self.rng.below(size - 1), 0) if size > 1 else NO_MOVE

    @compiled
    def width(self, anchor: int) -> int:
        return int(anchor + 1 < self.problem.size)

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        if self.solution.values[anchor] == guide[anchor]:
            return NO_MOVE
        source = self.position_of(guide[anchor])
        return new_move(source - 1, source) if source > anchor else NO_MOVE


class Reverse(_Pairs):
    """Reverse the segment between two positions."""

    @compiled
    def price(self, move: Move) -> Score:
        delta = self.problem.reverse_delta(self.solution.values, move.first, move.second)
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.reverse(self.solution.values, move.first, move.second)


class Insert(_Pairs):
    """Remove an item and reinsert it at another position."""

    @compiled
    def sample(self) -> Move:
        size = self.problem.size
        if size < 2:
            return NO_MOVE
        source = self.rng.below(size)
        return new_move(source, self.rng.other(size, source))

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.size - 1

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return new_move(anchor, index + (index >= anchor))

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        # The item moves from `first` to `second`, and its neighbor on that side fills the gap.
        follower = move.first + (1 if move.second > move.first else -1)
        return self._attribute(move.first, move.second), self._attribute(follower, move.first)

    @compiled
    def price(self, move: Move) -> Score:
        delta = self.problem.insert_delta(self.solution.values, move.first, move.second)
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.insert(self.solution.values, move.first, move.second)


class Shuffle(Neighborhood):
    """Shuffle the items at a random set of positions, whose size is uniform from two to all."""

    __stored_as__: ClassVar = {"move_rng": "dice"}

    problem: Permutation

    def setup(self) -> None:
        # A move is a seed and a number of positions. Pricing and applying it draw the same shuffle
        # from that seed.
        self.move_rng = Random(0)
        self.trial = self.problem.blank()
        self.chosen = self.problem.blank()

    @compiled
    def sample(self) -> Move:
        size = self.problem.size
        return new_move(self.rng.bits(), 2 + self.rng.below(size - 1)) if size > 1 else NO_MOVE

    @compiled
    def _shuffle(self, values: Array, move: Move) -> None:
        self.move_rng.state = move.first
        # Selection sampling picks exactly `move.second` positions in one pass. Each is swapped with
        # a random one of those picked so far, itself included, as in a Fisher-Yates shuffle.
        count = 0
        for position in range(len(values)):
            if self.move_rng.below(len(values) - position) < move.second - count:
                self.chosen[count] = position
                count += 1
                other = self.chosen[self.move_rng.below(count)]
                values[position], values[other] = values[other], values[position]

    @compiled
    def price(self, move: Move) -> Score:
        copy_values(self.solution.values, self.trial)
        self._shuffle(self.trial, move)
        return self.solution.change(self.problem.score(self.trial), self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self._shuffle(self.solution.values, move)
        self.problem.track(self.solution.values)
