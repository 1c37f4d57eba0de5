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
        "The curve's shape. If blank, it follows from the points or the exponent, or is linear.",
        ("curve", "function", "penalty", "stress"),
        choices=tuple(_SHAPES),
    ),
    Column("exponent", "amount", "The exponent, if the shape is power.", ("power",)),
    Column("offset", "amount", "The value at time 0.", ("priority",), default=0),
    Column("factor", "amount", "What the curve is multiplied by.", default=1),
    Column("scale", "amount", "What the time is divided by.", ("time scale",), default=1),
    Column("points", "text", "Pairs of time:value, if the shape is points, as in 0:0 30:10 60:50."),
)
"""The columns that `read_curves` uses. All are optional."""

HEADINGS = {column.name: tuple(column.headings) for column in COLUMNS}
"""The headings that each of those columns may have, by the column's name."""


def read_curves(columns: Columns) -> Curves:
    """Read one function from each row of ``columns``, a table whose layout includes `COLUMNS`.

    Raises
    ------
    InputError
        If a cell is out of range, does not fit the row's shape, or has points that decrease.
    """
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
    offsets = _bounded(columns, "offset", blank=0, least=0)
    factors = _bounded(columns, "factor", blank=1, least=0)
    scales = _bounded(columns, "scale", blank=1, least=1e-6)
    shapes = np.array([_SHAPES[name] for name in names])
    return Curves(shapes, exponents, offsets, factors, scales, points)


def _bounded(columns: Columns, meaning: str, blank: float, least: float) -> Array:
    values = columns.optional(meaning, blank)
    valid = (values >= least) & (values <= _LARGEST)
    columns.require(valid, meaning, f"a number from {least:g} to {_LARGEST:g}")
    return values


def _read_points(columns: Columns) -> list[Array]:
    """Return each row's breakpoints, as an array with the columns time and value."""
    pairs = [
        [pair.split(":") for pair in re.split(r", |[\s;|]+", re.sub(r" *: *", ":", cell)) if pair]
        for cell in columns.cells("points")
    ]
    paired = np.array([all(len(pair) == 2 for pair in row_pairs) for row_pairs in pairs])
    columns.require(paired, "points", "pairs such as 0:0 30:10 60:50")
    cells = [
        (row.line, "a point", text)
        for row, row_pairs in zip(columns.rows, pairs, strict=True)
        for pair in row_pairs
        for text in pair
    ]
    numbers = columns.table.numbers(cells).reshape(-1, 2) if cells else np.zeros((0, 2))
    points = np.split(numbers, np.cumsum(list(map(len, pairs)))[:-1])
    columns.require(
        np.array(list(map(_is_nondecreasing, points))), "points", "times and values that never fall"
    )
    return points


def _is_nondecreasing(points: Array) -> bool:
    return bool((np.diff(points, axis=0, prepend=0) >= 0).all() and (points <= _LARGEST).all())
