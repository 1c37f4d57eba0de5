"""Crossovers of two permutations."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled
from hillwalk_permutation._problem import Permutation

_EMPTY = -1


class _Crossover(Recombination):
    """The base of crossovers that fill a child position by position.

    ``used[item]`` says whether the child has the item already. ``scratch`` always holds a
    permutation, whose meaning depends on the crossover.
    """

    problem: Permutation

    def setup(self) -> None:
        self.used = np.zeros(self.problem.size, np.bool_)
        self.scratch = np.arange(self.problem.size)

    @compiled
    def clear(self, child: Array) -> None:
        for position in range(len(child)):
            child[position] = _EMPTY
            self.used[position] = False

    @compiled
    def put(self, child: Array, position: int, item: int) -> None:
        child[position] = item
        self.used[item] = True

    @compiled
    def keep_segment(self, parent: Array, child: Array) -> int:
        """Start a child with a random segment of a parent, and return the position after it."""
        self.clear(child)
        one, other = self.rng.below(len(child)), self.rng.below(len(child))
        for position in range(min(one, other), max(one, other) + 1):
            self.put(child, position, parent[position])
        return max(one, other) + 1

    @compiled
    def fill_in_order(self, parent: Array, child: Array, start: int) -> None:
        """Fill the child's gaps with the unused items, in a parent's order.

        Both the parent and the child are read cyclically from position ``start``.
        """
        size = len(child)
        gap = start
        for offset in range(size):
            item = parent[(start + offset) % size]
            if not self.used[item]:
                while child[gap % size] != _EMPTY:
                    gap += 1
                self.put(child, gap % size, item)

    @compiled
    def locate(self, parent: Array) -> None:
        """Store in ``scratch`` the position of each item in a parent."""
        for position in range(len(parent)):
            self.scratch[parent[position]] = position


class Order(_Crossover):
    """Keep a segment of the first parent, and add the other items in the second's order (OX)."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.fill_in_order(parents[1], child, self.keep_segment(parents[0], child))


class PositionBased(_Crossover):
    """Keep random positions of the first parent, and add the other items in the second's order.

    Each position is kept with probability 1/2.
    """

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.clear(child)
        for position in range(len(child)):
            if self.rng.below(2):
                self.put(child, position, parents[0, position])
        self.fill_in_order(parents[1], child, 0)


class Implant(_Crossover):
    """Insert a segment of the second parent into the first (generalized order crossover, GOX).

    The segment has a third to a half of the items. It goes where its first item stands in the first
    parent, and the other items keep the first parent's order.
    """

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        size = len(child)
        position = 0
        length = max(1, size // 3 + self.rng.below(size // 2 - size // 3 + 1))
        first = self.rng.below(size - length + 1)
        segment = parents[1, first : first + length]
        self.clear(child)
        for item in segment:
            self.used[item] = True
        for item in parents[0]:
            # The slice is the whole segment at the segment's first item, and empty elsewhere.
            for implanted in segment[: length * (item == segment[0])]:
                child[position] = implanted
                position += 1
            if not self.used[item]:
                child[position] = item
                position += 1


class PartiallyMapped(_Crossover):
    """Keep a segment of the first parent, and where possible the second's positions (PMX)."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.keep_segment(parents[0], child)
        self.locate(parents[0])
        for position in range(len(child)):
            if child[position] == _EMPTY:
                item = parents[1, position]
                # Follow the segment's mapping from the first parent to the second until the item is
                # free. Only the segment's items are marked as used, so the chain ends.
                while self.used[item]:
                    item = parents[1, self.scratch[item]]
                child[position] = item


class Cycle(_Crossover):
    """Take each cycle of positions from a random parent (cycle crossover, CX).

    Every item ends at the position that it has in one of the parents.
    """

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.clear(child)
        self.locate(parents[0])
        for start in range(len(child)):
            position = start
            parent = self.rng.below(2)
            while child[position] == _EMPTY:
                child[position] = parents[parent, position]
                position = self.scratch[parents[1, position]]


class Uniform(_Crossover):
    """Take each position's item from a random parent, as far as the items are unused.

    The positions are visited in random order. If the drawn parent's item is used already, the other
    parent's is tried. The positions that stay empty get the remaining items at random.
    """

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.clear(child)
        self.rng.shuffle(self.scratch)
        for position in self.scratch:
            parent = self.rng.below(2)
            if self.used[parents[parent, position]]:
                parent = 1 - parent
            if not self.used[parents[parent, position]]:
                self.put(child, int(position), parents[parent, position])
        self.rng.shuffle(self.scratch)
        self.fill_in_order(self.scratch, child, 0)
