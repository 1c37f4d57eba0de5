"""The check that a plan names each thing only once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from hillwalk import InputError
from hillwalk_tables._columns import Columns

_Item = TypeVar("_Item", bound=Hashable)


def refuse_repeats(
    columns: Columns, items: Iterable[_Item | None], label: Callable[[_Item], str]
) -> None:
    """Raise InputError, with both lines, at the first item that a table names again.

    Parameters
    ----------
    columns
        The table's columns.
    items
        The item that each row names, or None for a row that names none.
    label
        Gives the words for an item in the message, such as ``task "A"``.
    """
    lines: dict[_Item, int] = {}
    for item, row in zip(items, columns.rows, strict=True):
        if item is None:
            continue
        if item in lines:
            message = f"{label(item)} appears twice, also on line {lines[item]}"
            raise InputError(message, columns.table.path, row.line)
        lines[item] = row.line
