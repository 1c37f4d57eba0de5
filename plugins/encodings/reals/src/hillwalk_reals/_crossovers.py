"""Arithmetic crossovers, which compute each gene from the parents' values."""

from __future__ import annotations

import abc

from hillwalk import Array, Recombination, compiled, parameter
from hillwalk_reals._problem import Reals


class _Line(Recombination):
    """Sets each gene to ``x + t * (y - x)`` for parents x and y, with a new t for each gene."""

    problem: Reals

    @abc.abstractmethod
    @compiled
    def _draw_position(self) -> float:
        """Draw t, the position on the line: 0 is the first parent, and 1 the second."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        for index in range(len(child)):
            one, other = parents[0, index], parents[1, index]
            child[index] = self.problem.clipped(index, one + self._draw_position() * (other - one))


class Blend(_Line):
    """Draw each gene uniformly from a widened interval between the parents' values (BLX-alpha)."""

    reach: float = parameter(
        0.5,
        "How far the interval extends past each parent, as a share of their gap (alpha).",
        at_least=0,
    )

    @compiled
    def _draw_position(self) -> float:
        return self.rng.uniform() * (1.0 + 2.0 * self.reach) - self.reach


class SimulatedBinary(_Line):
    """Draw each gene near one of the parents' values, by simulated binary crossover (SBX)."""

    concentration: float = parameter(
        2.0,
        "The distribution index (eta). Larger values keep children nearer to a parent.",
        at_least=0,
    )

    @compiled
    def _draw_position(self) -> float:
        draw = self.rng.uniform()
        base = 2.0 * draw if draw <= 0.5 else 0.5 / (1.0 - draw)
        spread: float = base ** (1.0 / (self.concentration + 1.0))
        return 0.5 + (self.rng.below(2) - 0.5) * spread


class Differential(Recombination):
    """Cross the first parent with a differential mutant of three other parents.

    For parents x, a, b and c, the mutant is ``a + F * (b - c)``. The child takes each gene from the
    mutant with probability CR, and otherwise from x. At least one gene comes from the mutant. Under
    the ``ring`` scheme this is differential evolution (DE/rand/1/bin): Storn and Price (1997).

    Each child draws F uniformly from 0.4 to 0.9, and CR from 0.1, 0.9 and 1. The low rate suits
    separable variables, and the high rates suit coupled ones.
    """

    problem: Reals

    @compiled
    def parent_count(self) -> int:
        return 4

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        scale_factor = 0.4 + 0.5 * self.rng.uniform()
        rate = (0.1, 0.9, 1.0)[self.rng.below(3)]
        forced_gene = self.rng.below(len(child))
        for index in range(len(child)):
            value = parents[0, index]
            if index == forced_gene or self.rng.uniform() < rate:
                mutant = parents[1, index] + scale_factor * (parents[2, index] - parents[3, index])
                inside = self.problem.clipped(index, mutant)
                # Going only halfway to a bound keeps the population from collapsing onto it.
                value = inside if inside == mutant else (value + inside) / 2
            child[index] = value
