"""Kinds of cells that several tables have."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, InputError, quote, suggest
from hillwalk_tables import Columns, Row, heading_words, is_missing, key_of, unit_of

_YES = {"yes", "y", "true", "1", "x", "✓", "✔"}
_NO = {"no", "n", "false", "0", "-", ""}
_LIST_MARK = re.compile(r"[;|,/+&\n]|\bor\b|\band\b")
_WITH_UNIT = re.compile(r"([€$£]?) ?(\d[\d.,]{0,30}) ?([€$£]|[A-Za-z]{1,9}[3³]?|)")
_KILOMETERS = {"km": 1.0, "m": 0.001, "mi": 1.609344, "ft": 0.0003048}


def is_yes(cell: str) -> bool:
    return cell.casefold() in _YES


def is_no(cell: str) -> bool:
    return cell.casefold() in _NO


def are_flags(cells: Sequence[str]) -> bool:
    return all(is_yes(cell) or is_no(cell) for cell in set(cells))


def filled(columns: Columns, *meanings: str) -> Array:
    """Say for each row whether it has a value in any column of some meanings."""
    is_filled = np.zeros(len(columns.rows), bool)
    for meaning in meanings:
        for column in columns.each(meaning):
            is_filled |= np.array([not is_missing(x) for x in column.peek(meaning)], bool)
    return is_filled


def read_amounts(columns: Columns, meaning: str, blank: float, *, is_money: bool = False) -> Array:
    """Read numbers from 0, beside which may stand their heading's unit, or one currency's sign."""
    cells = columns.cells(meaning)
    parts = {cell: found for cell in set(cells) if (found := _WITH_UNIT.fullmatch(cell))}
    units = {cell: unit_of(found[1] + found[3]) for cell, found in parts.items()}
    stated = set(units.values()) - {None}
    if len(stated) != 1:
        return columns.optional(meaning, blank)
    unit = stated.pop()
    own = unit_of(columns.heading(meaning))
    if unit != own and not (is_money and str(unit).isupper() and not str(own).isupper()):
        return columns.optional(meaning, blank)
    before = [""] * columns.index_of[meaning]
    bare = (parts[cell][2] if units.get(cell) else cell for cell in columns.peek(meaning))
    rows = [Row(row.line, [*before, cell]) for row, cell in zip(columns.rows, bare, strict=True)]
    return dataclasses.replace(columns, rows=rows).optional(meaning, blank)


def items_in(cell: str) -> list[str]:
    return [item for each in _LIST_MARK.split(cell) if not is_missing(item := each.strip())]


def listed_sets(
    columns: Columns, meaning: str, known: dict[str, set[int]], what: str
) -> list[frozenset[int] | None]:
    """Read cells that list some of the ``known`` names, and return all that those stand for.

    The keys of ``known`` are from `key_of`. A cell that is blank or says "all" gives None.
    """
    sets: dict[str, frozenset[int] | None] = {}
    cells = columns.cells(meaning)
    for row, cell in zip(columns.rows, cells, strict=True):
        if cell in sets:
            continue
        if key_of(cell) not in known and (is_missing(cell) or key_of(cell) in ("all", "any")):
            sets[cell] = None
            continue
        items = [cell] if key_of(cell) in known else items_in(cell)
        if len(items) == 1 and key_of(cell) not in known and {*key_of(cell).split()} <= {*known}:
            items = cell.split()
        for item in (item for item in items if key_of(item) not in known):
            got = f"for {quote(columns.heading(meaning))}, got {quote(item)}"
            message = f"expected {what} {got}; {suggest(item, list(known)[:200])}"
            raise InputError(message, columns.table.path, row.line)
        sets[cell] = frozenset().union(*(known[key_of(item)] for item in items))
    return [sets[cell] for cell in cells]


def units_in(columns: Columns, meaning: str, unit: str) -> float:
    """Return how many of a unit of length make the one in a heading, or 1 if either is unknown."""
    words = heading_words(columns.heading(meaning)) if meaning in columns else []
    per_hour = {"km/h": 1.0, "mph": _KILOMETERS["mi"], "m/s": 3.6}
    stated = next(filter(None, map((_KILOMETERS | per_hour).get, reversed(words))), None)
    return stated / _KILOMETERS[unit] if stated and unit in _KILOMETERS else 1.0


def converted(length: float, unit: str | None, into: str) -> float:
    """Convert a length, unless one of the units is unknown."""
    are_known = unit in _KILOMETERS and into in _KILOMETERS
    return length * _KILOMETERS[unit] / _KILOMETERS[into] if unit and are_known else length


def is_length(unit: str | None) -> bool:
    return unit in _KILOMETERS


def minutes_in(columns: Columns, meaning: str, usual: float) -> float:
    """Return the minutes for which a rate is given, by its heading or else as usual."""
    words = heading_words(columns.heading(meaning)) if meaning in columns else []
    minutes = {"h": 60.0, "hourly": 60.0, "min": 1.0}
    return next(filter(None, map(minutes.get, words)), usual)
