"""The range to search for a number, from its declaration and its value in the recipe."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from hillwalk import Parameter

_REACH = {int: 10, float: 30}
_RETREATS = 3


class Range(NamedTuple):
    """One that spans a factor of ten or more is searched on a logarithmic scale."""

    low: Any
    high: Any
    kind: type

    @property
    def is_logarithmic(self) -> bool:
        return bool(0 < 10 * self.low <= self.high)

    def nearest(self, value: float) -> Any:
        """Give a short number within the range."""
        short = round(value) if self.kind is int else _rounded(value, self.high - value)
        return self.kind(min(max(short, self.low), self.high))


def _rounded(value: float, room: float) -> float:
    """Keep three digits, and more of a value such as 0.9995 that is close to its limit."""
    extra = math.floor(math.log10(abs(value) / room)) if 0 < room < abs(value) else 0
    return float(f"{value:.{3 + extra}g}")


def declared_range(parameter: Parameter, usual: Any, fits: Callable[[Any], bool]) -> Range | None:
    """Give the range within which the recipe still fits, or None if there is none to search.

    Unless the part declares a range, a value that is unset or 0 stays: it turns something off.
    """
    if isinstance(parameter.tune, tuple):
        ends = parameter.tune
    elif usual is not None and usual > 0:
        ends = _around(usual, parameter)
    else:
        return None
    kind = parameter.type
    low, high = (_retreated(Range(*ends, kind).nearest(end), usual, kind, fits) for end in ends)
    return Range(low, high, kind) if low is not None and high is not None and low < high else None


def _around(usual: float, parameter: Parameter) -> tuple[float, float]:
    bounds = parameter.bounds
    reach = _REACH[parameter.type]
    least = bounds.get("at_least", bounds.get("above", 0))
    most = bounds.get("at_most", bounds.get("below", math.inf))
    low, high = max(usual / reach, least), min(usual * reach, most)
    if parameter.type is int:
        return math.ceil(low) + (low == bounds.get("above")), high - (high == bounds.get("below"))
    if usual >= most / 5:  # a share, for which the distance to the top matters as much
        low = max(least, most - reach * (most - usual)) if usual < most else least
    low += (usual - low) / reach if low == bounds.get("above") else 0
    high -= (high - usual) / reach if high == bounds.get("below") else 0
    return low, high


def _retreated(end: Any, usual: Any, kind: type, fits: Callable[[Any], bool]) -> Any:
    """Move an end toward the usual value until the part takes it."""
    for _ in range(_RETREATS):
        if fits(end):
            return end
        end = end if usual is None else kind((end + usual) / 2)
    return usual
