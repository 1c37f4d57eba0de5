"""A picture of a tour."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array

_MOST_LABELS = 60


def draw(
    axes: Any, points: Array, tour: Array, labels: Sequence[str | int], on_sphere: bool
) -> None:
    scale = float(np.clip(12 / np.sqrt(len(tour)), 0.15, 1.5))
    axes.plot(*points[np.append(tour, tour[0])].T, color="#2a6f97", linewidth=max(scale, 0.3))
    axes.scatter(*points.T, color="#22333b", s=8 * scale**2, linewidths=0, zorder=3)
    axes.scatter(*points[tour.min()], color="#d1495b", s=45, linewidths=0, zorder=4)
    if len(points) <= _MOST_LABELS:
        _label(axes, points, labels)
    # A degree of longitude shrinks away from the equator.
    squeeze = max(0.2, float(np.cos(np.radians(points[:, 1].mean())))) if on_sphere else 1.0
    axes.set_aspect(1 / squeeze, adjustable="datalim")
    axes.set_xlabel("longitude" if on_sphere else "x")
    axes.set_ylabel("latitude" if on_sphere else "y")


def _label(axes: Any, points: Array, labels: Sequence[str | int]) -> None:
    """Write each name on the side away from the nearest other city."""
    for label, point in zip(labels, points, strict=True):
        nearest = points[np.argsort(np.linalg.norm(points - point, axis=1))[:2][-1]]
        right, up = point >= nearest
        axes.annotate(
            str(label),
            point,
            (4 if right else -4, 3 if up else -3),
            textcoords="offset points",
            horizontalalignment="left" if right else "right",
            verticalalignment="bottom" if up else "top",
            fontsize=7,
            parse_math=False,
        )
