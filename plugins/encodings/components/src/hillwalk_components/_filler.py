"""Complete a solution, one component after another."""

from __future__ import annotations

from hillwalk import Array, Random, Record, compiled
from hillwalk_components._problem import Components

BY_SCORE = -1
UNIFORM = 0


class Filler(Record):
    """Draws among the ``choices`` best of each list; or from all of it, by score or uniformly."""

    __public__ = "__init__ complete extend refill"

    def __init__(self, problem: Components, choices: int) -> None:
        self.problem = problem
        self.choices = choices

    @compiled
    def complete(self, values: Array, rng: Random, focused: bool) -> None:
        """Take additions until there are none."""
        while self.extend(values, rng, focused):
            pass

    @compiled
    def extend(self, values: Array, rng: Random, focused: bool) -> bool:
        """Take one addition, and say whether there was any."""
        count = self.problem.additions(values, focused)
        if count > 0:
            self.problem.add(values, self._choose(count, rng))
        return count > 0

    @compiled
    def refill(self, values: Array, rng: Random, barred: int) -> None:
        """Take replacements until there are none; the barred one only if it is alone."""
        count = self.problem.replacements(values)
        while count > 0:
            self.problem.add(values, self._choose(self._without(barred, count), rng))
            count = self.problem.replacements(values)

    @compiled
    def _without(self, barred: int, count: int) -> int:
        listed = self.problem.listed
        scores = self.problem.scores
        for index in range(count if count > 1 else 0):
            if listed[index] == barred:
                listed[index], scores[index] = listed[count - 1], scores[count - 1]
                return count - 1
        return count

    @compiled
    def _choose(self, count: int, rng: Random) -> int:
        if self.choices == BY_SCORE:
            index = rng.weighted(self.problem.scores, count)
        elif self.choices == UNIFORM:
            index = rng.below(count)
        else:
            index = self._ranked(rng.below(min(self.choices, count)), count)
        return int(self.problem.listed[index])

    @compiled
    def _ranked(self, rank: int, count: int) -> int:
        """Find the score of some rank, the earlier first among equals. It spoils the scores."""
        scores = self.problem.scores
        best = 0
        for _ in range(rank + 1):
            best = 0
            for index in range(1, count):
                if scores[index] > scores[best]:
                    best = index
            scores[best] = -1.0
        return best
