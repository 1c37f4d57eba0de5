"""A tour as an array of cities, beside the position of each city."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, copy_values, nonnegative

_BLOCK_BITS = 6


class Tour(Record):
    """Steps and changes on a cycle. Invariant: ``values[positions[city]] == city``.

    The array has no fixed start, and for symmetric distances no fixed direction, so each change
    rewrites whichever side of it is shorter. Each block of positions is stamped when it is written,
    so that a copy of the tour can be kept up, or gone back to, at the cost of what has changed.
    """

    def __init__(self, size: int, cities: int) -> None:
        self.size = size
        self.positions = np.arange(cities)
        self.stamps = np.zeros(((size - 1) >> _BLOCK_BITS) + 1, np.int64)
        self.now = 0
        self.moved = np.zeros(size, np.int64)

    @compiled
    def locate(self, values: Array) -> None:
        for position in range(self.size):
            self.positions[nonnegative(values[position])] = position
        self.touch(0, self.size)

    @compiled
    def put(self, values: Array, position: int, city: int) -> None:
        values[position] = city
        self.positions[city] = position
        self.stamps[position >> _BLOCK_BITS] = self.now

    @compiled(inline=True)
    def touch(self, start: int, length: int) -> None:
        """Stamp a run of positions, which may wrap around."""
        last = start + length - 1
        for block in range(start >> _BLOCK_BITS, (min(last, self.size - 1) >> _BLOCK_BITS) + 1):
            self.stamps[nonnegative(block)] = self.now
        for block in range(((last - self.size) >> _BLOCK_BITS) + 1):
            self.stamps[block] = self.now

    @compiled
    def synchronize(self, values: Array, kept: Array, since: int, undo: bool) -> int:
        """Copy the blocks written after a moment to ``kept``, or back from it. Give the moment."""
        for block in range(len(self.stamps)):
            if self.stamps[block] > since:
                start = block << _BLOCK_BITS
                end = min(self.size, start + (1 << _BLOCK_BITS))
                if undo:
                    for position in range(start, end):
                        self.put(values, nonnegative(position), nonnegative(kept[position]))
                else:
                    copy_values(values[start:end], kept[start:end])
        self.now += 1
        return self.now - 1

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
        self.touch(start, length)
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
            start = self.wrapped(start + one)
            one = other
            other = rest
        elif other > rest:
            start, one, other = self.wrapped(start - rest), rest, one
        self.reverse(values, start, one + other)
        self.reverse(values, start, other)
        self.reverse(values, self.wrapped(start + other), one)

    @compiled
    def rearrange(self, values: Array, runs: Array, count: int) -> None:
        """Join runs that cover the tour, in the given order. The longest stays where it is.

        A row of ``runs`` is a first position, a length, and a step of 1 or -1.
        """
        longest = 0
        filled = 0
        for run in range(count):
            longest = run if runs[run, 1] > runs[longest, 1] else longest
        for later in range(longest + 1, longest + count):
            start, length, step = runs[later - count if later >= count else later]
            for offset in range(length):
                self.moved[nonnegative(filled + offset)] = values[
                    self.wrapped(start + step * offset)
                ]
            filled += length
        start, length, step = runs[longest]
        start = self.wrapped(start + step * length)
        for offset in range(filled):
            position = self.wrapped(start + step * offset)
            city = nonnegative(self.moved[offset])
            values[position] = city
            self.positions[city] = position
        self.touch(start if step > 0 else self.wrapped(start - filled + 1), filled)
