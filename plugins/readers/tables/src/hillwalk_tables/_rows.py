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
    """A row of a table that is not blank.

    Attributes
    ----------
    line
        Its line in the file.
    cells
        The text of its cells without surrounding spaces, up to the last that is not blank.
    blanks
        The number of blank cells that were written after those.
    """

    line: int
    cells: list[str]
    blanks: int = 0

    def cell(self, column: int) -> str:
        """Return the text at the index ``column``, which is empty beyond the row's end."""
        return self.cells[column] if column < len(self.cells) else ""


class Table(NamedTuple):
    """The rows of a file or a sheet as text, and what is known of its number format.

    Attributes
    ----------
    path
        The file, for messages.
    rows
        The rows that are not blank, including any titles and the header.
    delimiter
        The CSV delimiter, which is empty for a workbook.
    decimal
        The decimal mark that the user specified, if any.
    """

    path: Path
    rows: list[Row]
    delimiter: str
    decimal: Decimal | None

    def numbers(self, cells: Sequence[Cell], *, missing: bool = False) -> Array:
        """Parse some cells into an array, of int64 if possible or else float64.

        Pass all of a table's numbers at once, since one such as 1,5 decides how to read 1,250.
        Raises InputError.

        Parameters
        ----------
        cells
            For each cell: its line, a description for messages, and its text.
        missing
            Whether a cell may be blank, a dash or "inf". Such a cell gives infinity.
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
