"""Random days of a wholesaler, as one CSV file with the orders, the depots and the vehicles."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple

import numpy as np

from hillwalk import Array, checked
from hillwalk_tables import format_clock, format_csv

_MOST_ORDERS = 100_000
_MOST_DEPOTS = 100
# The side in km is short enough for any vehicle to reach any window from any depot, and return.
_SIDE = 40
_SHIFT = "06:00-20:00"
_ORDERS_PER_VEHICLE = 7

Row = dict[str, Any]


class _Kind(NamedTuple):
    name: str
    capacity: int
    fixed_cost: int
    cost_per_km: float
    speed: int


_KINDS = (
    _Kind("Van", 1100, 60, 0.35, 45),
    _Kind("Fridge", 1800, 90, 0.5, 45),
    _Kind("Truck", 3200, 120, 0.7, 40),
)


def generate(size: int, rng: np.random.Generator, depots: int, rules: str) -> str:
    """Return an instance with ``size`` orders, and a fleet of three kinds that is ample for them.

    With the ``rules`` "none" there are only capacities, and "usual" adds windows and shifts. "all"
    also adds pickups, shipments, second windows, skills, optional orders, breaks and reloads.
    """
    checked("size", int, size, at_least=1, at_most=_MOST_ORDERS)
    checked("depots", int, depots, at_least=1, at_most=_MOST_DEPOTS)
    checked("rules", Literal["none", "usual", "all"], rules)
    orders = [_order(number, rng, rules) for number in range(1, size + 1)]
    homes = [
        {"depot": f"Depot {number}", "x (km)": x, "y (km)": y}
        for number, (x, y) in enumerate(_points(rng, depots, margin=0.25).tolist(), 1)
    ]
    count = math.ceil(size / (_ORDERS_PER_VEHICLE * len(_KINDS) * depots))
    vehicles = [_vehicles(kind, x["depot"], count, rules) for x in homes for kind in _KINDS]
    return f"{_table(orders)}\nDepots\n{_table(homes)}\nVehicles\n{_table(vehicles)}"


def _table(rows: list[Row]) -> str:
    return format_csv([list(rows[0]), *(list(row.values()) for row in rows)])


def _points(rng: np.random.Generator, count: int, margin: float = 0.0) -> Array:
    return np.asarray(rng.uniform(margin * _SIDE, (1 - margin) * _SIDE, (count, 2)).round(2))


def _window(opens: float, hours: float) -> str:
    return f"{format_clock(60 * opens)}-{format_clock(60 * (opens + hours))}"


def _order(number: int, rng: np.random.Generator, rules: str) -> Row:
    (x, y), origin = _points(rng, 2).tolist()
    weight = int(rng.integers(10, 200))
    order: Row = {"order": f"O{number}", "x (km)": x, "y (km)": y, "weight (kg)": weight}
    if rules == "none":
        return order
    opens = int(rng.integers(8, 15))
    order |= {"window": _window(opens, int(rng.integers(2, 5))), "service (min)": 4 + weight // 25}
    if rules == "usual":
        return order
    kind = rng.choice(["delivery", "pickup", "shipment"], p=[0.7, 0.15, 0.15])
    is_shipment = kind == "shipment"
    if is_shipment:
        order["window"] = _window(opens, 18 - opens)
    elif opens < 11 and rng.random() < 0.3:
        order["window"] += f"; {_window(15, 2)}"
    return order | {
        "type": "pickup" if kind == "pickup" else "delivery",
        "pickup x (km)": origin[0] if is_shipment else "",
        "pickup y (km)": origin[1] if is_shipment else "",
        "chilled": "yes" if rng.random() < 0.1 else "no",
        "skip cost": int(rng.integers(5, 40)) if rng.random() < 0.1 else "",
    }


def _vehicles(kind: _Kind, depot: str, count: int, rules: str) -> Row:
    row: Row = {
        "kind": kind.name,
        "count": count,
        "depot": depot,
        "capacity (kg)": kind.capacity,
        "fixed cost": kind.fixed_cost,
        "cost per km": kind.cost_per_km,
    }
    if rules != "none":
        row |= {"speed (km/h)": kind.speed, "shift": _SHIFT}
    if rules == "all":
        row |= {
            "chilled": "yes" if kind.name == "Fridge" else "no",
            "lunch window": "11:30-14:00",
            "lunch (min)": 30,
            "max trips": 2 if kind.name == "Van" else 1,
        }
    return row
