"""How far apart two solutions are."""

from __future__ import annotations

from collections.abc import Callable

from hillwalk._contracts.problem.base import ProblemBase
from hillwalk._link.kernel import compiled
from hillwalk._values.score import Array


class Distances(ProblemBase):
    """Distances: compare two solutions, for populations, path relinking and landscape analysis.

    The defaults compare vectors entry by entry. Override them if one solution has several vectors,
    as a tour has one for each starting city.
    """

    __public__ = "distance named_distances align"

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Return 0 for the same solution, and by default the count of the entries that differ.

        Parameters
        ----------
        first, second
            The two solutions.
        """
        count = 0
        for index in range(len(first)):
            count += first[index] != second[index]
        return float(count)

    def named_distances(self) -> dict[str, Callable[[Array, Array], float]]:
        """Return each distance that the problem offers, by name, for landscape analysis."""
        return {"distance": self.distance}

    @compiled
    def align(self, values: Array, guide: Array) -> None:
        """Choose, among the vectors of one solution, the one that is most like another solution.

        Parameters
        ----------
        values
            The solution to resemble.
        guide
            The solution whose vector is rewritten in place.
        """
