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


class Differential(Recombination):
    """Give the first parent some genes of the second plus a multiple of the other two's difference.

    Under the ``ring`` scheme this is differential evolution (DE/rand/1/bin): Storn and Price
    (1997). Each child draws its own multiple, and takes few such genes or nearly all, so that it
    suits both independent and coupled variables.
    """

    problem: Reals

    @compiled
    def parent_count(self) -> int:
        return 4

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        multiple = 0.4 + 0.5 * self.rng.uniform()
        rate = (0.1, 0.9, 1.0)[self.rng.below(3)]
        certain = self.rng.below(len(child))
        for index in range(len(child)):
            value = parents[0, index]
            if index == certain or self.rng.uniform() < rate:
                shifted = parents[1, index] + multiple * (parents[2, index] - parents[3, index])
                inside = self.problem.clipped(index, shifted)
                # Going only halfway to a bound keeps the population from collapsing onto it.
                value = inside if inside == shifted else (value + inside) / 2
            child[index] = value
