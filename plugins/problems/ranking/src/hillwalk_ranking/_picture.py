"""Pictures of one list's preferences, and of the labels down the lists of several queries."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import MUTED, legend, name_cells, name_ticks
from hillwalk_ranking._letor import Query
from hillwalk_tables import tidy

_MOST_LABELED = 25
_MOST_CELLS = 60  # along an edge. Beyond that single pairs are noise, and blocks show the trend.
_MOST_GRADES = 8


def draw_preferences(gains: Array, order: Array, names: Sequence[str | int], axes: Any) -> None:
    """Show each pair's margin in ranked order, where red above the diagonal is overruled."""
    size = len(order)
    starts = np.linspace(0, size, min(size, _MOST_CELLS), endpoint=False).astype(int)
    widths = np.diff(starts, append=size)
    bands = np.array([gains[items].mean(axis=0)[order] for items in np.split(order, starts[1:])])
    margins = np.add.reduceat(bands, starts, axis=1) / widths
    reach = np.abs(margins).max() or 1
    edge = size - 0.5
    image = axes.imshow(margins, "RdBu", vmin=-reach, vmax=reach, extent=(-0.5, edge, edge, -0.5))
    if size <= _MOST_LABELED:
        name_cells(
            axes, [[f"{tidy(x, 3):+}" if x else "" for x in row] for row in margins.tolist()]
        )
    ranked = [names[item] for item in order]
    name_ticks(axes.xaxis, ranked)
    name_ticks(axes.yaxis, ranked)
    axes.set(xlabel="red above the diagonal is overruled", ylabel="from first to last")
    label = "net preference for the row over the column"
    axes.figure.colorbar(image, label=label if size <= _MOST_CELLS else f"mean {label}")


def draw_labels(queries: list[Query], orders: list[Array], axes: Any) -> None:
    """Show a row for each query, which is dark at the left if its best pages come first."""
    from matplotlib import colormaps

    labels = np.full((len(queries), max(map(len, orders))), np.nan)
    for row, query, order in zip(labels, queries, orders, strict=True):
        row[: len(order)] = query.labels[order]
    grades = np.unique(labels[~np.isnan(labels)])
    shades = colormaps["Blues"].with_extremes(bad=MUTED)
    image = axes.imshow(labels, shades, aspect="auto", interpolation="nearest")
    name_ticks(axes.xaxis, range(1, labels.shape[1] + 1))
    name_ticks(axes.yaxis, [query.name for query in queries])
    axes.set(xlabel="rank", ylabel="query")
    entries: dict[object, Any] = {"none": MUTED} if np.isnan(labels).any() else {}
    if len(grades) > _MOST_GRADES:
        axes.figure.colorbar(image, label="label; gray is none")
    else:
        shown = {tidy(grade): image.to_rgba(grade) for grade in grades[::-1].tolist()}
        legend(axes, {**shown, **entries}, "label")
