"""A tour as an array of cities, beside the position of each city."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative


class Tour(Record):
    """Steps and changes on a cycle. Invariant: ``values[positions[city]] == city``.

    The array has no fixed start, and for symmetric distances no fixed direction, so each change
    rewrites whichever side of it is shorter.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.positions = np.arange(size)

    @compiled
    def locate(self, values: Array) -> None:
        for position in range(self.size):
            self.positions[nonnegative(values[position])] = position

    @compiled
    def wrapped(self, position: int) -> int:
        """Bring a position that is less than one lap off back onto the array."""
        position -= self.size * (position >= self.size)
        return nonnegative(position + self.size * (position < 0))

    @compiled
    def beside(self, values: Array, city: int, steps: int) -> int:
        """Give the city some steps after another; negative steps go back."""
        return nonnegative(int(values[self.wrapped(self.positions[nonnegative(city)] + steps)]))

    @compiled
    def steps(self, start: int, end: int) -> int:
        """Count the steps forward from one city to another."""
        return self.wrapped(self.positions[end] - self.positions[start])

    @compiled
    def reverse(self, values: Array, start: int, length: int) -> None:
        """Reverse the cities in a run of positions, which may wrap around."""
        end = self.wrapped(start + length - 1)
        for _ in range(length // 2):
            one, other = (
                nonnegative(values[nonnegative(start)]),
                nonnegative(values[nonnegative(end)]),
            )
            values[start], values[end] = other, one
            self.positions[other], self.positions[one] = start, end
            start = start + 1 if start + 1 < self.size else 0
            end = end - 1 if end > 0 else self.size - 1

    @compiled
    def flip(self, values: Array, first: int, last: int) -> None:
        """Reverse the path from one city forward to another, or else the rest of the tour."""
        length = self.steps(first, last) + 1
        if 2 * length <= self.size:
            self.reverse(values, self.positions[first], length)
        else:
            self.reverse(values, self.wrapped(self.positions[last] + 1), self.size - length)

    @compiled
    def exchange(self, values: Array, start: int, one: int, other: int) -> None:
        """Exchange two adjacent runs, of the given lengths, and keep the direction of each.

        They cut the cycle into three runs, and exchanging any two of those gives the same cycle.
        """
        rest = self.size - one - other
        if one > max(other, rest):
            start, one, other = self.wrapped(start + one), other, rest
        elif other > rest:
            start, one, other = self.wrapped(start - rest), rest, one
        self.reverse(values, start, one + other)
        self.reverse(values, start, other)
        self.reverse(values, self.wrapped(start + other), one)
