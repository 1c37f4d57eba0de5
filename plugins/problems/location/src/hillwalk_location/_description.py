"""A plan in its users' words: key figures, tables, a map and the score by rule."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_location._breaches import hard_rules
from hillwalk_location._obstacles import obstacles
from hillwalk_location._plan import Model, Plan
from hillwalk_location._solutions import SHIPMENT, shipments
from hillwalk_tables import tidy

_QUANTITIES = {
    "demand": ("amount", "load", "capacity", "demand", "unserved"),
    "distance": ("distance", "mean distance", "farthest"),
    "money": ("cost", "site cost", "shipping cost"),
}


def describe(plan: Plan) -> Description:
    model = plan.model
    instance = model.instance
    spells = _spells(plan)
    costs = {
        "site costs": sum(cost for *_, cost in spells),
        "service costs": plan.costs[plan.to_client].sum(),
    }
    if instance.is_layered:
        costs["transfer costs"] = plan.costs[~plan.to_client].sum()
    tables = [_site_table(plan, spells), shipment_table(plan)]
    if instance.periods > 1:
        tables.append(_spell_table(model, spells))
    if plan.unserved.any():
        tables.append(_unserved_table(plan))
    rules = hard_rules(plan, with_obstacles=False)
    return Description(
        key_figures=_key_figures(plan, costs),
        tables=tables,
        rules=[
            *(Rule(name, cost) for name, cost in costs.items()),
            *(Rule(name, None, sentences) for name, sentences in rules.items()),
        ],
        left_out=[sentence for _, sentence in obstacles(model)] if any(rules.values()) else [],
        layers=_layers(plan),
        on_sphere=bool(model.places and model.places.on_earth),
    )


def _spells(plan: Plan) -> list[tuple[int, int, int, float]]:
    """List each spell's site, its first and last period, and its cost."""
    instance = plan.model.instance
    return [
        (site, start, end, (instance.later if number else instance.first)[site, start, end])
        for site in np.flatnonzero(plan.is_open.any(axis=0)).tolist()
        for number, (start, end) in enumerate(instance.spells(plan.is_open.ravel(), site))
    ]


def _key_figures(plan: Plan, costs: Mapping[str, float]) -> list[KeyFigure]:
    model = plan.model
    instance = model.instance
    figures = [
        KeyFigure("sites used", plan.is_open.any(axis=0).sum()),
        KeyFigure("customers served", len(np.unique(plan.takers[plan.to_client]))),
        *(KeyFigure(name, tidy(float(x)), model.unit("money")) for name, x in costs.items()),
    ]
    if model.places and plan.to_client.any():
        distances = plan.distances[plan.to_client]
        mean = np.average(distances, weights=plan.amounts[plan.to_client])
        figures += [
            KeyFigure("mean distance", tidy(float(mean), 4), model.unit("distance")),
            KeyFigure("farthest distance", tidy(float(distances.max()), 4), model.unit("distance")),
        ]
    offered = np.where(plan.is_open, instance.capacities, 0).sum()
    if 0 < offered < np.inf and not instance.is_layered:
        figures.append(KeyFigure("capacity used", tidy(100 * plan.loads.sum() / offered, 3), "%"))
    return figures


def _table(model: Model, name: str, columns: Mapping[str, Any], **more: Any) -> PlanTable:
    """Make a table from its columns, with the units that their headings imply."""
    units = {x: model.unit(quantity) for quantity, names in _QUANTITIES.items() for x in names}
    units = {x: unit for x, unit in (units | {"used": "%"}).items() if unit and x in columns}
    rows = list(zip(*columns.values(), strict=True))
    return PlanTable(name, list(columns), rows, units=units, **more)


def _numbers(numbers: Array, digits: int = 10) -> list[float | None]:
    return [tidy(number, digits) if np.isfinite(number) else None for number in numbers.tolist()]


def _named(names: list[Any], indices: Array) -> list[Any]:
    return [names[index] for index in indices.tolist()]


def _periods(model: Model, periods: Array, heading: str = "period") -> dict[str, list[Any]]:
    """Give the columns that say when, if there are several periods: a number, and any name."""
    if model.instance.periods == 1:
        return {}
    columns = {heading: (periods + 1).tolist()}
    if names := period_names(model):
        columns[f"{heading} name"] = _named(names, periods)
    return columns


def period_names(model: Model) -> list[str]:
    """Return what the headings of demands call the periods, unless they only count them."""
    headings = model.places.periods if model.places else []
    words = (each.split("(")[0].replace("_", " ").split() for each in headings)
    names = [" ".join(word for word in each if word.casefold() != "demand") for each in words]
    return [] if names == [str(number + 1) for number in range(len(names))] else names


def _site_sources(model: Model, sites: Array) -> dict[str, Array]:
    return {model.places.site_rows[0]: model.places.site_rows[1][sites]} if model.places else {}


def _client_sources(model: Model, takers: Array) -> dict[str, Array]:
    """A taker that is a site, or nobody, has no row among the clients."""
    if model.places is None:
        return {}
    table, rows = model.places.client_rows
    return {table: np.append(rows, -1)[np.minimum(takers, len(rows))]}


def _site_table(plan: Plan, spells: list[tuple[int, int, int, float]]) -> PlanTable:
    model = plan.model
    instance = model.instance
    sites, periods = np.nonzero(plan.is_open.T)
    loads = plan.loads[periods, sites]
    columns: dict[str, Any] = {
        "site": _named(instance.site_names, sites),
        **_periods(model, periods),
    }
    columns["customers"] = _numbers(plan.by_site(plan.to_client)[periods, sites])
    columns["load"] = _numbers(loads)
    if np.isfinite(capacities := instance.capacities[sites]).any():
        is_limited = np.isfinite(capacities) & (capacities > 0)
        columns["capacity"] = _numbers(capacities)
        columns["used"] = _numbers(100 * loads / np.where(is_limited, capacities, np.nan), 3)
    if model.places:
        farthest = np.full(plan.is_open.shape, np.nan)
        np.fmax.at(farthest, (plan.periods, plan.sites), plan.distances)
        hauled = plan.by_site(plan.amounts * plan.distances)[periods, sites]
        columns["mean distance"] = _numbers(hauled / np.where(loads > 0, loads, np.nan), 4)
        columns["farthest"] = _numbers(farthest[periods, sites], 4)
    if instance.periods == 1:
        columns["site cost"] = [tidy(float(cost)) for *_, cost in spells]
    columns["shipping cost"] = _numbers(plan.by_site(plan.costs)[periods, sites])
    return _table(model, "sites", columns, by=["site"], sources=_site_sources(model, sites))


def shipment_table(plan: Plan) -> PlanTable:
    """Make the editable table. A site that operates and ships nothing has a row too."""
    model = plan.model
    instance = model.instance
    idle = np.argwhere((plan.is_open == 1) & (plan.loads == 0))
    rows: list[Any] = shipments(plan)
    rows += [(period + 1, instance.site_names[site], None, 0) for period, site in idle.tolist()]
    periods = np.append(plan.periods, idle[:, 0])
    columns = {name: [row[place] for row in rows] for place, name in enumerate(SHIPMENT)}
    columns |= _periods(model, periods)
    if model.places:
        columns["distance"] = _numbers(plan.distances, 6) + [None] * len(idle)
    columns["cost"] = _numbers(plan.costs) + [0] * len(idle)
    order = np.argsort(periods, kind="stable")
    takers = np.append(plan.takers, np.full(len(idle), instance.clients))[order]
    return _table(
        model,
        "shipments",
        {name: _named(cells, order) for name, cells in columns.items()},
        by=["site"],
        sources=_client_sources(model, takers),
        editable=True,
    )


def _spell_table(model: Model, spells: list[tuple[int, int, int, float]]) -> PlanTable:
    sites, starts, ends = np.array([each[:3] for each in spells], int).reshape(-1, 3).T
    names: list[Any] = period_names(model) or list(range(1, model.instance.periods + 1))
    columns = {
        "site": _named(model.instance.site_names, sites),
        "from": _named(names, starts),
        "until": _named(names, ends),
        "cost": [tidy(float(cost)) for *_, cost in spells],
    }
    return _table(model, "spells", columns, by=["site"])


def _unserved_table(plan: Plan) -> PlanTable:
    model = plan.model
    periods, clients = np.nonzero(plan.unserved)
    columns = {
        "customer": _named(model.instance.client_names, clients),
        **_periods(model, periods),
        "demand": _numbers(model.instance.demands[periods, clients]),
        "unserved": _numbers(plan.unserved[periods, clients]),
    }
    return _table(model, "unserved", columns, sources=_client_sources(model, clients))


def _layers(plan: Plan) -> list[PlanTable]:
    """Map every shipment as a line, and every site and client as a point."""
    model = plan.model
    instance = model.instance
    if (places := model.places) is None:
        return []
    lines = {
        "site": _named(instance.site_names, plan.sites),
        "to": _named(instance.client_names + instance.site_names, plan.takers),
        **_periods(model, plan.periods),
        "amount": _numbers(plan.amounts),
        "distance": _numbers(plan.distances, 6),
    }
    sites = {
        "name": instance.site_names,
        "open": plan.is_open.any(axis=0).tolist(),
        "load": _numbers(plan.loads.sum(axis=0)),
    }
    suppliers: list[dict[str, None]] = [{} for _ in range(instance.clients + instance.sites)]
    for taker, name in zip(plan.takers.tolist(), lines["site"], strict=True):
        suppliers[taker][str(name)] = None
    clients = {
        "name": instance.client_names,
        "site": ["; ".join(names) or None for names in suppliers[: instance.clients]],
        "demand": _numbers(instance.demands.sum(axis=0)),
    }
    ends = np.stack([places.sites[plan.sites], places.takers[plan.takers]], axis=1)
    return [
        _table(model, "shipments", lines, shapes=ends),
        _table(model, "sites", sites, shapes=places.sites, sources=dict([places.site_rows])),
        _table(
            model, "customers", clients, shapes=places.clients, sources=dict([places.client_rows])
        ),
    ]
