"""The solutions that no other one found so far dominates."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk._link.kernel import compiled
from hillwalk._link.record import Record
from hillwalk._values.score import Array, copy_values


class Archive(Record):
    """A front of feasible solutions, by their costs: the objectives, each turned to be minimized.

    Invariant: ``order[:count]`` lists the slots in use by rising first cost, and the rest of
    ``order`` the free ones. With two objectives the second cost then falls along it.

    Attributes
    ----------
    additions
        How many solutions it has ever taken.
    fresh
        For each slot, whether no search has explored its neighbors yet.
    """

    def __init__(self, capacity: int, blank: Array, objectives: Array) -> None:
        self.values = np.zeros((capacity + 1, len(blank)), blank.dtype)
        self.costs = np.zeros((capacity + 1, len(objectives)), objectives.dtype)
        self.fresh = np.zeros(capacity + 1, np.bool_)
        self.order = np.arange(capacity + 1)
        self.count = self.additions = 0

    def members(self) -> list[Array]:
        """Give a copy of each solution."""
        return list(self.values[self.order[: self.count]])

    @compiled
    def admits(self, costs: Array) -> bool:
        """Say whether no member is as good in every objective."""
        for rank in range(self._after(costs[0]) - 1, -1, -1):
            if no_worse(self.costs[self.order[rank]], costs):
                return False
            if len(costs) == 2:
                break
        return True

    @compiled
    def add(self, values: Array, costs: Array) -> None:
        """Take a solution that it admits, and drop those that this one dominates."""
        kept = 0
        for rank in range(self.count):
            slot = self.order[rank]
            if not no_worse(costs, self.costs[slot]):
                self.order[rank], self.order[kept] = self.order[kept], slot
                kept += 1
        self.count = kept
        slot = self.order[kept]
        place = self._after(costs[0])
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
    def _after(self, first_cost: Any) -> int:
        """Count the members whose first cost is no greater."""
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
        """Find the inner member with the least box to itself: in a plane, its hypervolume."""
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
    """Say whether one vector of costs is nowhere greater than another."""
    for objective in range(len(one)):  # noqa: SIM110
        if one[objective] > other[objective]:
            return False
    return True
