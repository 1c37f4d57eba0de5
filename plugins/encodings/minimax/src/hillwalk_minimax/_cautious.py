"""Search by a bound on the worst case."""

from __future__ import annotations

from hillwalk import Search, compiled, slot
from hillwalk_minimax._problem import Minimax


class Cautious(Search):
    """Run a search on the problem's quick upper bound, and then score its result in full.

    A score within it is never better than the truth, so a target that it meets is met.
    """

    problem: Minimax
    converges = True

    improver: Search = slot("search", "Goes by the bound.", default="descent:descent")

    @compiled
    def step(self) -> None:
        self.problem.cautious = True
        if not self.waiting:
            self.solution.evaluate()
        finished = self.improve(self.improver)
        self.problem.cautious = False  # whatever looks between slices sees true scores
        if finished:
            self.solution.evaluate()
            self.record()
            self.iterations = 1
            self.converged = True
