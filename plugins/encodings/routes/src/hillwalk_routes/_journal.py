"""The nodes that have changed, so that a copy of a solution can be kept up cheaply."""

from __future__ import annotations

import numpy as np

from hillwalk import Record, compiled, nonnegative


class Journal(Record):
    """A ring of nodes. A mark is a count of entries, and the entries after it changed since."""

    def __init__(self, nodes: int) -> None:
        self.ring = np.zeros(1 << (4 * nodes).bit_length(), np.int64)
        self.noted_at = np.full(nodes, -1)
        self.count = self.last_mark = 0

    @compiled
    def note(self, node: int) -> None:
        # A node is listed once between two marks; a repeat is written, but not counted.
        count, mark = self.count, self.last_mark
        fresh = self.noted_at[nonnegative(node)] != mark
        self.ring[nonnegative(count & (len(self.ring) - 1))], self.noted_at[node] = node, mark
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
    def forget(self) -> None:
        """Put all marks out of reach."""
        self.count += len(self.ring)
        self.last_mark = self.count
