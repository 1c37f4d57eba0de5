"""The items that have changed, so that a copy of a solution can be kept up cheaply."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, copy_values, nonnegative


class Journal(Record):
    """A ring of items. A mark is a count of entries, and the entries after it changed since."""

    __public__ = "__init__ reaches copy forget"

    def __init__(self, items: int) -> None:
        self.ring = np.zeros(1 << (4 * items).bit_length(), np.int64)
        self.noted_at = np.full(items, -1)
        self.count = self.last_mark = 0

    @compiled
    def note(self, item: int) -> None:
        # An item is listed once between two marks; a repeat is written, but not counted.
        count = self.count
        mark = self.last_mark
        fresh = self.noted_at[nonnegative(item)] != mark
        self.ring[nonnegative(count & (len(self.ring) - 1))] = item
        self.noted_at[item] = mark
        self.count = count + int(fresh)

    @compiled
    def entry(self, index: int) -> int:
        return nonnegative(int(self.ring[nonnegative(index & (len(self.ring) - 1))]))

    @compiled
    def mark(self) -> int:
        self.last_mark = self.count
        return self.count

    @compiled
    def reaches(self, mark: int) -> bool:
        """Say whether the entries since a mark are there, with room to note them all again."""
        return mark >= 0 and 2 * (self.count - mark) < len(self.ring)

    @compiled
    def copy(self, source: Array, destination: Array, since: int) -> int:
        """Copy the items that changed since a mark, or else all, and give a new mark."""
        if self.reaches(since):
            for index in range(since, self.count):
                destination[self.entry(index)] = source[self.entry(index)]
        else:
            copy_values(source, destination)
        return self.mark()

    @compiled
    def forget(self) -> None:
        """Put all marks out of reach."""
        self.count += len(self.ring)
        self.last_mark = self.count
