"""Labels beside points, placed greedily on a grid with a cell for each typographic point."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.text import Text

from hillwalk import Array
from hillwalk_pictures._colors import INK
from hillwalk_pictures._late_labels import LateLabels
from hillwalk_pictures._text import extent, plain

_FONT_SIZE = 7
# Where a label can stand, best first: its side in x and in y, and its gap from the point.
# The last two clear a label that stands right or left of the same point.
_POSITIONS = np.array(
    [
        *((x, y, 4) for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1))),
        *((x, y, 2.5) for y in (1, -1) for x in (1, -1)),
        *((0, y, 6) for y in (1, -1)),
    ]
)
_PADDING = np.array([1.2, 0])  # Two numbers side by side must not read as one.
_BACKING = {"boxstyle": "square,pad=0.05", "facecolor": "white", "alpha": 0.7, "linewidth": 0}

# What it costs to cover a cell that holds a line, a point or another label.
_LINE = 1
_POINT = 10**4
_LABEL = 10**9

_MOST_TRIED = 1000
_MOST_SHOWN = 250
_MOST_OVER_POINTS = 20  # So many of the first labels are written even where they hide points.
_MOST_VERTICES = 3000  # Among more lines than this, no side of a point is clearer than another.


class PointLabels(LateLabels):
    """Writes each label on the side of its point where it hides least."""

    def __init__(self) -> None:
        super().__init__()
        self._points = np.empty((0, 2))
        self._labels: list[str] = []

    def add(self, points: Array, labels: Sequence[Any]) -> None:
        if len(points) != len(labels):
            raise ValueError(
                f"expected a label for each of {len(points)} points, got {len(labels)}"
            )
        self._points = np.vstack([self._points, points])
        self._labels += map(str, labels)
        self.specimen.set_text("\n".join(filter(None, self._labels)))

    def choose(self) -> Iterator[Text]:
        return itertools.islice(self._placed(), _MOST_SHOWN)

    def _placed(self) -> Iterator[Text]:
        points = self.in_points(self._points)
        costs = np.zeros(np.maximum(self.room().astype(int), 1), np.int64)
        _mark(costs, self._along_lines(), _LINE)
        for offset in itertools.product((-1.5, 0, 1.5), repeat=2):
            _mark(costs, points + offset, _POINT)
        inside = ((points >= 0) & (points <= self.room())).all(axis=1)
        named = (index for index in np.flatnonzero(inside).tolist() if self._labels[index])
        fonts = self.specimen.get_fontfamily()
        for rank, index in enumerate(itertools.islice(named, _MOST_TRIED)):
            label = plain(self._labels[index])
            half = _FONT_SIZE * np.array(extent(label, fonts)) / 2 + _PADDING
            middles = _candidates(points[index], half, np.array(costs.shape) - 1)
            boxes = np.hstack([middles - half, middles + half + 1]).astype(int).tolist()
            areas = [costs[left:right, bottom:top] for left, bottom, right, top in boxes]
            hidden = [area.sum() for area in areas]
            if min(hidden, default=_LABEL) < (_LABEL if rank < _MOST_OVER_POINTS else _POINT):
                side = int(np.argmin(hidden))
                areas[side][:] = _LABEL
                yield self.text_at(middles[side], label, size=_FONT_SIZE, color=INK, bbox=_BACKING)

    def _along_lines(self) -> Array:
        """Return places along the plot's lines, about a point apart."""
        lines = [line.get_xydata() for line in self.axes.lines if line.get_linestyle() != "None"]
        for collection in self.axes.collections:
            lines += collection.get_segments() if hasattr(collection, "get_segments") else []
        places = [np.empty((0, 2))]
        for line in lines if sum(map(len, lines)) <= _MOST_VERTICES else ():
            if len(line) > 1 and np.isfinite(line).all():
                corners = self.in_points(line)
                reached = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
                steps = np.linspace(0, reached[-1], int(min(reached[-1], 10**5)))
                places.append(np.column_stack([np.interp(steps, reached, x) for x in corners.T]))
        return np.vstack(places)


def _mark(costs: Array, places: Array, cost: int) -> None:
    inside = ((places >= 0) & (places < costs.shape)).all(axis=1)
    costs[tuple(places[inside].astype(int).T)] = cost


def _candidates(point: Array, half: Array, room: Array) -> Array:
    """Return the middles that a label can have. Near an edge, it slides back into the axes."""
    middles = (point + _POSITIONS[:, :2] * (half + _POSITIONS[:, 2:])).clip(half, room - half)
    is_beside = (abs(middles - point) >= half + 2).any(axis=1)
    return np.asarray(middles[is_beside & (2 * half <= room).all()])
