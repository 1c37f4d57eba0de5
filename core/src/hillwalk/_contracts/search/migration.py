"""How a search trades solutions with other workers."""

from __future__ import annotations

from hillwalk._contracts.search.base import SearchBase
from hillwalk._values.score import Array, Score, better


class Migration(SearchBase):
    """Migration: trade solutions with the other workers of a parallel run.

    These are called between iterations. The defaults suit a search with one current solution. One
    with a population overrides `emigrant` and `welcome`.
    """

    __public__ = "emigrant welcome take_territory move_to"

    def emigrant(self) -> tuple[Array, Score]:
        """Return the solution to offer to other workers, with its score."""
        return self.solution.values if self.unsaved else self.best, self.best_score

    def welcome(self, values: Array, score: Score) -> None:
        """Receive an immigrant. By default, go on from it if it beats the best solution.

        Parameters
        ----------
        values, score
            Another worker's solution, and its score.
        """
        if better(score, self.best_score):
            self.move_to(values, score)

    def take_territory(self, values: Array, score: Score, territory: Array | None) -> None:
        """Receive an immigrant, of which a part may be this worker's alone to change.

        By default the territory is ignored. A search that can keep to one goes on from the solution
        whatever its score, and offers its current solution at the next exchange.

        Parameters
        ----------
        values, score
            The solution and its score.
        territory
            What to pass to `Problem.keep_to_territory`.
        """
        self.welcome(values, score)

    def move_to(self, values: Array, score: Score) -> None:
        """Make a solution the working one, and keep it if it is a new best.

        Parameters
        ----------
        values, score
            The solution and its score.
        """
        self.save()
        self.solution.restore(values, score)
        self.record()
