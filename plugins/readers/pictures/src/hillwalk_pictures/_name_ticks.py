"""Ticks for names. matplotlib asks for them while it draws, when the axis has its final length."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Sequence
from typing import Any

from matplotlib.ticker import Formatter, Locator

from hillwalk_pictures._text import LINE_HEIGHT, extent, shortened

FONT_SIZE = 8
_LONGEST = {"x": 20, "y": 28}
_GAP = 0.6  # between names that stand side by side, in font sizes
_NARROW = 3.6  # Names up to this many font sizes wide are thinned rather than turned upright.


def length_of(axis: Any) -> float:
    """Return the length of an axis in points."""
    box = axis.axes.bbox
    return float((box.width if axis.axis_name == "x" else box.height) * 72 / axis.figure.dpi)


class NameLocator(Locator):
    """Puts a tick at every name, or at every second, fifth, tenth and so on."""

    axis: Any

    def __init__(self, names: Sequence[Any], specimen: Any) -> None:
        self.names = list(map(str, names))
        self.specimen = specimen
        self.upright = False
        self._longest = heapq.nlargest(200, self.names, key=len)

    def __call__(self) -> Sequence[float]:
        low, high = sorted(self.axis.get_view_interval())
        pitch = max(length_of(self.axis), 1) / FONT_SIZE / ((high - low) or 1)
        needed = LINE_HEIGHT
        if self.axis.axis_name == "x":
            fonts = self.specimen.get_fontfamily()
            widths = (extent(self.shown(name), fonts)[0] for name in self._longest)
            width = _GAP + max(widths, default=0)
            self.upright = width > max(pitch, _NARROW)
            needed = LINE_HEIGHT if self.upright else width
        steps = (each * 10**power for power in itertools.count() for each in (1, 2, 3, 5))
        step = next(step for step in steps if step * pitch >= needed)
        first = max(0, math.ceil(low))
        return list(range(first, min(len(self.names), math.floor(high) + 1), step))

    def shown(self, name: str) -> str:
        return shortened(name, _LONGEST[self.axis.axis_name])


class NameFormatter(Formatter):
    """Writes the names at the ticks of a `NameLocator`."""

    axis: Any

    def __init__(self, locator: NameLocator) -> None:
        self._locator = locator

    def __call__(self, x: float, pos: int | None = None) -> str:
        names = self._locator.names
        return self._locator.shown(names[round(x)]) if 0 <= round(x) < len(names) else ""

    def format_ticks(self, values: list[float]) -> list[str]:
        for tick in self.axis.get_major_ticks(len(values)):
            for label in (tick.label1, tick.label2):
                label.set_fontfamily(self._locator.specimen.get_fontfamily())
                label.set_rotation(90 if self._locator.upright else 0)
        return [self(value) for value in values]
