"""Tables of numbers, with or without names along their edges."""

from __future__ import annotations

import itertools

import numpy as np

from hillwalk import Array, InputError, note_unread, quote, warn
from hillwalk_tables._body import body_of, spread
from hillwalk_tables._numbers import is_missing, is_number
from hillwalk_tables._rows import TITLE_ROWS, Row, Table
from hillwalk_tables._usage import note_titles
from hillwalk_tables._vocabulary import NOTES, is_total, plain, unit_of
from hillwalk_tables._wording import lines_in_words, named


def is_named_matrix(table: Table) -> bool:
    """Say whether the same names label the rows and the columns of ``table``."""
    return bool(_named_both_ways(_without_margins(table)[0]))


def read_matrix(table: Table, *, mirror: bool = True) -> tuple[list[str] | None, Array]:
    """Read a square matrix, and return its names (or None) and its entries. Raises InputError.

    A missing entry is infinity.

    Parameters
    ----------
    table
        The table, with or without names along its edges.
    mirror
        Whether a triangle that is all blank or all zero is filled in from the other one.
    """
    table, margins = _without_margins(table)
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
    above = table.rows[: len(table.rows) - size]
    has_header = bool(names and above and len(above[-1].cells) >= size)
    _note_rest(table, above[: len(above) - has_header], margins)
    return names, _mirrored(matrix, table) if mirror else matrix


def read_grid(table: Table) -> tuple[list[str], list[str], Array]:
    """Read ``table`` as a rectangular matrix, and return its row names, column names and entries.

    A missing entry is infinity. Either both rows and columns have names, or both are numbered from
    1. Raises InputError.
    """
    table, margins = _without_margins(table)
    width = max(len(row.cells) for row in table.rows[:TITLE_ROWS])
    start = next(x for x, row in enumerate(table.rows) if len(row.cells) > 1 or width == 1)
    top = table.rows[start]
    is_bare = is_number(top.cell(0))
    rows = table.rows[start + (not is_bare) :]
    skip = int(not is_bare)
    width = len(top.cells) - skip
    down = [str(number if is_bare else row.cell(0)) for number, row in enumerate(rows, 1)]
    across = [str(number if is_bare else top.cell(number)) for number in range(1, width + 1)]
    if not (down and across):
        raise InputError("expected rows and columns with names of their own", table.path, top.line)
    for names in (down, across):
        _require_distinct(names, table, top)
    for row in (row for row in rows if len(row.cells) > len(top.cells)):
        raise InputError(f"expected {len(top.cells)} cells, got more", table.path, row.line)
    labels = [f"column {quote(name)}" for name in across]
    cells = [(row.line, labels[x], row.cell(skip + x)) for row in rows for x in range(width)]
    _note_rest(table, table.rows[:start], margins)
    return down, across, table.numbers(cells, missing=True).reshape(len(down), width)


def matrix_unit(table: Table) -> str | None:
    """Return the unit, such as "km", in the corner or title of the matrix ``table``, or None."""
    top = itertools.takewhile(lambda row: not _has_entries(row), table.rows[:TITLE_ROWS])
    rows = list(top) or table.rows[:1]
    # A lone letter in the first cell may be a place's name.
    labels = (row.cell(0) for row in rows if len(row.cell(0)) > 1)
    return next(filter(None, map(unit_of, labels)), None)


def _without_margins(table: Table) -> tuple[Table, list[str]]:
    """Take off the totals and the notes along a named matrix's lower and right edges."""
    if not table.delimiter:
        table = table._replace(rows=list(map(_unmerged, table.rows)))
    widths = [len(row.cells) for row in table.rows[:TITLE_ROWS]]
    position = next((index for index, width in enumerate(widths) if width > 2), None)
    if position is None:
        return table, []
    table = _with_names_first(table, position)
    header = table.rows[position]
    rows = table.rows[position + 1 :]
    margins = []
    label = rows[-1].cell(0) if rows else header.cell(0)
    # A place's own row has nothing in the corner where a table of totals has the grand total.
    is_corner = label == header.cells[-1] and bool(rows) and bool(rows[-1].cells[-1].strip("0.,-"))
    has_corner = is_corner and (is_total(label) or label == "All")
    if has_corner or not (is_number(label) or label in header.cells[bool(rows) :]):
        rows, skipped = body_of(table._replace(delimiter=""), header, rows)
        margins += [f"{what} on {lines_in_words(lines)}" for what, lines in skipped.items()]
    names = {row.cell(0) for row in rows}
    end = len(header.cells)
    while end > 2 and (last := header.cell(end - 1)) not in names:
        if not (is_total(last) or plain(last) in NOTES or last == "All"):
            break
        margins.append(named("column", [last]))
        end -= 1
    if not margins:
        return table, []
    cut = [Row(row.line, row.cells[:end], max(0, end - len(row.cells))) for row in (header, *rows)]
    return table._replace(rows=table.rows[:position] + cut), margins


def _with_names_first(table: Table, position: int) -> Table:
    """Move the column of names to the left, if it stands among those that it names."""
    header, *rows = table.rows[position:]
    if len(header.cells) != len(rows) + 1:
        return table
    texts = [index for index, cell in enumerate(rows[0].cells) if not _is_entry(cell)]
    if len(texts) != 1 or not (index := texts[0]):
        return table
    if {row.cell(index) for row in rows} != {*header.cells[:index], *header.cells[index + 1 :]}:
        return table
    moved = [
        row._replace(cells=[row.cell(index), *row.cells[:index], *row.cells[index + 1 :]])
        for row in (header, *rows)
    ]
    return table._replace(rows=table.rows[:position] + moved)


def _unmerged(row: Row) -> Row:
    """A merged title is one cell, and a merged entry stands in each column that it covers."""
    return spread(row, len(row.cells) if sum(map(bool, row.cells)) > 1 else 1)


def _note_rest(table: Table, titles: list[Row], margins: list[str]) -> None:
    note_titles(table, titles)
    for what in margins:
        note_unread(what, table.path)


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
    for position, header in enumerate(table.rows[:TITLE_ROWS]):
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
    rows = table.rows[first:]
    header = table.rows[first - 1] if first else None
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


def _mirrored(matrix: Array, table: Table) -> Array:
    upper = np.triu(np.ones(matrix.shape, bool), 1)
    for triangle in (upper, upper.T):
        if np.isinf(matrix[triangle]).all():
            return np.where(triangle, matrix.T, matrix)
    for triangle, side in ((upper, "above"), (upper.T, "below")):
        if len(matrix) > 2 and not matrix[triangle].any() and matrix[triangle.T].any():
            message = f"has only zeros {side} its diagonal, so it is read as the same both ways"
            warn(message, table.path)
            return np.where(triangle, matrix.T, matrix)
    return matrix
