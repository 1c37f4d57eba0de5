"""The cells of one worksheet."""

from __future__ import annotations

import bisect
import contextlib
import functools
import math
import re
from pathlib import Path

from hillwalk import InputError, warn
from hillwalk_tables._cells import COVERED, Padded, Stored, Uncalculated
from hillwalk_tables._rows import Row, rows_of
from hillwalk_tables._serials import text_of
from hillwalk_tables._wording import lines_in_words
from hillwalk_tables._xlsx import Attributes, Package, RichText, is_on, local, unescaped

_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d+):\$?([A-Z]{1,3})\$?(\d+)")
_WIDEST_GAP = 64
_ANY_PADDING = 10**7
_MOST_PADDING_PER_CELL = 20


class _FoundError(Exception):
    """Ends the parsing at the first cell that holds something."""


def holds_data(package: Package, title: str) -> bool:
    with package.checking(), contextlib.suppress(_FoundError):
        _Reader(package, title, stop_at_first=True)
        return False
    return True


def read_sheet(package: Package, title: str, path: Path) -> list[Row]:
    """Give a sheet's rows, and tell the user of hidden and merged ones. Raises InputError."""
    with package.checking():
        sheet = _Reader(package, title)
    _mark_placeholders(sheet, package, path)
    _fill_merged(sheet, path)
    if hidden := sorted(sheet.hidden_rows & sheet.rows.keys()):
        advice = "delete the rows that should not count"
        warn(f"read what is hidden or filtered out, on {lines_in_words(hidden)}; {advice}", path)
    used = sorted({column for cells in sheet.rows.values() for column in cells})
    if any(bisect.bisect(used, last) > bisect.bisect_left(used, x) for x, last in sheet.hidden):
        warn("hidden columns count like any others", path, calm=True)
    return _dense(sheet.rows, used, path)


class _Reader:
    """Collects the cells that are not blank, by line and then by column from 0."""

    def __init__(self, package: Package, title: str, *, stop_at_first: bool = False) -> None:
        self.rows: dict[int, dict[int, str]] = {}
        self.hidden_rows: set[int] = set()
        self.hidden: list[tuple[int, int]] = []
        self.merged: list[tuple[int, int, int, int]] = []
        self.zero_formulas: list[tuple[int, int, str]] = []
        self.has_results = False
        self._package = package
        self._stop_at_first = stop_at_first
        self._line = 0
        self._column = -1
        self._cell: Attributes = {}
        self._value: list[str] | None = None
        self._formula: list[str] | None = None
        self._open: list[str] | None = None
        self._inline = RichText()
        package.parse(package.sheets[title].member, self._start, self._end, self._text)

    def _start(self, name: str, attributes: Attributes) -> None:
        name = local(name)
        if name == "c":
            place = attributes.get("r")
            self._column = _column_of(place.rstrip("0123456789")) if place else self._column + 1
            self._cell = attributes
            self._value = None
            self._formula = None
        elif name == "v":
            self._open = self._value = []
        elif name == "f":
            self._open = self._formula = []
        elif name == "row":
            self._line = int(attributes.get("r", self._line + 1))
            self._column = -1
            if is_on(attributes.get("hidden")):
                self.hidden_rows.add(self._line)
        elif name == "col" and is_on(attributes.get("hidden")):
            self.hidden.append((int(attributes["min"]) - 1, int(attributes["max"]) - 1))
        elif name == "mergeCell" and (found := _RANGE.fullmatch(attributes["ref"])):
            left, top, right, bottom = found.groups()
            self.merged.append((int(top), int(bottom), _column_of(left), _column_of(right)))
        elif self._cell:
            self._inline.start(name)

    def _text(self, text: str) -> None:
        if self._open is None:
            self._inline.add(text)
        else:
            self._open.append(text)

    def _end(self, name: str) -> None:
        name = local(name)
        if self._open is not None:
            self._open = None
        elif name != "c":
            self._inline.end(name)
        elif text := self._content():
            if self._stop_at_first:
                raise _FoundError
            self.rows.setdefault(self._line, {})[self._column] = text

    def _content(self) -> str:
        kind = self._cell.get("t", "n")
        value = "".join(self._value or ())
        if kind == "inlineStr":
            return self._inline.take()
        if self._formula is not None:
            formula = "=" + "".join(self._formula)
            if not value:  # only a formula that gives text can have given nothing
                is_blank = kind == "str" and self._value is not None
                return "" if is_blank else Uncalculated(formula)
            if value == "0":
                self.zero_formulas.append((self._line, self._column, formula))
            else:
                self.has_results = True
        return self._decoded(kind, value) if value else ""

    def _decoded(self, kind: str, value: str) -> str:
        if kind == "s":
            return self._package.strings[int(value)]
        if kind == "b":
            return str(is_on(value))
        if kind == "d":
            return value.replace("T", " ").removesuffix("Z").strip()
        if kind != "n":
            return unescaped(value).strip()
        return self._number(value)

    def _number(self, value: str) -> str:
        number = float(value)
        if not math.isfinite(number):
            return value
        if shown := self._package.formats.get(self._cell.get("s", "0")):
            return text_of(number, shown, self._package.from_1904)
        if value.isdecimal() and (digits := self._package.paddings.get(self._cell.get("s", "0"))):
            padded = Padded(int(value))
            padded.shown = padded.zfill(digits)
            return padded
        if value.isdecimal():
            return Stored(int(value))
        return Stored(int(number) if number.is_integer() and abs(number) < 2**53 else number)


@functools.cache
def _column_of(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError
    return functools.reduce(lambda number, each: 26 * number + ord(each) - 64, letters, 0) - 1


def _mark_placeholders(sheet: _Reader, package: Package, path: Path) -> None:
    """XlsxWriter stores 0 for each formula whose value its caller does not give.

    It also asks for a calculation on opening. LibreOffice ignores that by default, and saves the
    zeros without the request.
    """
    if not sheet.zero_formulas or (sheet.has_results and not package.awaits_calculation):
        return
    if sheet.has_results or not package.awaits_calculation:
        lines = lines_in_words(sorted({line for line, _, _ in sheet.zero_formulas}))
        advice = "if they were never calculated, recalculate the file and save it"
        warn(f"the formulas on {lines} were read as their stored 0; {advice}", path)
        return
    for line, column, formula in sheet.zero_formulas:
        sheet.rows[line][column] = Uncalculated(formula)


def _fill_merged(sheet: _Reader, path: Path) -> None:
    """Repeat a merged cell down its rows, and mark the cells that it covers to its right.

    Only the reader of the header knows whether those belong to a title or hold the value too.
    """
    lines = sorted(sheet.rows)
    repeated = []
    filled = 0
    for top, bottom, left, right in sheet.merged:
        if not (text := sheet.rows.get(top, {}).get(left)):
            continue
        spanned = lines[bisect.bisect_left(lines, top) : bisect.bisect(lines, bottom)]
        covered = dict.fromkeys(range(left + 1, min(right, left + _WIDEST_GAP) + 1), COVERED)
        filled += len(spanned) * (1 + len(covered))
        if filled > _ANY_PADDING:
            raise InputError(f"has over {_ANY_PADDING:,} merged cells; unmerge them", path)
        for line in spanned:
            sheet.rows[line] |= {left: text} | covered
        repeated += [top] * (len(spanned) > 1)
    if repeated:
        where = lines_in_words(sorted(set(repeated)))
        warn(f"a cell that is merged over rows counts for each of them ({where})", path, calm=True)


def _dense(rows: dict[int, dict[int, str]], used: list[int], path: Path) -> list[Row]:
    """Lay the cells out in lists. A wide gap between columns shrinks to one blank column."""
    places = {}
    place = -1
    for previous, column in zip([used[0] - 1, *used] if used else [], used, strict=False):
        place += column - previous if column - previous <= _WIDEST_GAP else 2
        places[column] = place
    widths = {line: places[max(cells)] + 1 for line, cells in rows.items()}
    allowed = _ANY_PADDING + _MOST_PADDING_PER_CELL * sum(map(len, rows.values()))
    if sum(widths.values()) > allowed:
        raise InputError("expected a table, but its cells are scattered too widely", path)

    def laid_out(line: int) -> tuple[int, list[str]]:
        cells = [""] * widths[line]
        for column, text in rows.pop(line).items():
            cells[places[column]] = text
        return line, cells

    return rows_of(map(laid_out, sorted(rows)), path)
