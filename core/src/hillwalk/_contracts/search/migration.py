"""How a search trades solutions with other workers."""

from __future__ import annotations

from hillwalk._contracts.search.base import SearchBase
from hillwalk._values.score import Array, Score, better


class Migration(SearchBase):
    """Migration: trade solutions with the other workers of a parallel run.

    These are called between iterations. The defaults suit a search with one current solution. One
    with a population overrides `emigrant` and `welcome`.
    """

    __public__ = "emigrant welcome move_to"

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
