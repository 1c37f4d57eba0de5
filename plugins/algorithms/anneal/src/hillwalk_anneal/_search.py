"""The annealer."""

from __future__ import annotations

from hillwalk import Acceptance, Neighborhood, Search, compiled, slot


class Anneal(Search):
    """Draw a move, and make it if the acceptance rule agrees. An iteration is a draw."""

    neighborhood: Neighborhood = slot("neighborhood", "The moves to draw.")
    acceptance: Acceptance = slot("acceptance", "Judges each move.", default="anneal:metropolis")

    @compiled
    def start(self) -> None:
        self.acceptance.start(self)

    @compiled
    def step(self) -> None:
        move = self.neighborhood.sample()
        if move.first >= 0:
            change = self.price(self.neighborhood, move)
            accepted = self.admits(self.acceptance, self.solution.score, change)
            if accepted and self.make(self.neighborhood, move, change):
                self.acceptance.hear_best(self)
        self.iterations += 1
