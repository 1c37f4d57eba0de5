"""The cells of a user's own columns, which a plan shows as they were given."""

from __future__ import annotations

import contextlib
import datetime
import re
from collections.abc import Callable, Sequence

from hillwalk import Cell, show_cell
from hillwalk_tables._cells import Padded, Stored

# A spreadsheet keeps 15 digits, and drops zeros at either end, as those of 007 or 1.50.
_NUMBER = re.compile(r"(?=.{1,15}$)(0|-?[1-9]\d*|-?(0|[1-9]\d*)\.\d*[1-9])", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d", re.ASCII)
_SHORT_MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d", re.ASCII)
_SHORT_CLOCK = re.compile(r"([01]\d|2[0-4]):[0-5]\d", re.ASCII)
_CLOCK = re.compile(r"\d{2,5}:[0-5]\d:[0-5]\d", re.ASCII)


def typed(cells: Sequence[str], *, is_stored: bool) -> list[Cell]:
    """Turn a column's text into numbers, dates or times, where that changes nothing of it.

    ``is_stored`` says that the cells are a workbook's, which tells its numbers from its text.
    """
    if is_stored:
        return [_stored(cell) for cell in cells]
    readers: list[tuple[re.Pattern[str], Callable[[str], Cell]]] = [
        (_NUMBER, _number),
        (_DATE, datetime.date.fromisoformat),
        (_SHORT_MOMENT, datetime.datetime.fromisoformat),
        (_SHORT_CLOCK, _elapsed),
    ]
    for pattern, read in readers:
        if all(map(pattern.fullmatch, filter(None, cells))):
            with contextlib.suppress(ValueError):
                values = [read(cell) if cell else None for cell in cells]
                show = str if pattern is _NUMBER else show_cell
                if all(show(value) == x for value, x in zip(values, cells, strict=True) if x):
                    return values
    return [str(cell) or None for cell in cells]


def _number(text: str) -> float:
    return int(text) if text.lstrip("-").isdecimal() else float(text)


def _elapsed(text: str) -> datetime.timedelta:
    hours, minutes, seconds, *_ = *map(int, text.split(":")), 0
    return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _stored(cell: str) -> Cell:
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, Stored):
        return _number(cell)
    with contextlib.suppress(ValueError):
        if _DATE.fullmatch(cell):
            return datetime.date.fromisoformat(cell)
        if _MOMENT.fullmatch(cell):
            return datetime.datetime.fromisoformat(cell)
    if _CLOCK.fullmatch(cell):
        return _elapsed(cell)
    return str(cell) or None
