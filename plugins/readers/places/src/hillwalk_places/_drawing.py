"""Pictures of places, and of routes between them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import ALERT, INK, belongs_to, colors, label_points, legend

_MOST_NAMED = 500  # Among more places than this, nobody can tell which dot a name belongs to.
_ARROWS = 150  # in the whole picture, but every route has one
_MARGIN_INCHES = 1.0  # for the title, the ticks and the axis' name
_LEGEND_INCHES = 1.2


def _scale(points: int) -> float:
    return float(np.clip(16 / np.sqrt(max(points, 1)), 0.15, 1.5))


def color_of(route: int) -> str:
    """Return the color for the route with the index ``route``. No two routes have the same."""
    return colors(route + 1)[route]


def name_lines(axes: Any, lines: Mapping[str, Any]) -> None:
    """Add a legend beside a plot. One that is too long ends with "and N more".

    Parameters
    ----------
    axes
        The matplotlib axes.
    lines
        The plotted lines, by their labels.
    """
    legend(axes, lines)


def draw_routes(
    axes: Any,
    routes: Sequence[Array],
    names: Sequence[str] = (),
    *,
    column: str = "",
    owners: Sequence[Any] = (),
) -> None:
    """Draw each route as a line with arrowheads, in the color that `color_of` gives it.

    Parameters
    ----------
    axes
        The matplotlib axes.
    routes
        For each route, an array with the x and y of its points in order.
    names
        The routes' names, for a legend as in `name_lines`.
    column
        The heading in the plan's tables that says whose a route is, such as ``"vehicle"``.
    owners
        Each route's cell in that column, so that a page can pick the route out.
    """
    from hillwalk_places._artists import RouteLine

    lines = [np.asarray(route, float).reshape(-1, 2) for route in routes]
    width = max(_scale(sum(map(len, lines))), 0.4)
    arrows = int(np.clip(_ARROWS // max(len(lines), 1), 1, 40))
    palette = colors(len(lines))
    for index, points in enumerate(lines):
        line = axes.add_artist(RouteLine(points, palette[index], width, arrows))
        if column and index < len(owners):
            belongs_to(line, column, owners[index])
    axes.update_datalim(np.vstack([np.empty((0, 2)), *lines]))
    axes.autoscale_view()
    legend(axes, dict(zip(names, palette, strict=False)))


def draw_places(
    axes: Any, points: Array, labels: Sequence[str | int], homes: Any, *, home_label: str = "depot"
) -> None:
    """Draw places as dots, with as many names as fit. Of over 500 places, only homes are named.

    Parameters
    ----------
    axes
        The matplotlib axes.
    points
        An array with the x and y of each place.
    labels
        The name of each place.
    homes
        The indices of the places to highlight and to name first, such as depots.
    home_label
        What the legend calls those places. If it is empty, the legend leaves them out.
    """
    is_home = np.zeros(len(points), bool)
    is_home[homes] = True
    _draw_dots(axes, points)
    if is_home.any():
        size = 45 if is_home.sum() <= 30 else 16
        style = {"marker": "s", "edgecolors": "white", "linewidths": 0.6, "zorder": 4}
        marks = axes.scatter(*points[is_home].T, color=ALERT, s=size, **style)
        legend(axes, {home_label: marks} if home_label else {})
    order = np.argsort(~is_home, kind="stable")
    named = len(points) if len(points) <= _MOST_NAMED else int(is_home.sum())
    names = [labels[place] for place in order[:named].tolist()]
    label_points(axes, points[order], names + [""] * (len(points) - named))


def _draw_dots(axes: Any, points: Array) -> None:
    from hillwalk_places._artists import Specks

    diameter = 2.7 * _scale(len(points))
    if diameter > 1:
        axes.scatter(*points.T, color=INK, s=diameter**2, linewidths=0, zorder=3)
    else:
        axes.add_artist(Specks(points, INK, diameter))
        axes.update_datalim(points)
        axes.autoscale_view()


def frame(axes: Any, points: Array, on_sphere: bool) -> None:
    """Label a map's axes, give both the same scale on the ground, and shape the figure to fit.

    Parameters
    ----------
    axes
        The matplotlib axes.
    points
        An array with the x and y of each place.
    on_sphere
        Whether x and y are longitude and latitude.
    """
    known = points[np.isfinite(points).all(axis=1)]
    low, high = (known.min(axis=0), known.max(axis=0)) if len(known) else np.zeros((2, 2))
    # A degree of longitude shrinks away from the equator.
    squeeze = max(0.05, float(np.cos(np.radians((low[1] + high[1]) / 2)))) if on_sphere else 1.0
    axes.set_aspect(1 / squeeze, adjustable="datalim")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.tick_params(labelsize=8)
    axes.locator_params(nbins=6)
    axes.set_xlabel("longitude" if on_sphere else "x")
    axes.set_ylabel("latitude" if on_sphere else "y")
    _shape_figure(axes, squeeze * (high[0] - low[0]), high[1] - low[1])


def _shape_figure(axes: Any, width: float, height: float) -> None:
    """Make a figure that holds only a map as high as the map's proportions ask."""
    figure = axes.get_figure(root=True)
    if len(figure.axes) > 1 or not (width or height):
        return
    entries = len(axes.get_legend().get_texts()) if axes.get_legend() else 0
    across = figure.get_figwidth() - _MARGIN_INCHES - _LEGEND_INCHES * bool(entries)
    wanted = _MARGIN_INCHES + across * height / width if width else np.inf
    # A long legend needs the height that the figure has.
    lowest = figure.get_figheight() if entries > 12 else 3.5
    figure.set_figheight(np.clip(wanted, lowest, 10))
