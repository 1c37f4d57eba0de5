"""The search loop of simulated annealing and its relatives."""

from __future__ import annotations

from hillwalk import Acceptance, Neighborhood, Search, compiled, parameter, slot


class Anneal(Search):
    """Draw a random move, and apply it if the acceptance rule accepts it.

    The rule decides the method: ``metropolis`` gives simulated annealing. An iteration is one draw,
    or ``draws`` of them.
    """

    neighborhood: Neighborhood = slot("neighborhood", "The moves to draw.")
    acceptance: Acceptance = slot(
        "acceptance", "Decides whether a drawn move is applied.", default="anneal:metropolis"
    )
    draws: int | None = parameter(
        None, "The draws in an iteration; by default 1.", at_least=1, tune=False
    )

    constants = frozenset({"batched"})

    def setup(self) -> None:
        self.batch = self.draws or 1
        self.batched = self.batch > 1
        self.drawn = 0  # the draws so far in this iteration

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
                # Count the draw, so that the trace's acceptance rates are per draw.
                self.search_tally.earlier += 1
                return
            self.drawn = 0
        self.iterations += 1
