"""A log of changed entries, so that a snapshot of a solution can be updated cheaply."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, copy_values, nonnegative


class Journal(Record):
    """A ring buffer that logs which entries of a vector have changed.

    Call `note` with the index of each entry that changes. ``count`` is the length of the log so
    far, and a mark is its value at some moment. The log from a mark on names every entry that has
    changed since. The ring keeps only the latest part of the log, so an old mark expires, and the
    whole vector must then be copied.

    Parameters
    ----------
    items
        The length of the vector.
    """

    __public__ = "__init__ reaches copy forget"

    def __init__(self, items: int) -> None:
        # The length is a power of two, so that a mask maps a position of the log to the ring.
        self.ring = np.zeros(1 << (4 * items).bit_length(), np.int64)
        self.noted_at = np.full(items, -1)  # what `last_mark` was when each item was last noted
        self.count = 0
        self.last_mark = 0

    @compiled
    def note(self, item: int) -> None:
        """Log that an item has changed."""
        # An item is logged at most once between two marks. To avoid a branch, a repeat is written
        # too, but `count` does not advance, so the next note overwrites it.
        count = self.count
        mark = self.last_mark
        fresh = self.noted_at[nonnegative(item)] != mark
        self.ring[nonnegative(count & (len(self.ring) - 1))] = item
        self.noted_at[item] = mark
        self.count = count + int(fresh)

    @compiled
    def entry(self, index: int) -> int:
        """Return the item at a position of the log."""
        return nonnegative(int(self.ring[nonnegative(index & (len(self.ring) - 1))]))

    @compiled
    def mark(self) -> int:
        """Return a mark for the present moment."""
        self.last_mark = self.count
        return self.count

    @compiled
    def reaches(self, mark: int) -> bool:
        """Return whether the log since ``mark`` is still in the ring. A negative mark never is.

        That part must fill less than half of the ring, because undoing the changes notes each of
        them again while the log is being read.
        """
        return mark >= 0 and 2 * (self.count - mark) < len(self.ring)

    @compiled
    def copy(self, source: Array, destination: Array, since: int) -> int:
        """Bring a snapshot up to date, by copying only the changed entries if possible.

        Parameters
        ----------
        source
            The vector whose changes this journal logs.
        destination
            The snapshot.
        since
            The mark at which the two were last equal. If it is negative or has expired, the whole
            vector is copied.

        Returns
        -------
        int
            The mark to pass next time.
        """
        if self.reaches(since):
            for index in range(since, self.count):
                destination[self.entry(index)] = source[self.entry(index)]
        else:
            copy_values(source, destination)
        return self.mark()

    @compiled
    def forget(self) -> None:
        """Expire all marks. Call it when the vector has changed in ways that were not noted."""
        self.count += len(self.ring)
        self.last_mark = self.count
