"""A plan's picture: a map of the facilities, the customers and the flows between them."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk_pictures import INK, MAIN, belongs_to, colors, label_points, legend
from hillwalk_places import frame
from hillwalk_tables import tidy
from hillwalk_weber._plan import Plan

_MOST_NAMED = 60  # Among more customers than this, their names would hide the lines.
_WIDTHS = 6  # Flows fall into this many widths, so that a facility needs few lines.


def plot(plan: Plan, axes: Any) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    scale = float(np.clip(10 / np.sqrt(len(plan.customers)), 0.15, 1.0))
    most = float(plan.amounts.max())
    used = np.flatnonzero(plan.amounts.any(axis=1))
    for facility, color in zip(used, colors(len(used)), strict=True):
        place = plan.places[facility]
        served = np.flatnonzero(plan.amounts[facility])
        grades = np.ceil(_WIDTHS * plan.amounts[facility, served] / most)
        ends = plan.points[served]
        legs = np.stack([np.broadcast_to(place, ends.shape), ends, ends * np.nan], axis=1)
        lines = LineCollection(
            [legs[grades == grade].reshape(-1, 2) for grade in np.unique(grades)],
            colors=color,
            linewidths=3.5 * scale * np.unique(grades) / _WIDTHS,
        )
        axes.add_collection(lines, autolim=False)
        size = 9 if len(used) <= 30 else 5
        (mark,) = axes.plot(*place, "s", color=color, markeredgecolor=INK, ms=size, zorder=5)
        for artist in (lines, mark):
            belongs_to(artist, "facility", plan.facilities[facility])
    dots = axes.scatter(*plan.points.T, color=INK, s=1 + 14 * scale**2, linewidths=0, zorder=3)
    widest = f"flow of {tidy(most, 4):,} {plan.labels.units['amount']}".strip()
    entries = {
        "facility": Line2D([], [], marker="s", color=MAIN, mec=INK, ls=""),
        "customer": dots,
        widest: Line2D([], [], color=MAIN, linewidth=3.5 * scale),
    }
    legend(axes, entries)
    points = plan.places[used]
    labels = [plan.facilities[facility] for facility in used]
    if len(plan.customers) <= _MOST_NAMED:
        points = np.concatenate([points, plan.points])
        labels += plan.customers
    label_points(axes, points, labels)
    frame(axes, plan.points, False)
    if unit := plan.labels.units["distance"]:
        axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
