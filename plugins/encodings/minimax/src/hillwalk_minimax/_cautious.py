"""A search that optimizes an upper bound on the worst case."""

from __future__ import annotations

from hillwalk import Search, compiled, slot
from hillwalk_minimax._problem import Minimax


class Cautious(Search):
    """Run a search on a fast upper bound of the worst case, then evaluate its result exactly.

    The bound is never better than the true objective, so a solution that meets a target by the
    bound also meets it in truth. The whole nested search is one iteration.
    """

    problem: Minimax
    converges = True

    improver: Search = slot(
        "search", "The search that runs on the upper bound.", default="descent:descent"
    )

    @compiled
    def step(self) -> None:
        self.problem.cautious = True
        if not self.waiting:
            self.solution.evaluate()
        finished = self.improve(self.improver)
        self.problem.cautious = False  # code that evaluates between slices must get true scores
        if finished:
            self.solution.evaluate()
            self.record()
            self.iterations = 1
            self.converged = True
