"""A checker of plans for the wholesaler's workbook, which shares no code with Hillwalk.

The cost is the minutes driven, the fixed costs, and a prize for each optional order that is left
out. Lunch is not planned.
"""

import datetime
import itertools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import openpyxl

from benchmarks.route_checks import Score

PRIZE = 40

Row = dict[str, Any]

_LOADS = {"Weight (kg)": "Max kg", "Volume (m3)": "Max m3"}
_TITLE_ROWS = 2


def score(path: Path, routes: Mapping[str, Sequence[str]]) -> Score:
    """Score the orders of each vehicle, both by name."""
    book = openpyxl.load_workbook(path)
    orders = _rows(book["Orders"], _TITLE_ROWS)
    vehicles = _rows(book["Vehicles"])
    minutes = _rows(book["Minutes"])
    served = [name for route in routes.values() for name in route]
    left_out = [order for name, order in orders.items() if name not in served]
    broken = [f"{order['Order']} is required" for order in left_out if order["Optional"] != "yes"]
    broken += ["an order is served twice"] * (len(set(served)) < len(served))
    cost = PRIZE * sum(order["Optional"] == "yes" for order in left_out)
    for name, route in routes.items():
        vehicle = vehicles[name]
        calls = [orders[each] for each in route]
        places = [vehicle["Depot"], *(call["Customer"] for call in calls), vehicle["Depot"]]
        legs = [minutes[start][end] for start, end in itertools.pairwise(places)]
        cost += vehicle["Fixed cost"] + sum(legs)
        broken += [f"{name}: {rule}" for rule in _broken(vehicle, calls, legs)]
    return Score(cost, len(routes), broken, len(left_out))


def _rows(sheet: Any, skipped: int = 0) -> dict[str, Row]:
    header, *rows = list(sheet.iter_rows(values_only=True))[skipped:]
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def _minutes(clock: str | datetime.time) -> int:
    time = datetime.time.fromisoformat(str(clock))
    return 60 * time.hour + time.minute


def _broken(vehicle: Row, calls: list[Row], legs: list[float]) -> Iterator[str]:
    if vehicle["Chilled"] != "yes" and any(call["Chilled"] == "yes" for call in calls):
        yield "chilled"
    for amount, limit in _LOADS.items():
        signs = {"delivery": -1, "pickup": 1}
        changes = [signs[call["Type"]] * call[amount] for call in calls]
        loaded = -sum(change for change in changes if change < 0)
        if max(itertools.accumulate(changes, initial=loaded)) > vehicle[limit] + 1e-9:
            yield limit
    time: float = _minutes(vehicle["Shift start"])
    for call, leg in zip(calls, legs, strict=False):
        time = max(time + leg, _minutes(call["Window start"]))
        if time > _minutes(call["Window end"]):
            yield f"the window of {call['Order']}"
        time += call["Service (min)"]
    if time + legs[-1] > _minutes(vehicle["Shift end"]):
        yield "shift"
