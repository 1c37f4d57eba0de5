"""Learn weights for the features with a linear ranking SVM, and turn them into preferences."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, InputError, Random, compiled
from hillwalk_ranking._letor import Query

_MOST_PAIRS = 2**25
_MOST_ROUNDS = 200
_TOLERANCE = 0.01


def learn(queries: list[Query], slack_cost: float) -> Array:
    """Minimize half the squared weights, plus this cost times the hinge loss of each pair."""
    queries = [query.judged() for query in queries]
    firsts = np.cumsum([0, *(len(query.pages) for query in queries)])
    if (np.diff(firsts) ** 2).sum() > 2 * _MOST_PAIRS:
        raise InputError(f"the training queries have more than {_MOST_PAIRS:,} pairs of pages")
    pairs = [
        first + np.argwhere(query.labels[:, None] > query.labels)
        for first, query in zip(firsts, queries, strict=False)
    ]
    if not sum(map(len, pairs)):
        raise InputError("no training query has two pages with different labels")
    features = np.concatenate([query.features for query in queries])
    weights = np.zeros(features.shape[1])
    _descend(features, np.ascontiguousarray(np.concatenate(pairs)), slack_cost, weights, Random(0))
    return weights


@compiled
def _descend(features: Array, pairs: Array, cost: float, weights: Array, rng: Random) -> None:
    """Descend in the dual, a pair at a time. The weights are the pairs' differences times duals."""
    duals = np.zeros(len(pairs))
    order = np.arange(len(pairs))
    for _ in range(_MOST_ROUNDS):
        rng.shuffle(order)
        steepest = 0.0
        for pair in order:
            above, below = features[pairs[pair, 0]], features[pairs[pair, 1]]
            slope, norm = _slope_and_norm(above, below, weights)
            step = min(cost, max(0.0, duals[pair] - slope / max(norm, 1e-300))) - duals[pair]
            if step != 0.0:
                duals[pair] += step
                steepest = max(steepest, math.fabs(slope))
                for feature in range(len(weights)):
                    weights[feature] += step * (above[feature] - below[feature])
        if steepest < _TOLERANCE:
            return


@compiled
def _slope_and_norm(above: Array, below: Array, weights: Array) -> tuple[float, float]:
    slope = -1.0
    norm = 0.0
    for feature in range(len(weights)):
        difference = above[feature] - below[feature]
        slope += weights[feature] * difference
        norm += difference * difference
    return slope, norm


def preferences(features: Array, weights: Array) -> Array:
    """Let each feature vote with its weight for the page that has more of it. Scale to 0 to 1."""
    votes = np.array([np.sign(row - features) @ weights for row in features])
    return np.asarray(0.5 + 0.5 * votes / (np.abs(weights).sum() or 1.0))
