"""A table as rows of text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from hillwalk import Array, InputError
from hillwalk_tables._cells import COVERED
from hillwalk_tables._numbers import Cell, parse_numbers

Decimal: TypeAlias = Literal["point", "comma"]

TITLE_ROWS = 20
"""A header is looked for in this many rows from the top."""


class Row(NamedTuple):
    """A row that is not blank.

    It has its line in the file, its trimmed cells up to the last full one, and the number of blank
    cells that were written after those.
    """

    line: int
    cells: list[str]
    blanks: int = 0

    def cell(self, column: int) -> str:
        """Give a cell's text, which is empty beyond the row's end."""
        return self.cells[column] if column < len(self.cells) else ""


class Table(NamedTuple):
    """The rows of a file, and what is known of how it writes numbers."""

    path: Path
    rows: list[Row]
    delimiter: str
    decimal: Decimal | None

    def numbers(self, cells: Sequence[Cell], *, missing: bool = False) -> Array:
        """Read cells, each given as (line, what it holds, text), as int64 or float64.

        Pass all of a table's numbers at once: one such as 1,5 settles how to read 1,250. With
        ``missing``, a cell that is blank, a dash or inf gives inf.
        """
        return parse_numbers(cells, self.path, self.delimiter, self.decimal, missing=missing)


def trimmed(line: int, cells: list[str]) -> Row:
    """Make a row of cells that are not all blank."""
    end = len(cells)
    while not cells[end - 1] and cells[end - 1] is not COVERED:
        end -= 1
    return Row(line, cells if end == len(cells) else cells[:end], len(cells) - end)


def rows_of(lines: Iterable[tuple[int, list[str]]], path: Path) -> list[Row]:
    """Drop the blank rows, and the blank columns at the left. Raises InputError if none is left."""
    rows = [trimmed(line, cells) for line, cells in lines if any(cells)]
    if not rows:
        raise InputError("expected a table, but the file is empty", path)
    if any(row.cells[0] for row in rows):
        return rows
    margin = min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
    return [row._replace(cells=row.cells[margin:]) for row in rows]
