"""Lines with arrowheads, and dots, that are quick to write by the thousand."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from hillwalk import Array

_SPACING = 70  # between arrowheads, in points
_ALONG_LEG = 0.6  # Past the middle, the heads of a leg and of its return stay apart.
_HEAD = np.array([0.5, -0.5 + 0.36j, -0.5 - 0.36j, 0.5])  # It points along the real axis.
_OUTLINE = [Path.MOVETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY]
_PIXELS = Affine2D()


class RouteLine(Line2D):
    """A line with up to ``arrows`` arrowheads, which keep their shape whatever the map's scale."""

    axes: Any

    def __init__(self, points: Array, color: str, width: float, arrows: int) -> None:
        super().__init__(points[:, 0], points[:, 1], color=color, linewidth=width)
        self.set_in_layout(False)
        self._arrows = arrows

    def heads(self, pixels_per_point: float) -> Array:
        """Return each head's outline from its tip, in pixels, with x and y as a complex number."""
        corners = self.axes.transData.transform(self.get_xydata()) @ (1, 1j)
        legs = corners[1:] - corners[:-1]
        reached = np.fmax(abs(legs), 0).cumsum()  # A leg to an unknown point counts as nothing.
        if not len(legs) or not reached[-1]:
            return np.empty((0, len(_HEAD)), complex)
        count = max(1, min(int(reached[-1] / pixels_per_point / _SPACING), self._arrows))
        chosen = reached.searchsorted((np.arange(count) + 0.4) / count * reached[-1])
        middles = corners[chosen] + _ALONG_LEG * legs[chosen]
        size = (2.5 + 3 * self.get_linewidth()) * pixels_per_point
        shapes = np.outer(size * legs[chosen] / abs(legs[chosen]), _HEAD)
        return np.asarray(middles[:, None] + shapes)

    def draw(self, renderer: Any) -> None:
        # In SVG the line and its heads share one group, which alone carries the id.
        gid: Any = self.get_gid()
        renderer.open_group("route", gid)
        self._gid = None
        super().draw(renderer)
        self._gid = gid
        if self.get_visible() and len(heads := self.heads(renderer.points_to_pixels(1.0))):
            path = Path(heads.view(float).reshape(-1, 2), _OUTLINE * len(heads))
            context = renderer.new_gc()
            context.set_linewidth(0)
            context.set_clip_rectangle(self.axes.bbox)
            renderer.draw_path(context, path, _PIXELS, to_rgba(self.get_color(), self.get_alpha()))
            context.restore()
        renderer.close_group("route")


class Specks(Artist):
    """Tiny square dots, ``size`` points wide. They are one path, and not an element each."""

    zorder = 3
    axes: Any

    def __init__(self, points: Array, color: str, size: float) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._points = points[np.isfinite(points).all(axis=1)]
        self._color = color
        self._size = size

    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        # A dot is all line cap, so it stays square when a page zooms and thins its lines.
        middles = self.axes.transData.transform(self._points).round(1)
        strokes = middles[:, None] + np.array([(0, 0), (0.01, 0)])
        path = Path(strokes.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(middles)))
        path.should_simplify = False
        context = renderer.new_gc()
        context.set_foreground(self._color)
        context.set_linewidth(self._size)
        context.set_capstyle("projecting")
        context.set_snap(False)
        context.set_clip_rectangle(self.axes.bbox)
        renderer.draw_path(context, path, _PIXELS)
        context.restore()
