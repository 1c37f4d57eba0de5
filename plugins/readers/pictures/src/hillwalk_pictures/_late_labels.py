"""The base of labels that are chosen while the figure is drawn, when its layout is final."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.text import Text

from hillwalk import Array
from hillwalk_pictures._text import specimen


class LateLabels(Artist):
    """Makes a ``Text`` only for the labels that fit. Lengths are in points from the axes' corner.

    The texts stay inside the axes, so they never change the layout that they were chosen for.
    """

    zorder = 5
    axes: Any

    def __init__(self) -> None:
        super().__init__()
        self.set_in_layout(False)
        self.specimen = specimen(())
        self._texts: list[Text] = []
        self._chosen_for: object = None

    def choose(self) -> Iterator[Text]:
        """Yield the texts that fit the present layout."""
        raise NotImplementedError

    def in_points(self, places: Array) -> Array:
        pixels = self.axes.transData.transform(places) - self.axes.bbox.p0
        return np.asarray(pixels * 72 / self.axes.figure.dpi)

    def room(self) -> Array:
        """Return the width and the height of the axes."""
        return np.asarray(self.axes.bbox.size * 72 / self.axes.figure.dpi)

    def text_at(self, middle: Array, label: str, **style: Any) -> Text:
        x, y = middle / self.room()
        text = Text(x, y, label, ha="center", va="center", **style)
        text.set_fontfamily(self.specimen.get_fontfamily())
        text.set_transform(self.axes.transAxes)
        text.set_figure(self.axes.figure)
        return text

    def get_children(self) -> list[Artist]:
        return [self.specimen, *self._texts]

    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        # Saving a figure draws it twice, mostly with the same layout.
        layout = (
            self.room().round(1).tolist(),
            self.axes.viewLim.bounds,
            self.specimen.get_text(),
            self.specimen.get_fontfamily(),
        )
        if layout != self._chosen_for:
            self._texts = list(self.choose())
            self._chosen_for = layout
        for text in self._texts:
            text.draw(renderer)
