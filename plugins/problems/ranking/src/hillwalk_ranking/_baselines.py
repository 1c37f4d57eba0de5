"""The rankings that the thesis compares with."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, InputError
from hillwalk_ranking._problem import Ranking


class Voting(Construction):
    """Let each pair give a vote to the preferred page, or to the later of equals. Sort by votes."""

    problem: Ranking

    def build(self, values: Array) -> None:
        problem = self.problem
        pages = np.arange(self.problem.size)
        owners = np.repeat(pages, problem.last - problem.first)
        rivals = np.arange(len(owners)) - problem.rows[owners]
        won = (problem.gains > 0) | ((problem.gains == 0) & (rivals < owners))
        values[:] = np.lexsort((-np.bincount(owners, won), problem.first))


class ByScore(Construction):
    """Sort each query's pages by the SVM's own score."""

    problem: Ranking

    def check(self) -> None:
        if not self.problem.queries:
            raise InputError("by-score needs features, from a LETOR file")

    def build(self, values: Array) -> None:
        values[:] = np.lexsort((-self.problem.svm_scores, self.problem.first))
