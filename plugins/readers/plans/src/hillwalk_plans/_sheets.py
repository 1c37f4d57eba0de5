"""A table of a plan as a worksheet, with real numbers, times and dates."""

from __future__ import annotations

import datetime
import functools
import itertools
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

from hillwalk import Cell, InputError, PlanTable, quote, show_cell
from hillwalk_plans._cells import decimals_of
from hillwalk_plans._grid_sheets import GRID_CELL, colors_of, follow_edits
from hillwalk_plans._grids import Grid, grid_of

# The limits of the xlsx format, and of the spreadsheets that open it.
_MOST_ROWS = 2**20
_MOST_COLUMNS = 2**14
_LONGEST_TEXT = 2**15 - 1
_LONGEST_TITLE = 31
_LARGEST_EXACT = 10**15
_FIRST_DATE = datetime.date(1900, 3, 1)
_UNWRITABLE = re.compile("[\ud800-\udfff]")

_WIDEST_COLUMN = 50
_WIDEST_PORTRAIT = 85
_WIDEST_ON_ONE_PAGE = 220
_WIDEST_GRID_ON_ONE_PAGE = 190
_MARGIN = 3
_BOLD = 1.1  # how much wider bold text is
_HEADER_HEIGHT = 45  # two lines, and one for the filters' buttons
_GRID_MARGIN = 1
_LINE_HEIGHT = 15  # in points, as is the next
_DIGIT_WIDTH = 6
_DAY = datetime.timedelta(days=1)
HEADING = {"bold": True, "bg_color": "#E8EEF3", "bottom": 1, "valign": "top"}


class Styles:
    """Makes each of a workbook's cell formats once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[tuple[str, Any], ...], Any] = {}

    def __call__(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]


class _Exact(float):
    """A number that is written with all the digits that it needs. XlsxWriter would keep 16."""

    def __format__(self, _: str) -> str:
        return repr(float(self))


def titles_of(names: Sequence[str], taken: Sequence[str]) -> list[str]:
    """Turn tables' names into titles that a workbook allows, and that differ even in lower case."""
    titles = list(taken)
    for name in names:
        words = re.sub(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff]", " ", name)[: _LONGEST_TITLE - 4]
        stem = words.strip("' ") or "table"
        stem = stem[0].upper() + stem[1:]
        used = {"history", *(title.casefold() for title in titles)}  # Excel reserves that one
        numbered = (f"{stem} {number}" for number in itertools.count(2))
        titles.append(
            next(x for x in itertools.chain([stem], numbered) if x.casefold() not in used)
        )
    return titles[len(taken) :]


def number_formats(column: Sequence[Cell], decimals: int) -> dict[type, str]:
    """Choose the number format for each type of cell in a column.

    Without ``decimals``, a number shows as many as it has.
    """
    times = [cell for cell in column if isinstance(cell, datetime.timedelta)]
    moments = [cell for cell in column if isinstance(cell, datetime.datetime)]
    has_seconds = any(x.total_seconds() % 60 for x in times) or any(x.second for x in moments)
    seconds = ":ss" * has_seconds
    hours = "[hh]" if any(time >= _DAY for time in times) else "hh"
    # A whole number keeps the general format, so that a 2.5 that is typed in shows as such.
    number = f"0.{'0' * decimals}" if decimals else "General"
    return {
        int: number,
        float: number,
        str: "@",  # what is typed over a text stays text too
        bool: "@",
        datetime.timedelta: f"{hours}:mm{seconds}",
        datetime.datetime: f"yyyy-mm-dd hh:mm{seconds}",
        datetime.date: "yyyy-mm-dd",
    }


def write_cell(sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    """Write a cell by its type. Text is never taken for a formula, a link or a number."""
    if isinstance(cell, bool | str) or _is_beyond_spreadsheets(cell):
        text = _UNWRITABLE.sub("\ufffd", show_cell(cell))
        if len(text) > _LONGEST_TEXT:
            length = f"{len(text):,} characters"
            raise InputError(f"a workbook's cell cannot hold the {length} of {quote(text)}")
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a text for its own markup, but escapes the runs of a rich one.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)
    elif isinstance(cell, int | float):
        sheet.write_number(row, column, _Exact(cell) if isinstance(cell, float) else cell, style)
    elif isinstance(cell, datetime.timedelta):
        sheet.write_number(row, column, _Exact(cell / _DAY), style)
    elif isinstance(cell, datetime.datetime):
        sheet.write_datetime(row, column, cell.replace(tzinfo=None), style)
    elif cell is not None:
        sheet.write_datetime(row, column, cell, style)


def _is_beyond_spreadsheets(cell: Cell) -> bool:
    if isinstance(cell, float):
        return not math.isfinite(cell)
    if isinstance(cell, int):
        return abs(cell) >= _LARGEST_EXACT
    if isinstance(cell, datetime.timedelta):
        return cell.days < 0
    return (
        cell is not None
        and not isinstance(cell, str)
        and cell.toordinal() < _FIRST_DATE.toordinal()
    )


def width_of(text: str) -> float:
    """Estimate the width of a text's longest line, in widths of a digit."""
    return max(
        sum(
            2 if unicodedata.east_asian_width(each) in "WF" else 1.3 if each.isupper() else 1
            for each in line
        )
        for line in text.split("\n")
    )


def _width_of_cells(column: Sequence[Cell], decimals: int) -> float:
    texts = {
        f"{cell:.{decimals}f}" if decimals and type(cell) in (int, float) else show_cell(cell)
        for cell in set(column)
    }
    return max(map(width_of, sorted(texts, key=len)[-20:]), default=0)


def _heading_width(heading: str) -> float:
    """Return the least width at which a heading fits on two lines."""
    words = heading.split(" ")
    splits = (f"{' '.join(words[:x])}\n{' '.join(words[x:])}" for x in range(len(words)))
    return _BOLD * min(map(width_of, splits))


def write_table(sheet: Any, table: PlanTable, styles: Styles) -> None:
    """Fill a sheet with a table: frozen headings with filters, fitting widths, ready to print."""
    if len(table.rows) >= _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
        size = f"{len(table.rows):,} rows and {len(table.columns):,} columns"
        raise InputError(f"a sheet cannot hold the {size} of {quote(table.name)}; use .csv")
    starts = set(_starts_of_owners(table))
    grid = grid_of(table)
    total_width = _write_grid(sheet, table, grid, styles) if grid.columns else 0.0
    for index, heading in enumerate(table.headings()):
        if index not in grid.columns:
            total_width += _write_plain_column(sheet, table, index, heading, starts, styles)
    sheet.freeze_panes(1, 1 if grid.columns or total_width > _WIDEST_PORTRAIT else 0)
    if grid.columns:  # the filters' buttons would hide its narrow headings
        sheet.repeat_columns(0)
    else:
        sheet.set_row(0, _HEADER_HEIGHT)
        sheet.autofilter(0, 0, len(table.rows), max(0, len(table.columns) - 1))
    sheet.repeat_rows(0)
    sheet.set_footer("&L&A&R&P / &N")
    sheet.set_margins(left=0.4, right=0.4)
    if total_width > _WIDEST_PORTRAIT:
        sheet.set_landscape()
    page_width = _WIDEST_GRID_ON_ONE_PAGE if grid.columns else _WIDEST_ON_ONE_PAGE
    sheet.fit_to_pages(math.ceil(total_width / page_width), 0)
    if table.editable:
        sheet.set_tab_color("#2A6F97")


def _write_plain_column(
    sheet: Any, table: PlanTable, index: int, heading: str, starts: set[int], styles: Styles
) -> float:
    """Write a column with its heading, and return its width."""
    column = [row[index] for row in table.rows]
    decimals = 0 if table.columns[index] in table.given else decimals_of(column)
    width = max(_width_of_cells(column, decimals), _heading_width(heading)) + _MARGIN
    sheet.set_column(index, index, min(width, _WIDEST_COLUMN))
    texts = [cell for cell in column if isinstance(cell, str)]
    # Figures stand at the right, with their heading over them. The indent parts text from them.
    is_text = 2 * len(texts) >= len(column) - column.count(None)
    align = {"align": "left", "indent": 1} if is_text else {"align": "right"}
    write_cell(sheet, 0, index, heading, styles(**HEADING, **align, text_wrap=True))
    wraps = width > _WIDEST_COLUMN or any("\n" in text for text in texts)
    style = functools.partial(styles, **align, text_wrap=wraps)
    _write_column(sheet, index, column, decimals, starts, style)
    return min(width, _WIDEST_COLUMN)


def _write_column(
    sheet: Any,
    index: int,
    column: Sequence[Cell],
    decimals: int,
    starts: set[int],
    styles: Callable[..., Any],
) -> None:
    """Write a column's cells, with a line above each row in ``starts``."""
    formats = number_formats(column, decimals)
    style_of = {
        (kind, is_first): styles(
            num_format=formats.get(kind, "General"), valign="top", top=int(is_first)
        )
        for kind in set(map(type, column))
        for is_first in (False, True)
    }
    for row, cell in enumerate(column):
        style = style_of[type(cell), row in starts]
        if cell is None and row in starts:
            sheet.write_blank(row + 1, index, None, style)
        write_cell(sheet, row + 1, index, cell, style)


def _write_grid(sheet: Any, table: PlanTable, grid: Grid, styles: Styles) -> float:
    """Write the colored columns, all equally narrow, and return their total width."""
    headings = [table.columns[index] for index in grid.columns]
    cells = [row[index] for row in table.rows for index in grid.columns]
    width = max(2, _width_of_cells([*cells, *grid.paints], 0))
    if grid.is_turned:
        height = _DIGIT_WIDTH * _BOLD * max(map(width_of, headings))
        look = {"rotation": 90, "valign": "bottom"}
    else:
        width = max(width, _BOLD * width_of("\n".join(" ".join(headings).split())))
        height = _LINE_HEIGHT * max(len(heading.split()) for heading in headings)
        look = {"text_wrap": True}
    width = min(width + _GRID_MARGIN, _WIDEST_COLUMN)
    sheet.set_row(0, max(height, 2 * _LINE_HEIGHT) + _MARGIN)
    formats = number_formats(cells, 0)
    for index, heading in zip(grid.columns, headings, strict=True):
        sheet.set_column(index, index, width)
        write_cell(sheet, 0, index, heading, styles(**HEADING | look, align="center"))
        for number, row in enumerate(table.rows, 1):
            cell = row[index]
            number_format = formats.get(type(cell), formats[str])
            style = styles(**GRID_CELL, **colors_of(cell, grid), num_format=number_format)
            sheet.write_blank(number, index, None, style)
            write_cell(sheet, number, index, cell, style)
    follow_edits(sheet, grid, len(table.rows), styles)
    return width * len(grid.columns)


def _starts_of_owners(table: PlanTable) -> list[int]:
    """List the rows at which the next owner's begin, if the table has blocks of such rows."""
    for index in map(table.columns.index, table.by):
        owners = [row[index] for row in table.rows]
        starts = [row for row in range(1, len(owners)) if owners[row] != owners[row - 1]]
        if len(starts) + 1 == len(set(owners)) < len(owners):
            return starts
    return []
