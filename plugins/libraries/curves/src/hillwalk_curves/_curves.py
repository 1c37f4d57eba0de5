"""The functions as compiled code evaluates them."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled

POWER, LOG, EXP, POINTS = range(4)
_STEEPEST = 200.0  # from e to this power on, an exponential goes on straight, and so stays finite


class Curves(Record):
    """Some functions, each ``offset + factor * shape(time / scale)``."""

    __public__ = "__init__ value"

    def __init__(
        self,
        shapes: Array,
        exponents: Array,
        offsets: Array,
        factors: Array,
        scales: Array,
        points: list[Array],
    ) -> None:
        self.shapes = shapes
        self.exponents = exponents
        self.offsets = offsets
        self.factors = factors
        self.scales = scales
        self.starts = np.cumsum([0, *map(len, points)])
        self.times, self.levels = np.concatenate(points).T.astype(float, order="C")

    @compiled(inline=False)
    def value(self, curve: int, time: float) -> float:
        """Give a function's value at a time that is not negative."""
        shape = self.shapes[curve]
        scaled = time / self.scales[curve]
        if shape == POWER:
            level = _power(scaled, self.exponents[curve])
        elif shape == LOG:
            level = math.log1p(scaled)
        elif shape == EXP:
            level = math.expm1(min(scaled, _STEEPEST)) * (1.0 + max(0.0, scaled - _STEEPEST))
        else:
            level = self._between_points(curve, scaled)
        return float(self.offsets[curve] + self.factors[curve] * level)

    @compiled
    def _between_points(self, curve: int, time: float) -> float:
        times = self.times
        levels = self.levels
        point = self.starts[curve]
        last = self.starts[curve + 1] - 1
        if time <= times[point] or point == last:
            return float(levels[point])
        while point + 1 < last and times[point + 1] < time:
            point += 1
        width = times[point + 1] - times[point]
        if width < 1e-9:  # a jump
            return float(levels[point + 1])
        slope = (levels[point + 1] - levels[point]) / width
        return float(levels[point] + slope * (time - times[point]))


@compiled
def _power(base: float, exponent: float) -> float:
    if exponent == 1.0:
        return base
    if exponent == 2.0:
        return base * base
    if exponent == 3.0:
        return base * base * base
    return math.sqrt(base) if exponent == 0.5 else math.pow(base, exponent)
