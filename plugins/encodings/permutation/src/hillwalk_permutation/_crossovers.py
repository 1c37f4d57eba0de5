"""Crossovers of two permutations."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled
from hillwalk_permutation._problem import Permutation

_EMPTY = -1


class _Crossover(Recombination):
    """Fills a child position by position. ``used`` marks the items that the child already has."""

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
        """Start a child with a random segment of a parent, and give the position after it."""
        self.clear(child)
        one, other = self.rng.below(len(child)), self.rng.below(len(child))
        for position in range(min(one, other), max(one, other) + 1):
            self.put(child, position, parent[position])
        return max(one, other) + 1

    @compiled
    def fill_in_order(self, parent: Array, child: Array, start: int) -> None:
        """Fill the gaps with the unused items in a parent's order, going round from ``start``."""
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
        """Note in ``scratch`` the position of each item in a parent."""
        for position in range(len(parent)):
            self.scratch[parent[position]] = position


class Order(_Crossover):
    """Keep a segment of one parent, and add the other items in the order of the second (OX)."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.fill_in_order(parents[1], child, self.keep_segment(parents[0], child))


class PositionBased(_Crossover):
    """Keep random positions of one parent, and add the other items in the order of the second."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.clear(child)
        for position in range(len(child)):
            if self.rng.below(2):
                self.put(child, position, parents[0, position])
        self.fill_in_order(parents[1], child, 0)


class Implant(_Crossover):
    """Move a segment of the second parent into the first, where its first item stood (GOX).

    The segment has a third to a half of the items.
    """

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        size = len(child)
        place = 0
        length = max(1, size // 3 + self.rng.below(size // 2 - size // 3 + 1))
        first = self.rng.below(size - length + 1)
        segment = parents[1, first : first + length]
        self.clear(child)
        for item in segment:
            self.used[item] = True
        for item in parents[0]:
            for implanted in segment[: length * (item == segment[0])]:
                child[place] = implanted
                place += 1
            if not self.used[item]:
                child[place] = item
                place += 1


class PartiallyMapped(_Crossover):
    """Keep a segment of one parent, and where possible the positions of the second (PMX)."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.keep_segment(parents[0], child)
        self.locate(parents[0])
        for position in range(len(child)):
            if child[position] == _EMPTY:
                item = parents[1, position]
                while self.used[item]:  # only the segment is marked, so the chain leaves it
                    item = parents[1, self.scratch[item]]
                child[position] = item


class Cycle(_Crossover):
    """Take each cycle of positions from a random parent, so every item keeps a parent's place."""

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
    """Take each position from a random parent whose item is free; fill the rest at random."""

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
