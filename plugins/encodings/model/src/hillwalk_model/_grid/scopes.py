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
_LARGEST_TREE = 400  # nodes; a tabulation walks the whole tree, however much of it is shared


class Scope(NamedTuple):
    """The least and the greatest atom that each element of an array depends on.

    An element that is data has ``high`` below 0. One that depends on more than two atoms, or on
    something else, has ``high`` above every atom.
    """

    low: Array
    high: Array

    def taken(self, index: Array) -> Scope:
        return Scope(self.low.ravel()[index], self.high.ravel()[index])


def _filled(shape: tuple[int, ...], low: int, high: int) -> Scope:
    return Scope(np.broadcast_to(np.int32(low), shape), np.broadcast_to(np.int32(high), shape))


def merged(one: Scope, other: Scope) -> Scope:
    """Return the scope of an elementwise operation on two arrays."""
    low = np.minimum(one.low, other.low)
    high = np.maximum(one.high, other.high)
    has_third = np.zeros(low.shape, bool)
    for atoms in (*one, *other):
        has_third |= (low < atoms) & (atoms < high)
    return Scope(low, np.where(has_third, np.int32(_MANY), high))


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
        self._scopes = {grid: self._atoms(grid, np.ones((), bool))}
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
            return Scope(*(np.concatenate([x[end].ravel() for x in inputs]) for end in (0, 1)))
        if isinstance(node, Elementwise | Lookup):
            scope, *others = (self[x] for x in node.inputs if not isinstance(x, Constant))
            for other in others:
                scope = merged(scope, other)
            return Scope(*(np.broadcast_to(each, node.shape) for each in scope))
        if isinstance(node, Runs):
            return self._atoms(node, self._is_whole_row(inputs[0])[..., None])
        if isinstance(node, Sum) and node.kind is not float:
            return self._atoms(node, self._is_counter(inputs[0]))
        if isinstance(node, Loads) and node.kind is not float:
            scope = merged(*inputs)
            return self._atoms(node, (self.is_data(scope) | self.is_cell(scope)).all(-1)[..., None])
        return _filled(node.shape, 0, _MANY)

    def _atoms(self, node: Node, is_known: Array) -> Scope:
        """Make each element of a node an atom. Nothing is known of those outside a mask."""
        self.firsts[node] = self._count
        atoms = np.arange(self._count, self._count + node.size, dtype=np.int32).reshape(node.shape)
        self._count += node.size
        return Scope(atoms, np.where(is_known, atoms, np.int32(_MANY)))

    def _is_whole_row(self, lines: Scope) -> Array:
        """Mark the lines that follow one row from end to end, after any data that precedes it."""
        before = lines.low.shape[-1] - self.length
        if before < 0:
            return np.zeros(lines.low.shape[:-1], bool)
        own = Scope(lines.low[..., before:], lines.high[..., before:])
        wanted = own.low[..., :1] // self.length * self.length + np.arange(self.length)
        is_row: Array = (self.is_cell(own) & (own.low == wanted)).all(-1)
        is_row &= (lines.high[..., :before] < 0).all(-1)
        return is_row

    def _is_counter(self, terms: Scope) -> Array:
        """Mark the sums over any single cells, or over cells and successions within one row."""
        is_data = self.is_data(terms)
        is_single = is_data | self.is_cell(terms)
        first_row = terms.low.min(-1, keepdims=True, initial=_MANY) // self.length
        is_in_row = is_data | (terms.high // self.length == first_row)
        is_local = is_in_row & (is_single | self.is_succession(terms))
        is_counter: Array = is_single.all(-1) | is_local.all(-1)
        return is_counter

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

    def is_atom_of(self, scope: Scope, node: Node) -> Array:
        """Mark the elements that depend on one atom of a node, and on no other."""
        first = self.firsts[node]
        mask: Array = (scope.low == scope.high) & (first <= scope.low)
        mask &= scope.low < first + node.size
        return mask

    def is_known(self, scope: Scope) -> Array:
        """Mark the elements that the tables can hold."""
        is_one = (scope.low == scope.high) & (scope.high < _MANY)
        mask: Array = self.is_data(scope) | is_one | self.is_pair(scope)
        return mask
