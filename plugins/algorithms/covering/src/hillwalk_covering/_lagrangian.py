"""The base of the searches that use the Lagrangian relaxation."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Score, Search, compiled
from hillwalk_covering._relaxation import Relaxation
from hillwalk_covers import Cover


@compiled
def _add_and_trim(problem: Cover, values: Array, columns: Array) -> None:
    """Add columns to a solution, and then drop those that are redundant."""
    for column in columns:
        problem.add(values, column)
    problem.trim(values)


class Lagrangian(Search):
    """A search that keeps a lower bound, and can end once that proves its best cover optimal.

    Its `step` is plain Python, and the costly work inside it is compiled.
    """

    problem: Cover
    relaxation: Relaxation
    directs = True

    def prove(self, bound: float) -> None:
        """Record a lower bound that holds for the whole instance."""
        self.problem.proved = max(self.problem.proved, float(bound))

    def covers_all(self, score: Score) -> bool:
        """Return whether a solution with this score covers every row that has a column."""
        return bool(score.violation <= np.count_nonzero(~self.problem.coverable))

    def reaches_best(self, bound: Any) -> Any:
        """Return whether a lower bound, or each in an array, rules out beating the best cover."""
        reached = self.problem.rounded_up(bound) >= self.best_score.cost * (1 - 1e-9)
        return reached & self.covers_all(self.best_score)

    def is_proved(self) -> bool:
        """Return whether the best cover is proved optimal."""
        return bool(self.reaches_best(self.problem.proved))

    def offer(self, columns: Array) -> None:
        """Make some columns the working solution, drop the redundant ones, and record it."""
        values = self.solution.values
        self.save()
        self.problem.clear(values)
        _add_and_trim(self.problem, values, columns)
        self.solution.score = self.problem.conclude(values)
        self.solution.evaluations += 1
        self.record()
