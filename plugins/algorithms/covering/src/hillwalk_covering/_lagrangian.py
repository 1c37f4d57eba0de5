"""What the searches that lean on the Lagrangian relaxation share."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Score, Search, compiled
from hillwalk_covering._relaxation import Relaxation
from hillwalk_covers import Cover


@compiled
def _add_and_trim(problem: Cover, values: Array, columns: Array) -> None:
    for column in columns:
        problem.add(values, column)
    problem.trim(values)


class Lagrangian(Search):
    """A search in plain Python around compiled steps. It ends once its bound proves its cover."""

    problem: Cover
    relaxation: Relaxation
    directs = True

    def prove(self, bound: float) -> None:
        """Hear of a bound on the whole instance."""
        self.problem.proved = max(self.problem.proved, float(bound))

    def covers_all(self, score: Score) -> bool:
        """Say whether a solution with this score covers all that can be covered."""
        return bool(score.violation <= np.count_nonzero(~self.problem.coverable))

    def reaches_best(self, bound: Any) -> Any:
        """Say of a bound, or of each in an array, whether it rules out beating the best."""
        reached = self.problem.rounded_up(bound) >= self.best_score.cost * (1 - 1e-9)
        return reached & self.covers_all(self.best_score)

    def is_proved(self) -> bool:
        return bool(self.reaches_best(self.problem.proved))

    def offer(self, columns: Array) -> None:
        """Make some columns the working solution, without those that it does not need."""
        values = self.solution.values
        self.save()
        self.problem.clear(values)
        _add_and_trim(self.problem, values, columns)
        self.solution.score = self.problem.conclude(values)
        self.solution.evaluations += 1
        self.record()
