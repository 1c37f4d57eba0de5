"""The colored columns of a worksheet.

Each color is written twice. Conditional formats keep it right when a planner edits a cell, and
the cell's own fill serves the previewers that ignore those.
"""

from __future__ import annotations

import itertools
from typing import Any

from hillwalk import Cell, show_cell
from hillwalk_plans._grids import Grid, Paint

_PLAIN = Paint("#ffffff", "#000000")
_LONGEST_LITERAL = 255  # Excel refuses a workbook whose formula quotes a longer text
GRID_CELL = {"align": "center", "border": 1, "border_color": "#D9DEE4"}


def colors_of(cell: Cell, grid: Grid) -> dict[str, str]:
    """Return the properties of a format that paint a cell."""
    paint = grid.paints.get(show_cell(cell))
    return _properties(paint) if paint else {}


def _properties(paint: Paint) -> dict[str, str]:
    return {"bg_color": paint.fill, "font_color": paint.ink}


def follow_edits(sheet: Any, grid: Grid, row_count: int, styles: Any) -> None:
    """Add the conditional formats that paint each cell by what it holds now."""
    from xlsxwriter.utility import xl_rowcol_to_cell

    if not row_count:
        return
    literals = {
        text.replace('"', '""'): paint
        for text, paint in grid.paints.items()
        if text.isprintable() and len(text.encode("utf-16-le")) // 2 <= _LONGEST_LITERAL
    }
    for _, pairs in itertools.groupby(enumerate(grid.columns), lambda pair: pair[1] - pair[0]):
        neighbors = [column for _, column in pairs]
        corner = xl_rowcol_to_cell(1, neighbors[0])
        # EXACT minds case, knows no wildcards, and compares a number by its text.
        conditions = {f'=EXACT({corner},"{text}")': paint for text, paint in literals.items()}
        conditions["=TRUE"] = _PLAIN  # this hides the fill of what the cell held before
        for formula, paint in conditions.items():
            rule = {"type": "formula", "criteria": formula, "format": styles(**_properties(paint))}
            sheet.conditional_format(
                1, neighbors[0], row_count, neighbors[-1], rule | {"stop_if_true": True}
            )
