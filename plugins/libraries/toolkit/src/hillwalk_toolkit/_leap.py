"""The base of neighborhoods whose moves can be priced only by applying them."""

from __future__ import annotations

import abc

from hillwalk import Clock, Move, Neighborhood, Random, Score, Solution, compiled, new_move


class Leap(Neighborhood):
    """A neighborhood of large random moves, such as the ruin or the repair of a solution.

    A subclass defines `leap`. A move is just a seed for ``dice``, the neighborhood's own random
    number generator, so the same move on the same solution always makes the same change.

    Pricing a move applies it and then undoes it. A search that calls `perform` therefore does half
    the work of one that calls `price` and then `apply`.

    Attributes
    ----------
    dice
        The generator that `leap` draws from. It is seeded anew for each move.
    """

    __public__ = "dice leap"

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        super().attach(solution, rng, clock)
        self.dice = Random(0)
        # The snapshot that `price` rolls back to, and the mark at which it was last up to date.
        self.kept = solution.values.copy()
        self.mark = -1

    @abc.abstractmethod
    @compiled
    def leap(self) -> Score:
        """Change the working solution and the problem's caches, and return the change of score.

        Draw all random numbers from ``dice``, so that the move can be repeated from its seed.
        """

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
        # Evaluations inside the move are counted when it is applied, and not here as well.
        evaluations = self.solution.evaluations
        change = self.perform(move)
        self.solution.evaluations = evaluations
        self.mark = self.problem.undo_changes(self.solution.values, self.kept, self.mark)
        return change

    @compiled
    def apply(self, move: Move) -> None:
        self.perform(move)
