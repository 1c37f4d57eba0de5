"""The facilities on a map that is worked out from the distances, with their heaviest flows."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array

MOST_DRAWN = 1000
_FLOWS_PER_FACILITY = 2
_MOST_LABELS = 100


def draw(flows: Array, distances: Array, values: Array, axes: Any) -> None:
    points = _positions(distances)[values]
    both_ways = np.triu(flows + flows.T, 1)
    heaviest = np.argsort(-both_ways, axis=None)[: _FLOWS_PER_FACILITY * len(values)]
    for pair in zip(*np.unravel_index(heaviest, both_ways.shape), strict=True):
        if both_ways[pair] > 0:
            width = 0.3 + 3 * both_ways[pair] / both_ways.max()
            axes.plot(*points[list(pair)].T, color="#2a6f97", alpha=0.6, linewidth=width)
    is_labeled = len(values) <= _MOST_LABELS
    axes.scatter(*points.T, 200 if is_labeled else 8, "white", edgecolors="#22333b", zorder=3)
    for facility, point in enumerate(points if is_labeled else (), 1):
        axes.text(*point, facility, ha="center", va="center", size=7)
    axes.set(xticks=[], yticks=[], xlabel="facilities, placed by the distances; the heaviest flows")
    axes.set_aspect("equal", adjustable="datalim")


def _positions(distances: Array) -> Array:
    """Find the points in a plane whose distances fit best (classical scaling)."""
    squares = ((distances + distances.T) / 2) ** 2
    np.fill_diagonal(squares, 0)
    centered = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    spreads, directions = np.linalg.eigh(-centered / 2)
    points = np.zeros((len(distances), 2))
    points[:] = (directions * np.sqrt(np.maximum(spreads, 0)))[:, :-3:-1]
    return points
