"""The base of problems that are judged by their worst case."""

from __future__ import annotations

import abc
from typing import ClassVar

from hillwalk import Array, Problem, Random, compiled


class Minimax(Problem):
    """A problem whose `evaluate` gives the worst case over all threats, which can be slow.

    A threat is a vector of ``threat_size`` floats. With the methods below, a search can get by with
    a few of them. While ``cautious`` is true, `evaluate` may give a quick upper bound instead.
    """

    __public__ = "threat_size draw_threat vary_threat face"

    threat_size: ClassVar[int]

    def setup(self) -> None:
        super().setup()
        self.cautious = False

    @abc.abstractmethod
    @compiled
    def draw_threat(self, threat: Array, rng: Random) -> None:
        """Fill in a threat at random."""

    @compiled
    def vary_threat(self, threat: Array, rng: Random) -> None:
        """Change a threat a little."""
        self.draw_threat(threat, rng)

    @abc.abstractmethod
    @compiled
    def face(self, values: Array, threats: Array, costs: Array) -> None:
        """Fill in what a solution costs under each row of ``threats``. Higher is worse."""
