"""What is left of the pools over time.

The free units of several pools share one word. Each pool has a lane of bits, topped by a *guard*
bit that is set. Subtracting a mode's needs, packed alike, clears a guard exactly where a pool has
too little. So one subtraction tests all the pools of a word.

A profile is written only as far ahead as it has been asked about, which keeps its copies short.
"""

from __future__ import annotations

import abc
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_schedules._calendars import Steps
from hillwalk_schedules._statement import NEVER, Mode

_BITS = 62
_TICKS_AHEAD = 32
_STRIDE = 8

LENGTH = 0  # in a profile's `cursor`: the words of `cells` that are in use
UPCOMING = 1  # and the first step of the capacities that has not been written


class Capacities(Record):
    """The pools' capacities and the modes' needs, packed into words.

    Attributes
    ----------
    times, free
        The times at which a capacity changes, and the words from each on. From the horizon on,
        there is room for every mode. The last time is never reached.
    needs, guards
        The words of each mode, and the guard bits of each word.
    """

    def __init__(self, pools: Sequence[Steps], modes: Sequence[Mode], horizon: int) -> None:
        needs = np.zeros((len(modes), len(pools)), np.int64)
        for index, mode in enumerate(modes):
            for pool, units in mode.pools if mode.duration else ():
                needs[index, pool] = units
        times = np.unique(np.concatenate([[0, horizon], *(times for times, _ in pools)]))
        free = np.zeros((len(times), len(pools)), np.int64)
        for pool, (changes, values) in enumerate(pools):
            free[:, pool] = values[np.searchsorted(changes, times, "right") - 1].clip(0)
        free[-1] = np.maximum(free.max(axis=0), needs.max(axis=0))

        packing = np.zeros((len(pools), max(len(pools), 1)), np.int64)
        guards = np.zeros(packing.shape[1], np.int64)
        word = 0
        bit = 0
        for pool, most in enumerate(free[-1].tolist()):
            if bit + most.bit_length() >= _BITS:
                word += 1
                bit = 0
            packing[pool, word] = 1 << bit
            bit += most.bit_length() + 1
            guards[word] |= 1 << (bit - 1)
        self.words = word + 1
        self.guards = guards[: self.words]
        self.times = np.append(times, 8 * NEVER)
        self.free = free @ packing[:, : self.words] + self.guards
        self.needs = needs @ packing[:, : self.words]
        self.is_needed = needs.sum(axis=1) > 0
        self.horizon = horizon


class Profile(Record, abc.ABC):
    """The base of profiles. ``cursor`` and ``cells`` are all of their state."""

    constants = frozenset({"has_one_word"})
    short_loops = True

    def __init__(self, capacities: Capacities, cursor: Array, cells: Array) -> None:
        self.capacities = capacities
        self.needs = capacities.needs
        self.guards = capacities.guards
        self.has_one_word = capacities.words == 1
        self.cursor = cursor
        self.cells = cells

    @compiled
    def words(self) -> int:
        return 1 if self.has_one_word else nonnegative(len(self.guards))

    @compiled
    def _fits(self, mode: int, cell: int) -> bool:
        for word in range(self.words()):
            left = self.cells[nonnegative(cell + word)] - self.needs[nonnegative(mode), word]
            if left & self.guards[word] != self.guards[word]:
                return False
        return True

    @abc.abstractmethod
    @compiled
    def first_fit(self, mode: int, start: int, duration: int, limit: int) -> int:
        """Return the first time from ``start`` on at which a mode fits for some ticks.

        It gives up at a time after ``limit``, and returns that. It is the end of a shortage.
        """

    @abc.abstractmethod
    @compiled
    def book(self, mode: int, start: int, end: int, sign: int) -> None:
        """Take a mode's needs for a stretch in which it fits. A sign of -1 gives them back."""


class TickProfile(Profile):
    """The words of each tick up to the horizon. It is the faster one where tasks are short."""

    @staticmethod
    def cells_for(capacities: Capacities) -> int:
        return capacities.horizon * capacities.words

    @compiled(inline=False)
    def _extend(self, end: int) -> None:
        capacities = self.capacities
        step = int(self.cursor[UPCOMING])
        end = min(end + _TICKS_AHEAD, capacities.horizon)
        for tick in range(self.cursor[LENGTH] // self.words(), end):
            step += int(capacities.times[step] <= tick)
            for word in range(self.words()):
                self.cells[tick * self.words() + word] = capacities.free[step - 1, word]
        self.cursor[UPCOMING] = step
        self.cursor[LENGTH] = end * self.words()

    @compiled
    def first_fit(self, mode: int, start: int, duration: int, limit: int) -> int:
        # Each window is read backward, so that a shortage rules out as much as it can. The ticks
        # from `start` up to `known` are known to fit.
        known = start
        while start <= limit:
            end = start + duration
            if end * self.words() > self.cursor[LENGTH]:
                if end > self.capacities.horizon:
                    return start
                self._extend(end)
            tick = end - 1
            while tick >= known and self._fits(mode, tick * self.words()):
                tick -= 1
            if tick < known:
                return start
            start = tick + 1
            known = end
        return start

    @compiled
    def book(self, mode: int, start: int, end: int, sign: int) -> None:
        if end > self.capacities.horizon:
            return
        for word in range(self.words()):
            need = sign * self.needs[nonnegative(mode), word]
            for tick in range(start, end):
                self.cells[nonnegative(tick * self.words() + word)] -= need


class StepProfile(Profile):
    """A row for each time at which something changes: the time, and then the words from then on.

    A row is named by its first cell. The last row holds only the time of the upcoming step of the
    capacities, and nothing is booked from that time on.
    """

    @staticmethod
    def cells_for(capacities: Capacities, edges: int) -> int:
        """Count the cells that suffice if bookings begin and end at some number of times."""
        return (len(capacities.times) + edges + 4) * (capacities.words + 1)

    @compiled
    def _width(self) -> int:
        return self.words() + 1

    @compiled
    def _last(self) -> int:
        return nonnegative(int(self.cursor[LENGTH]) - self._width())

    @compiled
    def _extend(self, time: int) -> None:
        """Write the steps of the capacities up to a time."""
        while self.cells[self._last()] <= time:
            step = int(self.cursor[UPCOMING])
            for word in range(self.words()):
                self.cells[self._last() + 1 + word] = self.capacities.free[step, word]
            self.cursor[UPCOMING] = step + 1
            self.cursor[LENGTH] += self._width()
            self.cells[self._last()] = self.capacities.times[step + 1]

    @compiled
    def _row_at(self, time: int) -> int:
        """Find a time's row from the end, near which most tasks go."""
        row = self._last()
        leap = _STRIDE * self._width()
        while row >= leap and self.cells[nonnegative(row - leap)] > time:
            row -= leap
        while self.cells[nonnegative(row)] > time:
            row -= self._width()
        return nonnegative(row)

    @compiled
    def first_fit(self, mode: int, start: int, duration: int, limit: int) -> int:
        self._extend(start + duration)
        row = self._row_at(start)
        while True:
            fits = self._fits(mode, row + 1)
            row += self._width()
            if not fits:
                start = int(self.cells[row])
                if start > limit:
                    return start
                self._extend(start + duration)
            elif self.cells[row] >= start + duration:
                return start

    @compiled
    def book(self, mode: int, start: int, end: int, sign: int) -> None:
        first = self._split(self._row_at(start), start)
        row = first
        while self.cells[row] < end:
            if self.cells[row + self._width()] > end:
                self._split(row, end)
            for word in range(self.words()):
                self.cells[row + 1 + word] -= sign * self.needs[nonnegative(mode), word]
            row += self._width()
        self._merge(row)
        self._merge(first)

    @compiled
    def _split(self, row: int, time: int) -> int:
        """Return the row that begins at a time within another, and insert it if there is none."""
        if self.cells[row] == time:
            return row
        width = self._width()
        for cell in range(self.cursor[LENGTH] - 1, row - 1, -1):
            self.cells[nonnegative(cell + width)] = self.cells[nonnegative(cell)]
        self.cursor[LENGTH] += width
        self.cells[row + width] = time
        return row + width

    @compiled
    def _merge(self, row: int) -> None:
        """Delete a row if nothing changes at its time."""
        width = self._width()
        if row == 0:
            return
        for cell in range(row + 1, row + width):
            if self.cells[cell] != self.cells[nonnegative(cell - width)]:
                return
        self.cursor[LENGTH] -= width
        for cell in range(row, self.cursor[LENGTH]):
            self.cells[nonnegative(cell)] = self.cells[nonnegative(cell + width)]
