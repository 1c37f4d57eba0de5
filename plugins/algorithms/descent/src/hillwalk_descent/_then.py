"""Two searches, one after the other."""

from __future__ import annotations

from hillwalk import Search, compiled, parameter, slot


class Then(Search):
    """Run one search, and then a second from the best solution of the first.

    An iteration is one complete run of either search.
    """

    converges = True

    first: Search = slot("search", "The search that runs first.", default="descent:descent")
    second: Search = slot(
        "search", "The search that runs from its result.", default="descent:descent"
    )
    chance: float = parameter(
        1.0, "The probability that the second search runs.", at_least=0, at_most=1
    )
    repeat: bool = parameter(
        False, "Whether to run both again whenever the second has improved the solution."
    )

    @compiled
    def step(self) -> None:
        is_second = self.iterations % 2 == 1
        if self.improve(self.second) if is_second else self.improve(self.first):
            gained = self.record()
            self.iterations += 1
            skips = not is_second and self.chance < 1.0 and self.rng.uniform() >= self.chance
            if skips or (is_second and not (self.repeat and gained)):
                self.converged = True
