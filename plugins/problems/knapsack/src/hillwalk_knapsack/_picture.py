"""The items by weight and value, with the packed ones set apart."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk_knapsack._description import Packing
from hillwalk_pictures import MAIN, MUTED, label_points, legend
from hillwalk_tables import tidy

_MOST_LABELED = 100
_MOST_AS_SHAPES = 2000  # beyond that, the dots of a vector file are one image


def draw(packing: Packing, axes: Any) -> None:
    points = np.column_stack([packing.weights, packing.worth])
    size = min(60, max(4, 4000 / len(points)))
    style = {"linewidths": 0, "rasterized": len(points) > _MOST_AS_SHAPES}
    axes.scatter(*points[packing.packed == 0].T, size, MUTED, **style)
    axes.scatter(*points[packing.packed == 1].T, size, MAIN, **style)
    load = f"weight ({tidy(packing.weight):,} is packed, of {tidy(packing.capacity):,})"
    axes.set(xlabel=load, ylabel="value", xlim=(0, None), ylim=(0, None))
    legend(axes, {"packed": MAIN, "left out": MUTED}, "items")
    if len(points) <= _MOST_LABELED:
        label_points(axes, points, [str(item + 1) for item in range(len(points))])
