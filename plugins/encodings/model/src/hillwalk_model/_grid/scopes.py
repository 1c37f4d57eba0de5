"""What each element of a model's graph depends on, as seen from one grid of choices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_model._graph.nodes import (
    Constant,
    Elementwise,
    Join,
    Loads,
    Lookup,
    Node,
    Runs,
    Sum,
    View,
    in_order,
)

_MANY = np.iinfo(np.int32).max
_WIDEST_SPREAD = 30
_LARGEST_PATTERN = 2**21  # the combinations of options that its cells can have
_LARGEST_TREE = 400  # nodes; a tabulation walks the whole tree, however much of it is shared


class Scope(NamedTuple):
    """The atoms that each element of an array depends on.

    Attributes
    ----------
    low, high
        The least and the greatest atom. An element that is data has ``high`` below 0. One that
        depends on more than two atoms, or on something else, has ``high`` above every atom.
    spread
        If all its atoms are cells that lie close together in one row, a bit for each of them, of
        which the lowest is for ``low``. Otherwise it is 0.
    """

    low: Array
    high: Array
    spread: Array

    def taken(self, index: Array) -> Scope:
        return Scope(*(each.ravel()[index] for each in self))


def _filled(shape: tuple[int, ...], low: int, high: int) -> Scope:
    return Scope(*(np.broadcast_to(np.int32(each), shape) for each in (low, high, 0)))


def offsets_of(spread: int) -> tuple[int, ...]:
    return tuple(offset for offset in range(spread.bit_length()) if spread >> offset & 1)


class Scopes:
    """The scopes of some nodes and of all that they depend on.

    An *atom* is a number that the tables know as such. The first atoms are the grid's cells. The
    others are the lengths of runs along a row, and *counters*, which are whole-numbered sums
    over cells.

    Attributes
    ----------
    size, length
        The cells of the grid, and those of one row.
    firsts
        The first atom of each node that has atoms.
    """

    def __init__(self, grid: Node, roots: Sequence[Node]) -> None:
        self.size = grid.size
        self.length = grid.shape[-1]
        self.firsts: dict[Node, int] = {}
        self._count = 0
        self._options = int(grid.high) + 1
        cells = self._atoms(grid, np.ones((), bool))
        self._scopes = {grid: cells._replace(spread=np.ones(grid.shape, np.int32))}
        self._trees = {grid: 1}  # the nodes between each node and its atoms
        self.add(roots)

    def add(self, roots: Sequence[Node]) -> None:
        for node in in_order(roots, self._scopes.__contains__):
            tree = 1 + sum(self._trees[each] for each in node.inputs)
            is_small = tree <= _LARGEST_TREE
            self._scopes[node] = self._scope(node) if is_small else _filled(node.shape, 0, _MANY)
            self._trees[node] = 1 if node in self.firsts else tree

    def __getitem__(self, node: Node) -> Scope:
        return self._scopes[node]

    def _scope(self, node: Node) -> Scope:
        inputs = [self[each] for each in node.inputs]
        if isinstance(node, Constant) or not node.size:
            return _filled(node.shape, _MANY, -1)
        if isinstance(node, View):
            return inputs[0].taken(node.index)
        if isinstance(node, Join):
            return Scope(
                *(np.concatenate([x.ravel() for x in field]) for field in zip(*inputs, strict=True))
            )
        if isinstance(node, Elementwise | Lookup):
            scope, *others = (self[x] for x in node.inputs if not isinstance(x, Constant))
            for other in others:
                scope = self._merged(scope, other)
            return Scope(*(np.broadcast_to(each, node.shape) for each in scope))
        if isinstance(node, Runs | Sum | Loads) and node.kind is not float:
            return self._atoms(node, self._known_atoms(node, inputs))
        return _filled(node.shape, 0, _MANY)

    def _merged(self, one: Scope, other: Scope) -> Scope:
        """Return the scope of an elementwise operation on two arrays."""
        low = np.minimum(one.low, other.low)
        high = np.maximum(one.high, other.high)
        has_third = np.zeros(low.shape, bool)
        is_close = np.ones(low.shape, bool)
        spread = np.zeros(low.shape, np.int64)
        for each in (one, other):
            has_third |= (low < each.low) & (each.low < high)
            has_third |= (low < each.high) & (each.high < high)
            is_in_row = (each.spread > 0) & (each.low // self.length == low // self.length)
            is_close &= is_in_row | self.is_data(each)
            spread |= each.spread.astype(np.int64) << np.minimum(each.low - low, _WIDEST_SPREAD)
        spread *= is_close & (spread >> _WIDEST_SPREAD == 0)
        return Scope(low, np.where(has_third, np.int32(_MANY), high), spread.astype(np.int32))

    def _known_atoms(self, node: Runs | Sum | Loads, inputs: Sequence[Scope]) -> Array:
        if isinstance(node, Runs):
            return self._is_whole_row(inputs[0])[..., None]
        if isinstance(node, Sum):
            return self._is_counter(inputs[0])
        scope = self._merged(*inputs)
        return np.asarray((self.is_data(scope) | self.is_cell(scope)).all(-1, keepdims=True))

    def _atoms(self, node: Node, is_known: Array) -> Scope:
        """Make each element of a node an atom. Nothing is known of those outside a mask."""
        self.firsts[node] = self._count
        atoms = np.arange(self._count, self._count + node.size, dtype=np.int32).reshape(node.shape)
        self._count += node.size
        return Scope(atoms, np.where(is_known, atoms, np.int32(_MANY)), np.zeros_like(atoms))

    def _is_whole_row(self, lines: Scope) -> Array:
        """Mark the lines that follow one row from end to end, after any data that precedes it."""
        before = lines.low.shape[-1] - self.length
        if before < 0:
            return np.zeros(lines.low.shape[:-1], bool)
        own = Scope(*(each[..., before:] for each in lines))
        wanted = own.low[..., :1] // self.length * self.length + np.arange(self.length)
        is_row = (self.is_cell(own) & (own.low == wanted)).all(-1)
        return np.asarray(is_row & (lines.high[..., :before] < 0).all(-1))

    def _is_counter(self, terms: Scope) -> Array:
        """Mark the sums over any single cells, or over cells and successions within one row."""
        is_data = self.is_data(terms)
        is_single = is_data | self.is_cell(terms)
        first_row = terms.low.min(-1, keepdims=True, initial=_MANY) // self.length
        is_in_row = is_data | (terms.high // self.length == first_row)
        is_local = is_in_row & (is_single | self.is_succession(terms))
        return np.asarray(is_single.all(-1) | is_local.all(-1))

    @staticmethod
    def is_data(scope: Scope) -> Array:
        return scope.high < 0

    def is_cell(self, scope: Scope) -> Array:
        mask: Array = (scope.low == scope.high) & (scope.high < self.size)
        return mask

    def is_pair(self, scope: Scope) -> Array:
        """Mark the elements that depend on any two cells."""
        return (scope.low < scope.high) & (scope.high < self.size)

    def is_succession(self, scope: Scope) -> Array:
        """Mark the elements that depend on a cell and on the next one of its row."""
        is_next = (scope.high - 1 == scope.low) & (scope.high % self.length != 0)
        mask: Array = self.is_pair(scope) & is_next
        return mask

    def patterns(self, scope: Scope) -> list[int]:
        """List the spreads of the *patterns*: a few cells of a row that are no succession."""
        spreads = np.unique(scope.spread[scope.spread > 0b11]).tolist()
        return [x for x in spreads if self._options ** x.bit_count() <= _LARGEST_PATTERN]

    def is_pattern(self, scope: Scope) -> Array:
        return np.isin(scope.spread, self.patterns(scope))

    def is_atom_of(self, scope: Scope, node: Node) -> Array:
        """Mark the elements that depend on one atom of a node, and on no other."""
        first = self.firsts[node]
        mask: Array = (scope.low == scope.high) & (first <= scope.low)
        mask &= scope.low < first + node.size
        return mask

    def is_known(self, scope: Scope) -> Array:
        """Mark the elements that the tables can hold."""
        is_one = (scope.low == scope.high) & (scope.high < _MANY)
        mask: Array = self.is_data(scope) | is_one | self.is_pair(scope) | self.is_pattern(scope)
        return mask
