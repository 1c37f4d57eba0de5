"""Edge recombination, for permutations whose cost depends on which items are adjacent."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled
from hillwalk_permutation._problem import Permutation

_USED = -1


class EdgeRecombination(Recombination):
    """Build the child from the adjacencies of both parents (edge recombination, ERX).

    The parents are read as cycles. The child starts with the first parent's first item. The next
    item is the neighbor, in either parent, that has the fewest unused neighbors itself, with ties
    broken at random. If the current item has no unused neighbor, a random unused item follows.
    """

    problem: Permutation

    def setup(self) -> None:
        # The edge table: the first `degrees[item]` entries of an item's row are its unused
        # neighbors. An item that is in the child has the degree _USED.
        self.neighbors = np.zeros((self.problem.size, 4), np.int64)
        self.degrees = np.zeros(self.problem.size, np.int64)
        # All items in random order. At a dead end, the child continues with the next unused one.
        self.spares = np.zeros(self.problem.size, np.int64)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self._list_neighbors(parents)
        item = int(parents[0, 0])
        spare = 0
        for position in range(len(child)):
            while item < 0 or self.degrees[item] == _USED:
                item = int(self.spares[spare])
                spare += 1
            child[position] = item
            item = self._use_and_choose_next(item)

    @compiled
    def _list_neighbors(self, parents: Array) -> None:
        for item in range(len(self.degrees)):
            self.degrees[item] = 0
            self.spares[item] = item
        self.rng.shuffle(self.spares)
        for parent in parents:
            for position in range(len(parent)):
                self._link(parent[position - 1], parent[position])
                self._link(parent[position], parent[position - 1])

    @compiled
    def _link(self, item: int, other: int) -> None:
        if item != other and self._index_of(item, other) == self.degrees[item]:
            self.neighbors[item, self.degrees[item]] = other
            self.degrees[item] += 1

    @compiled
    def _index_of(self, item: int, other: int) -> int:
        """Return the index of ``other`` among an item's neighbors, or their count if absent."""
        index = 0
        while index < self.degrees[item] and self.neighbors[item, index] != other:
            index += 1
        return index

    @compiled
    def _use_and_choose_next(self, item: int) -> int:
        """Remove an item from the edge table, and return the neighbor to follow it, or -1."""
        chosen = -1
        fewest = 4
        ties = 0
        for other in self.neighbors[item, : self.degrees[item]]:
            index = self._index_of(other, item)
            degree = int(self.degrees[other]) - 1
            self.neighbors[other, index] = self.neighbors[other, degree]
            self.degrees[other] = degree
            ties = 1 if degree < fewest else ties + int(degree == fewest)
            if degree <= fewest and self.rng.below(ties) == 0:
                chosen = int(other)
                fewest = degree
        self.degrees[item] = _USED
        return chosen
