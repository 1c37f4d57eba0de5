"""Instances: a table of items, and the generator."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_tables import (
    Column,
    Layout,
    Table,
    find_columns,
    grid_columns,
    no_header,
    tell_of_grid,
    unit_of,
)

ITEMS = Layout(
    "items",
    "A row for each item with what it uses of each resource, and rows named capacity or demand "
    "with the limits.",
    [
        Column("item", "name", "The item's name.", ("name", "project", "id")),
        Column("profit", "number", "What choosing it gains.", ("value", "benefit")),
    ],
    [("item", "profit")],
    others="resource",
    synonyms=("projects",),
)
_LIMITS = {"capacity": 1, "at most": 1, "max": 1, "demand": -1, "at least": -1, "min": -1}
_NO_PROFIT_LIMIT = "; to limit the profit, repeat its column as a resource"


class Knapsack(NamedTuple):
    """``weights`` has a row for each limit. ``senses`` is 1 for a capacity and -1 for a demand.

    If the instance is a table, ``positions`` has the index of each item's row in it.
    """

    profits: Array
    weights: Array
    limits: Array
    senses: Array
    items: list[str] | None = None
    rows: list[str] | None = None
    positions: Array | None = None
    profit_unit: str = ""


def read_items(table: Table) -> Knapsack:
    """Read a row for each item and a column for each resource, with rows that give the limits."""
    columns = find_columns(table, ITEMS)
    if not (columns and (grid := grid_columns(columns))):
        wanted = 'a table with the columns "item" and "profit", and one for each resource'
        raise no_header(table, wanted, ITEMS)
    senses = np.array([_LIMITS.get(name.casefold(), 0) for name in columns.text("item")])
    numbers = columns.numbers(["profit", *grid], missing=True)
    items = columns.where(senses == 0)
    is_item = senses == 0
    items.require(np.isfinite(numbers[is_item, 0]), "profit", "a number")
    given = np.argwhere(np.isfinite(numbers[:, 1:]) & ~is_item[:, None])
    names = [str(columns.header.cell(index)) for index in grid]
    for resource in sorted(set(range(len(names))) - set(given[:, 1].tolist())):
        wanted = f'a limit for {quote(names[resource])}, in a row named "capacity" or "demand"'
        raise InputError(f"expected {wanted}", table.path, columns.header.line)
    tell_of_grid(columns, grid)
    on_profit = np.isfinite(numbers[:, 0]) & (numbers[:, 0] != 0) & ~is_item
    columns.require(~on_profit, "profit", "a blank in a row of limits", _NO_PROFIT_LIMIT)
    numbers = np.where(np.isfinite(numbers), numbers, 0)
    line, resources = given.T
    return Knapsack(
        numbers[is_item, 0],
        numbers[is_item, 1:].T[resources],
        numbers[line, 1 + resources],
        senses[line],
        items.text("item", distinct=True),
        [names[each] for each in resources],
        np.asarray(items.positions()),
        unit_of(columns.heading("profit")) or "",
    )


def generate(items: int, rows: int, tightness: float, rng: np.random.Generator) -> str:
    """Make one problem with its six variants. A hidden choice of items meets every row."""
    if not (rows >= 1 and items * rows <= 10**7 and 0 < tightness < 1):
        raise InputError(
            "expected 1 row or more, at most 10,000,000 weights, and 0 < tightness < 1"
        )
    weights = rng.integers(1, 1001, (2, rows, items))
    hidden = weights @ (rng.permutation(items) < tightness * items)
    usual = (tightness * weights.sum(axis=2)).astype(int)
    limits = np.maximum(usual[0], hidden[0]), np.minimum(usual[1], hidden[1])
    lines: list[Any] = [[1], [items, rows], *weights[0], limits[0], *weights[1], limits[1]]
    for variant, demands in enumerate([1, max(1, rows // 2), rows] * 2):
        profits = weights[0].mean(axis=0) - weights[1, :demands].mean(axis=0)
        profits += rng.uniform(-250, 250, items)
        lines.append(np.round(profits - (variant < 3) * (profits.min() - 1)).astype(int))
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)
