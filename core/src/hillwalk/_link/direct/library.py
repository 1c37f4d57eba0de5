"""Built-in operations that need a loop, written in Python for the direct translator to compile."""

from __future__ import annotations

import math
from typing import Any

_LARGEST_SQUARED_POWER = 2**16


def total(items: Any, start: Any) -> Any:
    for item in items:
        start = start + item
    return start


def least(items: Any) -> Any:
    if len(items) == 0:
        raise ValueError("min of an empty sequence")
    best = items[0]
    for item in items:
        best = min(best, item)
    return best


def greatest(items: Any) -> Any:
    if len(items) == 0:
        raise ValueError("max of an empty sequence")
    best = items[0]
    for item in items:
        best = max(best, item)
    return best


def argmin(items: Any) -> int:
    """Return the index of the smallest item or, as NumPy does, of the first NaN."""
    if len(items) == 0:
        raise ValueError("argmin of an empty sequence")
    best = 0
    for index in range(len(items)):
        if math.isnan(items[index]):
            return index
        if items[index] < items[best]:
            best = index
    return best


def argmax(items: Any) -> int:
    if len(items) == 0:
        raise ValueError("argmax of an empty sequence")
    best = 0
    for index in range(len(items)):
        if math.isnan(items[index]):
            return index
        if items[index] > items[best]:
            best = index
    return best


def array_min(items: Any) -> Any:
    return items[argmin(items)]


def array_max(items: Any) -> Any:
    return items[argmax(items)]


def contains(items: Any, wanted: Any) -> bool:
    for item in items:  # noqa: SIM110
        if item == wanted:
            return True
    return False


def fill(items: Any, value: Any) -> None:
    for index in range(len(items)):
        items[index] = value


def integer_power(base: Any, exponent: int) -> Any:
    """Raise an integer to an integer power. As in numba, a fractional result becomes 0."""
    if exponent < 0 and base == 0:
        raise ZeroDivisionError("0 cannot be raised to a negative power")
    if exponent < 0 and abs(base) != 1:
        return base * 0
    return _by_squaring(base, abs(exponent))


def float_power(base: Any, exponent: int) -> Any:
    """Raise a float to an integer power, with the same rounding as numba."""
    if abs(exponent) > _LARGEST_SQUARED_POWER:
        return math.pow(base, exponent)
    result = _by_squaring(base, abs(exponent))
    return 1.0 / result if exponent < 0 else result


def _by_squaring(base: Any, exponent: int) -> Any:
    result = type(base)(1)
    while exponent != 0:
        if exponent & 1:
            result *= base
        exponent >>= 1
        base *= base
    return result
