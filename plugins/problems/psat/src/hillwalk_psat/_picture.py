"""The probability of each variable, as a bar."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import MAIN, name_ticks


def draw(names: list[str], chances: Array, axes: Any) -> None:
    from matplotlib.collections import PolyCollection

    order = np.argsort(-chances, kind="stable")
    bars = [
        [(0, row - 0.4), (chance, row - 0.4), (chance, row + 0.4), (0, row + 0.4)]
        for row, chance in enumerate(chances[order].tolist())
    ]
    axes.add_collection(PolyCollection(bars, facecolors=MAIN, linewidths=0))
    axes.set(xlim=(0, 1), ylim=(len(names) - 0.4, -0.6), ylabel="variable")
    axes.set_xlabel("probability of being true, in the distribution found")
    axes.grid(axis="x", alpha=0.3)
    axes.figure.set_figheight(min(9.0, max(2.5, 1.2 + 0.25 * len(names))))
    name_ticks(axes.yaxis, [names[variable] for variable in order])
