"""Instances in Solomon's format."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, Numbers, read_text

_MOST_STOPS = 2000  # the model keeps a matrix of all legs
_LARGEST = 1e9
# The title ends where the first heading begins.
_TITLE = re.compile(r".*?(?=^[ \t]*VEHICLE\s+NUMBER)", re.DOTALL | re.MULTILINE | re.IGNORECASE)
_HEADINGS = re.compile(
    r"VEHICLE\s+NUMBER\s+CAPACITY|CUSTOMER\s+CUST\s+NO\.\s+XCOORD\.\s+YCOORD\.\s+DEMAND\s+"
    r"READY\s+TIME\s+DUE\s+DATE\s+SERVICE\s+TIME",
    re.IGNORECASE,
)
_HEADER = "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME"


class Instance(NamedTuple):
    """The stops' data. ``points`` has the depot after the stops, and ``hours`` are the depot's."""

    vehicles: int
    capacity: float
    hours: tuple[float, float]
    points: Array
    demand: Array
    ready: Array
    due: Array
    service: Array

    def distances(self) -> Array:
        return np.asarray(np.linalg.norm(self.points[:, None] - self.points, axis=-1))


def read(path: Path) -> Instance:
    text = read_text(path, "latin-1")
    title = _TITLE.match(text)
    if title is None:
        raise InputError("expected Solomon's format, with the headings VEHICLE and NUMBER", path, 1)
    # The headings give way to their line ends, which keeps the line numbers for messages.
    body = _HEADINGS.sub(lambda found: "\n" * found[0].count("\n") + " ", text[title.end() :])
    numbers = Numbers(body, path, 1 + title[0].count("\n"))
    vehicles = numbers.integer("the number of vehicles", 1, _MOST_STOPS)
    capacity = numbers.array(1, "the capacity")
    numbers.require((capacity >= 0) & (capacity <= _LARGEST), "a capacity from 0 to a billion")
    rows = min(max(2, -(-numbers.remaining // 7)), _MOST_STOPS + 1)
    table = numbers.array(7 * rows, "an id, x, y, demand, ready, due and service").reshape(-1, 7)
    valid = (table >= (0, -_LARGEST, -_LARGEST, 0, 0, 0, 0)) & (table <= _LARGEST)
    valid[:, 5] &= table[:, 5] >= table[:, 4]
    numbers.require(
        valid.ravel(), "no negative or huge number, and no due time before its ready time"
    )
    valid[:, 0] = table[:, 0] == np.arange(rows)
    numbers.require(valid.ravel(), "the places' numbers to count up from 0")
    valid[0, [3, 6]] = table[0, [3, 6]] == 0
    numbers.require(valid.ravel(), "no demand and no service time at the depot")
    if numbers.remaining:
        raise numbers.error(f"expected at most {_MOST_STOPS:,} stops", numbers.position)
    points = np.roll(table[:, 1:3], -1, axis=0).astype(float)
    hours = float(table[0, 4]), float(table[0, 5])
    return Instance(vehicles, capacity[0], hours, points, *table[1:, 3:].T)


def generate(size: int, rng: np.random.Generator) -> str:
    """Scatter stops around a depot, each with a window that a direct trip can meet."""
    if size > _MOST_STOPS:
        raise InputError(f"expected at most {_MOST_STOPS:,} stops, got {size:,}")
    points = rng.integers(0, 71, (size, 2))
    away = np.ceil(np.linalg.norm(points - 35, axis=1)).astype(int)
    middle = rng.integers(away, 231 - away)
    stops = np.column_stack(
        [
            np.arange(1, size + 1),
            points,
            rng.integers(1, 41, size),
            np.maximum(middle - 20, 0),
            middle + 20,
            np.full(size, 10),
        ]
    )
    rows = [" ".join(map(str, row)) for row in [[0, 35, 35, 0, 0, 240, 0], *stops.tolist()]]
    fleet = f"{min(size, 5 + size // 4)} 200"
    lines = [f"random{size}", "", "VEHICLE", "NUMBER CAPACITY", fleet, "", "CUSTOMER", _HEADER]
    return "\n".join([*lines, *rows, ""])
