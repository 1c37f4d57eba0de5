"""The user's tables as formulas see them: columns in the machine's memory, laid out when used."""

from __future__ import annotations

import functools
import keyword
import math
import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hillwalk import InputError, note_unread, quote, warn
from hillwalk_scheduler._memory import Lists, Memory
from hillwalk_scheduler._names import MAIN_NAMES, NAMES, VALUES, Source
from hillwalk_scheduler._times import FIRST_DATE
from hillwalk_tables import Columns, Table, is_number, named_columns, read_grid, read_moments

NUMBER = "a number"
TEXT = "text"
Kind: TypeAlias = "str | Sheet"
"""What a value is: a number, text, or a row of some table."""

MAIN_TABLES = ("tasks", "resources")
_FLAGS = {"yes": 1.0, "true": 1.0, "no": 0.0, "false": 0.0, "": math.nan}
_TITLE_ROWS = 20
_USUAL_HEADING = re.compile(r"(name|id|task|job|order|shift|resource|machine|who)s?")


class Field(NamedTuple):
    """A column. ``why`` says what makes it text, and ``notation`` how it writes any times."""

    offset: int
    kind: str
    source: Source
    why: str = ""
    notation: str = "number"


class Sheet:
    """A table. Its rows are known by the column ``name``, or else by the first."""

    def __init__(self, title: str, table: Table, memory: Memory) -> None:
        self.title = title
        self.memory = memory
        self.columns = _columns(table)
        self.count = len(self.columns.rows)
        self.key = "name" if "name" in self.columns else next(iter(self.columns.index_of))
        self.onward = memory.add([*range(1, self.count), math.nan])
        self._fields: dict[str, Field] = {}
        self._lists: dict[str, tuple[Lists, Source]] = {}

    def __str__(self) -> str:
        return f"a row of {self.title}"

    @functools.cached_property
    def names(self) -> list[str]:
        return self.columns.text(self.key, distinct=True)

    @functools.cached_property
    def keys(self) -> Field:
        """The names as an index has them, whatever they look like."""
        symbols = list(map(self.memory.symbol, self.names))
        source = self._source(self.key, symbols, self.names, is_text=True)
        return Field(self.memory.add(symbols), TEXT, source)

    @functools.cached_property
    def index(self) -> int:
        return self.memory.index(self.names)

    def field(self, heading: str) -> Field:
        if heading not in self._fields:
            self._fields[heading] = self._read(heading)
        return self._fields[heading]

    def _read(self, heading: str) -> Field:
        columns = self.columns
        cells = self.columns.cells(heading)
        words = [index for index, cell in enumerate(cells) if cell and not is_number(cell)]
        kind = NUMBER
        why = ""
        notation = "number"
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
                odd = next((index for index in words if not is_moment[index]), words[0])
                place = f"line {columns.rows[odd].line} of {columns.table.path.name}"
                kind = TEXT
                why = f", since {place} has {quote(cells[odd])}"
                values = np.array(list(map(self.memory.symbol, cells)))
            elif not np.isnan(values).all():
                notation = "date" if (values >= FIRST_DATE).any() else "clock"
        source = self._source(heading, values.tolist(), cells, is_text=kind == TEXT)
        if notation != "number":  # a calendar need not have every day
            source.rank = VALUES
        return Field(self.memory.add(values.tolist()), kind, source, why, notation)

    def _source(self, heading: str, values: list[float], cells: list[str], is_text: bool) -> Source:
        lines = (row.line for row in self.columns.rows)
        source = Source(
            f"{self.title}.{heading}",
            self.columns.table.path,
            list(zip(values, cells, lines, strict=True)),
            is_text=is_text,
        )
        if heading == self.key and self.title in MAIN_TABLES:
            source.rank = MAIN_NAMES
        elif heading == "name" and len(source.first) == self.count:
            source.rank = NAMES
        return source

    def lists(self, heading: str) -> tuple[Lists, Source]:
        """Read each cell of a column as a list."""
        if heading not in self._lists:
            cells = (re.split(r"[;|,\n]", cell) for cell in self.columns.cells(heading))
            items = [
                [(self.memory.symbol(x), x.strip(), row.line) for x in own if x.strip()]
                for row, own in zip(self.columns.rows, cells, strict=True)
            ]
            lists = self.memory.lists([[value for value, _, _ in own] for own in items])
            every = [item for own in items for item in own]
            source = Source(f"{self.title}.{heading}", self.columns.table.path, every)
            self._lists[heading] = lists, source
        return self._lists[heading]


def _columns(table: Table) -> Columns:
    """Key the columns by their names in formulas. The header can have no rows under it."""
    columns = named_columns(_under_title(table))
    index_of: dict[str, int] = {}
    for index, cell in enumerate(columns.header.cells):
        name = re.sub(r"\W+", "_", re.sub(r"\(.*\)|\[.*\]", "", cell.casefold())).strip("_")
        name += "_" * keyword.iskeyword(name)
        if name and index_of.setdefault(name, index) != index:
            message = f"two columns are headed {quote(name)}"
            raise InputError(message, table.path, columns.header.line)
    if len(index_of) > 1:
        index_of.pop("unnamed_0", None)  # pandas' row numbers name no row
    if not index_of:
        raise InputError("expected a header above the rows", table.path, columns.header.line)
    return columns.renamed(index_of)


def _under_title(table: Table) -> Table:
    """Drop the title of a table of one column, whose header no width gives away."""
    top = table.rows[:_TITLE_ROWS]
    gaps = [index for index in range(1, len(top)) if top[index].line > top[index - 1].line + 1]
    headings = (index for index, row in enumerate(top) if _is_usual_header(row.cells))
    position = next(headings, gaps[0] if gaps else 0)
    is_data = position not in gaps and top[position].cells[0].casefold() != "name"
    if position == 0 or is_data or any(len(row.cells) > 1 for row in top[position:]):
        return table
    if not _is_usual_header(top[position].cells):
        if position == 1 and len(top[0].cells) == 1:
            message = f"read {quote(top[0].cells[0])} as the heading; if it is a title, remove it"
            warn(message, table.path, top[0].line, calm=" " not in top[0].cells[0])
        return table
    note_unread(f"the title above line {top[position].line}", table.path)
    return table._replace(rows=table.rows[position:])


def _is_usual_header(cells: Sequence[str]) -> bool:
    return len(cells) == 1 and bool(_USUAL_HEADING.fullmatch(cells[0].casefold()))


class Matrix:
    """Numbers by two names: where the two indices and the cells lie, and the cells in a row."""

    def __init__(self, title: str, table: Table, memory: Memory) -> None:
        down, across, numbers = read_grid(table)
        self.cells = memory.add(np.where(np.isinf(numbers), np.nan, numbers).ravel().tolist())
        self.width = len(across)
        self.by_row, self.by_column = memory.index(down), memory.index(across)
        self.rows, self.columns = (
            Source(
                f"the {edge} of {title}",
                table.path,
                [(memory.symbol(name), name, None) for name in names],
                NAMES,
            )
            for edge, names in (("rows", down), ("columns", across))
        )
