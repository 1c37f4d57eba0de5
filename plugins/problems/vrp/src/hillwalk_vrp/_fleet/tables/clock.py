"""Times and windows from all of an instance's tables, which must agree on what a number means."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_tables import (
    Columns,
    Row,
    heading_words,
    is_missing,
    is_number,
    read_durations,
    read_times,
)
from hillwalk_vrp._fleet.statement import Window
from hillwalk_vrp._fleet.stating import merged

Windows = tuple[Window, ...]

_HOURS_IN_A_DAY = 24
_ORDINALS = {"second": 2, "2nd": 2, "alt": 2, "alternative": 2, "third": 3, "3rd": 3}
_ANY_TIME = re.compile(r"any( ?time)?|all day|none|n/a|open|flexible")
_BETWEEN_WINDOWS = re.compile(r"[;,|/&\n]|\band\b|\bor\b")
_BETWEEN_TIMES = re.compile(r"[-\u2013\u2014]|\b(?:to|until|till|before|by)\b")
_OPENING = re.compile(r"^(after|from)\b")
_DATE = re.compile(r"\d{1,4}([-./])\d\d?\1\d{1,4}( 00:00(:00)?)?")
_FOUR_DIGITS = re.compile(r"([01]\d|2[0-4])([0-5]\d)")


def states_unit(heading: str) -> bool:
    return not {"min", "h", "s"}.isdisjoint(heading_words(heading))


def number_in(heading: str) -> int:
    """Return which of several windows or breaks a heading is for, from 1."""
    numbers = (int(x) if x.isdecimal() else _ORDINALS.get(x) for x in heading_words(heading))
    return next(filter(None, numbers), 1)


class Clock:
    """Reads times, and remembers whether they were clock times.

    Attributes
    ----------
    has_clock
        Whether some time was a time of day.
    is_stated
        Whether some time is known to be in minutes, as a clock time or by its heading.
    has_limits
        Whether anything must happen by some time, so that the times of legs matter.
    """

    def __init__(self) -> None:
        self.has_clock = False
        self.is_stated = False
        self.has_limits = False
        self._bare: list[tuple[Columns, str, Array]] = []

    def times(self, columns: Columns, blanks: dict[str, float]) -> list[Array]:
        """Read some columns of times, given the value of a blank in each."""
        times, has_clock = read_times(_with_colons(columns, blanks), blanks)
        self.has_clock |= has_clock
        self.is_stated |= has_clock
        for meaning, values in zip(blanks, times, strict=True):
            is_given = np.isfinite(values) & (values > 0)
            self.has_limits |= bool(is_given.any())
            if not has_clock and is_given.any():
                if states_unit(columns.heading(meaning)):
                    self.is_stated = True
                else:
                    self._bare.append((columns, meaning, np.where(is_given, values, math.nan)))
        return times

    def span(self, columns: Columns, ready: str, due: str) -> list[Window | None]:
        """Read a window from two columns, or None where both cells are blank."""
        opens, closes = self.times(columns, {ready: math.nan, due: math.nan})
        expectation = "a time no earlier than the start (26:00 is 2:00 on the next day)"
        columns.require(~(opens > closes), due, expectation)
        is_given = ~(np.isnan(opens) & np.isnan(closes))
        pairs = zip(np.fmax(opens, 0).tolist(), np.fmin(closes, math.inf).tolist(), strict=True)
        return [Window(*x) if given else None for x, given in zip(pairs, is_given, strict=True)]

    def spans(self, columns: Columns, meaning: str) -> list[list[Window]]:
        """Read the windows in each cell of a column."""
        listed = [_halves(cell) for cell in columns.cells(meaning)]
        is_valid = np.array([all(len(pair) == 2 for pair in each) for each in listed], bool)
        columns.require(is_valid, meaning, "a window such as 8:00-12:00")
        rows = [Row(x.line, pair) for x, y in zip(columns.rows, listed, strict=True) for pair in y]
        if not rows:
            return [[] for _ in listed]
        header = Row(columns.header.line, [columns.heading(meaning)] * 2)
        halves = Columns(columns.table, header, rows, {"ready": 0, "due": 1})
        windows = iter(self.span(halves, "ready", "due"))
        return [list(filter(None, [next(windows) for _ in each])) for each in listed]

    def windows(self, columns: Columns, prefix: str = "") -> list[Windows]:
        """Read each row's windows from all its columns ``window``, ``ready`` and ``due``."""
        found: list[list[Window]] = [[] for _ in columns.rows]
        for column in columns.each(f"{prefix}window"):
            for windows, more in zip(found, self.spans(column, f"{prefix}window"), strict=True):
                windows.extend(more)
        ready = _by_number(columns, f"{prefix}ready")
        due = _by_number(columns, f"{prefix}due")
        for number in sorted(ready.keys() | due.keys()):
            ends = {"ready": ready.get(number), "due": due.get(number)}
            if number > 1 and None in ends.values():
                heading = quote(columns.header.cell(ready.get(number, due.get(number, 0))))
                message = f"expected a column for the other end of the window that {heading} is for"
                raise InputError(message, columns.table.path, columns.header.line)
            pair = columns.renamed({name: x for name, x in ends.items() if x is not None})
            for windows, window in zip(found, self.span(pair, "ready", "due"), strict=True):
                windows.extend([window] if window else [])
        return list(map(merged, found))

    def limits(self, columns: Columns, meaning: str) -> Array:
        """Read a column of long durations, such as a shift's length. A blank is no limit."""
        limits = read_durations(columns, meaning, math.inf)
        finite = limits[np.isfinite(limits)]
        if not len(finite):
            return limits
        self.has_limits = True
        heading = columns.heading(meaning)
        are_bare = all(is_number(x) or is_missing(x) for x in columns.peek(meaning))
        self.is_stated |= states_unit(heading) or not are_bare
        words = heading_words(heading)
        if are_bare and finite.max() <= _HOURS_IN_A_DAY and not {"min", "s"} & {*words}:
            if "h" not in words and not self.has_clock:
                return limits
            if "h" not in words:
                message = f"{quote(heading)} is read in hours; state the unit in its heading"
                warn(message, columns.table.path, columns.header.line)
            return columns.optional(meaning, math.inf) * 60
        return limits

    def durations(self, columns: Columns, meaning: str, blank: float = 0.0) -> Array:
        """Read a column of short durations, such as the time of service."""
        self.is_stated |= meaning in columns and states_unit(columns.heading(meaning))
        return read_durations(columns, meaning, blank)

    def has_no_unit(self) -> bool:
        """Say whether there are times, and all are numbers in no stated unit."""
        return bool(self._bare) and not self.is_stated

    def check_bare_numbers(self, *, in_minutes: bool) -> None:
        """Refuse times that are probably hours. ``in_minutes`` says that legs take minutes."""
        latest = max((np.nanmax(values) for _, _, values in self._bare), default=math.inf)
        if self.has_clock or (in_minutes and latest <= _HOURS_IN_A_DAY):
            for columns, meaning, values in self._bare:
                columns.require(np.isnan(values), meaning, "a clock time such as 8:00")


def _with_colons(columns: Columns, meanings: Iterable[str]) -> Columns:
    """Turn 0800 into 08:00, if some leading zero shows that such cells are clock times."""
    cells = {x for meaning in meanings for x in columns.cells(meaning) if not is_missing(x)}
    if not (all(map(_FOUR_DIGITS.fullmatch, cells)) and any(x[0] == "0" for x in cells)):
        return columns
    rows = [
        Row(row.line, [f"{x[:2]}:{x[2:]}" if x in cells else x for x in row.cells])
        for row in columns.rows
    ]
    return Columns(columns.table, columns.header, rows, columns.index_of)


def _halves(cell: str) -> list[list[str]]:
    """Split a cell into the texts of each window's two ends."""
    if is_missing(cell) or _ANY_TIME.fullmatch(cell.casefold()):
        return []
    halves = []
    for window in filter(None, map(str.strip, _BETWEEN_WINDOWS.split(cell.casefold()))):
        ends = [each.strip() for each in _BETWEEN_TIMES.split(_OPENING.sub("", window))]
        halves.append([*ends, ""] if len(ends) == 1 and _OPENING.match(window) else ends)
    return halves


def _by_number(columns: Columns, meaning: str) -> dict[int, int]:
    """Return the index of the column for each window, and pass over any rivals."""
    indices: dict[int, int] = {}
    for column in columns.each(meaning):
        heading = column.heading(meaning)
        cells = list(filter(None, column.peek(meaning)))
        number = number_in(heading)
        if cells and all(map(_DATE.fullmatch, cells)):
            column.pass_over(meaning, why="a plan is for one day" * (len(set(cells)) > 1))
            continue
        while number in indices and columns.header.cell(indices[number]) == heading:
            number += 1  # as under the headings from, to, from, to
        if number in indices:
            other = quote(columns.header.cell(indices[number]))
            column.pass_over(meaning, why=f"{other} gives that time; a further one needs a number")
        else:
            indices[number] = column.index_of[meaning]
    return indices
