"""A roster drawn as its grid, with the days across and the people down."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import ALERT, MUTED, belongs_to, legend, name_cells, name_ticks
from hillwalk_roster._instance import Instance
from hillwalk_roster._plan.tables import PERSON, changed_cells, fills, grid_texts

_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * 0.46
_WEEKEND = "#f1f3f5"
_INCHES_PER_PERSON = 0.22
_MOST_NAMED_CELLS = 5000


def draw(instance: Instance, roster: Array, axes: Any) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    people, days = instance.shape
    calendar = instance.calendar
    texts = grid_texts(instance, roster)
    color_of = fills(instance)
    for first, last in zip(*calendar.weekend_days(), strict=True):
        axes.axvspan(first - 0.5, last + 0.5, color=_WEEKEND, linewidth=0, zorder=0)
    for person, name in enumerate(instance.staff.names):
        filled = [day for day, text in enumerate(texts[person]) if text]
        squares = [_SQUARE + np.array([day, person]) for day in filled]
        faces = [color_of[texts[person, day]] for day in filled]
        row = PolyCollection(squares, facecolors=faces, linewidths=0)
        belongs_to(axes.add_collection(row), PERSON, name)
    shown = set(texts.ravel().tolist())
    entries: dict[str, Any] = {text: color for text, color in color_of.items() if text in shown}
    if changed := [_SQUARE + cell[::-1] for cell in changed_cells(instance, roster)]:
        axes.add_collection(PolyCollection(changed, facecolors="none", edgecolors=ALERT))
        entries["changed"] = Patch(facecolor="none", edgecolor=ALERT)
    axes.set(xlim=(-0.5, days - 0.5), ylim=(people - 0.5, -0.5))
    if roster.size <= _MOST_NAMED_CELLS:
        name_cells(axes, texts)
    name_ticks(axes.yaxis, instance.staff.names)
    name_ticks(axes.xaxis, [calendar.label(day) for day in range(days)])
    axes.tick_params(color=MUTED)
    axes.figure.set_figheight(min(max(3.0, 1.2 + _INCHES_PER_PERSON * people), 14.0))
    legend(axes, entries)
