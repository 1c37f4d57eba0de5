"""What districts add to the description of their walks: how even and how compact they are."""

from __future__ import annotations

from typing import Protocol

import attrs
import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_routes import Network


class DistrictPlanView(Protocol):
    """What describing a plan needs of `DistrictPlan`."""

    network: Network
    junctions: Array
    degrees: Array
    mean_load: float
    uneven: float
    ragged: float


def describe(walks: Description, plan: DistrictPlanView, routes: list[Array]) -> Description:
    """Extend the description of some walks. ``routes`` has the stops of each vehicle in use.

    Only the data of ``plan`` is read, and not the solution that it holds.
    """
    idle = [np.zeros(0, np.int64)] * (plan.network.fleet - len(routes))
    loads = np.array([plan.network.demand[stops].sum() for stops in routes + idle])
    deviations = loads / plan.mean_load - 1 if plan.mean_load > 0 else 0 * loads
    compactness = np.array([_compactness(plan, stops) for stops in routes + idle])
    percents = np.round(100 * deviations, 1) + 0.0
    rules = []
    if plan.uneven:
        sides = [
            f"vehicle {x + 1} has {abs(percents[x]):g}% {'more' if percents[x] > 0 else 'less'} "
            "than the mean load"
            for x in np.argsort(-np.abs(percents), kind="stable").tolist()
            if percents[x]
        ]
        rules.append(Rule("balance", plan.uneven * (deviations @ deviations), sides))
    if plan.ragged:
        shapes = [
            f"the district of vehicle {x + 1} has a compactness of {compactness[x]:.3g}, below 1"
            for x in np.argsort(compactness, kind="stable").tolist()
            if compactness[x] < 1
        ]
        rules.append(Rule("compactness", plan.ragged * (1 - compactness).sum(), shapes))

    figure = KeyFigure("largest deviation from the mean load", np.abs(percents).max(), "%")
    return attrs.evolve(
        walks,
        key_figures=[*walks.key_figures, figure],
        tables=[
            _with_shapes(table, percents, compactness) if table.name == "vehicles" else table
            for table in walks.tables
        ],
        rules=sorted([*walks.rules, *rules], key=lambda rule: rule.cost is None),
    )


def _compactness(plan: DistrictPlanView, stops: Array) -> float:
    """Return a district's q, which is 1 if no other district touches it."""
    reach = plan.degrees[np.unique(plan.junctions[stops])].sum()
    return float(len(stops) / (reach - len(stops))) if len(stops) else 1.0


def _with_shapes(vehicles: PlanTable, percents: Array, compactness: Array) -> PlanTable:
    rows = [[*row, percents[x], round(compactness[x], 3)] for x, row in enumerate(vehicles.rows)]
    return attrs.evolve(
        vehicles,
        columns=[*vehicles.columns, "above the mean load", "compactness"],
        rows=rows,
        units={**vehicles.units, "above the mean load": "%"},
    )
