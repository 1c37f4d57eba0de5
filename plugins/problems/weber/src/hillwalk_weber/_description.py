"""A plan in its users' words: key figures, tables, a map and the score by rule."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_tables import tidy
from hillwalk_weber._plan import Plan

_QUANTITIES = {
    "amount": ("amount", "shipped", "supply", "demand"),
    "distance": ("x", "y", "facility x", "facility y", "distance", "mean distance", "farthest"),
}


def describe(plan: Plan) -> Description:
    units = plan.labels.units
    is_flow = plan.amounts > 0
    shipped = float(plan.amounts.sum())
    mean = float((plan.amounts * plan.distances).sum()) / shipped
    return Description(
        key_figures=[
            KeyFigure("facilities used", is_flow.any(axis=1).sum()),
            KeyFigure("shipped", tidy(shipped), units["amount"]),
            KeyFigure("supply used", tidy(100 * shipped / plan.supplies.sum(), 3), "%"),
            KeyFigure("mean distance", tidy(mean, 4), units["distance"]),
            KeyFigure(
                "farthest distance", tidy(plan.distances[is_flow].max(), 4), units["distance"]
            ),
            KeyFigure("customers with several facilities", (is_flow.sum(axis=0) > 1).sum()),
        ],
        tables=[_facility_table(plan), flow_table(plan)],
        # Every solution keeps the hard rules. Only the reader of an edited table finds breaches.
        rules=[
            Rule("shipping costs", (plan.amounts * plan.unit_costs).sum()),
            Rule("demand"),
            Rule("supply"),
        ],
        layers=_layers(plan),
    )


def _table(plan: Plan, name: str, columns: Mapping[str, Any], **more: Any) -> PlanTable:
    """Make a table from its columns, with the units that their headings imply."""
    units = {x: plan.labels.units[kind] for kind, names in _QUANTITIES.items() for x in names}
    units = {x: unit for x, unit in (units | {"used": "%"}).items() if unit and x in columns}
    rows = list(zip(*columns.values(), strict=True))
    return PlanTable(name, list(columns), rows, units=units, **more)


def _numbers(numbers: Array, digits: int = 10) -> list[float | None]:
    return [None if np.isnan(number) else tidy(number, digits) for number in numbers.tolist()]


def _facility_table(plan: Plan) -> PlanTable:
    """A facility that ships nothing has no place."""
    is_flow = plan.amounts > 0
    shipped = plan.amounts.sum(axis=1)
    blank_if_idle = np.where(shipped > 0, 1.0, np.nan)
    hauled = (plan.amounts * plan.distances).sum(axis=1)
    columns = {
        "facility": plan.facilities,
        "x": _numbers(plan.places[:, 0] * blank_if_idle),
        "y": _numbers(plan.places[:, 1] * blank_if_idle),
        "customers": is_flow.sum(axis=1).tolist(),
        "shipped": _numbers(shipped),
        "supply": _numbers(plan.supplies),
        "used": _numbers(100 * shipped / plan.supplies, 3),
        "mean distance": _numbers(hauled / (shipped * blank_if_idle), 4),
        "farthest": _numbers((plan.distances * is_flow).max(axis=1) * blank_if_idle, 4),
        "cost": _numbers((plan.amounts * plan.unit_costs).sum(axis=1)),
    }
    sources = {"places": plan.labels.facility_rows}
    return _table(plan, "facilities", columns, by=["facility"], sources=sources)


def flow_table(plan: Plan) -> PlanTable:
    """Make the editable table."""
    facilities, customers = flows = np.nonzero(plan.amounts)
    columns = {
        "facility": [plan.facilities[facility] for facility in facilities.tolist()],
        "customer": [plan.customers[customer] for customer in customers.tolist()],
        "amount": _numbers(plan.amounts[flows], 15),
        "facility x": _numbers(plan.places[facilities, 0]),
        "facility y": _numbers(plan.places[facilities, 1]),
        "distance": _numbers(plan.distances[flows], 6),
        "cost": _numbers(plan.amounts[flows] * plan.unit_costs[flows]),
    }
    sources = {"places": plan.labels.customer_rows[customers]}
    return _table(plan, "flows", columns, by=["facility"], sources=sources, editable=True)


def _layers(plan: Plan) -> list[PlanTable]:
    """Map every flow as a line, and every facility in use and every customer as a point."""
    facilities, customers = flows = np.nonzero(plan.amounts)
    used = np.unique(facilities)
    lines = {
        "facility": [plan.facilities[facility] for facility in facilities.tolist()],
        "customer": [plan.customers[customer] for customer in customers.tolist()],
        "amount": _numbers(plan.amounts[flows], 15),
    }
    supplying = {
        "name": [plan.facilities[facility] for facility in used.tolist()],
        "shipped": _numbers(plan.amounts[used].sum(axis=1)),
    }
    demanding = {"name": plan.customers, "demand": _numbers(plan.amounts.sum(axis=0))}
    ends = np.stack([plan.places[facilities], plan.points[customers]], axis=1)
    facility_rows = {"places": plan.labels.facility_rows[used]}
    customer_rows = {"places": plan.labels.customer_rows}
    return [
        _table(plan, "flows", lines, shapes=ends),
        _table(plan, "facilities", supplying, shapes=plan.places[used], sources=facility_rows),
        _table(plan, "customers", demanding, shapes=plan.points, sources=customer_rows),
    ]
