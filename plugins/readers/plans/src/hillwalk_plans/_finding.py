"""Find a table again in a plan's file."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk_tables import Table

Rows = list[tuple[int, list[str]]]


def rows_under(table: Table, headings: Sequence[str], within: int | None = None) -> Rows | None:
    """Return the header that has some headings and all rows below it, or None if there is none.

    ``within`` limits the search for the header to that many rows.
    """
    for position, row in enumerate(table.rows[:within]):
        if {cell.casefold() for cell in row.cells}.issuperset(headings):
            return [(each.line, list(map(str, each.cells))) for each in table.rows[position:]]
    return None
