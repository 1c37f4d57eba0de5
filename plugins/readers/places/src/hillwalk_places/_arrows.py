"""Arrowheads along a route, which keep their size and shape whatever the map's scale."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from hillwalk import Array

_SPACING = 70  # along the route, in points
_ALONG_LEG = 0.6  # Past the middle, the heads of a leg and of its return stay apart.
_HEAD = np.array([0.5, -0.5 + 0.36j, -0.5 - 0.36j, 0.5])  # It points along the real axis.
_OUTLINE = [Path.MOVETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY]


class Arrows(Artist):
    """Draws up to ``most`` arrowheads of ``size`` points, spread evenly over a route."""

    zorder = 2
    axes: Any

    def __init__(self, points: Array, color: str, size: float, most: int) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._points = points
        self._color = to_rgba(color)
        self._size = size
        self._most = most

    def heads(self, pixels_per_point: float) -> Array:
        """Return each head's outline from its tip, in pixels, with x and y as a complex number."""
        corners = self.axes.transData.transform(self._points) @ (1, 1j)
        legs = np.diff(corners)
        reached = np.nan_to_num(abs(legs)).cumsum()
        if not len(legs) or not reached[-1]:
            return np.empty((0, len(_HEAD)), complex)
        count = max(1, min(int(reached[-1] / pixels_per_point / _SPACING), self._most))
        chosen = np.unique(reached.searchsorted((np.arange(count) + 0.4) / count * reached[-1]))
        middles = corners[chosen] + _ALONG_LEG * legs[chosen]
        directions = legs[chosen] / abs(legs[chosen])
        shapes = np.outer(directions, _HEAD) * self._size * pixels_per_point
        return np.asarray(middles[:, None] + shapes)

    def draw(self, renderer: Any) -> None:
        heads = self.heads(renderer.points_to_pixels(1.0))
        if not self.get_visible() or not len(heads):
            return
        path = Path(heads.view(float).reshape(-1, 2), _OUTLINE * len(heads))
        context = renderer.new_gc()
        context.set_linewidth(0)
        context.set_clip_rectangle(self.axes.bbox)
        renderer.open_group("arrows", self.get_gid())
        renderer.draw_path(context, path, IdentityTransform(), self._color)
        renderer.close_group("arrows")
        context.restore()
