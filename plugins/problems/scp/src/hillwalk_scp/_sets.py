"""Tables of named sets: a row for each set, or for each element of a set, or a grid of marks."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote
from hillwalk_tables import NAME, Columns, Table, find_columns

_HEADINGS = {
    "set": ("set", "sets", "option", "candidate", "column", *NAME["name"]),
    "cost": ("cost", "costs", "price", "weight"),
    "elements": ("elements", "covers", "items", "members", "rows"),
    "element": ("element", "item", "member", "row"),
}
_MARKS = {"1", "x", "y", "yes", "true", "✓", "✔"}
_BLANKS = {"", "0", "-", "n", "no", "false"}


def read(table: Table) -> tuple[dict[str, list[str]], Array, list[str]]:
    """Give each set's elements, the costs, and any elements that the table names by themselves."""
    columns = find_columns(table, _HEADINGS, ("set", "elements"), ("set", "element"))
    columns = columns or find_columns(table, _HEADINGS, ("set",))
    if not columns or not ("elements" in columns or "element" in columns or columns.others()):
        wanted = 'an OR-Library file, or a table with the columns "set", "cost" and "elements"'
        raise InputError(f"expected {wanted}", table.path, table.rows[0].line)
    is_listed = "elements" in columns or "element" in columns
    lists = _listed(columns) if is_listed else _marked(columns)
    names = columns.text("set", distinct="element" not in columns)
    sets: dict[str, list[str]] = {}
    for name, elements in zip(names, lists, strict=True):
        sets.setdefault(name, []).extend(elements)
    headings = [] if is_listed else [str(columns.header.cell(each)) for each in columns.others()]
    return sets, _costs(columns, names), headings


def _listed(columns: Columns) -> list[list[str]]:
    if "elements" not in columns:
        return [[element] for element in columns.text("element")]
    return columns.lists("elements")


def _marked(columns: Columns) -> list[list[str]]:
    lists: list[list[str]] = [[] for _ in columns.rows]
    for index in columns.others():
        element = str(columns.header.cell(index))
        for row, elements in zip(columns.rows, lists, strict=True):
            cell = row.cell(index).casefold()
            if cell not in _MARKS | _BLANKS or not element:
                message = f"expected 1, x or a blank under {quote(element)}, got {quote(cell)}"
                raise InputError(message, columns.table.path, row.line)
            if cell in _MARKS:
                elements.append(element)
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
