"""Crossovers that take each gene from one of the parents."""

from __future__ import annotations

from hillwalk import Array, Recombination, compiled, parameter
from hillwalk_vectors._problem import Vector


@compiled
def _splice(parents: Array, child: Array, outer: int, first: int, last: int) -> None:
    """Copy parent ``outer``, but take genes ``first`` to ``last`` inclusive from the other."""
    for index in range(len(child)):
        child[index] = parents[1 - outer if first <= index <= last else outer, index]


class OnePoint(Recombination):
    """Take the genes before a random cut from one parent, and the rest from the other."""

    problem: Vector
    favor_fitter: bool = parameter(
        False, "Whether the longer piece comes from the first parent, usually the fitter."
    )
    distinct: bool = parameter(
        False,
        "Whether to cut only between genes in which the parents differ, so that the child is new.",
    )

    @compiled
    def _cut(self, parents: Array) -> int:
        """Draw the index of the first gene after the cut."""
        cut = 1 + self.rng.below(parents.shape[1] - 1)
        # With `distinct`, reservoir sampling picks uniformly among the differing genes after the
        # first. The child then gets at least one differing gene from each parent.
        differing = 0
        for index in range(parents.shape[1] if self.distinct else 0):
            if parents[0, index] != parents[1, index]:
                if differing > 0 and self.rng.below(differing) == 0:
                    cut = index
                differing += 1
        return cut

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        cut = self._cut(parents)
        leading = int(2 * cut < len(child)) if self.favor_fitter else self.rng.below(2)
        _splice(parents, child, leading, cut, len(child))


class TwoPoint(Recombination):
    """Copy one parent, and overwrite a random segment of at least two genes from the other."""

    problem: Vector

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        one = self.rng.below(len(child))
        other = self.rng.other(len(child), one)
        _splice(parents, child, self.rng.below(2), min(one, other), max(one, other))


class Blockwise(Recombination):
    """Divide the genes into blocks, and switch parents at one random cut in each block."""

    problem: Vector
    length: int = parameter(6, "The number of genes in a block.", at_least=1, at_most=2**31)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        parent = self.rng.below(2)
        cut = 0
        for index in range(len(child)):
            if index % self.length == 0:
                cut = index + self.rng.below(self.length)
            parent ^= int(index == cut)
            child[index] = parents[parent, index]


class Uniform(Recombination):
    """Take each gene from a random parent."""

    problem: Vector
    parents: int = parameter(2, "How many parents a child has.", at_least=2, at_most=1000)

    @compiled
    def parent_count(self) -> int:
        return self.parents

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        for index in range(len(child)):
            child[index] = parents[self.rng.below(len(parents)), index]
