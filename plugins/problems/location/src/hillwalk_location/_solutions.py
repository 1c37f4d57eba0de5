"""Solutions as users see them: spells and shipments, a table of those, and pictures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_location._allocation import Transshipment
from hillwalk_location._instance import Instance
from hillwalk_places import color_of, draw_places, frame
from hillwalk_tables import Table, format_csv, require_columns, tidy

_LEG = ("period", "site", "to", "amount")


def _legs(instance: Instance, values: Array) -> Array:
    """Give the amount in each period from each site, to each client and then to each site."""
    allocator = Transshipment(instance)
    periods = values.reshape(instance.periods, -1)
    return np.array([allocator.legs(*each) for each in enumerate(periods)])


def _shipments(instance: Instance, values: Array) -> list[tuple[int, Any, Any, float]]:
    legs = _legs(instance, values)
    takers = instance.client_names + instance.site_names
    return [
        (period + 1, instance.site_names[site], takers[to], tidy(float(legs[period, site, to]), 14))
        for period, site, to in np.argwhere(legs).tolist()
    ]


def export(instance: Instance, values: Array) -> dict[str, Any]:
    spells = [
        {"site": name, "from": start + 1, "until": end + 1}
        for site, name in enumerate(instance.site_names)
        for start, end in instance.spells(values, site)
    ]
    shipments = [dict(zip(_LEG, each, strict=True)) for each in _shipments(instance, values)]
    return {"spells": spells, "shipments": shipments}


def parse(instance: Instance, solution: Any) -> Array:
    spells = solution.get("spells") if isinstance(solution, Mapping) else solution
    if not isinstance(spells, list):
        raise InputError(f"expected a list of sites or of spells, got {quote(solution)}")
    sites = {str(name): site for site, name in enumerate(instance.site_names)}
    is_open = np.zeros((instance.periods, instance.sites), np.int64)
    for each in spells:
        spell: Any = each if isinstance(each, Mapping) else {"site": each}
        if str(spell.get("site")) not in sites:
            raise InputError(f"the site {quote(spell.get('site'))} is not in the instance")
        start, end = spell.get("from", 1), spell.get("until", instance.periods)
        if start not in range(1, instance.periods + 1) or end not in range(
            int(start), instance.periods + 1
        ):
            raise InputError(
                f"expected periods from 1 to {instance.periods}, in order, got {quote(each)}"
            )
        is_open[int(start) - 1 : int(end), sites[str(spell["site"])]] = 1
    return is_open.ravel()


def explain(instance: Instance, values: Array) -> list[str]:
    legs = _legs(instance, values)
    unserved = instance.demands.sum(axis=1) - legs[:, :, : instance.clients].sum(axis=(1, 2))
    loads = legs.sum(axis=2)
    minimums = values.reshape(instance.periods, -1) * instance.minimums
    return [
        f"in period {period + 1}, a demand of {unserved[period]:.9g} is not served"
        for period in np.flatnonzero(unserved > 1e-12 * instance.demands.sum())
    ] + [
        f"in period {period + 1}, the site {quote(instance.site_names[site])} ships "
        f"{loads[period, site]:.9g}, below its minimum of {minimums[period, site]:.9g}"
        for period, site in np.argwhere(loads < minimums * (1 - 1e-12))
    ]


def format_legs(instance: Instance, values: Array) -> str:
    """A site that operates and ships nothing has a row too."""
    shipments = _shipments(instance, values)
    operating = np.argwhere(values.reshape(instance.periods, -1)).tolist()
    busy = {each[:2] for each in shipments}
    idle = [(period + 1, instance.site_names[site], "", 0) for period, site in operating]
    rows = shipments + [each for each in idle if each[:2] not in busy]
    return format_csv([_LEG, *sorted(rows, key=lambda row: row[0])])


def read(table: Table) -> list[Any]:
    columns = require_columns(table, _LEG, ["site"], may_be_empty=True)
    if "period" not in columns:
        return columns.text("site")
    rows = zip(columns.text("site"), columns.numbers(["period"])[:, 0].tolist(), strict=True)
    return [{"site": site, "from": period, "until": period} for site, period in rows]


def plot_spells(instance: Instance, values: Array, axes: Any) -> None:
    loads = _legs(instance, values).sum(axis=2)
    used = np.flatnonzero(values.reshape(instance.periods, -1).any(axis=0))
    size = min(9, 300 / max(len(used), instance.periods * 2))
    for row, site in enumerate(used.tolist()):
        for start, end in instance.spells(values, site):
            axes.barh(row, end - start + 0.94, left=start + 0.53, color="#a9cce3")
            for period in range(start, end + 1):
                axes.text(
                    period + 1, row, f"{loads[period, site]:g}", ha="center", va="center", size=size
                )
    axes.set_yticks(
        range(len(used)), [str(instance.site_names[x]) for x in used], parse_math=False, size=size
    )
    axes.set_xticks(range(1, instance.periods + 1, 1 + instance.periods // 25))
    axes.set(xlabel="period; a bar is a spell, with what the site ships", ylim=(len(used), -1))


def plot_map(instance: Instance, values: Array, axes: Any, points: Array, on_earth: bool) -> None:
    takers = np.roll(points, -instance.sites, axis=0)
    for site, to in np.argwhere(_legs(instance, values)[0]):
        axes.plot(*np.array([points[site], takers[to]]).T, color=color_of(site), linewidth=0.8)
    draw_places(axes, points, instance.site_names + instance.client_names, np.flatnonzero(values))
    frame(axes, points, on_earth)
