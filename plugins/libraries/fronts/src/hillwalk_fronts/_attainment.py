"""Compare two sets of runs by what they attain, with no scalar indicator."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array

_PERMUTATIONS = 10_000


def is_better(one: Array, other: Array) -> bool:
    """Say whether one front weakly dominates every point of another, but not the reverse."""
    return _covers(one, other) and not _covers(other, one)


def _covers(one: Array, other: Array) -> bool:
    return all((one <= point).all(axis=1).any() for point in other)


def attainment_test(first: Sequence[Array], second: Sequence[Array]) -> tuple[float, float, float]:
    """Compare the empirical attainment functions of two sets of fronts with two objectives.

    Gives the most by which the first exceeds the second anywhere, the reverse, and the p-value of
    the larger, from 10,000 permutations of the runs.
    """
    patterns = _patterns([*first, *second])
    sides = np.array([1 / len(first)] * len(first) + [-1 / len(second)] * len(second))
    differences = patterns @ sides
    observed = np.abs(differences).max() - 1e-12
    shuffled = np.random.default_rng(0).permuted(np.tile(sides, (_PERMUTATIONS, 1)), axis=1)
    blocks = np.array_split(shuffled, 100)
    extreme = sum((np.abs(block @ patterns.T).max(axis=1) >= observed).sum() for block in blocks)
    ahead, behind = (
        round(float(max(0, each)), 12) for each in (differences.max(), -differences.min())
    )
    return ahead, behind, float((extreme + 1) / (_PERMUTATIONS + 1))


def attainment_surfaces(fronts: Sequence[Array]) -> tuple[Array, Array]:
    """Give the first costs at which any of some fronts with two objectives has a point.

    Row k of the second array has the lowest second cost that k + 1 of them attain there, or inf.
    """
    firsts = np.unique(np.concatenate([front[:, 0] for front in fronts]))
    return firsts, np.sort([_staircase(front, firsts) for front in fronts], axis=0)


def _patterns(fronts: list[Array]) -> Array:
    """Give each set of runs that attains some point, as a row of 0 and 1."""
    firsts = np.unique(np.concatenate([front[:, 0] for front in fronts]))
    lowest = np.array([_staircase(front, firsts) for front in fronts]).T
    # At one first cost, a run attains a level if its lowest second cost is within it.
    attains = (lowest[:, None, :] <= lowest[:, :, None]) & np.isfinite(lowest)[:, None, :]
    return np.unique(attains.reshape(-1, len(fronts)), axis=0).astype(float)


def _staircase(front: Array, firsts: Array) -> Array:
    ordered = front[np.argsort(front[:, 0])]
    steps = np.concatenate([[np.inf], np.minimum.accumulate(ordered[:, 1])])
    return np.asarray(steps[np.searchsorted(ordered[:, 0], firsts, side="right")])


def holm(p_values: Sequence[float]) -> list[float]:
    """Correct p-values for their number, by Holm's method."""
    order = np.argsort(p_values)
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    return list(np.minimum(np.maximum.accumulate(scaled), 1)[np.argsort(order)].tolist())
