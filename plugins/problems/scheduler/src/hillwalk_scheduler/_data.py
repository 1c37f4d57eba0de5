"""The user's tables as formulas see them: columns in the machine's memory, laid out when used."""

from __future__ import annotations

import keyword
import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_scheduler._machine import ADDED
from hillwalk_tables import Columns, Table, find_columns, is_number, read_moments

NUMBER, TEXT = "a number", "text"
Kind: TypeAlias = "str | Sheet"
"""What a value is: a number, text, or a row of some table."""

_FIRST_SYMBOL = -(2.0**52)
_FLAGS = {"yes": 1.0, "true": 1.0, "no": 0.0, "false": 0.0, "": math.nan}
_TITLE_ROWS = 20


class Memory:
    """Text is held as a number that no table has, unless it reads as a number itself."""

    def __init__(self) -> None:
        self.cells: list[float] = [0.0] * (ADDED + 1)
        self._symbols: dict[str, float] = {"": math.nan}

    def add(self, values: Iterable[float]) -> int:
        offset = len(self.cells)
        self.cells.extend(values)
        return offset

    def symbol(self, text: str) -> float:
        text = " ".join(text.split())
        if re.fullmatch(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{0,8}[1-9])?", text):
            return float(text)
        return self._symbols.setdefault(text, _FIRST_SYMBOL - len(self._symbols))

    def index(self, names: Sequence[str]) -> int:
        """Add an index that finds a row by its name."""
        keys = np.array(list(map(self.symbol, names)) or [math.nan])
        return self.add([len(keys), *np.sort(keys).tolist(), *np.argsort(keys).tolist()])

    def lists(self, lists: Sequence[Sequence[float]]) -> Lists:
        lengths = np.array(list(map(len, lists)), np.int64)
        ends, onward = lengths.cumsum(), np.arange(lengths.sum()) + 1.0
        onward[ends[lengths > 0] - 1] = np.nan
        firsts = self.add(np.where(lengths > 0, ends - lengths, np.nan).tolist())
        items = self.add(item for own in lists for item in own)
        return Lists(firsts, self.add(onward.tolist()), items, int(lengths.max(initial=0)))


class Lists(NamedTuple):
    """A linked list for each row: where the first nodes, the next nodes and the items lie."""

    firsts: int
    onward: int
    items: int
    longest: int


class Field(NamedTuple):
    """A column. ``why`` says what makes it text."""

    offset: int
    kind: str
    why: str = ""


class Sheet:
    """A table. Its rows are known by the column ``name``, or else by the first."""

    def __init__(self, title: str, table: Table, memory: Memory) -> None:
        self.title, self.memory, self.columns = title, memory, _columns(table)
        self.count = len(self.columns.rows)
        self.key = "name" if "name" in self.columns else next(iter(self.columns.index_of))
        self.onward = memory.add([*range(1, self.count), math.nan])
        self._fields: dict[str, Field] = {}

    def __str__(self) -> str:
        return f"a row of {self.title}"

    def names(self) -> list[str]:
        return self.columns.text(self.key, distinct=True)

    def field(self, heading: str) -> Field:
        if heading not in self._fields:
            self._fields[heading] = self._read(heading)
        return self._fields[heading]

    def _read(self, heading: str) -> Field:
        columns, cells = self.columns, self.columns.cells(heading)
        words = [(row, cell) for row, cell in zip(columns.rows, cells, strict=True) if cell]
        words = [(row, cell) for row, cell in words if not is_number(cell)]
        if not any(cells):
            values = np.full(self.count, np.nan)
        elif not words:
            numbers = columns.numbers([heading], missing=True)[:, 0]
            values = np.where(np.isinf(numbers), np.nan, numbers)
        elif all(cell.casefold() in _FLAGS for cell in cells):
            values = np.array([_FLAGS[cell.casefold()] for cell in cells])
        else:
            values, is_moment = read_moments(columns, heading)
            if not is_moment.all():
                row, cell = next(
                    (x for x in words if not is_moment[columns.rows.index(x[0])]), words[0]
                )
                why = f", since line {row.line} of {columns.table.path.name} has {quote(cell)}"
                return Field(self.memory.add(list(map(self.memory.symbol, cells))), TEXT, why)
        return Field(self.memory.add(values.tolist()), NUMBER)

    def lists(self, heading: str) -> Lists:
        """Read each cell of a column as a list."""
        cells = (re.split(r"[;|,\n]", cell) for cell in self.columns.cells(heading))
        return self.memory.lists(
            [[self.memory.symbol(x) for x in own if x.strip()] for own in cells]
        )


def _columns(table: Table) -> Columns:
    """The header is the first row with several cells, if there is one. It can have no rows."""
    header = max(table.rows[:_TITLE_ROWS], key=lambda row: len(row.cells) > 1)
    index_of: dict[str, int] = {}
    for index, cell in enumerate(header.cells):
        name = re.sub(r"\W+", "_", re.sub(r"\(.*\)|\[.*\]", "", cell.casefold())).strip("_")
        name += "_" * keyword.iskeyword(name)
        if name and index_of.setdefault(name, index) != index:
            raise InputError(f"two columns are headed {quote(name)}", table.path, header.line)
    first = re.sub("_", "", next(iter(index_of), ""))
    below = table._replace(rows=table.rows[table.rows.index(header) :])
    if index_of and len(below.rows) == 1:
        return Columns(table, header, [], index_of)
    found = find_columns(below, {"first": (first,)}, ("first",))
    if not found:
        raise InputError("expected a header above the rows", table.path, header.line)
    return Columns(table, header, found.rows, index_of)


class Matrix(NamedTuple):
    """Numbers by two names: where the two indices and the cells lie, and the cells in a row."""

    by_row: int
    by_column: int
    cells: int
    width: int


def matrix_of(table: Table, memory: Memory) -> Matrix:
    """Names head the rows and the columns; or none do, and both count from 1."""
    top = table.rows[0]
    is_bare = is_number(top.cell(0))
    rows, skip = (table.rows, 0) if is_bare else (table.rows[1:], 1)
    width = len(top.cells) - skip
    down = [str(n + 1) if is_bare else str(row.cell(0)) for n, row in enumerate(rows)]
    across = [str(n + 1) if is_bare else str(top.cell(n + 1)) for n in range(width)]
    for names in (down, across):
        if not names or not all(names) or len(set(names)) < len(names):
            raise InputError("expected rows and columns with names of their own", table.path)
    for row in (row for row in rows if len(row.cells) > len(top.cells)):
        raise InputError(f"expected {len(top.cells)} cells, got more", table.path, row.line)
    cells = [(row.line, "an entry", row.cell(skip + n)) for row in rows for n in range(width)]
    numbers: Array = table.numbers(cells, missing=True)
    offset = memory.add(np.where(np.isinf(numbers), np.nan, numbers).tolist())
    return Matrix(memory.index(down), memory.index(across), offset, width)
