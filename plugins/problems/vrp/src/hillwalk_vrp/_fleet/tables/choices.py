"""Which orders may be left out: optional orders, skip costs, priorities and alternatives."""

from __future__ import annotations

import collections
import math
import re
from typing import NamedTuple

import numpy as np

from hillwalk import quote, warn
from hillwalk_tables import Columns, folded, is_missing, is_number, read_column
from hillwalk_vrp._fleet.tables.cells import filled, is_no, is_yes, read_amounts

_LEVELS = {
    "lowest": 0,
    "low": 0,
    "normal": 1,
    "standard": 1,
    "medium": 1,
    "med": 1,
    "high": 2,
    "highest": 3,
    "urgent": 3,
    "rush": 3,
    "critical": 4,
}
_GRADE = re.compile(r"[a-f]|p[0-5]")
_FIRST_IS_HIGHEST = re.compile(r"\b1\W*(is )?(high|top|most|urgent|first)")
_HIGHEST_PRIORITY = 10**6
_MOST_LIKELY_ALTERNATIVES = 4


class Choice(NamedTuple):
    """The fields of an `Order` that say whether it is served."""

    is_optional: bool
    skip_cost: float | None
    priority: int
    group: str | None


def read_choices(columns: Columns) -> list[Choice]:
    is_optional = read_column(columns, "optional") | ~read_column(columns, "is required")
    is_said = filled(columns, "optional", "is required")
    skip_costs = read_amounts(columns, "skip cost", math.nan, is_money=True)
    if "optional" not in columns and "is required" not in columns:
        is_optional = ~np.isnan(skip_costs)
    else:
        is_optional |= ~is_said & (skip_costs > 0)
    stated = [None if math.isnan(cost) else cost for cost in skip_costs.tolist()]
    own = [cost if may else None for cost, may in zip(stated, is_optional, strict=True)]
    return list(map(Choice, is_optional.tolist(), own, _priorities(columns), _groups(columns)))


def _priorities(columns: Columns) -> list[int]:
    cells = ["" if is_missing(cell) else cell.casefold() for cell in columns.cells("priority")]
    given = set(cells) - {""}
    if not given:
        return [0] * len(cells)
    if all(map(_GRADE.fullmatch, given)):
        ranks = {cell: rank for rank, cell in enumerate(sorted(given, reverse=True))}
        return [ranks.get(cell, 0) for cell in cells]
    expectation = "a whole number, or one of low, normal, high and urgent"
    if not any(map(is_number, given)):
        levels = {x: 2 if is_yes(x) else 1 if is_no(x) else _LEVELS.get(x, -1) for x in {*cells}}
        columns.require(np.array([levels[cell] >= 0 for cell in cells]), "priority", expectation)
        least = min(levels.values())
        return [levels[cell] - least for cell in cells]
    numbers = columns.optional("priority", math.nan)
    is_valid = np.isnan(numbers) | ((numbers % 1 == 0) & (numbers <= _HIGHEST_PRIORITY))
    columns.require(is_valid, "priority", expectation)
    heading = columns.heading("priority")
    if _FIRST_IS_HIGHEST.search(heading.casefold()):
        numbers = np.nanmax(numbers) - numbers
    elif len(given) > 1 and np.nanmin(numbers) == 1:
        advice = f"if 1 is the highest, head the column {quote('priority (1 = highest)')}"
        message = f"a higher {quote(heading)} counts as more important; {advice}"
        warn(message, columns.table.path, columns.header.line, calm=True)
    return list(map(int, np.nan_to_num(numbers)))


def _groups(columns: Columns) -> list[str | None]:
    """Read the alternatives. A plain "group" that covers the table is more likely a class."""
    cells = [None if is_missing(cell) else folded(cell) for cell in columns.peek("alternatives")]
    if any(cells) and folded(columns.heading("alternatives")) == "group":
        sizes = collections.Counter(cells)
        if max(size for cell, size in sizes.items() if cell) > _MOST_LIKELY_ALTERNATIVES:
            why = 'if just one order of each group is to be served, head it "alternatives"'
            columns.pass_over("alternatives", why=why)
            return [None] * len(cells)
        message = "just one order of each group is served; if all are to be, rename the column"
        warn(message, columns.table.path, columns.header.line)
    columns.cells("alternatives")
    return cells
