"""Tables of named sets: a row for each set, or for each element of a set, or a grid of marks."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote
from hillwalk_tables import (
    NAME,
    Column,
    Columns,
    Layout,
    Table,
    find_columns,
    grid_columns,
    no_header,
    tell_of_grid,
    unit_of,
)

_SET = Column(
    "set", "text", "The set's name.", ("sets", "option", "candidate", "column", *NAME["name"])
)
_COST = Column(
    "cost", "amount", "What it costs; 1 if there is no such column.", ("costs", "price", "weight")
)
LISTED = Layout(
    "sets",
    "A row for each set, or for each element of a set.",
    [
        _SET,
        _COST,
        Column("elements", "list", "What it covers.", ("covers", "items", "members", "rows")),
        Column("element", "text", "One thing that it covers.", ("item", "member", "row")),
    ],
    [("set", "elements"), ("set", "element")],
)
MARKED = Layout(
    "sets",
    "A row for each set, with 1 or x under each element that it covers.",
    [_SET, _COST],
    [("set",)],
    others="element",
)
_MARKS = {"1", "x", "y", "yes", "true", "✓", "✔"}
_BLANKS = {"", "0", "-", "n", "no", "false"}


class Sets(NamedTuple):
    """An instance with named sets and elements.

    Attributes
    ----------
    members, costs
        The elements of each set, by its name, and its cost.
    elements
        The elements that a grid has columns for. Some may be in no set.
    positions
        For each set, the index of its first row in the table, if the instance is a table.
    unit
        The unit of the costs, if the table states one.
    """

    members: dict[str, list[str]]
    costs: Array
    elements: tuple[str, ...] = ()
    positions: Array | None = None
    unit: str = ""


def read(table: Table) -> Sets:
    """Read a table of sets, in any of its three forms."""
    columns = find_columns(table, LISTED) or find_columns(table, MARKED)
    is_listed = bool(columns and ("elements" in columns or "element" in columns))
    grid = grid_columns(columns, _is_mark) if columns and not is_listed else []
    if not columns or not (is_listed or grid):
        wanted = 'an OR-Library file, or a table with the columns "set", "cost" and "elements"'
        raise no_header(table, wanted, LISTED)
    lists = _listed(columns) if is_listed else _marked(columns, grid)
    names = columns.text("set", distinct="element" not in columns)
    sets: dict[str, list[str]] = {}
    positions: dict[str, int] = {}
    for name, elements, position in zip(names, lists, columns.positions(), strict=True):
        sets.setdefault(name, []).extend(elements)
        positions.setdefault(name, position)
    headings = tuple(str(columns.header.cell(index)) for index in grid)
    unit = unit_of(columns.heading("cost")) if "cost" in columns else None
    costs = _costs(columns, names)
    return Sets(sets, costs, headings, np.array(list(positions.values())), unit or "")


def _listed(columns: Columns) -> list[list[str]]:
    if "elements" not in columns:
        return [[element] for element in columns.text("element")]
    return columns.lists("elements")


def _is_mark(cell: str) -> bool:
    return cell.casefold() in _MARKS | _BLANKS


def _marked(columns: Columns, grid: list[int]) -> list[list[str]]:
    lists: list[list[str]] = [[] for _ in columns.rows]
    for index in grid:
        element = str(columns.header.cell(index))
        cells = columns.only(index, "mark").cells("mark")
        for row, cell, elements in zip(columns.rows, cells, lists, strict=True):
            if not (_is_mark(cell) and element):
                message = f"expected 1, x or a blank under {quote(element)}, got {quote(cell)}"
                raise InputError(message, columns.table.path, row.line)
            if cell.casefold() in _MARKS:
                elements.append(element)
    tell_of_grid(columns, grid)
    return lists


def _costs(columns: Columns, names: list[str]) -> Array:
    """Give each set's cost, which one of its rows must state if the table has costs."""
    if "cost" not in columns:
        return np.ones(len(set(names)), np.int64)
    given = columns.numbers(["cost"], missing=True)[:, 0]
    columns.require(given >= 0, "cost", "a cost that is not negative")
    costs = dict.fromkeys(names, np.inf)
    for name, cost in zip(names, given.tolist(), strict=True):
        costs[name] = cost if costs[name] == np.inf else costs[name]
    own = np.array([costs[name] for name in names])
    columns.require(np.isfinite(own), "cost", "a cost")
    columns.require((given == own) | np.isinf(given), "cost", "the same cost as before")
    return as_numbers(list(costs.values()), "the costs", 1)
