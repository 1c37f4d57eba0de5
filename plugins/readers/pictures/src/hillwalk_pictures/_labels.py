"""Names beside points and inside cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array


def label_points(axes: Any, points: Array | Sequence[Any], labels: Sequence[Any]) -> None:
    """Write as many labels beside their points as fit without colliding, earlier ones first.

    The labels of a further call on the same axes come after these, and keep clear of them.

    Parameters
    ----------
    axes
        The matplotlib axes.
    points
        The x and y of each point.
    labels
        The label of each point. A point with an empty label is only kept clear.
    """
    from hillwalk_pictures._point_labels import PointLabels

    earlier = (each for each in axes.artists if isinstance(each, PointLabels))
    artist = next(earlier, None) or axes.add_artist(PointLabels())
    artist.add(np.asarray(points, float).reshape(-1, 2), labels)


def name_cells(axes: Any, texts: Sequence[Sequence[Any]] | Array) -> None:
    """Write a grid's texts into its cells where they fit, in ink that contrasts with each cell.

    Parameters
    ----------
    axes
        The matplotlib axes, on which ``imshow`` or ``pcolormesh`` has drawn the grid.
        Without either, a cell is the unit square around x = its column and y = its row.
    texts
        The texts of each row. One may have several lines, or be empty or None.
    """
    from hillwalk_pictures._box_labels import BoxLabels

    shape = (len(texts), max(map(len, texts), default=0))
    cells = [
        (row, column, str(text))
        for row, line in enumerate(texts)
        for column, text in enumerate(line)
        if text is not None and text != ""
    ]
    if not cells:
        return
    rows, columns, labels = zip(*cells, strict=True)
    row = np.array(rows)
    column = np.array(columns)
    xs, ys, fills = _grid(axes, shape)
    boxes = np.column_stack([xs[column], ys[row], xs[column + 1], ys[row + 1]])
    axes.add_artist(BoxLabels(boxes, labels, fills[row, column], may_turn=False))


def _grid(axes: Any, shape: tuple[int, int]) -> tuple[Array, Array, Array]:
    """Return the edges of a grid's columns and of its rows, and the color of each cell."""
    for artist in reversed([*axes.collections, *axes.images]):
        values = artist.get_array()
        if values is None or values.shape[:2] != shape:
            continue
        fills = artist.to_rgba(values, alpha=artist.get_alpha())
        if hasattr(artist, "get_coordinates"):
            corners = artist.get_coordinates()
            return corners[0, :, 0], corners[:, 0, 1], fills
        left, right, bottom, top = artist.get_extent()
        ys = np.linspace(bottom, top, shape[0] + 1)
        xs = np.linspace(left, right, shape[1] + 1)
        return xs, ys[::-1] if artist.origin == "upper" else ys, fills
    return np.arange(shape[1] + 1) - 0.5, np.arange(shape[0] + 1) - 0.5, np.ones((*shape, 4))
