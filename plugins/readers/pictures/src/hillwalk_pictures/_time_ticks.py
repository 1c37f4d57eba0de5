"""Ticks at round numbers, clock times and dates, as many as the axis has room for."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator

from hillwalk_pictures._name_ticks import length_of

_DAY = 1440
_MONTH = 30 * _DAY
_FIRST_MONDAY = 4 * _DAY
_WITHIN_A_DAY = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DIGIT_POINTS = 5.5


def _round_numbers(power: int = 0) -> Iterator[float]:
    return (each * 10.0**exponent for exponent in itertools.count(power) for each in (1, 2, 5))


class TimeLocator(Locator):
    """Takes the smallest round step at which the labels stay apart."""

    axis: Any

    def __init__(self, kind: str) -> None:
        self._kind = kind

    def __call__(self) -> Sequence[float]:
        low, high = sorted(self.axis.get_view_interval())
        digits = 10 if self._kind == "date" else len(f"{max(-low, high):,.0f}") + 3
        room = max(40, _DIGIT_POINTS * digits) if self.axis.axis_name == "x" else 28
        least = (high - low) * room / max(length_of(self.axis), room)
        step = next(step for step in self._steps(high - low) if step >= least)
        if self._kind == "date" and step >= _MONTH:
            return _months(low, high, round(step / _MONTH))
        origin = _FIRST_MONDAY if self._kind == "date" else 0
        counts = range(math.ceil((low - origin) / step), math.floor((high - origin) / step) + 1)
        return [origin + step * count for count in counts]

    def _steps(self, span: float) -> Iterator[float]:
        if self._kind == "number":
            # Periods and turns are whole, so only a very short axis has fractions.
            yield from _round_numbers(0 if span >= 2 else math.floor(math.log10(span or 1)) - 2)
        yield from _WITHIN_A_DAY
        if self._kind == "clock":
            yield from (_DAY * days for days in _round_numbers())
        yield from (_DAY * days for days in (1, 2, 7, 14))
        yield from (_MONTH * months for months in (1, 2, 3, 6))
        yield from (12 * _MONTH * years for years in _round_numbers())


def _months(low: float, high: float, step: int) -> list[float]:
    first, last = np.array([low, high]).astype("datetime64[m]").astype("datetime64[M]").astype(int)
    starts = np.arange(first - first % step, last + 1, step).astype("datetime64[M]")
    return [float(x) for x in starts.astype("datetime64[m]").astype(int) if low <= x <= high]


class TimeFormatter(Formatter):
    """Writes numbers, clock times or dates. A day or a year is written only where it changes."""

    def __init__(self, kind: str) -> None:
        self._kind = kind

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        if self._kind == "number":
            return [f"{value:,.12g}" for value in values]
        minutes = [round(value) for value in values]
        return list(map(_clock, minutes)) if self._kind == "clock" else _dates(minutes)


def _clock(minutes: int) -> str:
    return "-" * (minutes < 0) + f"{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def _dates(minutes: list[int]) -> list[str]:
    moments = np.clip(np.array(minutes, "datetime64[m]"), *np.array(["0001", "9999"], "M8[m]"))
    has_times = any(each % _DAY for each in minutes)
    has_days = any(moment.day > 1 for moment in moments.tolist())
    labels = []
    previous = None
    for moment in moments.tolist():
        month = _MONTHS[moment.month - 1]
        day = f"{_WEEKDAYS[moment.weekday()]} {moment.day} {month}"
        if has_times:
            fine, coarse = f"{moment:%H:%M}", day
        else:
            fine, coarse = day if has_days else month, str(moment.year)
        labels.append(fine if coarse == previous else f"{fine}\n{coarse}")
        previous = coarse
    return labels
