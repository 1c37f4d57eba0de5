"""The base of problems whose solution is a gene per item."""

from __future__ import annotations

import abc
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, InputError, PluginError, Problem, as_numbers, compiled, quote

GENE_ATTRIBUTES = 64
"""The number of tabu attributes that are set aside for the values of each gene."""


class Vector(Problem):
    """A problem whose solution is a vector of genes, each of which can change independently.

    Moves are priced by `change_delta`, which by default sets the gene, evaluates the whole solution
    and restores the gene. Override it to return the change in the objective. If that needs a cache,
    build the cache in `track`. Also override `change` if one gene's change can update the cache
    faster than `track` rebuilds it.
    """

    __public__ = "bounds change_delta attribute"

    @abc.abstractmethod
    def bounds(self) -> tuple[Array, Array]:
        """Return two arrays: the inclusive lower and upper bounds of the genes."""

    def blank(self) -> Array:
        return self.bounds()[0].copy()

    @compiled
    def change_delta(self, values: Array, index: int, value: Any) -> Any:
        """Price giving one gene a new value, and leave the solution as it was.

        Parameters
        ----------
        values
            The working solution.
        index
            The gene to change.
        value
            Its new value.

        Returns
        -------
        number, tuple or Score
            The change in the objective, the pair of changes (objective, violation), or the `Score`
            of the solution after the move.
        """
        held = values[index]
        values[index] = value
        score = self.score(values)
        values[index] = held
        return score

    @compiled
    def change(self, values: Array, index: int, value: Any) -> None:
        """Set one gene, and update the problem's caches."""
        values[index] = value
        self.track(values)

    @compiled
    def attribute(self, index: int, value: Any) -> int:
        """Return the tabu attribute that stands for a gene having a value.

        By default, values that are equal modulo ``GENE_ATTRIBUTES`` share an attribute.

        Parameters
        ----------
        index
            The gene.
        value
            The value.
        """
        return index * GENE_ATTRIBUTES + int(value) % GENE_ATTRIBUTES

    def parse(self, solution: Any, partial: bool = False) -> Array:
        values = as_numbers(solution, "the solution", 1)
        if len(values) != self.size:
            raise InputError(f"expected a value for each of {self.size} items, got {len(values)}")
        lower, upper = self.bounds()
        whole = lower.dtype.kind == "i"
        wrong = (values < lower) | (values > upper) | (whole & (values % 1 != 0))
        for index in np.flatnonzero(wrong):
            wanted = f"a {'whole ' * whole}number from {lower[index]} to {upper[index]}"
            raise InputError(f"expected {wanted} for item {index + 1}, got {quote(values[index])}")
        return values.astype(lower.dtype)


class Bounded(Vector):
    """A vector problem that sets the bounds of its genes with `set_bounds` when it reads.

    Attributes
    ----------
    gene
        The NumPy type of a gene.
    lower, upper
        The inclusive bounds of each gene.
    """

    __public__ = "gene lower upper set_bounds"

    gene: ClassVar[type]
    lower: Array
    upper: Array

    def set_bounds(self, size: int, lower: Any, upper: Any) -> None:
        """Set the number of genes and their bounds.

        Parameters
        ----------
        size
            The number of genes.
        lower, upper
            The inclusive bounds. Each is one number for all genes, or one number per gene.

        Raises
        ------
        InputError
            If a bound is not a number, or a lower bound is above its upper bound.
        """
        self.size = size
        self.lower, self.upper = (
            np.broadcast_to(as_numbers(np.ravel(bound), "the bounds", 1), size).astype(self.gene)
            for bound in (lower, upper)
        )
        for index in np.flatnonzero(self.lower > self.upper):
            raise InputError(f"item {index + 1} has its lower bound above its upper bound")

    def bounds(self) -> tuple[Array, Array]:
        if not hasattr(self, "lower"):
            raise PluginError(f"{type(self).__name__} must call set_bounds when it reads")
        return self.lower, self.upper
