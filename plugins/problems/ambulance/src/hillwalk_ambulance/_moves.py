"""Moves that give one station's place to another, and a crossover."""

from __future__ import annotations

from hillwalk import NO_MOVE, Array, Move, Neighborhood, Recombination, Score, compiled, new_move
from hillwalk_ambulance._plans import Plans


class Restaff(Neighborhood):
    """In one state, staff another station instead of one.

    An anchor, like a tabu attribute, is a station in a state. A move is that anchor, the other
    station, and the last state that changes.
    """

    problem: Plans

    @compiled
    def differs(self, anchor: int, other: int) -> bool:
        """Say whether the anchor's station is staffed in its state, and the other is not."""
        values = self.solution.values
        return bool(values[anchor] > values[anchor - anchor % self.problem.count + other])

    @compiled
    def extended(self, anchor: int, other: int) -> Move:
        """Give the move around a state in which the two stations differ."""
        return new_move(anchor, other, anchor // self.problem.count)

    @compiled
    def sample(self) -> Move:
        for _ in range(8):
            anchor = self.rng.below(self.problem.size)
            other = self.rng.below(self.problem.count)
            if self.differs(anchor, other):
                return self.extended(anchor, other)
        return NO_MOVE

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.count * int(self.solution.values[anchor])

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self.extended(anchor, index) if self.differs(anchor, index) else NO_MOVE

    @compiled
    def price(self, move: Move) -> Score:
        first, one = divmod(move.first, self.problem.count)
        delta = self.problem.restaff_delta(
            self.solution.values, one, move.second, first, move.third
        )
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        first, one = divmod(move.first, self.problem.count)
        self.problem.restaff(self.solution.values, one, move.second, first, move.third)

    def attributes(self) -> int:
        return self.problem.size

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        attribute = move.first - move.first % self.problem.count + move.second
        return attribute, attribute

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return move.first, move.first


class RestaffRun(Restaff):
    """Staff another station instead of one, in the whole run of states where that is possible.

    A plan whose states each contain the one before stays so.
    """

    @compiled
    def extended(self, anchor: int, other: int) -> Move:
        count = self.problem.count
        first = anchor
        last = anchor
        while first >= count and self.differs(first - count, other):
            first -= count
        while last + count < self.problem.size and self.differs(last + count, other):
            last += count
        return new_move(first, other, last // count)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        # A scan lists each run once, at its first state.
        begins = anchor < self.problem.count or not self.differs(anchor - self.problem.count, index)
        return self.extended(anchor, index) if begins and self.differs(anchor, index) else NO_MOVE


class ByState(Recombination):
    """Take the states up to a random one from one parent, and the rest from the other."""

    problem: Plans

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        cut = (1 + self.rng.below(self.problem.states - 1)) * self.problem.count
        first = self.rng.below(2)
        for index in range(len(child)):
            child[index] = parents[first if index < cut else 1 - first, index]
