"""The facilities on a map that is worked out from the distances, with their heaviest flows."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import INK, MAIN, label_points, legend
from hillwalk_qap._description import greatest
from hillwalk_tables import tidy

MOST_DRAWN = 1000
_FLOWS_PER_FACILITY = 2
_MOST_FLOWS = 150  # More lines than this hide one another.


def draw(flows: Array, distances: Array, values: Array, axes: Any) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    points = _positions(distances)[values]
    both_ways = np.triu(flows + flows.T, 1)
    pairs = greatest(both_ways, min(_MOST_FLOWS, _FLOWS_PER_FACILITY * len(values)))
    amounts = both_ways[tuple(pairs.T)]
    widths = 0.3 + 3 * (amounts / amounts.max(initial=0)) ** 2
    widths *= min(1.0, 8 / len(values) ** 0.5)
    segments = list(points[pairs])
    axes.add_collection(LineCollection(segments, color=MAIN, alpha=0.6, linewidths=widths))
    dots = axes.scatter(*points.T, min(40, 4000 / len(values)), INK, linewidths=0, zorder=3)
    samples = {"facility": dots}
    for pair in (0, -1) if len(pairs) else ():
        line = Line2D([], [], color=MAIN, alpha=0.6, linewidth=widths[pair])
        samples[f"flow of {tidy(amounts[pair], 4):,}"] = line
    legend(axes, samples)
    label_points(axes, points, range(1, len(values) + 1))
    caption = "facilities, placed by the distances; the heaviest flows, both ways together"
    axes.set(xticks=[], yticks=[], xlabel=caption)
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
