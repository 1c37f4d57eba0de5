"""A bar chart of each resource's total, as a share of its limit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk_mdmkp._description import Choice
from hillwalk_pictures import ALERT, INK, colors, legend, name_ticks

_MOST_LABELS = 40
_LONGEST_BAR = 300  # in percent
_INCHES_PER_BAR = 0.2


def draw(choice: Choice, names: Sequence[str], axes: Any) -> None:
    """Draw a bar for each limit. One that is not above 0 has no share, and gets only a label."""
    from matplotlib.collections import PolyCollection

    count = len(names)
    lengths = np.nan_to_num(choice.shares()).clip(0, _LONGEST_BAR)
    palette = dict(zip(("capacity", "demand"), colors(2), strict=True)) | {"broken": ALERT}
    kinds = ["broken" if choice.is_broken[x] else choice.kind(x) for x in range(count)]
    half = 0.35 if count <= 3 * _MOST_LABELS else 0.5
    boxes = [
        [(0, y - half), (length, y - half), (length, y + half), (0, y + half)]
        for y, length in enumerate(lengths.tolist())
    ]
    axes.add_collection(PolyCollection(boxes, facecolors=[palette[kind] for kind in kinds]))
    line = axes.axvline(100, color=INK, linewidth=1, linestyle="--")
    longest = max(lengths.max(), 100)
    for limit in range(count if count <= _MOST_LABELS else 0):
        text = f"  {choice.used[limit]:,.10g} of {choice.limits[limit]:,.10g}"
        axes.text(longest, limit, text, va="center", size=8, color=INK, clip_on=True)
    room = 1.42 if count <= _MOST_LABELS else 1.03
    name_ticks(axes.yaxis, names)
    axes.set(xlabel="total (% of the limit)", xlim=(0, room * longest), ylim=(count - 0.4, -0.6))
    axes.figure.set_figheight(np.clip(1.6 + _INCHES_PER_BAR * count, 3.2, 9))
    shown = {kind: color for kind, color in palette.items() if kind in kinds}
    legend(axes, shown | {"limit": line})
