"""One plan, as a map where the region has coordinates, and otherwise as a grid of its states."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_ambulance._description import Coverage
from hillwalk_ambulance._region import Places
from hillwalk_pictures import INK, MAIN, MUTED, label_points, legend, name_ticks
from hillwalk_places import frame

# The points have light colors, on which the stations and their names stand out.
_SHADES = ("#f2cf5b", "#a5d6a7", "#6fb1e0")
_UNCOVERED = "#ee8a92"


def draw(places: Places, names: Sequence[str | int], coverage: Coverage, axes: Any) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    if places.points is None or places.stations is None:
        _draw_states(names, coverage.staffed, axes)
        return
    shown = places.shown()
    points = places.points[shown]
    chance = coverage.chance[shown]
    demand = places.demand[shown]
    areas = np.clip(120_000 / max(len(shown), 1), 2, 500) * demand / (demand.max(initial=0) or 1)
    is_covered = chance > 0
    shades = LinearSegmentedColormap.from_list("covered", _SHADES)
    shading = {"c": 100 * chance[is_covered], "cmap": shades, "vmin": 0, "vmax": 100}
    dots = axes.scatter(*points[is_covered].T, areas[is_covered], linewidths=0, **shading)
    axes.scatter(*points[~is_covered].T, areas[~is_covered], _UNCOVERED, linewidths=0)
    is_used = coverage.staffed.any(axis=0)
    size = np.clip(1500 / len(names), 24, 60)
    idle = axes.scatter(*places.stations[~is_used].T, size / 2, "white", marker="s", edgecolors=INK)
    used = axes.scatter(*places.stations[is_used].T, size, INK, marker="s", edgecolors="white")
    entries = {
        "station in use": (used, is_used),
        "unused station": (idle, ~is_used),
        "never covered": (_UNCOVERED, ~is_covered),
    }
    legend(axes, {label: sample for label, (sample, cases) in entries.items() if cases.any()})
    frame(axes, np.vstack([points, places.stations]), places.on_sphere)
    if places.grid_width:
        axes.set(xlabel="column", ylabel="row")
        axes.invert_yaxis()
        for axis in (axes.xaxis, axes.yaxis):
            axis.get_major_locator().set_params(integer=True)
    title = "time covered (%); a dot's area is its demand"
    axes.figure.colorbar(dots, ax=axes, location="bottom", shrink=0.6, aspect=35, label=title)
    order = _by_first_use(coverage.staffed)
    first = coverage.staffed.argmax(axis=0) + 1
    labels = [f"{names[each]} (from {first[each]} free)" for each in order]
    label_points(axes, places.stations[order], labels)
    label_points(axes, places.stations[~is_used], [""] * int((~is_used).sum()))


def _by_first_use(staffed: Array) -> Array:
    """List the stations in use, by the fewest free vehicles with which they are staffed."""
    used = np.flatnonzero(staffed.any(axis=0))
    return used[np.argsort(staffed.argmax(axis=0)[used], kind="stable")]


def _draw_states(names: Sequence[str | int], staffed: Array, axes: Any) -> None:
    from matplotlib.colors import ListedColormap

    order = _by_first_use(staffed)
    edges = np.arange(len(staffed) + 1) + 0.5, np.arange(len(order) + 1) - 0.5
    lines = {"edgecolors": "white", "linewidth": 1} if max(len(order), len(staffed)) <= 50 else {}
    shades = ListedColormap([MUTED, MAIN])
    axes.pcolormesh(*edges, staffed[:, order].T, cmap=shades, vmin=0, vmax=1, **lines)
    axes.set(xlabel="free vehicles", ylabel="station", ylim=(len(order) - 0.5, -0.5))
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    name_ticks(axes.yaxis, [names[each] for each in order])
    legend(axes, {"staffed": MAIN, "empty": MUTED})
