"""Random instances of the paper's shape, with windows and limits around a planted schedule."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import Array, checked
from hillwalk_tables import format_csv

_HEADINGS = (
    *("kind", "name", "x", "y", "at", "mill", "capacity", "driving"),
    *("quantity", "road", "loading", "unloading", "ready", "due"),
)
_SIDE = 120  # a unit of distance takes a minute
_STORES = 560
_START = 300
_CAPACITIES = (22, 24, 26)
# The mills, how far they lie from the middle, and the slack of windows and of limits.
_SETS = {"central": (3, 15, 300, 1.3), "remote": (4, 65, 300, 1.2)}


def generate(size: int, rng: np.random.Generator, mills: str, trucks: int) -> str:
    checked("size", int, size, at_least=1, at_most=5000)
    fleet = checked("trucks", int, trucks, at_least=0, at_most=size) or math.ceil(size / 3)
    count, radius, width, slack = _SETS[mills]
    angles = 2 * np.pi * (np.arange(count) + rng.random()) / count
    points = {
        "mill": _SIDE / 2 + radius * np.column_stack([np.cos(angles), np.sin(angles)]),
        "home": rng.uniform(0, _SIDE, (fleet, 2)),
        "store": rng.uniform(0, _SIDE, (_STORES, 2)),
    }
    points = {kind: each.round() for kind, each in points.items()}
    stores = rng.integers(_STORES, size=size)
    ends = rng.integers(count, size=size)
    used = {"mill": range(count), "home": range(fleet), "store": np.unique(stores)}
    rows: list[dict[str, Any]] = [
        {
            "kind": "place",
            "name": f"{kind} {index + 1}",
            "x": int(points[kind][index, 0]),
            "y": int(points[kind][index, 1]),
        }
        for kind, indices in used.items()
        for index in indices
    ]
    trips = np.stack([points["store"][stores], points["mill"][ends]], axis=1)
    tasks: dict[int, dict[str, Any]] = {}
    for truck, route in enumerate(_plant(points["home"], trips)):
        row, loads = _drive(points["home"][truck], trips[route], rng, width, slack)
        rows.append(
            {"kind": "truck", "name": f"truck {truck + 1}", "at": f"home {truck + 1}"} | row
        )
        tasks |= dict(zip(route, loads, strict=True))
    rows += [
        {
            "kind": "task",
            "name": f"load {task + 1}",
            "at": f"store {stores[task] + 1}",
            "mill": f"mill {ends[task] + 1}",
        }
        | tasks[task]
        for task in range(size)
    ]
    return format_csv([_HEADINGS, *([row.get(key, "") for key in _HEADINGS] for row in rows)])


def _plant(homes: Array, trips: Array) -> list[list[int]]:
    """Let the trucks take turns at the nearest free store."""
    routes: list[list[int]] = [[] for _ in homes]
    where = homes.copy()
    taken = np.zeros(len(trips))
    for turn in range(len(trips)):
        truck = turn % len(homes)
        task = int(np.argmin(np.linalg.norm(trips[:, 0] - where[truck], axis=1) + taken))
        routes[truck].append(task)
        where[truck] = trips[task, 1]
        taken[task] = np.inf
    return routes


def _drive(
    home: Array, trips: Array, rng: np.random.Generator, width: int, slack: float
) -> tuple[dict[str, int], list[dict[str, int]]]:
    """Give a truck and its tasks the limits that this route keeps."""
    capacity = int(rng.choice(_CAPACITIES))
    time = float(_START)
    driving = 0.0
    where = home
    loads = []
    for store, mill in trips:
        loading, unloading = rng.integers(20, 46, 2).tolist()
        legs = math.dist(where, store) + math.dist(store, mill)
        time = time + legs + loading
        driving += legs
        where = mill
        loads.append(
            {
                "quantity": capacity - int(rng.integers(0, 7)),
                "road": capacity + int(rng.integers(0, 9)),
                "loading": loading,
                "unloading": unloading,
                "ready": max(0, math.floor(time - rng.uniform(0, width))),
                "due": math.ceil(time + rng.uniform(0, width)),
            }
        )
        time += unloading
    back = math.dist(where, home)
    limits = {
        "driving": math.ceil(slack * (driving + back)),
        "due": math.ceil(slack * (time + back)),
    }
    return {"capacity": capacity, "ready": _START} | limits, loads
