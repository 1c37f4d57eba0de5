"""Fitting work into open hours."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_schedules._statement import NEVER


class Hours(Record):
    """The open stretches of several calendars, one calendar after another.

    Each calendar ends with a stretch that is open from the horizon on, so every task finds a place.
    The objective counts work after the horizon as a violation.

    Attributes
    ----------
    opens, closes, worked
        For each stretch: its ends, and its calendar's open ticks before it.
    longest
        The length of each calendar's longest stretch before the horizon.
    buckets
        For each calendar and each multiple of ``2 ** shift``, the first stretch to close after it.
    """

    short_loops = True

    def __init__(self, calendars: Sequence[Array], horizon: int) -> None:
        self.horizon = horizon
        self.longest = np.array([np.diff(each).max(initial=0) for each in calendars], np.int64)
        whole = [np.vstack([each, [(horizon, 4 * NEVER)]]) for each in calendars]
        self.opens, self.closes = np.concatenate(whole).T.copy()
        self.worked = np.concatenate([np.append(0, np.diff(x).cumsum()) for x in calendars])
        self.shift = (horizon // (2 * max(map(len, whole)))).bit_length()
        times = np.arange((horizon >> self.shift) + 1) << self.shift
        firsts = np.cumsum([0, *map(len, whole)])
        self.buckets = np.array(
            [
                first + np.searchsorted(each[:, 1], times, "right")
                for first, each in zip(firsts, whole, strict=False)
            ]
        )

    @compiled
    def stretch_at(self, calendar: int, time: int) -> int:
        """Return the first stretch that closes after a time, which is not negative."""
        bucket = nonnegative(min(time, self.horizon) >> self.shift)
        stretch = nonnegative(int(self.buckets[nonnegative(calendar), bucket]))
        while self.closes[stretch] <= time:
            stretch += 1
        return stretch

    @compiled
    def fit_whole(self, calendar: int, start: int, setup: int, duration: int) -> int:
        """Return the first start, from one on, at which a setup and its work fit one stretch."""
        if setup + duration > self.longest[nonnegative(calendar)]:
            return max(start, self.horizon + setup)
        stretch = self.stretch_at(calendar, start)
        start = max(start, int(self.opens[stretch]) + setup)
        while start + duration > self.closes[stretch]:
            stretch += 1
            start = int(self.opens[stretch]) + setup
        return start

    @compiled
    def worked_by(self, calendar: int, time: int) -> int:
        """Count the open ticks before a time."""
        stretch = self.stretch_at(calendar, time)
        return int(self.worked[stretch] + max(0, time - self.opens[stretch]))

    @compiled
    def fit_pausing(self, calendar: int, ready: int, idle: int, duration: int) -> tuple[int, int]:
        """Return the start and the end of work that pauses over closed hours.

        It starts no sooner than ``ready``, and after at least ``idle`` open ticks have passed.
        """
        stretch = self.stretch_at(calendar, ready)
        idle = max(idle, int(self.worked[stretch] + max(0, ready - self.opens[stretch])))
        while self._time_of(stretch, idle) >= self.closes[stretch]:
            stretch += 1
        start = self._time_of(stretch, idle)
        while self._time_of(stretch, idle + duration) > self.closes[stretch]:
            stretch += 1
        return start, self._time_of(stretch, idle + duration)

    @compiled
    def _time_of(self, stretch: int, worked: int) -> int:
        return int(self.opens[stretch] + worked - self.worked[stretch])
