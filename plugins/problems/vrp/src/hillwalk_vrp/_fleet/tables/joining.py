"""Adding the columns of one table to the rows of another, as those of a kind to its vehicles."""

from __future__ import annotations

import itertools
from pathlib import Path

import numpy as np

from hillwalk import InputError, note_unread, quote
from hillwalk_tables import Columns, Row, Table, heading_words, is_number, key_of, named_columns
from hillwalk_vrp._fleet.tables.cells import are_flags


def joined(table: Table, further: Table, title: str) -> Table:
    """Return a table with the columns of a further one. Where both have a cell, its own stays."""
    own = named_columns(table)
    other = named_columns(further)
    own_cells = _cells(own)
    other_cells = _cells(other)
    pairs = itertools.product(range(len(own_cells)), range(len(other_cells)))
    links = [(x, y) for x, y in pairs if _links(own, x, other, y)]
    if not links:
        wanted = "a column that names each row once, as a column of the vehicles does"
        raise InputError(f"expected {wanted}", further.path, other.header.line)
    left, right = min(links, key=lambda pair: _words(own, pair[0]) != _words(other, pair[1]))
    rows = _rows_named(own.only(left, "key"), other.only(right, "key"), title)
    columns = list(zip(own.header.cells, own_cells, strict=True))
    known = [_words(own, index) for index in range(len(own_cells))]
    for index in (index for index in range(len(other_cells)) if index != right):
        added = ["" if row is None else other_cells[index][row] for row in rows]
        if _words(other, index) in known:
            cells = own_cells[known.index(_words(other, index))]
            cells[:] = [cell or more for cell, more in zip(cells, added, strict=True)]
        else:
            columns.append((other.header.cell(index), added))
    lines = [own.header.line, *(row.line for row in own.rows)]
    records = zip(*([heading, *cells] for heading, cells in columns), strict=True)
    return table._replace(
        path=Path(f"{table.path} with {quote(title)}"),
        rows=[Row(line, list(cells)) for line, cells in zip(lines, records, strict=True)],
    )


def _words(columns: Columns, index: int) -> list[str]:
    return heading_words(columns.header.cell(index))


def _cells(columns: Columns) -> list[list[str]]:
    """Return the cells of every column, which count as read since the joined table has them."""
    each = [columns.only(index, "any") for index in range(len(columns.header.cells))]
    for column in each:
        column.cells("any")
    return [column.peek("any") for column in each]  # these keep what a workbook knows of a cell


def _links(own: Columns, left: int, other: Columns, right: int) -> bool:
    """Say whether a column tells the further rows apart, and has names that the own rows use."""
    keys = [key_of(row.cell(right)) for row in other.rows]
    used = {key_of(row.cell(left)) for row in own.rows} - {""}
    if len(set(keys) - {""}) < len(keys) or used.isdisjoint(keys):
        return False
    words = _words(other, right)
    if right == 0 and words == _words(own, left):
        return True
    return not (are_flags(keys) or any(is_number(key) or ":" in key for key in keys))


def _rows_named(own: Columns, other: Columns, title: str) -> list[int | None]:
    """Return the further row of each own row. One of the tables must name only the other's rows."""
    row_of = {key_of(cell): row for row, cell in enumerate(other.peek("key"))}
    cells = own.peek("key")
    rows = [row_of.get(key_of(cell)) for cell in cells]
    spare = [other.rows[row].line for row in row_of.values() if row not in rows]
    is_named = np.array([row is not None or not x for row, x in zip(rows, cells, strict=True)])
    if spare or len(set(cells)) < len(cells):
        own.require(is_named, "key", f"a name from {quote(title)}")
    for line in spare:
        note_unread(f"line {line}, which no vehicle names", other.table.path)
    return rows
