"""Square tables, with or without names along their edges."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_tables._numbers import is_missing, is_number
from hillwalk_tables._table import Row, Table

_TITLE_ROWS = 20


def is_named_matrix(table: Table) -> bool:
    """Say whether the same names head a table's rows and its columns."""
    return bool(_named_both_ways(table))


def read_matrix(table: Table, *, mirror: bool = True) -> tuple[list[str] | None, Array]:
    """Give a square table's names, if it has any, and its entries; a missing one is inf.

    With ``mirror``, a table with one triangle left blank is symmetric. Raises InputError.
    """
    names, rows = _named_both_ways(table) or _named_one_way(table)
    size = len(rows)
    labels = [f"column {quote(name)}" for name in names or range(1, size + 1)]
    _require_square(table, rows)
    cells = [(row.line, labels[column], row.cell(column)) for row in rows for column in range(size)]
    matrix = table.numbers(cells, missing=True).reshape(size, size)
    if not names and len(set(matrix.diagonal().tolist()) - {0, np.inf}) > 1:
        raise InputError(
            "expected a square table with 0 or one filler down its diagonal",
            table.path,
            rows[0].line,
        )
    return names, _mirrored(matrix) if mirror else matrix


def _require_square(table: Table, rows: list[Row]) -> None:
    """Refuse a long row, and a short one outside a triangle: a cell may have been lost."""
    size = len(rows)
    triangle = all(index <= len(row.cells) <= index + 1 for index, row in enumerate(rows))
    narrow = max(len(row.cells) for row in rows) < size - 1
    for row in rows:
        # A workbook does not store the blank cells at a row's end.
        short = table.delimiter and not triangle and len(row.cells) + row.blanks < size
        if short or narrow or len(row.cells) > size:
            message = (
                f"expected {size} entries for a square table of {size} rows, got {len(row.cells)}"
            )
            raise InputError(message, table.path, row.line)


def _named_both_ways(table: Table) -> tuple[list[str], list[Row]] | None:
    for position, header in enumerate(table.rows[:_TITLE_ROWS]):
        below = table.rows[position + 1 :]
        if len(header.cells) - len(below) not in (0, 1):
            continue
        by_name = {row.cells[0]: row._replace(cells=row.cells[1:]) for row in below}
        folded = {name.casefold(): name for name in by_name}
        for given in (header.cells[1:], header.cells):  # R leaves out the corner
            names = [
                each if each in by_name else folded.get(each.casefold(), each) for each in given
            ]
            if not below or len(names) != len(below) or set(names) != set(by_name):
                continue
            # A symmetric matrix of numbers also has its first row down its first column.
            if all(map(_is_entry, header.cells)) and header.cells[0]:
                continue
            _require_distinct(names, table, header)
            return list(map(str, names)), [by_name[name] for name in names]
    return None


def _named_one_way(table: Table) -> tuple[list[str] | None, list[Row]]:
    first = next((index for index, row in enumerate(table.rows) if _has_entries(row)), None)
    if first is None:
        raise InputError("expected a table of numbers", table.path, table.rows[0].line)
    rows, header = table.rows[first:], table.rows[first - 1] if first else None
    if not any(_is_entry(row.cells[0]) for row in rows):
        names = [str(row.cells[0]) for row in rows]
        if header and len(header.cells) > 2 and (odd := set(names) ^ set(header.cells[1:])):
            message = f"rows and columns need the same names, but {quote(min(odd))} is on one only"
            raise InputError(message, table.path, header.line)
        _require_distinct(names, table, rows[0])
        return names, [row._replace(cells=row.cells[1:]) for row in rows]
    if header and len(header.cells) == len(rows):
        _require_distinct(header.cells, table, header)
        return list(map(str, header.cells)), rows
    if (
        header
        and len(header.cells) > 1
        and len(header.cells) == max(len(row.cells) for row in rows)
    ):
        message = f"expected a row for each of these {len(header.cells)} columns, got {len(rows)}"
        raise InputError(message, table.path, header.line)
    return None, rows


def _is_entry(text: str) -> bool:
    return is_missing(text) or is_number(text)


def _has_entries(row: Row) -> bool:
    numbers = sum(map(is_number, row.cells))
    return numbers > 0 and 2 * sum(map(_is_entry, row.cells)) >= len(row.cells)


def _require_distinct(names: list[str], table: Table, row: Row) -> None:
    seen = set()
    for name in names:
        if not name or name in seen:
            raise InputError(
                f"the name {quote(name)} is blank or appears twice", table.path, row.line
            )
        seen.add(name)


def _mirrored(matrix: Array) -> Array:
    upper = np.triu(np.ones(matrix.shape, bool), 1)
    for triangle in (upper, upper.T):
        if np.isinf(matrix[triangle]).all():
            return np.where(triangle, matrix.T, matrix)
    return matrix
