"""Choosing a model's grid, and splitting its rules and costs into terms that tables can hold."""

from __future__ import annotations

import typing
from collections.abc import Iterator

import numpy as np

from hillwalk import Array
from hillwalk_model._graph import build
from hillwalk_model._graph.nodes import Constant, Node, Runs, Sum
from hillwalk_model._grid.scopes import Scopes
from hillwalk_model._grid.tabulation import Elements
from hillwalk_model._language.decisions import Independent
from hillwalk_model._language.statement import Statement
from hillwalk_model._lowering.rewriting import operands, split_product

_MOST_OPTIONS = 62  # a set of options must fit the bits of a whole number
_DEEPEST_SPLIT = 100  # splitting recurses, and a Python loop can nest to any depth


def grid_of(statement: Statement) -> Independent | None:
    """Return the largest array of choices or booleans that has rows, if there is one."""
    grids = [
        each
        for each in statement.decisions.values()
        if isinstance(each, Independent) and each.size and each.shape[-1:] > (1,)
        if (each.options or each.node.kind is bool) and 0 < each.variable.high < _MOST_OPTIONS
    ]
    return max(grids, key=lambda each: each.size, default=None)


def _addends(node: Node, factor: Node) -> Iterator[Node]:
    """Split the sum of an array times some data into arrays whose sums add up to it."""
    product = split_product(node)
    is_whole = all(each.shape == node.shape for each in node.inputs)
    if node.depth > _DEEPEST_SPLIT:
        yield build.operate("multiply", node, factor)
    elif product and product[0].shape == node.shape:
        yield from _addends(product[0], build.operate("multiply", factor, product[1]))
    elif isinstance(node, Sum):
        yield from _addends(node.inputs[0], build.reshaped(factor, (*factor.shape, 1)))
    elif is_whole and operands(node, "add"):
        for each in node.inputs:
            yield from _addends(each, factor)
    elif is_whole and operands(node, "subtract"):
        yield from _addends(node.inputs[0], factor)
        yield from _addends(node.inputs[1], build.operate("negate", factor))
    elif not isinstance(node, Constant):
        yield build.operate("multiply", node, factor)


class Terms:
    """A model's costs and the degrees of its hard rules, as seen from its grid.

    Attributes
    ----------
    costs, degrees
        Arrays whose elements add up to the cost, and to the violation.
    allowed
        Whether each cell of the grid may take each option.
    """

    def __init__(self, statement: Statement) -> None:
        grid = grid_of(statement)
        if grid is None:  # one cell that is no part of the model then stands in, with no terms
            statement = Statement()
            statement.choices((1, 1), 1, name="none")
            grid = typing.cast("Independent", statement["none"])
        self.first = grid.variable.first
        self.costs: list[Node] = []
        self.degrees: list[Node] = []
        for term in statement.terms:
            arrays = _addends(term.amounts.node, build.constant(float(term.sign or 1)))
            (self.costs if term.sign else self.degrees).extend(arrays)
        self.scopes = Scopes(grid.variable, [*self.costs, *self.degrees])
        self.length = grid.shape[-1]
        self.options = int(grid.variable.high) + 1
        is_pin = grid.pins[:, None] == np.arange(self.options)
        is_free = True if grid.allowed is None else grid.allowed
        self.allowed: Array = np.where(grid.pinned[:, None], is_pin, is_free)

    def elements(self, node: Node, mask: Array, offsets: tuple[int, ...] = (0,)) -> Elements:
        return Elements(self.scopes, node, np.flatnonzero(mask), offsets)

    def known_share(self) -> float:
        """Return the share of the arrays that the tables can hold whole."""
        arrays = [*self.costs, *self.degrees]
        known = sum(bool(self.scopes.is_known(self.scopes[each]).all()) for each in arrays)
        return known / len(arrays) if arrays else 1.0

    def has_sequences(self) -> bool:
        """Say whether any term is about runs, successions or patterns along the rows."""
        runs = [each for each in self.scopes.firsts if isinstance(each, Runs)]
        return any(
            (scope.spread > 1).any()
            or any(self.scopes.is_atom_of(scope, each).any() for each in runs)
            for scope in map(self.scopes.__getitem__, [*self.costs, *self.degrees])
        )
