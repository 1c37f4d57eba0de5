"""Read a declared column as its kind and its default say."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_tables._clock import read_durations, read_times
from hillwalk_tables._columns import Columns
from hillwalk_tables._declared import Column
from hillwalk_tables._vocabulary import NO, YES
from hillwalk_tables._wording import listed


def read_column(columns: Columns, name: str) -> Any:
    """Read a declared column according to its kind and its default. Raises InputError.

    Names, remarks, text, windows and choices are returned as a list of strings, and lists as a list
    of such lists. Flags are a Boolean array. All other kinds are an array of floats, with times in
    minutes.

    Parameters
    ----------
    columns
        The table's columns, found with a `Layout`.
    name
        The name of one of the layout's columns.
    """
    column = columns.declared(name)
    if column is None:
        raise KeyError(f"the layout declares no column {name!r}")
    if column.kind == "text" and isinstance(column.default, str):
        return [cell or column.default for cell in columns.cells(name)]
    if column.kind in ("name", "text"):
        return columns.text(name, distinct=column.kind == "name")
    if column.kind in ("remark", "windows"):
        return columns.cells(name)
    if column.kind == "list":
        return columns.lists(name)
    if column.kind == "choice":
        words = [cell.casefold() for cell in columns.cells(name)]
        columns.require(np.isin(words, column.choices), name, listed(column.choices, "or"))
        return words
    return _flags(columns, column) if column.kind == "flag" else _numbers(columns, column)


def _flags(columns: Columns, column: Column) -> Array:
    words = [cell.casefold() for cell in columns.cells(column.name)]
    columns.require(np.array([x in YES or x in NO for x in words], bool), column.name, "yes or no")
    return np.array([word in YES if word else bool(column.default) for word in words], bool)


def _numbers(columns: Columns, column: Column) -> Array:
    name = column.name
    blank = math.nan if column.default is None else float(column.default)
    if column.kind == "time":
        values = read_times(columns, {name: blank})[0][0]
    elif column.kind == "duration":
        values = read_durations(columns, name, blank)
    elif column.kind == "number" and name in columns and columns.rows:
        values = columns.numbers([name], missing=True)[:, 0].astype(float)
        values[np.isinf(values)] = blank
        if math.isfinite(blank):
            columns.refuse_infinity(name)
    else:
        values = columns.optional(name, blank)
    if column.default is None:
        noun = column.kind if column.kind in ("time", "duration") else "number"
        columns.require(~np.isnan(values), name, f"a {noun}")
    if column.kind == "count":
        columns.require(~(np.floor(values) < values), name, "a whole number")
    return values
