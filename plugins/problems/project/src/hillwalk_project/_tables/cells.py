"""What the readers of a project's cells share."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from hillwalk import InputError, quote
from hillwalk_schedules import Origin
from hillwalk_tables import Columns, is_missing

NUMBER = r"(?:\d{1,9}(?:[.,]\d{1,20})?|[.,]\d{1,20})"
"""The pattern of a number from 0, with either decimal mark."""

_NOTHING = ("na", "n/a", "none", "nil", "null", "--")


def is_blank(cell: str) -> bool:
    """Say whether a cell has no value. MS Project writes NA for no date."""
    return is_missing(cell) or cell.casefold() in _NOTHING


def fraction(text: str) -> Fraction:
    """Read a `NUMBER` exactly."""
    return Fraction(text.replace(",", "."))


def amount_in(text: str) -> Fraction | None:
    """Read a number or a percentage, or return None if the text is neither."""
    found = re.fullmatch(rf"({NUMBER})\s*(%?)", text)
    return fraction(found[1]) / (100 if found[2] else 1) if found else None


def amounts(columns: Columns, meaning: str) -> list[Fraction | None]:
    """Read a column of numbers or percentages, with None for a blank. Raises InputError."""
    cells = columns.cells(meaning)
    bare = [(row.line, meaning, x.rstrip("% ")) for row, x in zip(columns.rows, cells, strict=True)]
    result: list[Fraction | None] = [None] * len(cells)
    given = [row for row, cell in enumerate(cells) if not is_blank(cell)]
    numbers = columns.table.numbers([bare[row] for row in given]).tolist()
    for row, number in zip(given, numbers, strict=True):
        if not 0 <= number <= 10**9:
            raise expected(columns, row, meaning, "a number from 0 to a billion")
        result[row] = Fraction(str(number)) / (100 if "%" in cells[row] else 1)
    return result


def error(columns: Columns, row: int, message: str) -> InputError:
    return InputError(message, *place(columns, row))


def place(columns: Columns, row: int) -> tuple[Any, int]:
    """Return a row's file and line."""
    return columns.table.path, columns.rows[row].line


def expected(columns: Columns, row: int, meaning: str, what: str) -> InputError:
    heading = columns.heading(meaning) if meaning in columns else meaning
    cell = quote(columns.peek(meaning)[row])
    return error(columns, row, f"expected {what} for {quote(heading)}, got {cell}")


def origin(table: str, columns: Columns, row: int) -> Origin:
    return Origin(table, row, *place(columns, row))
