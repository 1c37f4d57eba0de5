"""How a search names its best solution when scores are only estimates."""

from __future__ import annotations

from hillwalk._contracts.search.base import SearchBase
from hillwalk._link.kernel import compiled
from hillwalk._values.score import Array, Score, better, copy_values


class Noise(SearchBase):
    """Noise: choose the result when scores are only estimates.

    The best estimate ever seen is mostly luck. So a search for noisy problems calls `crown`, in
    place of `record`, with the solution that it now believes to be best.
    """

    __public__ = "crown"

    @compiled
    def crown(self, values: Array, score: Score) -> None:
        """Make a solution the best one: always under noise, and otherwise only if it is better.

        Parameters
        ----------
        values, score
            The solution and its score, or an estimate of that.
        """
        if self.problem.noisy or better(score, self.best_score):
            if self.problem.distance(values, self.best) > 0.0:
                self.improved_at = self.iterations + 1
            copy_values(values, self.best)
            self.best_score = score
            self.best_mark = -1
            self.unsaved = False
            if not better(self.own_goal if self.problem.noisy else self.goal, score):
                self.converged = True
