"""Edge recombination, for orders in which it matters who stands beside whom."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled
from hillwalk_permutation._problem import Permutation

_USED = -1


class EdgeRecombination(Recombination):
    """Go on to a neighbor in either parent, the one with the fewest unused neighbors first (ERX).

    The parents count as cycles. At a dead end, it goes on from a random unused item.
    """

    problem: Permutation

    def setup(self) -> None:
        # An item's neighbors are the first `degrees[item]` of its row; none of them is used.
        self.neighbors = np.zeros((self.problem.size, 4), np.int64)
        self.degrees, self.spares = np.zeros((2, self.problem.size), np.int64)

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
            item = self._leave(item)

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
        if item != other and self._place(item, other) == self.degrees[item]:
            self.neighbors[item, self.degrees[item]] = other
            self.degrees[item] += 1

    @compiled
    def _place(self, item: int, other: int) -> int:
        place = 0
        while place < self.degrees[item] and self.neighbors[item, place] != other:
            place += 1
        return place

    @compiled
    def _leave(self, item: int) -> int:
        """Strike an item from its neighbors' rows. Give the one to go on to, or -1."""
        chosen = -1
        fewest = 4
        ties = 0
        for other in self.neighbors[item, : self.degrees[item]]:
            place = self._place(other, item)
            left = int(self.degrees[other]) - 1
            self.neighbors[other, place] = self.neighbors[other, left]
            self.degrees[other] = left
            ties = 1 if left < fewest else ties + int(left == fewest)
            if left <= fewest and self.rng.below(ties) == 0:
                chosen = int(other)
                fewest = left
        self.degrees[item] = _USED
        return chosen
