"""Pictures of places, and of routes between them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hillwalk import Array

_MOST_LABELS = 60
_MOST_IN_LEGEND = 12
_COLORS = (
    *("#2a6f97", "#e07a1f", "#3a9b5c", "#8e5bb5", "#b5651d"),
    *("#d45fa3", "#17a5b5", "#a3a12a", "#5c677d", "#7b2d43"),
)


def _scale(points: int) -> float:
    return float(np.clip(12 / np.sqrt(max(points, 1)), 0.15, 1.5))


def color_of(route: int) -> str:
    """Return the color for the route with the index ``route``. Ten colors repeat in a cycle."""
    return _COLORS[route % len(_COLORS)]


def name_lines(axes: Any, lines: Mapping[str, Any]) -> None:
    """Add a legend beside a plot, if it would have from 2 to 12 entries.

    Parameters
    ----------
    axes
        The matplotlib axes.
    lines
        The plotted lines, by their labels.
    """
    if 1 < len(lines) <= _MOST_IN_LEGEND:
        legend = axes.legend(
            lines.values(), lines, fontsize=7, loc="upper left", bbox_to_anchor=(1, 1)
        )
        for text in legend.get_texts():
            text.set_parse_math(False)


def draw_routes(axes: Any, routes: Sequence[Array], names: Sequence[str] = ()) -> None:
    """Draw each route as a line in the color that `color_of` gives it.

    Parameters
    ----------
    axes
        The matplotlib axes.
    routes
        For each route, an array with the x and y of its points in order.
    names
        The routes' names, for a legend as in `name_lines`.
    """
    width = max(_scale(sum(map(len, routes))), 0.3)
    lines = [
        axes.plot(*points.T, color=color_of(index), linewidth=width)[0]
        for index, points in enumerate(routes)
    ]
    name_lines(axes, dict(zip(names, lines, strict=False)))


def draw_places(axes: Any, points: Array, labels: Sequence[str | int], homes: Any) -> None:
    """Draw places as dots, with labels if there are at most 60.

    Parameters
    ----------
    axes
        The matplotlib axes.
    points
        An array with the x and y of each place.
    labels
        The name of each place.
    homes
        The indices of the places to highlight, such as depots.
    """
    axes.scatter(*points.T, color="#22333b", s=8 * _scale(len(points)) ** 2, linewidths=0, zorder=3)
    axes.scatter(*points[homes].T, color="#d1495b", s=45, linewidths=0, zorder=4)
    if len(points) <= _MOST_LABELS:
        _label(axes, points, labels)


def frame(axes: Any, points: Array, on_sphere: bool) -> None:
    """Label a map's axes, and give both the same scale in ground distance.

    Parameters
    ----------
    axes
        The matplotlib axes.
    points
        An array with the x and y of each place.
    on_sphere
        Whether x and y are longitude and latitude.
    """
    # A degree of longitude shrinks away from the equator.
    squeeze = max(0.2, float(np.cos(np.radians(points[:, 1].mean())))) if on_sphere else 1.0
    axes.set_aspect(1 / squeeze, adjustable="datalim")
    axes.ticklabel_format(useOffset=False)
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
