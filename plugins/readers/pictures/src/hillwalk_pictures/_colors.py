"""Colors that can be told apart, and ink that can be read on them."""

from __future__ import annotations

import colorsys
import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

INK = "#22333b"
MUTED = "#b8bec6"
MAIN = "#2a6f97"
ALERT = "#d62839"

# There is no red or gray among these, since `ALERT` and `MUTED` have meanings of their own.
_CHOSEN = (
    *(MAIN, "#e8871e", "#3a9b5c", "#8e5bb5", "#c9b400", "#17b5c5", "#e573b5", "#7a4a21"),
    *("#8fc93a", "#23307a", "#f0a58a", "#0b5d4b", "#b39df0", "#6f7514", "#74aef2", "#86195f"),
    *("#62d0a4", "#4a4de0", "#bf9a62", "#c62fc9"),
)


def colors(count: int) -> list[str]:
    """Return ``count`` different colors as hex codes, with neighbors in the list far apart.

    A longer list starts with the shorter one, so an index keeps its color.
    """
    return _palette(1 << int(count).bit_length())[:count]


@functools.cache
def _palette(count: int) -> list[str]:
    found: dict[str, None] = {}
    candidates = itertools.chain(_CHOSEN, _spread())
    while len(found) < count:
        found[next(candidates)] = None
    return list(found)


def _spread() -> Iterator[str]:
    """Yield colors without end. Irrational steps never return to the same place."""
    for index in itertools.count():
        hue = 0.06 + 0.86 * ((0.1 + index * 0.618034) % 1)  # This range leaves out red.
        lightness = 0.28 + 0.36 * (index * 2**0.5 % 1)
        saturation = 0.45 + 0.4 * (index * 3**0.5 % 1)
        channels = colorsys.hls_to_rgb(hue, lightness, saturation)
        yield "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def ink_on(fill: Any) -> str:
    """Return black or white, whichever contrasts more with ``fill`` on white paper."""
    from matplotlib.colors import to_rgba

    *channels, opacity = to_rgba(fill)
    seen = opacity * np.array(channels) + 1 - opacity
    luminance = ((seen + 0.055) / 1.055) ** 2.4 @ (0.2126, 0.7152, 0.0722)
    return "black" if luminance > 0.179 else "white"  # WCAG's two ratios are equal there.
