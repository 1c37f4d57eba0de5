"""What all the figures share."""

from __future__ import annotations

import io
import math
import re
import warnings
from typing import Any

import matplotlib as mpl
from matplotlib import ticker
from matplotlib.figure import Figure

COLORS = ("#2a6f97", "#d1495b", "#3a9d5d", "#e69f00", "#7b5ea7", "#56b4e9", "#8c5a3c", "#555555")
_WIDTH = 9.0
_LONGEST_LABEL = 48


def printable(text: str) -> str:
    """Replace what neither XML nor UTF-8 can hold."""
    return re.sub("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def label(text: str) -> str:
    """Keep a user's text as it is: matplotlib sets $...$ as a formula, and hides _names."""
    half = _LONGEST_LABEL // 2
    short = text if len(text) <= _LONGEST_LABEL else f"{text[:half]}\u2026{text[-half:]}"
    return " " * text.startswith("_") + printable(short).replace("$", r"\$")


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


def legend(figure: Any, axes: Any, columns: int = 3) -> None:
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns, frameon=False
    )


def saved(figure: Any, kind: str) -> bytes:
    """Give a figure as PNG, or as SVG whose text stays text."""
    picture = io.BytesIO()
    undated = {"Date": None} if kind == "svg" else {}
    with (
        mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hillwalk"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not|constrained_layout")
        figure.savefig(picture, format=kind, dpi=150, metadata=undated)
    return picture.getvalue()
