"""Tables with a header: find it, and read the columns by what they mean."""

from __future__ import annotations

import dataclasses
import itertools
import re
import unicodedata
import warnings
from collections.abc import Mapping, Sequence

import numpy as np

from hillwalk import Array, HillwalkWarning, InputError, quote
from hillwalk_tables._numbers import is_number
from hillwalk_tables._table import Row, Table

NAME = {
    "name": (
        *("name", "place", "city", "town", "stop", "site", "location", "customer", "label"),
        *("id", "node", "address", "code", "number", "no"),
    )
}
"""The usual headings of a column of names. The earliest here wins if a table has several."""

COORDINATES = {
    "x": ("x", "xcoord", "xcoordinate", "coordx", "xpos", "posx", "easting"),
    "y": ("y", "ycoord", "ycoordinate", "coordy", "ypos", "posy", "northing"),
    "latitude": ("latitude", "lat", "latdeg", "breitengrad", "latitud"),
    "longitude": ("longitude", "lon", "lng", "long", "londeg", "längengrad", "longitud"),
}

Headings = Mapping[str, Sequence[str]] | Sequence[str]

_TITLE_ROWS = 20
_TOTALS = {"total", "totals", "sum", "grand total"}


@dataclasses.dataclass(frozen=True)
class Columns:
    """The rows under a header, and the index of each column that was found."""

    table: Table
    header: Row
    rows: list[Row]
    index_of: dict[str, int]

    def __contains__(self, meaning: object) -> bool:
        return meaning in self.index_of

    def others(self) -> list[int]:
        """Give the indices of the columns that were not asked for."""
        return [
            index for index in range(len(self.header.cells)) if index not in self.index_of.values()
        ]

    def series(self) -> list[int]:
        """Give the other columns that hold numbers, in order if their headings count up."""
        indices = [
            each for each in self.others() if any(is_number(row.cell(each)) for row in self.rows)
        ]
        found = [
            re.fullmatch(r"(\D*)(\d{1,9})", self.header.cell(each).casefold()) for each in indices
        ]
        numbered = [(match[1], int(match[2])) for match in found if match]
        if len(numbered) < len(indices) or len({stem for stem, _ in numbered}) > 1:
            return indices
        return [index for _, index in sorted(zip(numbered, indices, strict=True))]

    def text(self, meaning: str, *, distinct: bool = False) -> list[str]:
        """Give a column's cells, none of which may be blank."""
        lines: dict[str, int] = {}
        cells = [str(row.cell(self.index_of[meaning])) for row in self.rows]
        for row, cell in zip(self.rows, cells, strict=True):
            if not cell:
                raise InputError(
                    f"expected a {meaning}, got a blank cell", self.table.path, row.line
                )
            if distinct and lines.setdefault(cell, row.line) != row.line:
                message = f"the {meaning} {quote(cell)} appears again, after line {lines[cell]}"
                raise InputError(message, self.table.path, row.line)
        if not distinct and meaning != "kind":
            self._warn_of_twins(meaning, cells)
        return cells

    def _warn_of_twins(self, meaning: str, cells: list[str]) -> None:
        """Where a name groups rows, a second spelling of it would quietly make a second group."""
        first: dict[str, str] = {}
        for cell in dict.fromkeys(cells):
            folded = " ".join(unicodedata.normalize("NFKC", cell).casefold().rstrip(".").split())
            if (twin := first.setdefault(folded, cell)).split() != cell.split():
                message = f"the {meaning} {quote(cell)} counts as another than {quote(twin)}"
                place = self.table.path, self.rows[cells.index(cell)].line
                advice = f"{message}; if they are one, spell them alike"
                warnings.warn(str(InputError(advice, *place)), HillwalkWarning, stacklevel=3)
                return

    def optional(self, meaning: str, blank: float) -> Array:
        """Give a column of numbers that are not negative; ``blank`` where there is none."""
        if meaning not in self or not self.rows:
            return np.full(len(self.rows), float(blank))
        values = self.numbers([meaning], missing=True)[:, 0]
        self.require(values >= 0, meaning, "a number that is not negative")
        return np.where(np.isinf(values), blank, values).astype(float)

    def by_kind(self, kinds: Sequence[str], optional: Sequence[str] = ()) -> list[Columns]:
        """Part the rows by the column ``kind``. Each kind but the optional ones must have a row."""
        every = [*kinds, *optional]
        given = np.array([kind.casefold() for kind in self.text("kind")])
        self.require(np.isin(given, every), "kind", f"{', '.join(every[:-1])} or {every[-1]}")
        for kind in sorted(set(kinds) - set(given)):
            raise InputError(f"expected at least one row of the kind {kind}", self.table.path)
        return [self.where(given == kind) for kind in every]

    def where(self, wanted: Array) -> Columns:
        """Give the rows for which a mask is true."""
        return dataclasses.replace(self, rows=list(itertools.compress(self.rows, wanted)))

    def only(self, index: int, meaning: str) -> Columns:
        """Give one of the `others` a meaning, so that it can be read like any."""
        return dataclasses.replace(self, index_of={meaning: index})

    def degrees(self) -> Array:
        """Give each row's longitude and latitude."""
        points = self.numbers(("longitude", "latitude")).astype(float)
        self.require(np.abs(points[:, 0]) <= 360, "longitude", "a longitude within 360 of 0")
        self.require(np.abs(points[:, 1]) <= 90, "latitude", "a latitude within 90 of 0")
        return points

    def cells(self, meaning: str) -> list[str]:
        """Give a column's cells, which are all blank if the table lacks it."""
        index = self.index_of.get(meaning)
        return ["" if index is None else str(row.cell(index)) for row in self.rows]

    def lists(self, meaning: str) -> list[list[str]]:
        """Give the names in each cell. Spaces part them only if no cell has a clearer mark."""
        cells = self.cells(meaning)
        mark = next((mark for mark in ";|\n," if any(mark in cell for cell in cells)), None)
        return [list(filter(None, map(str.strip, cell.split(mark)))) for cell in cells]

    def find(self, meaning: str, names: Sequence[str | int], what: str) -> Array:
        """Give the index of each cell among some names."""
        indices = {str(name): index for index, name in enumerate(names)}
        found = np.array([indices.get(cell, -1) for cell in self.cells(meaning)], np.int64)
        self.require(found >= 0, meaning, f"the name of {what}")
        return found

    def find_lists(self, meaning: str, names: Sequence[str], what: str) -> list[list[int]]:
        """Do the same for cells that each list names."""
        indices, lists = {name: index for index, name in enumerate(names)}, self.lists(meaning)
        for row, cell, listed in zip(self.rows, self.cells(meaning), lists, strict=True):
            listed[:] = [cell] if cell in indices else listed  # a lone name can hold spaces
            for name in (name for name in listed if name not in indices):
                message = f"expected the name of {what}, got {quote(name)}"
                raise InputError(message, self.table.path, row.line)
        return [[indices[name] for name in listed] for listed in lists]

    def require(self, valid: Array, meaning: str, expectation: str) -> None:
        """Refuse a column's cell in the first row for which ``valid`` is false."""
        for index in np.flatnonzero(~valid)[:1]:
            if meaning not in self:
                message = f"expected a column {quote(meaning)}, with {expectation}"
                raise InputError(message, self.table.path, self.rows[index].line)
            row, column = self.rows[index], self.index_of[meaning]
            heading, cell = quote(self.header.cell(column)), quote(row.cell(column))
            message = f"expected {expectation} for {heading}, got {cell}"
            raise InputError(message, self.table.path, row.line)

    def numbers(self, columns: Sequence[str | int], *, missing: bool = False) -> Array:
        """Give a row of numbers for each row, from columns named by meaning or by index."""
        indices = [self.index_of[each] if isinstance(each, str) else each for each in columns]
        headings = [quote(self.header.cell(index)) for index in indices]
        cells = [
            (row.line, heading, row.cell(index))
            for row in self.rows
            for index, heading in zip(indices, headings, strict=True)
        ]
        return self.table.numbers(cells, missing=missing).reshape(len(self.rows), len(indices))


def find_columns(
    table: Table, headings: Headings, *required: Sequence[str], may_be_empty: bool = False
) -> Columns | None:
    """Find the first row that is a header with one of the required sets of columns, or else all.

    ``headings`` gives the words that can head each column, or lists columns with one name each.
    Case, spaces, punctuation and a unit in brackets are ignored.
    """
    if not isinstance(headings, Mapping):
        headings = {meaning: [meaning] for meaning in headings}
    for position, header in enumerate(table.rows[:_TITLE_ROWS]):
        words = list(map(_plain, header.cells))
        found = {
            meaning: next((word for word in synonyms if word in words), None)
            for meaning, synonyms in headings.items()
        }
        index_of = {meaning: words.index(word) for meaning, word in found.items() if word}
        if any(index_of.keys() >= set(meanings) for meanings in required or [list(headings)]):
            for word in filter(None, found.values()):
                if words.count(word) > 1:
                    raise InputError(
                        f"two columns are headed {quote(word)}", table.path, header.line
                    )
            rows = table.rows[position + 1 :]
            if rows or not may_be_empty:
                _check_rows(table, header, rows)
            return Columns(table, header, rows, index_of)
    return None


def require_columns(
    table: Table,
    headings: Headings,
    *required: Sequence[str],
    may_be_empty: bool = False,
    otherwise: str = "",
) -> Columns:
    """Be `find_columns`, but raise InputError. ``otherwise`` names the file's other formats."""
    if columns := find_columns(table, headings, *required, may_be_empty=may_be_empty):
        return columns
    wanted = ", or ".join(map(_named, required or [list(headings)]))
    message = f"expected {otherwise}{', or ' * bool(otherwise)}a table with {wanted}"
    raise InputError(message, table.path, table.rows[0].line)


def _named(meanings: Sequence[str]) -> str:
    *others, last = map(quote, meanings)
    return f"the columns {', '.join(others)} and {last}" if others else f"the column {last}"


def read_names(table: Table, headings: Sequence[str]) -> list[str]:
    """Give the cells under the first of some headings that a table has. There may be none."""
    return require_columns(table, {headings[0]: headings}, may_be_empty=True).text(headings[0])


def _plain(heading: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", heading.casefold())


def _check_rows(table: Table, header: Row, rows: list[Row]) -> None:
    for row in rows:
        if len(row.cells) > len(header.cells):
            counts = f"expected {len(header.cells)} cells as in the header, got {len(row.cells)}"
            raise InputError(
                f"{counts}; a cell with a delimiter in it needs quotes", table.path, row.line
            )
    if not rows:
        raise InputError("the table is empty under this header", table.path, header.line)
    if rows[-1].cells[0].casefold().rstrip(":") in _TOTALS:
        raise InputError("this looks like a row of totals; remove it", table.path, rows[-1].line)
