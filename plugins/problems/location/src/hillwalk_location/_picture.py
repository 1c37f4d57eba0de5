"""A plan's picture: a map where there are places, and the spells where there are periods."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_location._description import period_names
from hillwalk_location._plan import Plan
from hillwalk_pictures import (
    ALERT,
    INK,
    MAIN,
    MUTED,
    belongs_to,
    colors,
    label_points,
    legend,
    name_cells,
    name_ticks,
)
from hillwalk_places import frame
from hillwalk_tables import tidy

_MOST_NAMED = 60  # Among more customers than this, their names would hide the lines.
_MAP_INCHES = 6.0


def plot(plan: Plan, axes: Any) -> None:
    instance = plan.model.instance
    used = np.flatnonzero(plan.is_open.any(axis=0))
    if plan.model.places is None:
        (_draw_spells if instance.periods > 1 else _draw_loads)(plan, axes, used)
    elif instance.periods == 1 or axes.get_subplotspec() is None:
        _draw_map(plan, axes, used)
    else:
        figure = axes.get_figure(root=True)
        inches = [_MAP_INCHES, float(np.clip(0.6 + 0.22 * len(used), 1.2, 5))]
        if len(figure.axes) == 1:
            figure.set_figheight(sum(inches) + 0.5)
        grid = axes.get_subplotspec().subgridspec(2, 1, height_ratios=inches)
        axes.set_subplotspec(grid[0])
        _draw_spells(plan, axes.figure.add_subplot(grid[1]), used)
        _draw_map(plan, axes, used)


def _draw_map(plan: Plan, axes: Any, used: Array) -> None:
    """Join each site to all that it serves in some period."""
    instance = plan.model.instance
    places = plan.model.places
    assert places is not None
    scale = float(np.clip(12 / np.sqrt(instance.clients), 0.25, 1.4))
    takers = places.takers
    size = 60 if len(used) <= 30 else 22
    for site, color in zip(used, colors(len(used)), strict=True):
        served = np.unique(plan.takers[plan.sites == site])
        point = places.sites[site]
        to_clients = _spokes(point, takers[served[served < instance.clients]])
        to_sites = _spokes(point, takers[served[served >= instance.clients]])
        artists = axes.plot(*to_clients, color=color, linewidth=0.9 * scale)
        if to_sites.size:
            artists += axes.plot(*to_sites, "--", color=color, linewidth=1.6)
        artists += axes.plot(*point, "s", color=color, markeredgecolor=INK, ms=size**0.5, zorder=5)
        for artist in artists:
            belongs_to(artist, "site", instance.site_names[site])
    _mark_places(plan, axes, scale)
    points = places.sites[used]
    labels = [instance.site_names[site] for site in used]
    if instance.clients <= _MOST_NAMED:
        is_site = set(labels)  # A town that is a site too needs only one label.
        points = np.concatenate([points, places.clients])
        labels += ["" if name in is_site else name for name in instance.client_names]
    label_points(axes, points, labels)
    frame(axes, takers, places.on_earth)
    if (unit := places.units["distance"]) and not places.on_earth:
        axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")


def _spokes(center: Array, ends: Array) -> Array:
    """Return the x and the y of one broken line from a center to some points."""
    points = np.stack([np.broadcast_to(center, ends.shape), ends, ends * np.nan], axis=1)
    return points.reshape(-1, 2).T


def _mark_places(plan: Plan, axes: Any, scale: float) -> None:
    from matplotlib.lines import Line2D

    places = plan.model.places
    assert places is not None
    entries = {"open site": Line2D([], [], marker="s", color=MAIN, mec=INK, ls="")}
    marks: dict[str, tuple[Array, dict[str, Any]]] = {
        "unused site": (
            places.sites[~plan.is_open.any(axis=0)],
            {"marker": "s", "facecolors": "none", "edgecolors": MUTED, "s": 10 + 16 * scale},
        ),
        "customer": (places.clients, {"color": INK, "s": 1 + 7 * scale**2, "linewidths": 0}),
        "not fully served": (
            places.clients[plan.unserved.any(axis=0)],
            {"marker": "x", "color": ALERT, "s": 12 + 20 * scale},
        ),
    }
    for label, (points, style) in marks.items():
        if len(points):
            entries[label] = axes.scatter(*points.T, zorder=3, **style)
    if not plan.to_client.all():
        entries["transfer"] = Line2D([], [], color=MAIN, ls="--")
    legend(axes, entries)


def _draw_spells(plan: Plan, axes: Any, used: Array) -> None:
    """Draw a row for each site and a bar for each spell, with the load in each period."""
    model = plan.model
    instance = model.instance
    names = [instance.site_names[site] for site in used]
    for row, (site, color) in enumerate(zip(used.tolist(), colors(len(used)), strict=True)):
        spells = instance.spells(plan.is_open.ravel(), site)
        spans = [(start - 0.48, end - start + 0.96) for start, end in spells]
        bars = axes.broken_barh(spans, (row - 0.42, 0.84), color=color, alpha=0.4, linewidth=0)
        belongs_to(bars, "site", names[row])
    loads = np.array([[f"{tidy(x, 4):,}" for x in row] for row in plan.loads.T[used].tolist()])
    if len(used):
        name_cells(axes, np.where(plan.is_open.T[used], loads, "").tolist())
    axes.set(xlim=(-0.5, instance.periods - 0.5), ylim=(max(len(used), 1) - 0.5, -0.5))
    name_ticks(axes.yaxis, names)
    name_ticks(axes.xaxis, period_names(model) or range(1, instance.periods + 1))
    axes.set(xlabel="period; a bar is a spell, with the site's loads", ylabel="site")


def _draw_loads(plan: Plan, axes: Any, used: Array) -> None:
    instance = plan.model.instance
    names = [instance.site_names[site] for site in used]
    rows = np.arange(len(used))
    loads = plan.loads[0, used]
    capacities = instance.capacities[used]
    is_limited = capacities < instance.demands.sum()
    axes.barh(rows[is_limited], capacities[is_limited], color=MUTED, alpha=0.4)
    bars = axes.barh(rows, loads, 0.5, color=np.where(loads > capacities, ALERT, MAIN))
    for bar, name in zip(bars, names, strict=True):
        belongs_to(bar, "site", name)
    axes.set(xlabel="load", ylabel="site", ylim=(max(len(used), 1) - 0.5, -0.5))
    name_ticks(axes.yaxis, names)
    entries: dict[str, Any] = {"load": MAIN}
    entries |= {"capacity": (MUTED, 0.4)} if is_limited.any() else {}
    entries |= {"overload": ALERT} if (loads > capacities).any() else {}
    legend(axes, entries)
