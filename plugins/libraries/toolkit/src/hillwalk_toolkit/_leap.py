"""The base of neighborhoods whose moves are too large to price without making them."""

from __future__ import annotations

import abc

from hillwalk import Clock, Move, Neighborhood, Random, Score, Solution, compiled, new_move


class Leap(Neighborhood):
    """A random change of many items at once, such as a ruin or its repair.

    A move is a seed for ``dice``. Pricing it makes it and takes it back, so the searches that
    `perform` it pay half as much as those that price it first.
    """

    __public__ = "leap"

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        super().attach(solution, rng, clock)
        self.dice = Random(0)
        self.kept = solution.values.copy()
        self.mark = -1

    @abc.abstractmethod
    @compiled
    def leap(self) -> Score:
        """Change the solution, and give the change of score. Draw from ``dice`` alone."""

    @compiled
    def sample(self) -> Move:
        return new_move(self.rng.bits())

    @compiled
    def perform(self, move: Move) -> Score:
        self.dice.state = move.first
        return self.leap()

    @compiled
    def price(self, move: Move) -> Score:
        self.mark = self.problem.copy_changes(self.solution.values, self.kept, self.mark)
        evaluations = self.solution.evaluations  # any within it count when it is made
        change = self.perform(move)
        self.solution.evaluations = evaluations
        self.mark = self.problem.undo_changes(self.solution.values, self.kept, self.mark)
        return change

    @compiled
    def apply(self, move: Move) -> None:
        self.perform(move)
