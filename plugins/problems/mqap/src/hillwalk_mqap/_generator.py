"""Random instances with two objectives, of the two kinds that Knowles and Corne describe."""

from __future__ import annotations

import numpy as np

from hillwalk import Array

_RADIUS = 100
_LEAST_POWER = -5
_GREATEST_POWER = 5


def generate(size: int, rng: np.random.Generator, structured: bool, correlation: float) -> str:
    draws = _correlated(rng, size * size, correlation).reshape(2, size, size)
    if structured:  # flows of every magnitude, half of them 0, between points in a disk
        flows = 10 ** (_LEAST_POWER + (_GREATEST_POWER - _LEAST_POWER) * draws)
        points = _RADIUS * rng.random(size) * np.exp(2j * np.pi * rng.random(size))
        distances = np.abs(points[:, None] - points)
    else:
        flows = 1 + 100 * draws
        distances = rng.integers(1, 100, (size, size), endpoint=True)
    triangles = (np.triu(each.astype(np.int64), 1) for each in (distances, *flows))
    blocks = (
        "\n".join(" ".join(map(str, row)) for row in (each + each.T).tolist()) for each in triangles
    )
    return (
        f"facilities: {size} objectives: 2 correlation: {correlation}\n"
        + "\n\n".join(blocks)
        + "\n"
    )


def _correlated(rng: np.random.Generator, count: int, correlation: float) -> Array:
    """Draw pairs in [0, 1): the second is normal around the first, cut off at the ends."""
    first, second = rng.random((2, count))
    deviation = 1 - np.sqrt(abs(correlation))
    pending = np.arange(count if correlation else 0)
    while len(pending):
        second[pending] = rng.normal(first[pending], deviation)
        pending = pending[(second[pending] < 0) | (second[pending] >= 1)]
    return np.array([first, 1 - second if correlation < 0 else second])
