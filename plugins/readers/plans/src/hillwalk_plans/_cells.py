"""How the cells of one column are shown."""

from __future__ import annotations

import math
from collections.abc import Iterable

from hillwalk import Cell

_MOST_DECIMALS = 12


def decimals_of(column: Iterable[Cell]) -> int:
    """Return how many decimals a column's numbers show, so that they line up.

    That is as many as they have, up to two or to the largest one's fourth digit.
    """
    numbers = {abs(x) for x in column if type(x) in (int, float) and isinstance(x, int | float)}
    numbers = set(filter(math.isfinite, numbers))
    fractions = [number for number in numbers if number % 1]
    if not fractions:
        return 0
    most = min(_MOST_DECIMALS, max(2, 3 - math.floor(math.log10(max(numbers)))))
    enough = (x for x in range(1, most) if all(round(each, x) == each for each in fractions))
    return next(enough, most)
