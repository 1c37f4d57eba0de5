"""Turning elements of the graph into tables over their atoms. Equal tables are kept once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_model._graph.nodes import Constant, Join, Lookup, Node, View
from hillwalk_model._grid.scopes import Scopes


class Tables(NamedTuple):
    """A table for each of some things: that of thing i is ``pool[kinds[i]]``."""

    kinds: Array
    pool: Array

    def whole(self) -> Array:
        tables: Array = self.pool[self.kinds]
        return tables

    def scaled(self, factor: float) -> Tables:
        return Tables(self.kinds, self.pool * factor)

    def compact(self) -> Tables:
        """Return the same tables, with each different one in the pool once, and no other."""
        used, kinds = np.unique(self.kinds, return_inverse=True)
        numbers: dict[bytes, int] = {}
        merged = [numbers.setdefault(each.tobytes(), len(numbers)) for each in self.pool[used]]
        firsts = np.unique(merged, return_index=True)[1]
        return Tables(np.array(merged, np.int64)[kinds], self.pool[used[firsts]])


def classified(columns: Iterable[Array], count: int) -> tuple[Array, Array]:
    """Number the different rows of some columns. Return each row's number, and a row of each."""
    kinds = np.zeros(count, np.int64)
    for column in columns:
        if count and (column != column[0]).any():
            values, codes = np.unique(column, return_inverse=True)
            kinds = np.unique(kinds * len(values) + codes, return_inverse=True)[1]
    examples = np.zeros(kinds.max(initial=-1) + 1, np.int64)
    examples[kinds] = np.arange(count)
    return kinds, examples


def joined(parts: Sequence[Tables], shape: tuple[int, ...]) -> Tables:
    """Put the things of several sets of tables one after another."""
    firsts = np.cumsum([0, *(len(each.pool) for each in parts)])
    kinds = [first + each.kinds for first, each in zip(firsts, parts, strict=False)]
    pools = [np.zeros((0, *shape)), *(each.pool for each in parts)]
    return Tables(np.concatenate([np.zeros(0, np.int64), *kinds]), np.concatenate(pools))


def summed(parts: Sequence[tuple[Array, Tables]], count: int, shape: tuple[int, ...]) -> Tables:
    """Add up tables by their slots, of which there are ``count``. An empty slot has zeros."""
    slots = np.concatenate([np.zeros(0, np.int64), *(each for each, _ in parts)])
    kinds, pool = joined([each for _, each in parts], shape)
    # Slots with the same tables get the same sum of those tables' random tags.
    tags = np.random.default_rng(0).integers(1, 2**63, len(pool), np.uint64)
    sums = np.zeros(count, np.uint64)
    np.add.at(sums, slots, tags[kinds])
    numbers, examples = classified([sums], count)
    is_used = examples[numbers[slots]] == slots
    totals = np.zeros((len(examples), *shape))
    np.add.at(totals, numbers[slots[is_used]], pool[kinds[is_used]])
    return Tables(numbers, totals).compact()


class Elements:
    """Some elements of a node, whose atoms lie alike.

    Parameters
    ----------
    offsets
        How far each atom lies beyond an element's lowest. One more may lie at any greater distance.

    Attributes
    ----------
    low, high
        Each element's atoms, as in `Scope`.
    """

    def __init__(
        self, scopes: Scopes, node: Node, positions: Array, offsets: tuple[int, ...] = (0,)
    ) -> None:
        self._scopes = scopes
        self._node = node
        self._positions = positions
        self._offsets = offsets
        self.low, self.high, _ = (x.astype(np.int64) for x in scopes[node].taken(positions))

    def classes(self, *further: Array) -> tuple[Array, Array]:
        """Classify the elements by their formula's data, and by any further columns."""
        columns = self._signature(self._node, self._positions) if len(self.low) else ()
        return classified((*columns, *further), len(self._positions))

    def tables(self, count: int, atoms: int = 1) -> Tables:
        """Tabulate the elements, with an axis of ``count`` values from 0 for each atom."""
        kinds, examples = self.classes()
        return Tables(kinds, self.at(examples, *np.ix_([0], *[range(count)] * atoms)[1:]))

    def at(self, chosen: Array, *values: Array) -> Array:
        """Compute some of the elements, for values of each of their atoms along further axes."""
        column = chosen.reshape(-1, *[1] * (values[0].ndim - 1))
        shape = np.broadcast_shapes(column.shape, *(each.shape for each in values))
        if not len(chosen):
            return np.zeros(shape)
        # A value that no solution has may be undefined, as a logarithm of 0 is.
        with np.errstate(all="ignore"):
            found = self._value(self._node, self._positions[column], self.low[column], *values)
        tables: Array = np.broadcast_to(found, shape).astype(float)
        tables[~np.isfinite(tables)] = 0.0
        return tables

    def _rank(self, node: Node, positions: Array, low: Array) -> Array:
        """Say which of its element's atoms each position of a node is."""
        ranks: Array = np.searchsorted(self._offsets, self._scopes.firsts[node] + positions - low)
        return ranks

    def _signature(self, node: Node, positions: Array) -> Iterator[Array]:
        if isinstance(node, Constant):
            yield node.array.ravel()[positions]
        elif node in self._scopes.firsts:
            yield self._rank(node, positions, self.low)
        elif isinstance(node, Join):
            for piece, is_inside, inner in _pieces(node, positions):
                yield is_inside
                yield from (np.where(is_inside, x, 0) for x in self._signature(piece, inner))
        else:
            for operand, inner in _operands(node, positions):
                yield from self._signature(operand, inner)

    def _value(self, node: Node, positions: Array, low: Array, *values: Array) -> Any:
        if isinstance(node, Constant):
            return node.array.ravel()[positions]
        if node in self._scopes.firsts:
            return np.choose(self._rank(node, positions, low), values, mode="clip")
        if isinstance(node, Join):
            result: Any = 0
            for piece, is_inside, inner in _pieces(node, positions):
                result = np.where(is_inside, self._value(piece, inner, low, *values), result)
            return result
        inputs = [self._value(*each, low, *values) for each in _operands(node, positions)]
        if isinstance(node, View):
            return inputs[0]
        if isinstance(node, Lookup):
            return node.data.array.take(inputs[0], mode="clip")
        return np.asarray(node.compute(*inputs)).astype(node.dtype)


def _operands(node: Node, positions: Array) -> Iterator[tuple[Node, Array]]:
    """Give each input of a view or an elementwise node, with the positions that are read of it."""
    if isinstance(node, View):
        yield node.inputs[0], node.index.ravel()[positions]
        return
    for each in node.inputs:
        if each.shape == node.shape:
            yield each, positions
        else:
            yield each, np.broadcast_to(each.positions, node.shape).ravel()[positions]


def _pieces(node: Join, positions: Array) -> Iterator[tuple[Node, Array, Array]]:
    """Give each piece that is read, with the mask of the positions in it, and their places."""
    first = 0
    for piece in node.inputs:
        is_inside = (first <= positions) & (positions < first + piece.size)
        if is_inside.any():
            yield (
                piece,
                is_inside,
                np.where(is_inside, positions - first, positions[is_inside][0] - first),
            )
        first += piece.size
