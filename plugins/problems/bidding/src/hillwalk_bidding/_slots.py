"""Formulation B: choose only the slots, since the cheapest worker then follows."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from hillwalk import Array, Construction, HillwalkWarning, compiled, quote
from hillwalk_bidding._base import BiddingBase
from hillwalk_bidding._bids import Bids
from hillwalk_permutation import Permutation


class Bidding(BiddingBase, Permutation):
    """Time-dependent task bidding: give each task a worker and its own slot, at least total cost.

    It reads the dissertation's format, a table of bids, or a table of a network's nodes in which
    to place receivers. The search sees only the slots; each task goes to its lowest bidder there.
    """

    awards_lowest_bids = True

    def take(self, bids: Bids) -> None:
        super().take(bids)
        self.size = self.task_count

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = self.cheapest.dtype.type(0)
        for task in range(self.size):
            total += self.cheapest[task, values[task]]
        return total

    @compiled
    def swap_delta(self, values: Array, first: int, second: int) -> Any:
        cheapest = self.cheapest
        one = values[first]
        other = values[second]
        return (
            cheapest[first, other]
            + cheapest[second, one]
            - cheapest[first, one]
            - cheapest[second, other]
        )

    def to_plan(self, values: Array) -> tuple[Array, Array]:
        return self.cheapest_worker[np.arange(self.size), values], values

    def from_plan(self, workers: Array, slots: Array) -> Array:
        dearer = self.costs[workers, slots] > self.cheapest[np.arange(self.size), slots]
        if dearer.any():
            task = quote(self.tasks[np.argmax(dearer)])
            message = f"task {task} now goes to a cheaper worker; bidding-codes keeps the workers"
            warnings.warn(message, HillwalkWarning, stacklevel=2)
        return slots


class Assignment(Construction):
    """The optimal plan: after the transformation, this is the linear assignment problem."""

    problem: Bidding

    def build(self, values: Array) -> None:
        from scipy.optimize import linear_sum_assignment

        # SciPy works in floats; without each row's minimum, large costs keep their last digits.
        cheapest = self.problem.cheapest
        values[:] = linear_sum_assignment(cheapest - cheapest.min(axis=1, keepdims=True))[1]
