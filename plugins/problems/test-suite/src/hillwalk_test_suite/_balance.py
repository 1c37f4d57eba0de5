"""How evenly a suite covers the functions, and the longer runs of calls."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_covers import Matrix


class Balance(Record):
    """For each length of run, the variance of the number of chosen tests that hold a run.

    ``sums`` and ``squares`` are whole numbers, so no error builds up in them.
    """

    def __init__(self, held: list[list[set[int]]], sizes: list[int], weights: list[float]) -> None:
        """For each length, take the runs of each test, the count of runs, and the weight."""
        self.weights = np.array(weights, float)
        self.sizes = np.maximum(np.array(sizes, float), 1)
        self.lengths = len(held)
        tests = len(held[0])
        firsts = np.cumsum([0, *sizes]).tolist()
        # Test t has the column t * lengths + k for its runs of k + 1 calls.
        columns = [
            [firsts[length] + run for run in held[length][test]]
            for test in range(tests)
            for length in range(self.lengths)
        ]
        self.runs = Matrix.of_columns(firsts[-1], np.zeros(len(columns)), columns)
        self.counts = np.zeros(firsts[-1], np.int64)
        self.sums, self.squares = np.zeros((2, self.lengths), np.int64)

    def variances_of(self, values: Array) -> list[float]:
        """Return the variance for each length of run in the suite ``values``, from scratch."""
        variances = []
        for length, size in enumerate(self.sizes.tolist()):
            runs, _ = self.runs.entries(np.flatnonzero(values) * self.lengths + length)
            counts = np.bincount(runs).astype(float)
            variances.append(max(0.0, float(size * (counts @ counts) - len(runs) ** 2) / size**2))
        return variances

    @compiled
    def runs_of(self, test: int, length: int) -> Array:
        return self.runs.column(test * self.lengths + length)

    @compiled
    def overlap(self, test: int, length: int) -> int:
        """Add up the counts of a test's runs."""
        total = 0
        for run in self.runs_of(test, length):
            total += self.counts[run]
        return total

    @compiled
    def variance(self, test: int, sign: int, length: int) -> float:
        """Give one variance, were a test added (1), dropped (-1) or not (0)."""
        total = self.sums[length]
        squares = self.squares[length]
        size = self.sizes[length]
        if sign != 0:
            runs = len(self.runs_of(test, length))
            total += sign * runs
            squares += 2 * sign * self.overlap(test, length) + runs
        return max(0.0, float(size * squares - float(total) * total) / (size * size))

    @compiled
    def weighted(self, test: int, sign: int) -> float:
        total = 0.0
        for length in range(self.lengths):
            if self.weights[length] > 0.0:
                total += self.weights[length] * self.variance(test, sign, length)
        return total

    @compiled
    def count(self, test: int, sign: int) -> None:
        for length in range(self.lengths):
            for run in self.runs_of(test, length):
                self.sums[length] += sign
                self.squares[length] += 2 * sign * self.counts[run] + 1
                self.counts[run] += sign

    @compiled
    def count_all(self, values: Array, sign: int) -> None:
        for test in range(len(values)):
            if values[test]:
                self.count(test, sign)
