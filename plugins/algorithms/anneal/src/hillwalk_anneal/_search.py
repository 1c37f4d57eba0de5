"""The annealer."""

from __future__ import annotations

from hillwalk import Acceptance, Neighborhood, Search, compiled, parameter, slot


class Anneal(Search):
    """Draw a move, and make it if the acceptance rule agrees. An iteration is a draw."""

    neighborhood: Neighborhood = slot("neighborhood", "The moves to draw.")
    acceptance: Acceptance = slot("acceptance", "Judges each move.", default="anneal:metropolis")
    draws: int | None = parameter(
        None, "If given, an iteration is this many draws.", at_least=1, tune=False
    )

    constants = frozenset({"batched"})

    def setup(self) -> None:
        self.batch = self.draws or 1
        self.batched = self.batch > 1
        self.drawn = 0  # in this iteration

    @compiled
    def start(self) -> None:
        self.drawn = 0
        self.acceptance.start(self)

    @compiled
    def step(self) -> None:
        move = self.neighborhood.sample()
        if move.first >= 0:
            change = self.price(self.neighborhood, move)
            accepted = self.admits(self.acceptance, self.solution.score, change)
            if accepted and self.make(self.neighborhood, move, change):
                self.acceptance.hear_best(self)
        if self.batched:
            self.drawn += 1
            if self.drawn < self.batch:
                self.search_tally.earlier += 1  # so that the trace gives shares of the draws
                return
            self.drawn = 0
        self.iterations += 1
