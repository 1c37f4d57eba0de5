"""Penalty functions, stored as arrays for compiled code to evaluate."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled

POWER, LOG, EXP, POINTS = range(4)
# Beyond this argument, an exponential continues as a straight line, so that it stays finite.
_LARGEST_EXPONENT = 200.0


class Curves(Record):
    """A list of nondecreasing functions, each ``offset + factor * shape(time / scale)``.

    `read_curves` builds one from a table. Each argument has one entry per function.

    Parameters
    ----------
    shapes
        The code of each shape: 0 for a power of t, 1 for ln(1 + t), 2 for exp(t) - 1, and 3 for a
        piecewise linear function.
    exponents
        The exponent of each power. Other shapes ignore it.
    offsets, factors, scales
        The constants in the formula.
    points
        For each function, an array with a row (time, value) for each breakpoint, in order of time.
        It has no rows unless the function is piecewise linear.
    """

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
        # Function c has the breakpoints `starts[c]` up to `starts[c + 1]` of `times` and `levels`.
        self.starts = np.cumsum([0, *map(len, points)])
        self.times, self.levels = np.concatenate(points).T.astype(float, order="C")

    @compiled(inline=False)
    def value(self, curve: int, time: float) -> float:
        """Evaluate one of the functions.

        Parameters
        ----------
        curve
            The index of the function.
        time
            The argument, at least 0.
        """
        shape = self.shapes[curve]
        scaled = time / self.scales[curve]
        if shape == POWER:
            level = _power(scaled, self.exponents[curve])
        elif shape == LOG:
            level = math.log1p(scaled)
        elif shape == EXP:
            level = math.expm1(min(scaled, _LARGEST_EXPONENT)) * (
                1.0 + max(0.0, scaled - _LARGEST_EXPONENT)
            )
        else:
            level = self._between_points(curve, scaled)
        return float(self.offsets[curve] + self.factors[curve] * level)

    @compiled
    def _between_points(self, curve: int, time: float) -> float:
        """Interpolate linearly. The value is flat before the first point; the last line extends."""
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
