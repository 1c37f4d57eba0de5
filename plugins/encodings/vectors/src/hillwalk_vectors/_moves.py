"""Moves on the genes of any vector."""

from __future__ import annotations

from typing import Any

from hillwalk import (
    NO_MOVE,
    Array,
    Move,
    Neighborhood,
    Score,
    after,
    compiled,
    difference,
    new_move,
)
from hillwalk_toolkit import overrides
from hillwalk_vectors._problem import GENE_ATTRIBUTES, Vector


class GeneMoves(Neighborhood):
    """The base of neighborhoods whose moves give one gene a new value.

    ``move.first`` is the index of the gene, and `value` reads the new value from the move. A
    subclass defines `sample`, and for a scan also `width` and `move_at`. This class supplies
    pricing, tabu attributes and the moves of path relinking.
    """

    __public__ = "problem value"

    problem: Vector

    @compiled
    def value(self, move: Move) -> Any:
        """Return the value that ``move`` gives its gene, which by default is ``move.second``."""
        return move.second

    @compiled
    def price(self, move: Move) -> Score:
        delta = self.problem.change_delta(self.solution.values, move.first, self.value(move))
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        self.problem.change(self.solution.values, move.first, self.value(move))

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        value = guide[anchor]
        # The move carries an integer value in `second`, and a real value in `amount`.
        second = 0 if isinstance(value, float) else value
        return (
            NO_MOVE if self.solution.values[anchor] == value else new_move(anchor, second, 0, value)
        )

    def attributes(self) -> int:
        return self.problem.size * GENE_ATTRIBUTES

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        attribute = self.problem.attribute(move.first, self.value(move))
        return attribute, attribute

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        attribute = self.problem.attribute(move.first, self.solution.values[move.first])
        return attribute, attribute


def exchange_weight(problem: Vector) -> float:
    """Return the weight of ``exchange`` in a default search, where a one-gene move has weight 1.

    The weight is 1 unless ``problem`` has a delta evaluation whose cache only `track` can update.
    An exchange then costs far more to price than a one-gene move, and its weight is
    ``min(1, 4 / size)``.
    """
    # Pricing an exchange makes two changes, each of which may rebuild the whole cache.
    rebuilds = overrides(problem, Vector, "track") and not overrides(problem, Vector, "change")
    if rebuilds and overrides(problem, Vector, "change_delta"):
        return min(1.0, 4.0 / problem.size)
    return 1.0


class Exchange(GeneMoves):
    """Exchange the values of two genes that differ, where their bounds allow it."""

    toward = Neighborhood.toward  # no path relinking: exchanges cannot reach every solution

    def setup(self) -> None:
        self.lower, self.upper = self.problem.bounds()

    @compiled
    def sample(self) -> Move:
        size = self.problem.size
        if size < 2:
            return NO_MOVE
        first = self.rng.below(size)
        return self._between(first, self.rng.other(size, first))

    @compiled
    def width(self, anchor: int) -> int:
        return self.problem.size - 1 - anchor

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self._between(anchor, anchor + 1 + index)

    @compiled
    def _between(self, first: int, second: int) -> Move:
        """Return the exchange of two genes, or NO_MOVE if it changes nothing or breaks a bound."""
        one, other = self.solution.values[first], self.solution.values[second]
        if one == other or not self.lower[first] <= other <= self.upper[first]:
            return NO_MOVE
        return (
            new_move(first, second) if self.lower[second] <= one <= self.upper[second] else NO_MOVE
        )

    @compiled
    def price(self, move: Move) -> Score:
        # Price the first change, apply it, price the second, and undo the first. That way the
        # problem needs a delta for one gene only.
        problem = self.problem
        solution = self.solution
        values = self.solution.values
        one, other = values[move.first], values[move.second]
        score = solution.score
        score = after(
            score, solution.change(problem.change_delta(values, move.first, other), score)
        )
        problem.change(values, move.first, other)
        score = after(score, solution.change(problem.change_delta(values, move.second, one), score))
        problem.change(values, move.first, one)
        return difference(score, solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        values = self.solution.values
        one, other = values[move.first], values[move.second]
        self.problem.change(values, move.first, other)
        self.problem.change(values, move.second, one)

    @compiled
    def _holding(self, index: int, source: int) -> int:
        """Return the attribute of gene ``index`` holding the current value of gene ``source``."""
        return self.problem.attribute(index, self.solution.values[source])

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        return self._holding(move.first, move.second), self._holding(move.second, move.first)

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return self._holding(move.first, move.first), self._holding(move.second, move.second)
