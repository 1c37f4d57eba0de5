"""Rewriting the graph into the forms that are cheapest to keep up to date."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_model._graph import build
from hillwalk_model._graph.nodes import (
    Constant,
    Elementwise,
    Greatest,
    Node,
    Sum,
    View,
    in_order,
    number_kind,
)
from hillwalk_model._graph.sequences import Completions

_LONGEST_CHAIN = 8  # a longer one, as from Python's sum(), is stacked and reduced
_DEEPEST_SPLIT = 100  # splitting recurses, and a Python loop can nest to any depth
_REDUCTIONS = {
    "add": build.total,
    "maximum": build.greatest,
    "or": build.greatest,
    "minimum": build.least,
    "and": build.least,
}


class PairTotal(Node):
    """The total weight of the pairs of one array's elements that are equal."""

    def __init__(self, values: Node, ends: Array, weights: Constant) -> None:
        span = min(weights.low, 0) * len(ends), max(weights.high, 0) * len(ends)
        super().__init__((), number_kind(weights), span, values)
        self.ends = ends
        self.weights: Array = weights.array.astype(weights.kind)

    def compute(self, *inputs: Array) -> Any:
        one, other = inputs[0].ravel()[self.ends.T]
        return self.weights[one == other].sum()


class LastCompletion(Node):
    """The last element of `Completions`."""

    def __init__(self, whole: Completions) -> None:
        super().__init__((), whole.kind, whole.span, *whole.inputs)
        self.whole = whole

    def compute(self, *inputs: Array) -> Any:
        return self.whole.compute(*inputs)[-1]


def rewritten(roots: Sequence[Node]) -> dict[Node, Node]:
    """Map the roots and all below them to nodes with the same values, and change none of them."""
    new: dict[Node, Node] = {}
    alike: dict[Any, Node] = {}
    for node in in_order(roots):
        inputs = tuple(new[each] for each in node.inputs)
        result = node
        if inputs != node.inputs:
            result = copy.copy(node)
            result.inputs = inputs
        # An expression that the author has written twice is kept once.
        new[node] = alike.setdefault(_identity(result), _simpler(result))
    return new


def _identity(node: Node) -> Any:
    if not isinstance(node, Elementwise):
        return node
    is_number = [isinstance(each, Constant) and not each.shape for each in node.inputs]
    if node.kind is not bool and any(is_number):  # weights that happen to be equal stay apart
        return node
    pairs = zip(node.inputs, is_number, strict=True)
    return node.name, *((x.kind, x.low) if number else x for x, number in pairs)


def _simpler(node: Node) -> Node:
    source = node.inputs[0] if node.inputs else None
    if isinstance(node, Elementwise) and len(node.inputs) > _LONGEST_CHAIN:
        pieces = [build.broadcast(each, node.shape) for each in node.inputs]
        return _REDUCTIONS[node.name](build.joined(pieces, lambda parts: np.stack(parts, -1)))
    if isinstance(source, Completions):
        is_last = isinstance(node, View) and not node.shape and node.index == source.size - 1
        if is_last or isinstance(node, Greatest):
            return LastCompletion(source)
    if isinstance(node, Sum) and not node.shape:
        return pair_total(_unflattened(node.inputs[0])) or node
    return node


def _unflattened(node: Node) -> Node:
    """Return the array that a node is the flattened form of, or else the node."""
    if isinstance(node, View) and node.size == node.inputs[0].size and len(node.shape) == 1:
        return node.inputs[0] if (node.index == np.arange(node.size)).all() else node
    return node


def operands(node: Node, *names: str) -> tuple[Node, ...]:
    """Return a node's operands if it is one of some operations, and otherwise none."""
    return node.inputs if isinstance(node, Elementwise) and node.name in names else ()


def split_product(node: Node) -> tuple[Node, Constant] | None:
    """If a node is an expression times data, return the two."""
    factors = sorted(operands(node, "multiply"), key=lambda each: isinstance(each, Constant))
    return (factors[0], factors[1]) if factors and isinstance(factors[1], Constant) else None


def is_equality(node: Node) -> bool:
    return bool(operands(node, "same", "equal"))


def pair_total(terms: Node) -> Node | None:
    """Return the sum of weighted equalities, or inequalities, among one array's elements.

    The result is None if the terms have another form.
    """
    weights: Node = build.constant(True)
    test = terms
    while product := split_product(test):
        test, data = product
        weights = build.operate("multiply", weights, data)
    negated = operands(test, "not")
    sides = operands(negated[0] if negated else test, "same", "equal")
    sources = {each.inputs[0] if isinstance(each, View) else each for each in sides}
    if len(sources) != 1 or not terms.shape:
        return None
    (values,) = sources
    indexes = (each.index if isinstance(each, View) else each.positions for each in sides)
    ends = np.column_stack([np.broadcast_to(each, terms.shape).ravel() for each in indexes])
    assert isinstance(weights, Constant)
    amounts: Array = np.broadcast_to(weights.array.astype(weights.kind), terms.shape).ravel()
    is_loop = ends[:, 0] == ends[:, 1]
    kept = ~is_loop & (amounts != 0)
    equal = PairTotal(values, ends[kept], build.constant(amounts[kept]))
    if negated:
        return build.operate("subtract", build.constant(amounts[kept].sum()), equal)
    return build.operate("add", equal, build.constant(amounts[is_loop].sum()))


def addends(node: Node, factor: Node) -> Iterator[Node]:
    """Split the sum of an array, times a number, into arrays whose sums add up to it.

    Sums within the objective then need no cells.
    """
    product = split_product(node)
    if node.depth > _DEEPEST_SPLIT:
        yield build.operate("multiply", node, factor)
    elif product and not product[1].shape:
        rest, number = product
        yield from addends(rest, build.operate("multiply", factor, number))
    elif node.shape:
        yield build.operate("multiply", pair_total(node) or node, factor)
    elif isinstance(node, Sum):
        yield from addends(_unflattened(node.inputs[0]), factor)
    elif 0 < len(operands(node, "add")) <= _LONGEST_CHAIN:
        for each in node.inputs:
            yield from addends(each, factor)
    elif operands(node, "subtract"):
        yield from addends(node.inputs[0], factor)
        yield from addends(node.inputs[1], build.operate("negate", factor))
    else:
        yield build.operate("multiply", node, factor)


def nonzero_terms(node: Node) -> Array | None:
    """Mark the terms of a product that have no constant factor of 0, if it has such factors."""
    mask = None
    for factor in operands(node, "multiply", "and"):
        is_data = isinstance(factor, Constant) and factor.shape
        own = factor.array != 0 if is_data else nonzero_terms(factor)  # type: ignore[attr-defined]
        if own is not None:
            mask = own if mask is None else mask & own
    return None if mask is None else np.broadcast_to(mask, node.shape)
