"""A table that prices any swap in constant time, for a cost that sums A[i, j] * B[p[i], p[j]]."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, InputError, Record, compiled, nonnegative


class SwapTable(Record):
    """What each facility would cost at each location, with all facilities left where they are.

    Invariant, once built: ``costs[i, l]`` is the sum over k of ``A[i, k] * B[l, p[k]]`` and
    ``A[k, i] * B[p[k], l]``. A swap changes it by two outer products, which vectorize well.

    Building it takes cubic time, which a search that prices few swaps should not pay. So it grows
    a row at a time, while swaps are priced without it in linear time.
    """

    __public__ = "__init__ check follow_swap"

    def __init__(self, flows: Array, distances: Array) -> None:
        reach = self.check(flows, distances)
        # Floats multiply fastest, and hold integers exactly as long as those are small enough.
        kind = np.float64 if reach < 2**49 or flows.dtype.kind == "f" else np.int64
        self.size = len(flows)
        self.flows, self.distances = flows.astype(kind), distances.astype(kind)
        self.distances_in = np.ascontiguousarray(self.distances.T)
        self.flow_pairs, self.distance_pairs = _pair_terms(self.flows), _pair_terms(self.distances)
        self.costs = np.zeros((self.size, self.size), kind)
        self.inward = np.zeros(self.size, kind)
        self.outward = np.zeros(self.size, kind)
        self.built = False
        self.rows = self.priced = 0

    @staticmethod
    def check(flows: Array, distances: Array) -> float:
        """Refuse matrices whose sums could overflow. No sum is more than a few times the result."""
        reach = np.abs(flows.astype(float)).sum() * np.abs(distances.astype(float)).max(initial=0)
        if not reach < (2**59 if flows.dtype.kind == "i" else 1e300):
            raise InputError("the entries are so large that a cost could overflow; scale them down")
        return float(reach)

    @compiled
    def forget(self) -> None:
        self.built = False
        self.rows = self.priced = 0

    @compiled
    def delta(self, values: Array, first: int, second: int) -> Any:
        if not self.built:
            return self._delta_while_building(values, first, second)
        first, second = nonnegative(first), nonnegative(second)
        here = nonnegative(values[first])
        there = nonnegative(values[second])
        costs = self.costs
        change = (
            costs[first, there] + costs[second, here] - costs[first, here] - costs[second, there]
        )
        return change + self.flow_pairs[first, second] * self.distance_pairs[here, there]

    @compiled
    def _delta_while_building(self, values: Array, first: int, second: int) -> Any:
        """Price a swap directly, and now and then add a row to the table: no one call is slow."""
        here, there = values[first], values[second]
        change = self.flow_pairs[first, second] * self.distance_pairs[here, there]
        for other in range(self.size):
            place = values[other]
            outflow = self.flows[first, other] - self.flows[second, other]
            inflow = self.flows[other, first] - self.flows[other, second]
            change += outflow * (self.distances[there, place] - self.distances[here, place])
            change += inflow * (self.distances_in[there, place] - self.distances_in[here, place])
        self.priced += 1
        if 8 * self.priced > self.size:  # a row costs about as much as these prices did
            self._add_row(values)
        return change

    @compiled
    def _add_row(self, values: Array) -> None:
        facility = self.rows
        row = self.costs[self.rows]
        for location in range(self.size):
            row[location] = 0
        for other in range(self.size):
            place = values[other]
            outflow, inflow = self.flows[facility, other], self.flows[other, facility]
            _add_products(row, outflow, self.distances_in[place], inflow, self.distances[place])
        self.rows = facility + 1
        self.priced = 0
        self.built = self.rows == self.size

    @compiled
    def follow_swap(self, values: Array, first: int, second: int) -> None:
        """Update the rows built so far for a swap that is about to be made."""
        here, there = values[first], values[second]
        for location in range(self.size if self.rows else 0):
            self.inward[location] = (
                self.distances_in[there, location] - self.distances_in[here, location]
            )
            self.outward[location] = (
                self.distances[there, location] - self.distances[here, location]
            )
        for facility in range(self.rows):
            outflow = self.flows[facility, first] - self.flows[facility, second]
            inflow = self.flows[first, facility] - self.flows[second, facility]
            _add_products(self.costs[facility], outflow, self.inward, inflow, self.outward)


@compiled(inline=True)
def _add_products(row: Array, weight: Any, one: Array, other_weight: Any, other: Array) -> None:
    if weight != 0 or other_weight != 0:
        for index in range(len(row)):
            row[index] += weight * one[index] + other_weight * other[index]


def _pair_terms(matrix: Array) -> Array:
    """Give the factor that corrects the table for the two swapped facilities' own entries."""
    diagonal = matrix.diagonal()
    terms: Array = diagonal[:, None] + diagonal - matrix - matrix.T
    return np.ascontiguousarray(terms)
