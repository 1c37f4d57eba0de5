"""A drawing of the open arcs. The file has no positions, so the nodes are laid out here."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_network_design._network import Network
from hillwalk_pictures import ALERT, INK, MAIN, MUTED, colors, label_points, legend

_MOST_ON_CIRCLE = 30
_MOST_ARROWS = 300
_MOST_LABELS = 50
_PIVOTS = 50


def draw(network: Network, loads: Array, axes: Any) -> None:
    """Draw each open arc as wide as its load, in a color that says whether it is full."""
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    is_small = network.nodes <= _MOST_ON_CIRCLE
    points = _circle(network.nodes) if is_small else _by_costs(network)
    scale = float(np.clip(8 / np.sqrt(network.nodes), 0.6, 1.4))
    lines = _lines(network, points, gap=0.012 * scale * (1 if is_small else 0.5))
    spare = network.capacities - loads
    kinds = {
        "open": ((loads > 0) & (spare > network.trace), MAIN),
        "full": ((loads > 0) & (np.abs(spare) <= network.trace), colors(2)[1]),
        "overloaded": (spare < -network.trace, ALERT),
    }
    entries = {}
    for name, (mask, color) in kinds.items():
        if mask.any():
            widths = scale * (0.5 + 2.5 * loads[mask] / loads.max())
            axes.add_collection(LineCollection(list(lines[mask]), colors=color, linewidths=widths))
            entries[name] = Line2D([], [], color=color, linewidth=2)
            if np.count_nonzero(loads) <= _MOST_ARROWS:
                _arrowheads(axes, lines[mask], color, scale)
    if (loads == 0).any():
        style: dict[str, Any] = {"colors": MUTED, "linewidths": 0.4, "alpha": 0.6, "zorder": 0}
        axes.add_collection(LineCollection(list(lines[loads == 0]), **style))
        entries["closed"] = Line2D([], [], color=MUTED, linewidth=0.6)
    if is_small:
        _ringed_nodes(axes, points)
    else:
        axes.scatter(*points.T, s=min(16, 1200 / len(points)), color=INK, linewidths=0, zorder=3)
        passing = sum(np.bincount(x, loads, len(points)) for x in (network.tails, network.heads))
        busiest = np.argsort(np.negative(passing), kind="stable")[:_MOST_LABELS]
        label_points(axes, points[busiest], (busiest + 1).tolist())
    axes.set(aspect="equal", xticks=[], yticks=[])
    axes.margins(0.06)
    placing = "" if is_small else "; nodes are placed by their unit costs"
    axes.set_xlabel(f"an arc is as wide as its load{placing}", size=8)
    legend(axes, entries, "arc")


def _circle(count: int) -> Array:
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _by_costs(network: Network) -> Array:
    """Place nodes so that cheap paths are short, by Brandes and Pich's pivot MDS."""
    from scipy.sparse import csgraph

    lengths = network.unit_costs + 0.1 * (network.unit_costs.mean() or 1.0)
    direct = np.full((network.nodes, network.nodes), np.inf)
    np.minimum.at(direct, (network.tails, network.heads), lengths)
    graph = csgraph.csgraph_from_dense(direct, null_value=np.inf)
    pivots = np.unique(np.linspace(0, network.nodes - 1, _PIVOTS).astype(int))
    distances = csgraph.dijkstra(graph, directed=False, indices=pivots).T
    is_finite = np.isfinite(distances)
    squares = np.where(is_finite, distances, distances[is_finite].max()) ** 2
    centered = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    vectors, strengths, _ = np.linalg.svd(centered, full_matrices=False)
    points = vectors[:, :2] * np.sqrt(strengths[:2])
    return np.asarray(points / (np.abs(points).max() or 1.0))


def _lines(network: Network, points: Array, gap: float) -> Array:
    """Return the two ends of each arc, moved to its right so that it clears the arc back."""
    lines = np.stack([points[network.tails], points[network.heads]], axis=1)
    along = lines[:, 1] - lines[:, 0]
    right = along[:, ::-1] * (1, -1) / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    return np.asarray(lines + gap * right[:, None])


def _arrowheads(axes: Any, lines: Array, color: str, scale: float) -> None:
    along = lines[:, 1] - lines[:, 0]
    directions = along / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    size = 0.13 * scale  # in inches. The arrow is as long as its head, so it has no shaft.
    head = {"width": size / 5, "headwidth": 4, "headlength": 5, "headaxislength": 4.5}
    units = {"units": "inches", "scale_units": "inches", "scale": 1 / size}
    middles = lines[:, 0] + 0.62 * along
    axes.quiver(*middles.T, *directions.T, color=color, pivot="middle", zorder=2, **head, **units)


def _ringed_nodes(axes: Any, points: Array) -> None:
    axes.scatter(*points.T, s=260, color="white", edgecolors=INK, linewidths=0.8, zorder=3)
    for node, point in enumerate(points, 1):
        axes.text(*point, node, ha="center", va="center_baseline", size=8, color=INK)
