"""Read a function from each row of a table."""

from __future__ import annotations

import re

import numpy as np

from hillwalk import Array
from hillwalk_curves._curves import EXP, LOG, POINTS, POWER, Curves
from hillwalk_tables import Column, Columns

_EXPONENTS = {"linear": 1.0, "square": 2.0, "cube": 3.0, "sqrt": 0.5}
_SHAPES = dict.fromkeys([*_EXPONENTS, "power"], POWER) | {"log": LOG, "exp": EXP, "points": POINTS}
_LARGEST = 1e15

COLUMNS = (
    Column(
        "shape",
        "choice",
        "The curve's shape; by default linear, or what the other cells imply.",
        ("curve", "function", "penalty", "stress"),
        choices=tuple(_SHAPES),
    ),
    Column("exponent", "amount", "That of the shape power.", ("power",)),
    Column("offset", "amount", "The value at time 0.", ("priority",), default=0),
    Column("factor", "amount", "What the curve is multiplied by.", default=1),
    Column("scale", "amount", "What the time is divided by.", ("time scale",), default=1),
    Column("points", "text", "The points of the shape points, as in 0:0 30:10 60:50."),
)
"""The columns that `read_curves` uses. All are optional."""

HEADINGS = {column.name: tuple(column.headings) for column in COLUMNS}
"""The same, as the headings of each."""


def read_curves(columns: Columns) -> Curves:
    """Give each row's function. Raises InputError."""
    exponents = columns.optional("exponent", np.nan)
    points = _read_points(columns)
    has_exponent = ~np.isnan(exponents)
    has_points = np.array(list(map(len, points))) > 0
    implied = np.where(has_points, "points", np.where(has_exponent, "power", "linear"))
    names = np.array([cell.casefold() for cell in columns.cells("shape")])
    names = np.where(names == "", implied, names)
    columns.require(np.isin(names, list(_SHAPES)), "shape", f"one of {', '.join(_SHAPES)}")
    columns.require(has_points == (names == "points"), "points", "points with that shape alone")
    columns.require(has_exponent == (names == "power"), "exponent", "an exponent with power alone")
    exponents = np.where(has_exponent, exponents, [_EXPONENTS.get(name, 1.0) for name in names])
    columns.require((exponents > 0) & (exponents <= 10), "exponent", "a number above 0, up to 10")
    offsets, factors = _bounded(columns, "offset", 0, 0), _bounded(columns, "factor", 1, 0)
    shapes = np.array([_SHAPES[name] for name in names])
    return Curves(shapes, exponents, offsets, factors, _bounded(columns, "scale", 1, 1e-6), points)


def _bounded(columns: Columns, meaning: str, blank: float, least: float) -> Array:
    values = columns.optional(meaning, blank)
    valid = (values >= least) & (values <= _LARGEST)
    columns.require(valid, meaning, f"a number from {least:g} to {_LARGEST:g}")
    return values


def _read_points(columns: Columns) -> list[Array]:
    pairs = [
        [pair.split(":") for pair in re.split(r", |[\s;|]+", re.sub(r" *: *", ":", cell)) if pair]
        for cell in columns.cells("points")
    ]
    paired = np.array([all(len(pair) == 2 for pair in own) for own in pairs])
    columns.require(paired, "points", "pairs such as 0:0 30:10 60:50")
    cells = [
        (row.line, "a point", text)
        for row, own in zip(columns.rows, pairs, strict=True)
        for pair in own
        for text in pair
    ]
    numbers = columns.table.numbers(cells).reshape(-1, 2) if cells else np.zeros((0, 2))
    points = np.split(numbers, np.cumsum(list(map(len, pairs)))[:-1])
    columns.require(
        np.array(list(map(_rises, points))), "points", "times and values that never fall"
    )
    return points


def _rises(points: Array) -> bool:
    return bool((np.diff(points, axis=0, prepend=0) >= 0).all() and (points <= _LARGEST).all())
