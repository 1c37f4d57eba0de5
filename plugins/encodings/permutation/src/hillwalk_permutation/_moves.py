"""Moves on two positions of a permutation."""

from __future__ import annotations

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
    """Moves on positions ``first < second``. An attribute is an item at a position."""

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
    def placing(self, source: int, position: int) -> int:
        """Give the attribute of the item now at ``source`` standing at ``position``."""
        return int(position * self.problem.size + self.solution.values[source])

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        return self.placing(move.first, move.second), self.placing(move.second, move.first)

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return self.placing(move.first, move.first), self.placing(move.second, move.second)


class Swap(_Pairs):
    """Exchange the items at two positions."""

    @compiled
    def price(self, move: Move) -> Score:
        delta = self.problem.swap_delta(self.solution.values, move.first, move.second)
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.swap(self.solution.values, move.first, move.second)

    def setup(self) -> None:
        self.sought = 0

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        source = self.position_of(guide[anchor])
        return NO_MOVE if source == anchor else new_move(min(anchor, source), max(anchor, source))

    @compiled
    def position_of(self, item: int) -> int:
        """Find an item, looking leftward from where the last one was."""
        while self.solution.values[self.sought] != item:
            self.sought = self.sought - 1 if self.sought > 0 else self.problem.size - 1
        return self.sought


class AdjacentSwap(Swap):
    """Exchange two adjacent items. A path carries each item leftward to its place."""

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
    """Reverse the items between two positions."""

    @compiled
    def price(self, move: Move) -> Score:
        delta = self.problem.reverse_delta(self.solution.values, move.first, move.second)
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.reverse(self.solution.values, move.first, move.second)


class Insert(_Pairs):
    """Take out an item and put it back at another position."""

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
        follower = move.first + (1 if move.second > move.first else -1)
        return self.placing(move.first, move.second), self.placing(follower, move.first)

    @compiled
    def price(self, move: Move) -> Score:
        delta = self.problem.insert_delta(self.solution.values, move.first, move.second)
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.insert(self.solution.values, move.first, move.second)


class Shuffle(Neighborhood):
    """Shuffle the items at some random positions, from two of them to all."""

    problem: Permutation

    def setup(self) -> None:
        self.dice, self.trial, self.chosen = Random(0), self.problem.blank(), self.problem.blank()

    @compiled
    def sample(self) -> Move:
        size = self.problem.size
        return new_move(self.rng.bits(), 2 + self.rng.below(size - 1)) if size > 1 else NO_MOVE

    @compiled
    def _shuffle(self, values: Array, move: Move) -> None:
        self.dice.state = move.first
        count = 0
        for position in range(len(values)):
            if self.dice.below(len(values) - position) < move.second - count:
                self.chosen[count] = position
                count += 1
                other = self.chosen[self.dice.below(count)]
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
