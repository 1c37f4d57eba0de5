"""A request's time windows, and the origin from which its statement counts time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from hillwalk_vrp._fleet.statement import Window
from hillwalk_vrp._fleet.stating import merged
from hillwalk_vrp._fleet.vroom.objects import JsonObject, expected, is_array, whole
from hillwalk_vrp._fleet.vroom.source import MINUTE

_NO_END = 2**32 - 1  # the end that VROOM gives an open window
_FIRST_TIMESTAMP = 10**8  # in 1973; as a relative time it would be three years ahead
_DAY = 86_400


def _window(path: str, pair: Any) -> Window:
    if not (is_array(pair) and len(pair) == 2):
        raise expected(path, "a pair [start, end]", pair)
    ready, due = (whole(f"{path}[{side}]", pair[side]) for side in (0, 1))
    if ready > due:
        raise expected(path, "a start that is no later than the end", pair)
    return Window(ready, math.inf if due == _NO_END else due)


def shift_of(vehicle: JsonObject) -> Window:
    """Return a vehicle's window, in the request's seconds."""
    if "time_window" not in vehicle:
        return Window()
    return _window(vehicle.path_of("time_window"), vehicle.data["time_window"])


def windows_of(owner: JsonObject) -> tuple[Window, ...]:
    """Return the windows of a task or a break, in the request's seconds."""
    return merged(_window(*item) for item in owner.items("time_windows"))


def origin_of(
    vehicles: Sequence[JsonObject], timed: Sequence[tuple[JsonObject, float]], longest_leg: float
) -> int:
    """Return a midnight in UTC before which no route need start, or 0 if times are relative.

    Parameters
    ----------
    vehicles
        All the vehicles.
    timed
        Each task and each break, with the seconds that it takes.
    longest_leg
        The most seconds that any leg takes.
    """
    shifts = list(map(shift_of, vehicles))
    windows = [windows_of(owner) or (Window(),) for owner, _ in timed]
    earliest = min(_bounds([*shifts, *(window for each in windows for window in each)]), default=0)
    if earliest < _FIRST_TIMESTAMP:
        return 0
    if not all(shift.ready for shift in shifts):
        # A vehicle that can start at any time may do everything that is open before the rest.
        early = (time for (_, time), each in zip(timed, windows, strict=True) if not each[0].ready)
        earliest -= longest_leg + sum(time + longest_leg for time in early)
    return max(0, int(earliest // _DAY * _DAY))


def _bounds(windows: Iterable[Window]) -> Iterable[float]:
    for window in windows:
        if window.ready or window.due < math.inf:
            yield window.ready or window.due


def in_minutes(window: Window, origin: int) -> Window:
    return Window(max(0, window.ready - origin) / MINUTE, (window.due - origin) / MINUTE)
