"""Two searches, one after the other."""

from __future__ import annotations

from hillwalk import Search, compiled, parameter, slot


class Then(Search):
    """Run one search, and then another from its best solution. An iteration is each of them."""

    converges = True

    first: Search = slot("search", "Runs first.", default="descent:descent")
    second: Search = slot("search", "Runs next.", default="descent:descent")
    chance: float = parameter(1.0, "The chance that the second runs.", at_least=0, at_most=1)

    @compiled
    def step(self) -> None:
        if self.improve(self.second) if self.iterations else self.improve(self.first):
            self.record()
            self.iterations += 1
            if self.iterations == 2 or (self.chance < 1.0 and self.rng.uniform() >= self.chance):
                self.converged = True
