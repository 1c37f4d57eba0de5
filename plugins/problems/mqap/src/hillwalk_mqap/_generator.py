"""Random instances with two objectives, of the two kinds that Knowles and Corne describe."""

from __future__ import annotations

import numpy as np

from hillwalk import Array

_RADIUS = 100
_LEAST_POWER = -5
_GREATEST_POWER = 5
# The clustered layout is fitted to QAPLIB's tai60b.
_CLUSTERED_GREATEST_POWER = 4
_REGION_RADIUS = 1000
_LARGEST_CLUSTER = 20


def generate(size: int, rng: np.random.Generator, layout: str, correlation: float) -> str:
    draws = _correlated(rng, size * size, correlation).reshape(2, size, size)
    if layout == "structured":  # flows of every magnitude, half of them 0, between points in a disk
        flows = 10 ** (_LEAST_POWER + (_GREATEST_POWER - _LEAST_POWER) * draws)
        points = _in_disk(rng, size, _RADIUS)
        distances = np.abs(points[:, None] - points)
    elif layout == "clustered":  # such flows, between points in several small disks
        flows = 10 ** (_LEAST_POWER + (_CLUSTERED_GREATEST_POWER - _LEAST_POWER) * draws)
        members = rng.integers(1, _LARGEST_CLUSTER, size, endpoint=True)
        centers = np.repeat(_in_disk(rng, size, _REGION_RADIUS), members)[:size]
        points = centers + _in_disk(rng, size, _RADIUS)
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


def _in_disk(rng: np.random.Generator, count: int, radius: float) -> Array:
    """Draw complex points whose angle and distance from 0 are both uniform."""
    return np.asarray(radius * rng.random(count) * np.exp(2j * np.pi * rng.random(count)))


def _correlated(rng: np.random.Generator, count: int, correlation: float) -> Array:
    """Draw pairs in [0, 1): the second is normal around the first, cut off at the ends."""
    first, second = rng.random((2, count))
    deviation = 1 - np.sqrt(abs(correlation))
    pending = np.arange(count if correlation else 0)
    while len(pending):
        second[pending] = rng.normal(first[pending], deviation)
        pending = pending[(second[pending] < 0) | (second[pending] >= 1)]
    return np.array([first, 1 - second if correlation < 0 else second])
