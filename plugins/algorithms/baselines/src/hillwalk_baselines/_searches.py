"""Random sampling and enumeration."""

from __future__ import annotations

from hillwalk import Array, InputError, Score, Search, compiled, copy_values, slot


class Sampling(Search):
    """Build one solution after another, and keep the best.

    With an improver, this is multistart local search. An iteration builds and improves one
    solution.
    """

    improver: Search = slot("search", "Improves each solution.", default="core:none")

    def setup(self) -> None:
        self.builder = self.construction  # compiled code cannot see `construction` itself

    @compiled
    def step(self) -> None:
        if not self.waiting and self.iterations > 0:
            self.builder.build(self.solution.values)
            self.solution.evaluate()
        if self.improve(self.improver):
            self.record()
            self.iterations += 1


class Enumeration(Search):
    """Evaluate every solution in turn.

    An iteration is one solution. If the run stops as ``converged``, its result is optimal.
    """

    converges = True

    def check(self) -> None:
        if "enumeration" not in self.problem.abilities():
            raise InputError("this problem's solutions cannot be enumerated; sampling would fit")

    def setup(self) -> None:
        self.first = self.problem.blank()

    def welcome(self, values: Array, score: Score) -> None:
        """Ignore other workers' solutions, since moving to one would skip part of the order."""

    @compiled
    def step(self) -> None:
        if self.iterations == 0:
            copy_values(self.first, self.solution.values)
        elif not self.problem.successor(self.solution.values):
            self.solution.evaluate()
            self.converged = True
            return
        self.solution.evaluate()
        self.record()
        self.iterations += 1
