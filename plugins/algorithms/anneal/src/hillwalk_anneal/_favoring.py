"""Adaptive selection among the neighborhoods of a list."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import Move, Neighborhood, Part, Score, Wrapper, compiled, parameter, slot

_PERIOD = 256  # the draws between two updates of the probabilities
_MEMORY = 200.0  # an update scales the counts down so that at most this many successes remain


class Favoring(Wrapper):
    """Draw from the neighborhoods of a list, favoring those whose moves have recently succeeded.

    A draw succeeds if its move is applied and changes the score. A neighborhood's probability is
    proportional to its weight times its recent success rate, except for a share ``exploration`` of
    the draws, which follow the weights alone.
    """

    of: Neighborhood = slot("neighborhood", "The neighborhoods to draw from.")
    exploration: float = parameter(
        0.15,
        "The share of draws that follow the weights alone, whatever the success rates.",
        above=0,
        at_most=1,
    )

    __stored_as__: ClassVar = {"changes_score": "matters"}

    @classmethod
    def abilities(cls) -> set[str]:
        return set()  # it can only draw moves

    def lacking(self, ability: str) -> Part | None:
        return self

    def setup(self) -> None:
        members = getattr(self.of, "of", None)
        weights = [each.weight for each in members] if isinstance(members, list) else []
        if len(weights) != self.of.members():  # nested lists get equal weights
            weights = [1.0] * self.of.members()
        self.weights = np.array(weights, np.float64) / sum(weights)
        self.chances = self.weights.copy()  # the probability of drawing from each neighborhood
        self.draws = np.zeros(len(weights))  # recent draws from each; older ones are discounted
        self.successes = np.zeros(len(weights))
        self.member = 0  # the neighborhood of the last draw
        self.until_update = _PERIOD
        self.changes_score = False  # whether the move last priced changes the score

    @compiled
    def sample(self) -> Move:
        self.until_update -= 1
        if self.until_update == 0:
            self._update()
        # Roulette-wheel selection without a branch: count the cumulative sums that the draw
        # reaches.
        left = self.rng.uniform()
        self.member = 0
        for member in range(len(self.chances) - 1):
            left -= self.chances[member]
            self.member += left >= 0.0
        self.draws[self.member] += 1.0
        self.of.choose(self.member)
        move = self.of.sample()
        self.of.choose(-1)
        return move

    @compiled
    def price(self, move: Move) -> Score:
        change = self.of.price(move)
        self.changes_score = bool(change.cost != 0 or change.violation != 0.0)
        return change

    @compiled
    def apply(self, move: Move) -> None:
        if self.changes_score:
            self.successes[self.member] += 1.0
        self.of.apply(move)

    @compiled
    def _merit(self, member: int) -> float:
        """Return a neighborhood's weight times its recent success rate."""
        return float(self.weights[member] * self.successes[member] / (self.draws[member] + 1.0))

    @compiled(inline=False)
    def _update(self) -> None:
        """Recompute the probabilities, and discount the counts that they came from."""
        self.until_update = _PERIOD
        merit = successes = 0.0
        for member in range(len(self.chances)):
            merit += self._merit(member)
            successes += self.successes[member]
        if merit == 0.0:
            return
        discount = min(1.0, _MEMORY / successes)
        for member in range(len(self.chances)):
            earned = (1.0 - self.exploration) * self._merit(member) / merit
            self.chances[member] = earned + self.exploration * self.weights[member]
            self.draws[member] *= discount
            self.successes[member] *= discount
