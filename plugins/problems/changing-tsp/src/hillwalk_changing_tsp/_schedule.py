"""The random steps of a schedule, and the reference tours."""

from __future__ import annotations

import functools

import numpy as np

import hillwalk
from hillwalk import Array

_LARGEST_FACTOR = 2.0
_KICKS_PER_CITY = 3


def scaled_leg(rng: np.random.Generator, matrix: Array, tour: list[int]) -> tuple[int, int, float]:
    """Lengthen a leg of the best known tour, or shorten one outside it."""
    factor = rng.uniform(1, _LARGEST_FACTOR)
    place = int(rng.integers(len(tour)))
    inside = rng.random() < 0.5 or len(tour) < 4
    one, other = tour[place], tour[place - (1 if inside else int(rng.integers(2, len(tour) - 1)))]
    length = min(matrix[one, other] * factor, 2**50) if inside else matrix[one, other] / factor
    return one, other, round(length) if matrix.dtype.kind == "i" else length


def toggled_city(rng: np.random.Generator, present: Array) -> int:
    """Pick a city to remove, or a removed one to bring back. More than half always stay."""
    adding = not present.all() and (rng.random() < 0.5 or 2 * present.sum() <= len(present) + 2)
    return int(rng.choice(np.flatnonzero(present != adding)))


def short_tour(matrix: Array) -> list[int]:
    """Solve one stage with the static default recipe. Runs that share a schedule share the work."""
    return _solve(matrix.tobytes(), matrix.dtype.str, len(matrix))


@functools.lru_cache(512)
def _solve(content: bytes, dtype: str, size: int) -> list[int]:
    matrix = np.frombuffer(content, dtype).reshape(size, size)
    result = hillwalk.solve("tsp:tsp", {"matrix": matrix}, iterations=_KICKS_PER_CITY * size)
    return [city - 1 for city in result.solution]
