"""Complete an example with the optional columns that its problem declares."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from hillwalk import write_file
from hillwalk_tables._book import Book
from hillwalk_tables._declared import NUMERIC, Column, Layout
from hillwalk_tables._usage import Usage
from hillwalk_tables._wording import named

Reading: TypeAlias = Callable[[], Sequence[Any] | None]


def complete(
    layouts: Sequence[Layout], by_parameter: set[str], folder: Path, read: Reading
) -> list[str]:
    """Add each absent column that leaves the example valid, and say what it has and lacks.

    ``by_parameter`` names the tables whose files are settings. Only files in ``folder`` are
    changed, and ``read`` reads the example afresh.
    """
    accounts = read() or ()
    forms = [form for form in layouts if _usage_of(form, accounts)]
    titles = [title for each in accounts if isinstance(each, Book) for title in each.titles]
    called = [each for each in layouts if any(map(each.is_called, titles))]
    tables = by_parameter | {each.name for each in (*layouts[:1], *forms, *called)}
    sentences = []
    for form in forms:
        sentences += _complete_table(form, tables, folder, read)
    usages = filter(None, (_usage_of(form, read()) for form in forms))
    given = tables.union(*(usage.index_of for usage in usages))
    absent = {each.name: each for each in layouts if each.name not in tables}
    for name, layout in absent.items():
        if given.isdisjoint(layout.instead_of):
            sentences.append(f"The example has no table {name}, which is optional.")
        else:
            sentences.append(f"The table {name} is an alternative to what the example has.")
    return sentences + _other_forms(layouts, forms)


def _other_forms(layouts: Sequence[Layout], forms: Sequence[Layout]) -> list[str]:
    if not forms and layouts and all(x.required for x in layouts if x.name == layouts[0].name):
        return [f"The example is in the problem's own format, not the table {layouts[0].name}."]
    shown = {form.name for form in forms}
    others = (each for each in layouts if each.name in shown and each not in forms)
    return [f"The table {each.name} has another form. {each.help}" for each in others]


def _complete_table(form: Layout, tables: set[str], folder: Path, read: Reading) -> list[str]:
    added = []
    alternatives = []
    lacking = []
    usage = _usage_of(form, read())
    for column in form.columns:
        if usage is None or column.name in usage.index_of:
            continue
        fillings = _fillings(column, usage) if _can_extend(usage, folder) else ()
        if _is_alternative(column, form, {*tables, *usage.index_of, form.others}):
            alternatives.append(column.name)
        elif any(_add(column, cells, form, usage, read) for cells in fillings):
            added.append(column.name)
            usage = _usage_of(form, read())
        else:
            lacking.append(column.name)
    templates = {
        "The table {table} has only placeholders in {columns}.": added,
        "The table {table} can have {columns} in place of some that it has.": alternatives,
        "The table {table} lacks {columns}, which did not go with the others.": lacking,
    }
    return [
        template.format(table=form.name, columns=named("column", names))
        for template, names in templates.items()
        if names
    ]


def _usage_of(form: Layout, accounts: Sequence[Any] | None) -> Usage | None:
    """Find the table that was read in a form. A reader may have narrowed the form's columns."""
    usages = (each for each in accounts or () if isinstance(each, Usage))
    return next(
        (x for x in usages if (x.layout.name, x.layout.help) == (form.name, form.help)), None
    )


def _is_alternative(column: Column, form: Layout, given: set[str]) -> bool:
    """Say whether a column belongs in place of some that a table has, and not beside them."""
    replaces = not given.isdisjoint(column.instead_of)
    is_replaced = any(x.name in given and column.name in x.instead_of for x in form.columns)
    # The table has met one of the required sets, so this column is part of another.
    sets = [set(names) for names in form.required if column.name in names]
    return replaces or is_replaced or (bool(sets) and column.kind != "name")


def _fillings(column: Column, usage: Usage) -> Iterator[list[str]]:
    """Give cells to try for a column, beginning with those that leave the instance as it is."""
    count = len(usage.body.rows)
    if column.kind == "name":
        yield [f"{column.name} {number}" for number in range(1, count + 1)]
    if column.kind == "flag":
        yield ["yes" if column.default else "no"] * count
    if (
        column.kind in NUMERIC
        and isinstance(column.default, int | float)
        and math.isfinite(column.default)
    ):
        yield [f"{column.default:g}"] * count
    yield [""] * count
    if column.kind in NUMERIC and column.default is None:
        yield ["1"] * count
    if column.kind == "text":
        yield [f"{column.name} 1"] * count
    for choice in column.choices:
        yield [choice] * count


def _add(column: Column, cells: list[str], form: Layout, usage: Usage, read: Reading) -> bool:
    """Append a column to a CSV file, and keep it only if the problem then reads it."""
    path = usage.table.path
    before = path.read_bytes()
    width = len(usage.header.cells) + usage.header.blanks
    # Only the table's own lines change, since the file may hold titles or a further table.
    lines = before.splitlines()
    for row, cell in zip([usage.header, *usage.body.rows], [column.name, *cells], strict=True):
        gap = usage.table.delimiter * (width + 1 - len(row.cells) - row.blanks)
        quoted = f'"{cell}"' if usage.table.delimiter in cell else cell
        lines[row.line - 1] += f"{gap}{quoted}".encode()
    write_file(path, b"\n".join([*lines, b""]))
    after = _usage_of(form, read())
    index = after.index_of.get(column.name) if after else None
    if after and index == width and (column.is_label or after.is_taken(width)):
        return True
    write_file(path, before)
    return False


def _can_extend(usage: Usage, folder: Path) -> bool:
    """Say whether a table is plain text in the example's copy, with each row on one line."""
    path = usage.table.path
    if not (usage.table.delimiter and path.is_file() and path.is_relative_to(folder)):
        return False
    is_plain = b"\0" not in path.read_bytes()  # unlike gzip and UTF-16
    return is_plain and not any("\n" in cell for row in usage.table.rows for cell in row.cells)
