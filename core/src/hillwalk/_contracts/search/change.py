"""How a search follows an instance that changes."""

from __future__ import annotations

import math

from hillwalk._contracts.search.nesting import Nesting
from hillwalk._values.score import Array, Score


class Change(Nesting):
    """Change: go on after the instance has changed.

    The run calls `adapt` after each change. A search that keeps solutions besides the best one
    overrides `hear_change` and `leading`.
    """

    __public__ = "hear_change refresh leading adapt"

    def hear_change(self) -> None:
        """React to a change of the instance, which has made all earlier scores meaningless.

        The working solution and ``best`` are already repaired and scored again. A search that keeps
        other solutions calls `refresh` on each. By default the search calls `start` again.
        """
        self.fresh = True

    def refresh(self, values: Array) -> Score:
        """Repair ``values`` in place, make it the working solution, and return its new score."""
        self.problem.repair(values)
        self.solution.values[:] = values
        self.solution.evaluate()
        self.record()
        return self.solution.score

    def leading(self) -> Score:
        """Return the best score among the solutions that the search still holds."""
        return self.best_score

    def adapt(self) -> None:
        """Abandon any nested search, refresh the best and working solutions, and `hear_change`."""
        self.save()
        current = self.solution.values.copy()
        best = self.best.copy()
        for search in self.active():
            search.under_way = False
        self.waiting = self.converged = False
        self.best_score = Score(math.inf, self.solution.zero)
        self.solution.record = self.refresh(best)
        self.refresh(current)
        self.hear_change()
