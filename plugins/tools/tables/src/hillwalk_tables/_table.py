"""A table as rows of text, from a CSV or xlsx file."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from hillwalk import Array, InputError, Problem, parameter, quote, read_bytes, read_text
from hillwalk_tables._numbers import Cell, parse_numbers
from hillwalk_tables._workbook import read_sheet
from hillwalk_tables._writing import unguarded

Decimal: TypeAlias = Literal["point", "comma"]
_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DELIMITERS = "\t;|,"  # the earlier wins a tie, since a comma may be a decimal mark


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


class ReadsTables(Problem):
    """A base that gives a problem the parameters for files that are ambiguous."""

    codepage: str | None = parameter(
        None, "The code page of a CSV file that is not Unicode, such as cp1250."
    )
    decimal: Decimal | None = parameter(
        None, "The decimal mark, for a file that leaves it in doubt."
    )
    sheet: str | None = parameter(None, "The sheet of an xlsx file; the first by default.")

    def read_table(self, path: Path) -> Table:
        """Read a table with these parameters."""
        return read_table(path, self.codepage, self.decimal, self.sheet)

    def companion(self, instance: Path, name: str) -> Path:
        """Find a file that a parameter names: in the working folder, or beside the instance."""
        beside = instance.parent / name
        return beside if beside.is_file() and not Path(name).is_file() else Path(name)


def peek_text(path: Path) -> str:
    """Give the text by which to tell a file's format, whatever its code page; none for xlsx."""
    return "" if read_bytes(path).startswith((_XLSX, _XLS)) else read_text(path, "latin-1")


def read_table(
    path: Path,
    codepage: str | None = None,
    decimal: Decimal | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a CSV or xlsx file, whatever it is called. Raises InputError."""
    content = read_bytes(path)
    if content.startswith(_XLS):
        raise InputError("is an old or encrypted Excel file; save it as xlsx or CSV", path)
    if content.startswith(_XLSX):
        delimiter, lines = "", read_sheet(content, path, sheet)
    else:
        delimiter, lines = _read_csv(read_text(path, codepage), path)
    rows = [_trimmed(line, cells) for line, cells in lines if any(cells)]
    if not rows:
        raise InputError("expected a table, but the file is empty", path)
    margin = next(column for column in itertools.count() if any(row.cell(column) for row in rows))
    if margin:
        rows = [row._replace(cells=row.cells[margin:]) for row in rows]
    return Table(path, rows, delimiter, decimal)


def table_of(records: Any) -> Table:
    """Make a table of a list with a dict for each row. A cell can hold a list of names."""
    if not (isinstance(records, list) and records and all(isinstance(x, Mapping) for x in records)):
        raise InputError(f"expected a list with a dict for each row, got {quote(records)}")
    header = list(dict.fromkeys(key for record in records for key in record))
    lines = [list(map(_text, cells)) for cells in (header, *(map(x.get, header) for x in records))]
    rows = [_trimmed(line, cells) for line, cells in enumerate(lines) if any(cells)]
    if not rows:
        raise InputError("expected a table, but the rows are empty")
    return Table(Path("the data"), rows, ",", "point")


def _text(cell: Any) -> str:
    if isinstance(cell, list | tuple):
        return "".join(f"{each};" for each in cell)
    return "" if cell is None or cell != cell else str(cell)  # noqa: PLR0124


def _trimmed(line: int, cells: list[str]) -> Row:
    blanks = 0
    while not cells[-1 - blanks]:
        blanks += 1
    return Row(line, cells[: len(cells) - blanks], blanks)


def _read_csv(text: str, path: Path) -> tuple[str, list[tuple[int, list[str]]]]:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # as Excel allows
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _agreement(text, each))
        if not _agreement(text, delimiter) and _agreement(text, " "):
            delimiter = " "
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines, line = [], 1
    try:
        for cells in reader:
            lines.append((line, [unguarded(cell.strip()) for cell in cells]))
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"a quote opens here and is not closed where a cell ends ({error})", path, line
        ) from None
    return delimiter, lines


def _agreement(text: str, delimiter: str) -> int:
    """Score a delimiter by how many of the first rows it splits, and how evenly."""
    head = io.StringIO(text[:1_000_000])
    reader = csv.reader(head, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = itertools.islice((cells for cells in reader if any(cells)), 50)
        widths = [len(cells) for cells in rows if len(cells) > 1]
    except csv.Error:
        return 0
    # A triangular matrix has no two rows alike, so rows that are split at all count too.
    return len(widths) + max(map(widths.count, widths), default=0)
