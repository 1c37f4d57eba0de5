"""Crossovers that put each gene on the line through the parents' values."""

from __future__ import annotations

import abc

from hillwalk import Array, Recombination, compiled, parameter
from hillwalk_reals._problem import Reals


class _Line(Recombination):
    problem: Reals

    @abc.abstractmethod
    @compiled
    def share(self) -> float:
        """Draw a place on the line: 0 is the first parent, and 1 the second."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        for index in range(len(child)):
            one, other = parents[0, index], parents[1, index]
            child[index] = self.problem.clipped(index, one + self.share() * (other - one))


class Blend(_Line):
    """Draw each gene uniformly between the parents' values and a little beyond (BLX-alpha)."""

    reach: float = parameter(0.5, "How far beyond, as a share of their gap (alpha).", at_least=0)

    @compiled
    def share(self) -> float:
        return self.rng.uniform() * (1.0 + 2.0 * self.reach) - self.reach


class SimulatedBinary(_Line):
    """Draw each gene near one of the parents' values, by simulated binary crossover (SBX)."""

    concentration: float = parameter(2.0, "Larger keeps children nearer (eta).", at_least=0)

    @compiled
    def share(self) -> float:
        draw = self.rng.uniform()
        base = 2.0 * draw if draw <= 0.5 else 0.5 / (1.0 - draw)
        spread: float = base ** (1.0 / (self.concentration + 1.0))
        return 0.5 + (self.rng.below(2) - 0.5) * spread
