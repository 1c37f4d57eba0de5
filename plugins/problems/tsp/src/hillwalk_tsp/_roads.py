"""Missing roads, and sums that must not overflow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import InputError, as_numbers, quote
from hillwalk_tsplib import Distances

_NO_ROAD = 2**62  # 2**63 - 1 and 1e30 are common ways to write it


def with_barriers(distances: Distances) -> tuple[Distances, Any]:
    """Give each missing road one length, the barrier, above any difference between two tours.

    The barrier is 0 if no road is missing. A sum of legs then splits into the count of missing
    roads and the length of the rest, so moves are priced without looking for them.
    """
    missing = distances.matrix >= _NO_ROAD
    barrier: Any = 0
    if missing.any():
        matrix = as_numbers(np.where(missing, 0, distances.matrix), "the matrix", 2)
        barrier = barrier_for(Distances(matrix))
        _check_sum(barrier * int(missing.any(axis=1).sum() + 8), matrix.dtype)
        distances = Distances(np.where(missing, barrier, matrix))
    else:
        _check_sum(distances.longest * max(distances.size, 8), distances.matrix.dtype)
    return distances, distances.matrix.dtype.type(barrier).item()


def barrier_for(distances: Distances) -> Any:
    """Return the barrier for distances without missing roads, in their own type."""
    barrier = 4 * max(distances.size, 8) * distances.longest + 1
    _check_sum(8 * barrier, distances.matrix.dtype)
    return distances.matrix.dtype.type(barrier).item()


def _check_sum(largest: float, dtype: Any) -> None:
    if not largest < (2**63 if dtype.kind == "i" else 1e300):
        raise InputError(
            "the distances are so large that a tour's length could overflow; "
            "scale them down, and write a missing road as inf or leave it blank"
        )


def dead_ends(distances: Distances, barrier: Any, labels: Sequence[str | int]) -> list[str]:
    """Say why no tour can avoid the missing roads, where a simple reason shows."""
    from scipy.sparse.csgraph import connected_components

    roads = distances.matrix != barrier
    np.fill_diagonal(roads, False)
    causes = [
        f"no road {verb} {quote(labels[city])}"
        for verb, axis in (("leaves", 1), ("reaches", 0))
        for city in np.flatnonzero(~roads.any(axis=axis)).tolist()
    ]
    count, groups = connected_components(roads, connection="strong")
    if not causes and count > 1:
        other = quote(labels[int(np.argmax(groups != groups[0]))])
        causes.append(f"no roads lead from {quote(labels[0])} to {other} and back")
    return causes
