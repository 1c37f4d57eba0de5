"""Finding the depot's row in a table of stops."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, quote, warn
from hillwalk_tables import Columns

_MARKS = {"depot": {"yes", "y", "true", "1", "x", "depot"}, "type": {"depot", "warehouse"}}
_UNMARKED = {"", "no", "n", "false", "0", "-", "stop", "customer", "client", "delivery", "order"}
DEPOT_WORD = re.compile(r"\b(dep[oô]t|warehouse)\b", re.IGNORECASE)
_ADVICE = 'mark the right one as depot in a column "type"'


def find_depot(columns: Columns, labels: Sequence[str | int], demand: Array) -> int:
    """Return the depot's row: the one that a column marks, else one named so, else the first.

    The user is told if the first row was taken for want of a better one, and if the depot's row has
    a demand, which will not be served.
    """
    names = columns.peek("name") if "name" in columns else list(map(str, labels))
    depot = _find_by_mark(columns)
    is_guess = False
    if depot is None:
        depot = _find_by_name(columns, names, demand)
        is_guess = depot is None
    depot = depot or 0
    place = columns.table.path, columns.rows[depot].line
    message = f"took {quote(names[depot])} for the depot"
    if demand[depot]:
        lost = f"so its demand of {demand[depot]:g} is not served"
        warn(
            f"{message}, {lost}; add a row for the depot, or {_ADVICE}"
            if is_guess
            else f"{message}, {lost}",
            *place,
        )
    elif is_guess:
        warn(f"{message}, as it comes first; if that is wrong, {_ADVICE}", *place, calm=True)
    return depot


def _find_by_mark(columns: Columns) -> int | None:
    """Return the row that the column ``depot`` or ``type`` marks as the depot, if any."""
    depot = None
    for meaning in (meaning for meaning in _MARKS if meaning in columns):
        cells = [cell.casefold() for cell in columns.peek(meaning)]
        marked = np.array([cell in _MARKS[meaning] for cell in cells])
        # Only known words count as read. Others, such as a kind of customer, are reported as
        # unread.
        columns.where(marked | np.array([cell in _UNMARKED for cell in cells])).cells(meaning)
        columns.pass_over(meaning, why="this problem has one depot" * (meaning == "depot"))
        if depot is None and marked.any():
            columns.require(~marked | (marked.cumsum() == 1), meaning, "only one depot")
            depot = int(marked.argmax())
    return depot


def _find_by_name(columns: Columns, names: Sequence[str], demand: Array) -> int | None:
    """Return a row without demand that has "depot" or "warehouse" in its name, if any.

    A customer's name can contain such a word too. So the row must have no demand, and a name that
    is just the word takes precedence.
    """
    named = [row for row, name in enumerate(names) if DEPOT_WORD.search(name)]
    exact = [row for row in named if DEPOT_WORD.fullmatch(names[row])]
    without_demand = [row for row in named if demand[row] == 0]
    depot = next((row for row in exact or named if demand[row] == 0), None)
    if (
        depot is not None
        and (other := next((row for row in without_demand if row != depot), None)) is not None
    ):
        message = (
            f"this problem has one depot, {quote(names[depot])}, so {quote(names[other])} is a stop"
        )
        warn(message, columns.table.path, columns.rows[other].line)
    return depot
