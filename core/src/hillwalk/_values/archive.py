"""The archive of the non-dominated solutions that a run has found."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk._link.kernel import compiled
from hillwalk._link.record import Record
from hillwalk._values.score import Array, copy_values


class Archive(Record):
    """A bounded Pareto front of feasible solutions. Costs are objectives signed to be minimized.

    Solutions are stored in slots. There is one slot more than the capacity, so that a new solution
    can be inserted before the most crowded one is dropped.

    Invariant: ``order[:count]`` lists the occupied slots by increasing first cost, and the rest of
    ``order`` lists the free ones. With two objectives, the second cost decreases along it.

    Attributes
    ----------
    values, costs
        The solution and its cost vector, in one row per slot.
    additions
        The number of solutions that have ever been added.
    fresh
        For each slot, whether its solution's neighborhood has yet to be explored.
    """

    def __init__(self, capacity: int, blank: Array, objectives: Array) -> None:
        self.values = np.zeros((capacity + 1, len(blank)), blank.dtype)
        self.costs = np.zeros((capacity + 1, len(objectives)), objectives.dtype)
        self.fresh = np.zeros(capacity + 1, np.bool_)
        self.order = np.arange(capacity + 1)
        self.count = 0
        self.additions = 0

    def members(self) -> list[Array]:
        """Return a copy of each solution."""
        return list(self.values[self.order[: self.count]])

    @compiled
    def admits(self, costs: Array) -> bool:
        """Say whether no member is at least as good as ``costs`` in every objective."""
        for rank in range(self._count_up_to(costs[0]) - 1, -1, -1):
            if no_worse(self.costs[self.order[rank]], costs):
                return False
            if len(costs) == 2:  # the earlier members have higher second costs
                break
        return True

    @compiled
    def add(self, values: Array, costs: Array) -> None:
        """Insert a solution that `admits` accepts, and drop the members that it dominates."""
        kept = 0
        for rank in range(self.count):
            slot = self.order[rank]
            if not no_worse(costs, self.costs[slot]):
                self.order[rank], self.order[kept] = self.order[kept], slot
                kept += 1
        self.count = kept
        slot = self.order[kept]
        place = self._count_up_to(costs[0])
        for rank in range(kept, place, -1):
            self.order[rank] = self.order[rank - 1]
        self.order[place] = slot
        self.fresh[slot] = True
        copy_values(values, self.values[slot])
        copy_values(costs, self.costs[slot])
        self.count = kept + 1
        self.additions += 1
        if self.count == len(self.order):
            self._drop(self._most_crowded())

    @compiled
    def _count_up_to(self, first_cost: Any) -> int:
        """Count the members whose first cost is at most ``first_cost``, by binary search."""
        low, high = 0, self.count
        while low < high:
            middle = (low + high) // 2
            if self.costs[self.order[middle], 0] <= first_cost:
                low = middle + 1
            else:
                high = middle
        return low

    @compiled
    def _most_crowded(self) -> int:
        """Return the rank of the member to drop, which is never the first or the last.

        It has the smallest box between itself and its neighbors in ``order``. With two objectives,
        that box is its exclusive contribution to the hypervolume.
        """
        found = 1
        least = math.inf
        costs = self.costs
        for rank in range(1, self.count - 1):
            before, slot, after = self.order[rank - 1], self.order[rank], self.order[rank + 1]
            box = float(costs[after, 0] - costs[slot, 0])
            for objective in range(1, costs.shape[1]):
                box *= abs(costs[before, objective] - costs[slot, objective])
            if box < least:
                found = rank
                least = box
        return found

    @compiled
    def _drop(self, place: int) -> None:
        slot = self.order[place]
        self.count -= 1
        for rank in range(place, self.count):
            self.order[rank] = self.order[rank + 1]
        self.order[self.count] = slot


@compiled(inline=True)
def no_worse(one: Array, other: Array) -> bool:
    """Say whether one cost vector weakly dominates another.

    Parameters
    ----------
    one
        The vector that must be no greater in any component.
    other
        The vector to compare it with, of the same length.
    """
    for objective in range(len(one)):  # noqa: SIM110
        if one[objective] > other[objective]:
            return False
    return True
