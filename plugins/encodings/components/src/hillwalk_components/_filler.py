"""Complete a solution, one component after another."""

from __future__ import annotations

from hillwalk import Array, Random, Record, compiled
from hillwalk_components._problem import Components

BY_SCORE = -1
UNIFORM = 0


class Filler(Record):
    """Completes a partial solution by adding the components that its problem lists.

    Parameters
    ----------
    problem
        The problem, which lists and scores the components.
    choices
        How a component is chosen from a list. A positive number draws uniformly among that many of
        the highest scores. 0 draws uniformly from the whole list, and -1 draws in proportion to the
        scores.
    """

    __public__ = "__init__ complete extend refill"

    def __init__(self, problem: Components, choices: int) -> None:
        self.problem = problem
        self.choices = choices

    @compiled
    def complete(self, values: Array, rng: Random, focused: bool) -> None:
        """Add components from the problem's `additions` until the solution is complete.

        Parameters
        ----------
        values
            The partial solution, which is changed in place.
        rng
            The random number generator to draw from.
        focused
            Whether each step considers only the components that meet the most urgent need.
        """
        while self.extend(values, rng, focused):
            pass

    @compiled
    def extend(self, values: Array, rng: Random, focused: bool) -> bool:
        """Add one component from the problem's `additions`.

        Parameters
        ----------
        values
            The partial solution, which is changed in place.
        rng
            The random number generator to draw from.
        focused
            Whether to consider only the components that meet the most urgent need.

        Returns
        -------
        bool
            False if the solution was complete already, so that nothing was added.
        """
        count = self.problem.additions(values, focused)
        if count > 0:
            self.problem.add(values, self._choose(count, rng))
        return count > 0

    @compiled
    def refill(self, values: Array, rng: Random, barred: int) -> None:
        """Add components from the problem's `replacements` until it lists none.

        Parameters
        ----------
        values
            The partial solution, which is changed in place.
        rng
            The random number generator to draw from.
        barred
            A component that is added only if it is the only one listed, or -1 for none.
        """
        count = self.problem.replacements(values)
        while count > 0:
            self.problem.add(values, self._choose(self._without(barred, count), rng))
            count = self.problem.replacements(values)

    @compiled
    def _without(self, barred: int, count: int) -> int:
        """Drop a component from the list unless it is alone there, and return the new length."""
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
        """Return the index of the score with a given rank, where 0 is the highest.

        Of equal scores, the earlier ranks first. The scores up to that rank are overwritten.
        """
        scores = self.problem.scores
        best = 0
        for _ in range(rank + 1):
            best = 0
            for index in range(1, count):
                if scores[index] > scores[best]:
                    best = index
            scores[best] = -1.0
        return best
