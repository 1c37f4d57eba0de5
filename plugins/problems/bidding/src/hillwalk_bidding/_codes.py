"""Formulation A: choose workers and slots together, in a code that any crossover keeps valid."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, compiled, copy_values, nonnegative, parameter
from hillwalk_bidding._base import BiddingBase
from hillwalk_bidding._bids import Bids
from hillwalk_integers import Integers


class BiddingCodes(BiddingBase, Integers):
    """Task bidding without the transformation, as the genetic baseline searches it.

    With s tasks, gene i picks task i's worker, and gene s + i picks its slot among those that the
    earlier tasks left free. Files and solutions are those of ``bidding``.
    """

    rescore: bool = parameter(
        True, "Whether the final plan gets the cheapest workers for its slots."
    )

    def take(self, bids: Bids) -> None:
        super().take(bids)
        choices = np.concatenate([np.diff(self.first_bidder), np.arange(self.task_count, 0, -1)])
        self.set_bounds(2 * self.task_count, 0, choices - 1)

    def setup(self) -> None:
        # A binary tree in an array: a node counts the free slots among its leaves.
        leaves = 1 << self.task_count.bit_length()
        self.all_free = np.array([leaves >> (k.bit_length() - 1) for k in range(1, 2 * leaves)])
        self.free = self.all_free.copy()

    @compiled(inline=True)
    def _take_slot(self, rank: int) -> int:
        """Give the free slot of some rank, which is then no longer free."""
        free = self.free
        node = 0
        first_leaf = len(self.free) // 2
        while node < first_leaf:
            left = nonnegative(2 * node + 1)
            is_right = int(rank >= free[left])
            rank = rank - is_right * free[left]
            node = nonnegative(left + is_right)
            free[node] -= 1
        return node - first_leaf

    @compiled
    def evaluate(self, values: Array) -> Any:
        copy_values(self.all_free, self.free)
        total = self.costs.dtype.type(0)
        for task in range(self.task_count):
            worker = self.bidders[self.first_bidder[task] + values[task]]
            total += self.costs[worker, self._take_slot(values[self.task_count + task])]
        return total

    def to_plan(self, values: Array) -> tuple[Array, Array]:
        free = list(range(self.task_count))
        slots = np.array([free.pop(gene) for gene in values[self.task_count :].tolist()])
        return self.bidders[self.first_bidder[:-1] + values[: self.task_count]], slots

    def from_plan(self, workers: Array, slots: Array) -> Array:
        ranks = np.argsort(self.bidders)[workers] - self.first_bidder[:-1]
        picks = [(slots[task:] < slot).sum() for task, slot in enumerate(slots)]
        return np.concatenate([ranks, picks]).astype(np.int64)

    def polish(self, values: Array) -> Array:
        _, slots = self.to_plan(values)
        cheapest = self.cheapest_worker[np.arange(self.task_count), slots]
        return self.from_plan(cheapest, slots) if self.rescore else values
