"""Compare sets of runs by their empirical attainment functions, with no scalar indicator.

A run attains a point in objective space if its front weakly dominates that point. The empirical
attainment function of a set of runs gives, at each point, the share of the runs that attain it.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array

_PERMUTATIONS = 10_000


def is_better(one: Array, other: Array) -> bool:
    """Return whether one front weakly dominates every point of another, but not the reverse.

    Parameters
    ----------
    one
        The front that may be better, with a row of costs for each point.
    other
        The front to compare it with.
    """
    return _weakly_dominates(one, other) and not _weakly_dominates(other, one)


def _weakly_dominates(one: Array, other: Array) -> bool:
    return all((one <= point).all(axis=1).any() for point in other)


def attainment_test(first: Sequence[Array], second: Sequence[Array]) -> tuple[float, float, float]:
    """Test whether two sets of runs differ in their empirical attainment functions.

    Parameters
    ----------
    first, second
        The fronts of each set's runs, with two objectives.

    Returns
    -------
    tuple
        The largest amount by which the first function exceeds the second, the largest by which the
        second exceeds the first, and the p-value of the larger of the two. The p-value comes from
        10,000 permutations of the runs, with a fixed seed.
    """
    patterns = _patterns([*first, *second])
    # With these weights, a pattern's weighted sum is the difference between the two functions.
    weights = np.array([1 / len(first)] * len(first) + [-1 / len(second)] * len(second))
    differences = patterns @ weights
    observed = np.abs(differences).max() - 1e-12
    shuffled = np.random.default_rng(0).permuted(np.tile(weights, (_PERMUTATIONS, 1)), axis=1)
    blocks = np.array_split(shuffled, 100)
    extreme = sum((np.abs(block @ patterns.T).max(axis=1) >= observed).sum() for block in blocks)
    ahead, behind = (
        round(float(max(0, each)), 12) for each in (differences.max(), -differences.min())
    )
    return ahead, behind, float((extreme + 1) / (_PERMUTATIONS + 1))


def attainment_surfaces(fronts: Sequence[Array]) -> tuple[Array, Array]:
    """Compute the attainment surfaces of ``fronts``, the two-objective fronts of several runs.

    Returns
    -------
    tuple
        The distinct values of the first cost, in rising order, and an array with one surface in
        each row. Its entry ``[k, j]`` is the lowest second cost that at least k + 1 runs attain at
        the j-th of those values, or inf if fewer attain any.
    """
    firsts = np.unique(np.concatenate([front[:, 0] for front in fronts]))
    return firsts, np.sort([_staircase(front, firsts) for front in fronts], axis=0)


def _patterns(fronts: list[Array]) -> Array:
    """Return the distinct sets of runs that attain some point, each as a row of zeros and ones."""
    firsts = np.unique(np.concatenate([front[:, 0] for front in fronts]))
    lowest = np.array([_staircase(front, firsts) for front in fronts]).T
    # At a fixed first cost, the set changes only at the runs' lowest second costs. So `attains[j,
    # a, b]` says whether run b attains run a's lowest point at the j-th first cost.
    attains = (lowest[:, None, :] <= lowest[:, :, None]) & np.isfinite(lowest)[:, None, :]
    return np.unique(attains.reshape(-1, len(fronts)), axis=0).astype(float)


def _staircase(front: Array, firsts: Array) -> Array:
    """Return the lowest second cost that a front attains at each of some first costs, or inf."""
    ordered = front[np.argsort(front[:, 0])]
    steps = np.concatenate([[np.inf], np.minimum.accumulate(ordered[:, 1])])
    return np.asarray(steps[np.searchsorted(ordered[:, 0], firsts, side="right")])


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust ``p_values`` for multiple comparisons by Holm's method, and keep their order."""
    order = np.argsort(p_values)
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    return list(np.minimum(np.maximum.accumulate(scaled), 1)[np.argsort(order)].tolist())
