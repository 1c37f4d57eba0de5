"""Constant-time swap deltas for the cost of a quadratic assignment."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, InputError, Record, compiled, nonnegative


class SwapTable(Record):
    """A table that prices any swap in constant time, for the cost of a quadratic assignment.

    The cost is the sum over i and j of ``A[i, j] * B[p[i], p[j]]``, where ``p[i]`` is the location
    of facility i. `delta` prices a swap. Call `follow_swap` before each swap, and `forget` after
    any other change to the solution.

    Invariant, for each row i that is built: ``costs[i, l]`` is the sum over k of
    ``A[i, k] * B[l, p[k]] + A[k, i] * B[p[k], l]``. That is what facility i would cost at location
    l, with all facilities left where they are. A swap changes the table by two outer products,
    which vectorize well.

    Building the table takes cubic time, which a search that prices few swaps should not pay. So it
    grows one row at a time, and until it is complete, swaps are priced directly in linear time.

    Parameters
    ----------
    flows
        The square matrix A, of flows between facilities.
    distances
        The square matrix B, of distances between locations.

    Raises
    ------
    InputError
        If the entries are so large that a cost could overflow.
    """

    __public__ = "__init__ check follow_swap"

    def __init__(self, flows: Array, distances: Array) -> None:
        cost_bound = self.check(flows, distances)
        # Floats multiply fastest, and hold integers exactly as long as those are small enough.
        dtype = np.float64 if cost_bound < 2**49 or flows.dtype.kind == "f" else np.int64
        self.size = len(flows)
        self.flows = flows.astype(dtype)
        self.distances = distances.astype(dtype)
        self.distances_in = np.ascontiguousarray(self.distances.T)  # row l: the distances to l
        self.flow_pairs = _pair_terms(self.flows)
        self.distance_pairs = _pair_terms(self.distances)
        self.costs = np.zeros((self.size, self.size), dtype)
        # Scratch for `follow_swap`: how the distances to and from each location change.
        self.inward = np.zeros(self.size, dtype)
        self.outward = np.zeros(self.size, dtype)
        self.built = False
        self.rows = 0  # the number of rows of `costs` that are built
        self.priced = 0  # the number of swaps priced directly since the last row was added

    @staticmethod
    def check(flows: Array, distances: Array) -> float:
        """Check that no cost or delta of an instance can overflow.

        Parameters
        ----------
        flows, distances
            The two matrices.

        Returns
        -------
        float
            A bound on the absolute cost of any assignment. No intermediate sum exceeds a small
            multiple of it.

        Raises
        ------
        InputError
            If that bound is too large.
        """
        cost_bound = np.abs(flows.astype(float)).sum() * np.abs(distances.astype(float)).max(
            initial=0
        )
        if not cost_bound < (2**59 if flows.dtype.kind == "i" else 1e300):
            raise InputError("the entries are so large that a cost could overflow; scale them down")
        return float(cost_bound)

    @compiled
    def forget(self) -> None:
        """Discard the rows built so far, after a change to the solution other than a swap."""
        self.built = False
        self.rows = 0
        self.priced = 0

    @compiled
    def delta(self, values: Array, first: int, second: int) -> Any:
        """Return the change in cost if two facilities exchange their locations."""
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
        """Price a swap in linear time, and now and then add a row, so that no call is slow."""
        here, there = values[first], values[second]
        change = self.flow_pairs[first, second] * self.distance_pairs[here, there]
        for other in range(self.size):
            other_location = values[other]
            outflow = self.flows[first, other] - self.flows[second, other]
            inflow = self.flows[other, first] - self.flows[other, second]
            change += outflow * (
                self.distances[there, other_location] - self.distances[here, other_location]
            )
            change += inflow * (
                self.distances_in[there, other_location] - self.distances_in[here, other_location]
            )
        self.priced += 1
        if 8 * self.priced > self.size:  # a row takes about as long as size / 8 direct prices
            self._add_row(values)
        return change

    @compiled
    def _add_row(self, values: Array) -> None:
        facility = self.rows
        row = self.costs[self.rows]
        for location in range(self.size):
            row[location] = 0
        for other in range(self.size):
            other_location = values[other]
            outflow, inflow = self.flows[facility, other], self.flows[other, facility]
            _add_products(
                row,
                outflow,
                self.distances_in[other_location],
                inflow,
                self.distances[other_location],
            )
        self.rows = facility + 1
        self.priced = 0
        self.built = self.rows == self.size

    @compiled
    def follow_swap(self, values: Array, first: int, second: int) -> None:
        """Update the rows built so far for a swap that is about to be applied.

        Parameters
        ----------
        values
            The location of each facility, before the swap.
        first, second
            The two facilities that exchange their locations.
        """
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
    """Return ``M[i, i] + M[j, j] - M[i, j] - M[j, i]`` for each pair i, j of a matrix M.

    The table assumes that the other facility stays where it is, which is false in a swap. The
    product of this term for the two facilities and for their two locations is the correction.
    """
    diagonal = matrix.diagonal()
    terms: Array = diagonal[:, None] + diagonal - matrix - matrix.T
    return np.ascontiguousarray(terms)
