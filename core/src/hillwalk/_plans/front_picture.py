"""The picture of a front: dots for two or three objectives, and lines across axes for more."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np

from hillwalk._contracts.cells import show_figure
from hillwalk._contracts.result import Verdict
from hillwalk._values.score import Array

_MEMBER = "#2a6f97"
_CHOSEN = "#d62839"
_MOST_NUMBERED = 30
_LABEL_ROOM = 0.035  # the share of each axis that a member's number needs


def draw_front(axes: Any, verdict: Verdict, names: list[str]) -> None:
    points = np.array([entry["objective"] for entry in verdict.front or []])
    axes.set_title(f"{verdict.problem}: {len(points):,} on the front")
    draw = _draw_dots if len(names) <= 3 else _draw_lines
    members, chosen = draw(axes, points, verdict, names)
    labels = ["a member of the front", f"the most balanced, member {verdict._chosen + 1:,}"]
    axes.figure.legend(
        [members, chosen], labels, loc="outside lower center", ncols=2, frameon=False
    )


def _draw_dots(axes: Any, points: Array, verdict: Verdict, names: list[str]) -> tuple[Any, Any]:
    """Draw the first two objectives, and a third as color."""
    has_third = len(names) == 3
    size = min(50, max(8, 3000 / len(points)))
    color = points[:, 2] if has_third else _MEMBER
    dots = axes.scatter(*points.T[:2], size, color, linewidths=0)
    ring = axes.scatter(*verdict.objective[:2], 160, "none", edgecolors=_CHOSEN, linewidths=1.5)
    scales = [axes.xaxis, axes.yaxis]
    if has_third:
        scales.append(axes.figure.colorbar(dots).ax.yaxis)
    for axis, name, maximize, column in zip(scales, names, verdict.maximize, points.T, strict=True):
        way = "higher" if maximize else "lower"
        axis.set_label_text(f"{name} ({way} is better)", parse_math=False)
        _set_ticks(axis, column)
    axes.margins(0.08)
    axes.grid(alpha=0.25)
    axes.set_axisbelow(True)
    if len(points) <= _MOST_NUMBERED:
        _number(axes, points[:, :2], verdict._chosen)
    return dots, ring


def _set_ticks(axis: Any, column: Array) -> None:
    """Write numbers in full, without an offset, and only whole ones for a count."""
    from matplotlib.ticker import MaxNLocator

    is_whole = bool((column % 1 == 0).all())
    bins = 6 if abs(column).max() < 1e6 else 4
    axis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 5, 10], integer=is_whole, min_n_ticks=1))
    axis.set_major_formatter(lambda value, _: f"{value + 0:,.12g}")


def _number(axes: Any, points: Array, chosen: int) -> None:
    """Write the members' numbers as the front's table has them, except where two would collide."""
    shares = _shares(points)
    written: list[int] = []
    for member in (chosen, *range(len(points))):
        if (abs(shares[written] - shares[member]).max(axis=1) > _LABEL_ROOM).all():
            written.append(member)
            axes.annotate(
                str(member + 1), points[member], (6, 6), textcoords="offset points", size=8
            )


def _shares(points: Array) -> Array:
    """Scale each column to run from 0 to 1."""
    spans = np.ptp(points, axis=0)
    return np.asarray((points - points.min(axis=0)) / np.where(spans > 0, spans, 1))


def _draw_lines(axes: Any, points: Array, verdict: Verdict, names: list[str]) -> tuple[Any, Any]:
    """Give each objective an upright axis with its best value at the top, and a member a line."""
    from matplotlib.collections import LineCollection

    costs = np.where(verdict.maximize, -points, points)
    heights = 1 - _shares(costs)
    places = np.arange(len(names))
    lines = [np.column_stack([places, row]) for row in heights]
    opacity = min(0.8, max(0.04, 30 / len(points)))
    axes.add_collection(LineCollection(lines, color=_MEMBER, alpha=opacity, linewidths=1))
    (sample,) = axes.plot([], [], color=_MEMBER, linewidth=1)
    (chosen,) = axes.plot(places, heights[verdict._chosen], color=_CHOSEN, linewidth=2.5)
    for place, column, cost in zip(places, points.T.tolist(), costs.T, strict=True):
        for height, member in ((1.03, cost.argmin()), (-0.03, cost.argmax())):
            axes.text(place, height, show_figure(column[member]), ha="center", va="center", size=8)
    axes.vlines(places, 0, 1, "black", linewidths=0.8)
    labels = [textwrap.fill(name, max(8, 80 // len(names))) for name in names]
    axes.set_xticks(places, labels, parse_math=False, size=9)
    axes.set_yticks([0, 1], ["worst", "best"])
    axes.tick_params(length=0)
    axes.set(xlim=(-0.4, len(names) - 0.6), ylim=(-0.07, 1.07), frame_on=False)
    return sample, chosen
