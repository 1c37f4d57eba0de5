"""A list of neighborhoods that learns which of them suit the problem."""

from __future__ import annotations

import numpy as np

from hillwalk import Move, Neighborhood, Part, Score, Wrapper, compiled, parameter, slot

_PERIOD = 256  # the draws between two updates of the chances
_MEMORY = 200.0  # about this many of the latest moves made count


class Favoring(Wrapper):
    """Draw from each neighborhood of a list by its weight times its recent rate of success.

    A draw succeeds if its move is made and changes the score.
    """

    of: Neighborhood = slot("neighborhood", "The list.")
    exploration: float = parameter(
        0.15, "The share of draws that go by the weights alone.", above=0, at_most=1
    )

    @classmethod
    def abilities(cls) -> set[str]:
        return set()  # it only draws

    def lacking(self, ability: str) -> Part | None:
        return self

    def setup(self) -> None:
        members = getattr(self.of, "of", None)
        weights = [each.weight for each in members] if isinstance(members, list) else []
        if len(weights) != self.of.members():  # lists within the list
            weights = [1.0] * self.of.members()
        self.weights = np.array(weights, np.float64) / sum(weights)
        self.chances = self.weights.copy()
        self.draws = np.zeros(len(weights))
        self.successes = np.zeros(len(weights))
        self.member = 0  # of the last draw
        self.until_update = _PERIOD
        self.matters = False  # whether the move last priced changes the score

    @compiled
    def sample(self) -> Move:
        self.until_update -= 1
        if self.until_update == 0:
            self._update()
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
        self.matters = bool(change.cost != 0 or change.violation != 0.0)
        return change

    @compiled
    def apply(self, move: Move) -> None:
        if self.matters:
            self.successes[self.member] += 1.0
        self.of.apply(move)

    @compiled
    def _merit(self, member: int) -> float:
        return float(self.weights[member] * self.successes[member] / (self.draws[member] + 1.0))

    @compiled(inline=False)
    def _update(self) -> None:
        self.until_update = _PERIOD
        merit = successes = 0.0
        for member in range(len(self.chances)):
            merit += self._merit(member)
            successes += self.successes[member]
        if merit == 0.0:
            return
        kept = min(1.0, _MEMORY / successes)
        for member in range(len(self.chances)):
            earned = (1.0 - self.exploration) * self._merit(member) / merit
            self.chances[member] = earned + self.exploration * self.weights[member]
            self.draws[member] *= kept
            self.successes[member] *= kept
