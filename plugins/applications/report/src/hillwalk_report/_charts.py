"""What all the figures share."""

from __future__ import annotations

import math
from typing import Any

from matplotlib import ticker
from matplotlib.figure import Figure

from hillwalk_pictures import plain

COLORS = ("#2a6f97", "#d1495b", "#3a9d5d", "#e69f00", "#7b5ea7", "#56b4e9", "#8c5a3c", "#555555")
_WIDTH = 9.0
_LONGEST_LABEL = 48
_LEGEND_WIDTH = 80  # in characters of its labels


def label(text: str) -> str:
    """Keep a user's text as it is: matplotlib sets $...$ as a formula, and hides _names."""
    return " " * text.startswith("_") + plain(text, _LONGEST_LABEL)


def panels(count: int, height: float, columns: int = 1, **sharing: bool) -> tuple[Any, list[Any]]:
    """Make a figure with some axes, each of a height in inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(_WIDTH, rows * height + 0.5), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)  # type: ignore[call-overload]
    for axes in grid[count:]:
        axes.remove()
    for axes in grid[:count]:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e3e7eb")
        axes.set_axisbelow(True)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:z,.10g}")
    return figure, grid[:count]


def logarithmic(axis: Any) -> None:
    """Give an axis, whose data are drawn, a logarithmic scale with plain numbers."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    low, high = axis.get_view_interval()
    steps = (1,) if high > 300 * low else (1, 2, 5)
    axis.set_major_locator(ticker.LogLocator(subs=steps))
    axis.set_major_formatter("{x:,.10g}")
    axis.set_minor_formatter(ticker.NullFormatter())


def legend(figure: Any, axes: Any) -> None:
    """Put a legend under a figure, in as many columns as its labels leave room for."""
    handles, labels = axes.get_legend_handles_labels()
    longest = max(map(len, labels), default=0)
    columns = min(3, _LEGEND_WIDTH // max(longest, 1))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)
