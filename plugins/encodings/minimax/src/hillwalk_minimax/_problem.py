"""The base of problems that are judged by their worst case."""

from __future__ import annotations

import abc
from typing import ClassVar

from hillwalk import Array, Problem, Random, compiled


class Minimax(Problem):
    """A problem whose `evaluate` returns the worst case over all threats, which can be slow.

    A threat is an adverse scenario, described by a vector of floats. The methods below let a search
    estimate the worst case from a few threats. While the field ``cautious`` is true, `evaluate` may
    return a fast upper bound instead of the exact worst case.

    Attributes
    ----------
    threat_size
        The length of a threat's vector.
    """

    __public__ = "threat_size draw_threat vary_threat face"

    threat_size: ClassVar[int]

    def setup(self) -> None:
        super().setup()
        self.cautious = False

    @abc.abstractmethod
    @compiled
    def draw_threat(self, threat: Array, rng: Random) -> None:
        """Draw a random threat.

        Parameters
        ----------
        threat
            The vector of ``threat_size`` floats to fill.
        rng
            The random number generator to draw from.
        """

    @compiled
    def vary_threat(self, threat: Array, rng: Random) -> None:
        """Mutate a threat. By default it is replaced by a new random one.

        Parameters
        ----------
        threat
            The vector to change in place.
        rng
            The random number generator to draw from.
        """
        self.draw_threat(threat, rng)

    @abc.abstractmethod
    @compiled
    def face(self, values: Array, threats: Array, costs: Array) -> None:
        """Compute what a solution costs under each of several threats.

        Parameters
        ----------
        values
            The solution. It need not be the working solution.
        threats
            The threats, one in each row.
        costs
            The array to fill, with one cost for each threat. Higher is worse.
        """
