"""CSV in which a user's text stays text when a spreadsheet opens it."""

from __future__ import annotations

import collections
import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

from hillwalk import Cell, PlanTable, show_cell

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def format_csv(rows: Iterable[Sequence[object]]) -> str:
    """Format ``rows`` as CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_guarded, row) for row in rows)
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    return ("" if text.getvalue().isascii() else "\ufeff") + text.getvalue()


def format_table(table: PlanTable) -> str:
    """Format a plan's ``table`` as CSV, like `format_csv`. The headings have no units."""
    rows = (
        [cell if type(cell) in (int, float) else _show(cell) for cell in row] for row in table.rows
    )
    return format_csv([table.columns, *rows])


def _show(cell: Cell) -> object:
    text = show_cell(cell)
    # A negative duration starts like a formula, but only a user's text needs a guard.
    return text if isinstance(cell, str) else collections.UserString(text)


def tidy(number: float, digits: int = 10) -> float:
    """Round a number for display. The result is an int if it has no fractional part.

    Parameters
    ----------
    number
        The number. Integers and infinities are not rounded.
    digits
        The number of significant digits to keep.
    """
    if not math.isfinite(number):
        return number
    rounded = number if number % 1 == 0 else float(f"{number:.{digits}g}")
    return int(rounded) if rounded % 1 == 0 else rounded


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    """Take off the apostrophe that `format_csv` adds."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell
