"""The base of problems whose solution is a gene per item."""

from __future__ import annotations

import abc
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, InputError, PluginError, Problem, as_numbers, compiled, quote

GENE_ATTRIBUTES = 64


class Vector(Problem):
    """A problem in which each gene can change on its own.

    Every move is priced by `change_delta`, which by default sets the gene, evaluates and undoes
    that. Override it to return the change in the objective. If it reads a cache, build that in
    `track`; override `change` as well to update the cache faster than `track` can.
    """

    __public__ = "bounds change_delta attribute"

    @abc.abstractmethod
    def bounds(self) -> tuple[Array, Array]:
        """Give the least and the greatest value of each gene."""

    def blank(self) -> Array:
        return self.bounds()[0].copy()

    @compiled
    def change_delta(self, values: Array, index: int, value: Any) -> Any:
        """Price giving one gene another value."""
        held = values[index]
        values[index] = value
        score = self.score(values)
        values[index] = held
        return score

    @compiled
    def change(self, values: Array, index: int, value: Any) -> None:
        values[index] = value
        self.track(values)

    @compiled
    def attribute(self, index: int, value: Any) -> int:
        """Give the tabu attribute of a gene having a value."""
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
    """A vector whose problem gives each gene's bounds, by calling `set_bounds` as it reads."""

    __public__ = "gene lower upper set_bounds"

    gene: ClassVar[type]
    lower: Array
    upper: Array

    def set_bounds(self, size: int, lower: Any, upper: Any) -> None:
        """Set the size, and the inclusive bounds: one number for all genes, or one for each."""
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
