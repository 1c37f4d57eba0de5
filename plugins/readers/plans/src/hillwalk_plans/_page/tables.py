"""Tables as HTML, with each column wide enough to be read."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

from hillwalk import Cell, PlanTable, show_cell
from hillwalk_plans._cells import decimals_of
from hillwalk_plans._grids import Grid, Paint, grid_of
from hillwalk_plans._page.markup import escaped, printable

# Widths are in characters. Longer text wraps, so that one long note cannot stretch a table.
_LONGEST_UNWRAPPED = 11
_LONGEST_WORD = 22
_PADDING = 2
_PAPER_WIDTH = 105
_GRID_PADDING = 0.6
_TURNED_HEADING = 3
_GRID_HEADING = 0.9  # how wide a character of a grid's small headings is


class Column(NamedTuple):
    """A heading and the texts under it.

    ``bold`` has the rows that stand out. A colored column has the ``grid`` that it is part of.
    """

    heading: str
    texts: Sequence[str]
    is_numeric: bool = False
    bold: Collection[int] = ()
    grid: Grid | None = None


def columns_of(table: PlanTable, most_rows: int | None = None) -> list[Column]:
    """Write the cells of a plan's table as people read them."""
    columns = []
    grid = grid_of(table)
    for index, (name, heading) in enumerate(zip(table.columns, table.headings(), strict=True)):
        cells = [row[index] for row in table.rows[:most_rows]]
        if index in grid.columns:
            columns.append(Column(heading, list(map(show_cell, cells)), grid=grid))
            continue
        kinds = set(map(type, cells)) - {type(None)}
        is_numeric = bool(kinds) and kinds <= {int, float} and name not in table.by
        if is_numeric and name not in table.given and (float in kinds or table.units.get(name)):
            # A whole number without a unit may be a name, so it gets no separators.
            texts = aligned(cells)
        else:
            texts = list(map(show_cell, cells))
        columns.append(Column(heading, texts, is_numeric))
    return columns


def aligned(cells: Sequence[Cell]) -> list[str]:
    """Write a column's numbers with thousands separators, and all with as many decimals."""
    decimals = decimals_of(cells)
    zeros = "." * bool(decimals) + "0" * decimals

    def text(cell: Cell) -> str:
        if type(cell) is int:  # a float could not hold every one exactly
            return f"{cell:,}{zeros}"
        is_plain = type(cell) is float and abs(cell) < 1e15
        return f"{cell:z,.{decimals}f}" if is_plain else show_cell(cell)

    return list(map(text, cells))


def for_page(columns: Sequence[Column], label: str) -> str:
    """Write a table in a frame that scrolls, so that the page itself never does sideways."""
    headings = []
    cells = []
    total = 0.0
    grid = next((column.grid for column in columns if column.grid), None)
    for column in columns:
        kind, width = _layout(column)
        total += width + (_GRID_PADDING if column.grid else _PADDING)
        marked = f' class="{kind}"' if kind else ""
        style = f'style="--width:{width}"'
        headings.append(f'<th scope="col"{marked} {style}>{escaped(column.heading)}</th>')
        cells.append(_cells(column, marked))
    # Where no script splits a wide table for the paper, it is scaled down to fit.
    style = f'style="--fit:{min(1, _PAPER_WIDTH / max(total, 1)):.2f}"'
    frame = f'class="frame" tabindex="0" role="region" aria-label="{escaped(label)}"'
    if grid:  # the script paints the cells that it makes from this list
        paints = [[printable(text), *paint] for text, paint in grid.paints.items()]
        style += f' data-paints="{escaped(json.dumps(paints))}"'
    return f"<div {frame}><table {style}>{_content(headings, cells)}</table></div>"


def for_notebook(columns: Sequence[Column]) -> str:
    """Write a table that takes its look from the notebook, but for its alignment."""
    headings = []
    cells = []
    for column in columns:
        side = "center" if column.grid else "right" if column.is_numeric else "left"
        style = f"text-align:{side};white-space:pre-line"
        turn = ";writing-mode:vertical-rl" if column.grid and column.grid.is_turned else ""
        headings.append(f'<th style="{style}{turn}">{escaped(column.heading)}</th>')
        cells.append(_cells(column, "", style))
    table = f'<table cellpadding="4" style="margin-left:0">{_content(headings, cells)}</table>'
    return f'<div style="overflow-x:auto">{table}</div>'


def _layout(column: Column) -> tuple[str, float]:
    """Return the class of a column's cells, and the least width at which they can be read."""
    texts = set(column.texts)
    longest = max(map(_width, texts), default=1)
    if column.grid:
        longest = max(longest, *map(_width, column.grid.paints), 2)
        if column.grid.is_turned:
            return "cell turned", max(longest, _TURNED_HEADING)
        return "cell", round(max(longest, _GRID_HEADING * _longest_word([column.heading])), 1)
    heading = _longest_word([column.heading.replace("-", "- ")])  # a line can end in a hyphen
    if column.is_numeric or longest <= _LONGEST_UNWRAPPED:
        return "number" * column.is_numeric, max(longest, heading)
    three_lines = min(longest // 3, _LONGEST_WORD)
    return "long", max(_LONGEST_UNWRAPPED, three_lines, _longest_word(texts), heading)


def _longest_word(texts: Collection[str]) -> int:
    words = set(" ".join(texts).split())
    return min(max(map(_width, words), default=1), _LONGEST_WORD)


def _cells(column: Column, attributes: str, style: str = "") -> list[str]:
    paints = column.grid.paints if column.grid else {}

    def opening(text: str) -> str:
        styles = ";".join(filter(None, [style, _declarations(paints.get(text))]))
        return f'<td{attributes} style="{styles}">' if styles else f"<td{attributes}>"

    written = {text: f"{opening(text)}{escaped(text)}</td>" for text in set(column.texts)}
    cells = [written[text] for text in column.texts]
    for row in column.bold:
        text = column.texts[row]
        cells[row] = f"{opening(text)}<strong>{escaped(text)}</strong></td>"
    return cells


def _declarations(paint: Paint | None) -> str:
    return f"background:{paint.fill};color:{paint.ink}" if paint else ""


def _content(headings: list[str], columns: list[list[str]]) -> str:
    rows = "\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    return f"<thead><tr>{''.join(headings)}</tr></thead><tbody>{rows}</tbody>"


def _width(text: str) -> int:
    """Measure a text's longest line, in which an East Asian character counts twice."""
    if text.isascii() and "\n" not in text:
        return len(text)
    return max(
        sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in line)
        for line in text.split("\n")
    )
