"""The noiseless function around a solution, along its first two variables."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import ALERT, MAIN

_GRID = 121


def draw(
    function: Callable[[Array], float], values: Array, lower: Array, upper: Array, axes: Any
) -> None:
    """``function`` takes the first two variables, or the only one."""
    steps = np.linspace(lower[0], upper[0], _GRID)
    if len(values) == 1:
        axes.plot(steps, [function(np.array([x])) for x in steps], color=MAIN)
        found = axes.scatter(values[0], function(values), 80, ALERT, zorder=3)
        axes.set(xlabel="variable 1", ylabel="value")
    else:
        heights = [[function(np.array([x, y])) for x in steps] for y in steps]
        surface = axes.contourf(steps, steps, heights, 20, cmap="Blues")
        label = "value, with the other variables as found"
        axes.figure.colorbar(surface, label=label, format="{x:,.10g}")
        found = axes.scatter(*values[:2], 80, ALERT)
        axes.set(xlabel="variable 1", ylabel="variable 2", aspect="equal")
    axes.legend([found], ["the solution"], fontsize=8)
