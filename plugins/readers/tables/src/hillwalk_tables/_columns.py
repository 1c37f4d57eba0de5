"""The columns under a header, accessed by their declared names."""

from __future__ import annotations

import dataclasses
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hillwalk import Array, Cell, InputError, quote, suggest, warn
from hillwalk_tables._cells import Uncalculated
from hillwalk_tables._declared import NUMERIC, Column
from hillwalk_tables._kept import typed
from hillwalk_tables._numbers import conventions_in, is_infinite, is_number, parse_numbers
from hillwalk_tables._rows import Row, Table
from hillwalk_tables._usage import Usage
from hillwalk_tables._vocabulary import folded, key_of, plain

_LIST_MARK = re.compile(r"\s*(?:[|;,\n]|\bor\b)\s*")
_JOINING_MARK = re.compile(r"\s*(?:[|;,\n/+&]|\bor\b|\band\b)\s*")
_SPREADSHEET_ERRORS = frozenset(
    {"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"}
)
_MOST_TO_SUGGEST_FROM = 2000


@dataclasses.dataclass(frozen=True)
class Columns:
    """The data rows of a table, and the position of each column that was found.

    Get one from `find_columns` or `require_columns`. A column is accessed by its *meaning*: the
    name that the layout gives it, whatever its heading in the file. Every method that returns cells
    marks them as read, except `peek`. Data that is never read is reported to the user. Invalid
    cells raise InputError, with the file and the line.

    Parameters
    ----------
    table
        The whole table.
    header
        Its header row.
    rows
        The data rows under the header.
    index_of
        The index of each column that was found, by meaning.
    usage
        The record of which cells have been read, or None to keep no record.
    is_declared
        Whether the reader takes all cells through these methods, as with a `Layout`. If not,
        `others` marks the columns that it returns as read.
    repeated
        For each meaning that repeats, the indices of all its columns.
    """

    __public__ = """
        table header rows index_of usage is_declared __init__ others heading pass_over above
        series text optional by_kind where only renamed degrees cells peek lists find find_lists
        require numbers positions as_given repeated each unread
    """

    table: Table
    header: Row
    rows: list[Row]
    index_of: dict[str, int]
    usage: Usage | None = dataclasses.field(default=None, compare=False, repr=False)
    is_declared: bool = dataclasses.field(default=False, compare=False, repr=False)
    repeated: Mapping[str, Sequence[int]] = dataclasses.field(default_factory=dict, repr=False)

    def __contains__(self, meaning: object) -> bool:
        return meaning in self.index_of

    def others(self) -> list[int]:
        """Return the indices of the columns that have no meaning."""
        found = set(self.index_of.values()).union(*self.repeated.values())
        others = [index for index in range(len(self.header.cells)) if index not in found]
        if self.usage and not self.is_declared:  # such a reader may go to the cells by itself
            for index in others:
                self.usage.take(index, self.rows)
        return others

    def each(self, meaning: str) -> list[Columns]:
        """Return the rows once for each column of the ``meaning``, with that column alone.

        The best heading comes first. A column that does not repeat gives one entry at the most.
        """
        if meaning not in self:
            return []
        indices = self.repeated.get(meaning, [self.index_of[meaning]])
        return [self.only(index, meaning) for index in indices]

    def unread(self) -> dict[str, list[Cell]]:
        """Return the columns that have not been read, by their headings, as a plan shows them."""
        return self.usage.unread_columns() if self.usage else {}

    def positions(self) -> Array:
        """Return each row's index among all rows of data, as a plan's ``sources`` want it."""
        every = self.usage.body.rows if self.usage else self.rows
        index_of = {row.line: index for index, row in enumerate(every)}
        return np.array([index_of[row.line] for row in self.rows], np.int64)

    def heading(self, meaning: str) -> str:
        """Return the heading in the file of the column ``meaning``."""
        return str(self.header.cell(self.index_of[meaning]))

    def declared(self, meaning: str) -> Column | None:
        return self.usage.layout.by_name.get(meaning) if self.usage else None

    def pass_over(self, *meanings: str, why: str = "") -> None:
        """Declare that the rest of some columns is left unread on purpose.

        Parameters
        ----------
        meanings
            The columns. Those that are absent or blank are ignored.
        why
            The reason, which is shown in a warning. Without one, the columns get only a note.
        """
        for meaning in meanings:
            if self.usage and meaning in self and any(self.peek(meaning)):
                self.usage.reasons[self.index_of[meaning]] = why

    def above(self, label: str) -> Row | None:
        """Return the row above the header whose first cell is ``label``, or None.

        The label is in lower case, without spaces or punctuation. The row is marked as read. This
        is for settings that are written above a table.
        """
        rows = self.usage.above if self.usage else []
        found = next((row for row in rows if plain(row.cell(0)) == label), None)
        if found:
            rows.remove(found)
        return found

    def series(self, among: Sequence[int] | None = None) -> list[int]:
        """Return the indices of the columns without a meaning that hold numbers.

        They are sorted by number if the headings are one word with numbers, as in "day 1", "day 2".
        ``among`` gives the indices to choose from, instead of `others`.
        """
        indices = [
            index
            for index in (self.others() if among is None else among)
            if any(_may_be_number(row.cell(index)) for row in self.rows)
        ]
        return _in_series(self.header, indices)

    def text(self, meaning: str, *, distinct: bool = False) -> list[str]:
        """Return a column's cells as text. A blank or a spreadsheet's error raises InputError.

        Parameters
        ----------
        meaning
            The column.
        distinct
            Whether a repeated value is an error. If not, two spellings of what seems to be one name
            get a warning.
        """
        lines: dict[str, int] = {}
        cells = list(map(str, self._taken(self.index_of[meaning])))
        for row, cell in zip(self.rows, cells, strict=True):
            if not cell or cell in _SPREADSHEET_ERRORS:
                article = "an" if meaning.startswith(tuple("aeio")) else "a"
                got = f"the error {quote(cell)}" if cell else "a blank cell"
                message = f"expected {article} {meaning}, got {got}"
                raise InputError(message, self.table.path, row.line)
            if distinct and lines.setdefault(cell, row.line) != row.line:
                message = f"the {meaning} {quote(cell)} appears again, after line {lines[cell]}"
                raise InputError(message, self.table.path, row.line)
        if not distinct and meaning != "kind":
            self._warn_of_twins(meaning, cells)
            if self.is_declared:
                self._refuse_lists(meaning, cells)
        return cells

    def _warn_of_twins(self, meaning: str, cells: list[str]) -> None:
        """Where a name groups rows, a second spelling of it would quietly make a second group."""
        first: dict[str, str] = {}
        for cell in dict.fromkeys(cells):
            if (twin := first.setdefault(folded(cell), cell)).split() != cell.split():
                message = f"the {meaning} {quote(cell)} counts as another than {quote(twin)}"
                line = self.rows[cells.index(cell)].line
                warn(f"{message}; if they are one, spell them alike", self.table.path, line)
                return

    def _refuse_lists(self, meaning: str, cells: list[str]) -> None:
        """A cell that lists names of its own column would quietly make one more of them."""
        names = dict.fromkeys(cells)
        doubtful = None
        for cell in filter(_JOINING_MARK.search, names):
            known = [part in names for part in _JOINING_MARK.split(cell) if part]
            if len(known) > 1 and all(known) and all(x in names for x in _LIST_MARK.split(cell)):
                if len(_LIST_MARK.split(cell)) > 1:
                    message = f"expected one {meaning}, got the list {quote(cell)}"
                    raise InputError(message, self.table.path, self.rows[cells.index(cell)].line)
                doubtful = doubtful or cell
            elif len(known) > 1 and (re.search("[|;]", cell) or (any(known) and "," in cell)):
                doubtful = doubtful or cell
        if doubtful:
            line = self.rows[cells.index(doubtful)].line
            warn(f"{quote(doubtful)} is read as one {meaning}, not a list", self.table.path, line)

    def optional(self, meaning: str, blank: float) -> Array:
        """Return an optional column of nonnegative numbers, as floats.

        Parameters
        ----------
        meaning
            The column.
        blank
            The value for a blank cell, and for every row if the column is absent.
        """
        if meaning not in self or not self.rows:
            return np.full(len(self.rows), float(blank))
        values = self.numbers([meaning], missing=True)[:, 0]
        self.require(values >= 0, meaning, "a number that is not negative")
        if 0 <= blank < np.inf and np.isinf(values).any():
            self.refuse_infinity(meaning)
        return np.where(np.isinf(values), blank, values).astype(float)

    def refuse_infinity(self, meaning: str) -> None:
        # Such a cell is read like a blank, which is right only where that means no limit.
        is_finite = np.array([not is_infinite(cell) for cell in self.peek(meaning)], bool)
        self.require(is_finite, meaning, "a finite number or a blank")

    def by_kind(self, kinds: Sequence[str], optional: Sequence[str] = ()) -> list[Columns]:
        """Split the rows by their cell in the column ``kind``. Any other kind is an error.

        Returns one `Columns` for each kind: first those of ``kinds``, then those of ``optional``.

        Parameters
        ----------
        kinds
            The kinds that must have at least one row, in lower case.
        optional
            The kinds that may have none.
        """
        every = [*kinds, *optional]
        given = np.array([kind.casefold() for kind in self.text("kind")])
        self.require(np.isin(given, every), "kind", f"{', '.join(every[:-1])} or {every[-1]}")
        for kind in sorted(set(kinds) - set(given)):
            raise InputError(f"expected at least one row of the kind {kind}", self.table.path)
        return [self.where(given == kind) for kind in every]

    def where(self, wanted: Array) -> Columns:
        """Return these columns, restricted to the rows for which the mask ``wanted`` is true."""
        return dataclasses.replace(self, rows=list(itertools.compress(self.rows, wanted)))

    def only(self, index: int, meaning: str) -> Columns:
        """Return the same rows with a single column, so that one of `others` can be read.

        Parameters
        ----------
        index
            The column's index in the table.
        meaning
            The meaning to give it.
        """
        return self.renamed({meaning: index})

    def renamed(self, index_of: Mapping[str, int]) -> Columns:
        """Return the same rows with other meanings. ``index_of`` maps each to a column's index."""
        return dataclasses.replace(self, index_of=dict(index_of), repeated={})

    def degrees(self) -> Array:
        """Return an array with the longitude and the latitude of each row, checked for range."""
        points = self.numbers(("longitude", "latitude")).astype(float)
        self.require(np.abs(points[:, 0]) <= 360, "longitude", "a longitude within 360 of 0")
        self.require(np.abs(points[:, 1]) <= 90, "latitude", "a latitude within 90 of 0")
        return points

    def cells(self, meaning: str) -> list[str]:
        """Return the cells of the column ``meaning``, which are all blank if it is absent."""
        index = self.index_of.get(meaning)
        return [""] * len(self.rows) if index is None else list(map(str, self._taken(index)))

    def peek(self, meaning: str) -> list[str]:
        """Return the cells of the column ``meaning`` like `cells`, without marking them as read."""
        index = self.index_of.get(meaning)
        return ["" if index is None else row.cell(index) for row in self.rows]

    def as_given(self, meaning: str) -> list[Cell]:
        """Return the column ``meaning`` as a plan shows it, without marking it as read."""
        return typed(self.peek(meaning), is_stored=not self.table.delimiter)

    def _taken(self, index: int) -> list[str]:
        cells = [row.cells[index] if index < len(row.cells) else "" for row in self.rows]
        if not self.table.delimiter:
            for row, cell in zip(self.rows, cells, strict=True):
                if isinstance(cell, Uncalculated):
                    raise InputError(cell.complaint(), self.table.path, row.line)
        if self.usage:
            self.usage.take(index, self.rows)
        return cells

    def lists(self, meaning: str) -> list[list[str]]:
        """Split each cell of the column ``meaning`` into a list of names.

        The separator is the first of semicolon, bar, newline and comma that occurs anywhere in the
        column. If none does, it is whitespace.
        """
        cells = self.cells(meaning)
        mark = next((mark for mark in ";|\n," if any(mark in cell for cell in cells)), None)
        return [list(filter(None, map(str.strip, cell.split(mark)))) for cell in cells]

    def find(self, meaning: str, names: Sequence[str | int], what: str) -> Array:
        """Look up each cell of a column in a list of names, and return the array of indices.

        Case is ignored unless that would be ambiguous. An unknown name raises InputError.

        Parameters
        ----------
        meaning
            The column.
        names
            The valid names.
        what
            What they name, for messages, such as ``"a place"``.
        """
        index = _Index(names)
        cells = self.cells(meaning)
        found = np.array(list(map(index.of, cells)), np.int64)
        for row in np.flatnonzero(found < 0)[:1]:
            self.require(found >= 0, meaning, f"the name of {what}", index.hint(cells[row]))
        return found

    def find_lists(self, meaning: str, names: Sequence[str], what: str) -> list[list[int]]:
        """Look up the names that each cell lists, as `find` does, and return lists of indices.

        Parameters
        ----------
        meaning
            The column, whose cells are split as in `lists`.
        names
            The valid names.
        what
            What they name, for messages, such as ``"a skill"``.
        """
        index = _Index(names)
        lists = self.lists(meaning)
        for row, cell, listed in zip(self.rows, self.cells(meaning), lists, strict=True):
            listed[:] = [cell] if index.of(cell) >= 0 else listed  # a lone name can hold spaces
            for name in (name for name in listed if index.of(name) < 0):
                message = f"expected the name of {what}, got {quote(name)}{index.hint(name)}"
                raise InputError(message, self.table.path, row.line)
        return [list(map(index.of, listed)) for listed in lists]

    def require(self, valid: Array, meaning: str, expectation: str, hint: str = "") -> None:
        """Raise InputError at the first row whose cell in a column is invalid.

        Parameters
        ----------
        valid
            A Boolean array with an entry for each row.
        meaning
            The column to quote in the message.
        expectation
            The words that follow "expected" in the message.
        hint
            Text to append to the message.
        """
        for index in np.flatnonzero(~valid)[:1]:
            if meaning not in self:
                message = f"expected a column {quote(meaning)}, with {expectation}"
                raise InputError(message, self.table.path, self.rows[index].line)
            row = self.rows[index]
            column = self.index_of[meaning]
            heading = quote(self.header.cell(column))
            cell = quote(row.cell(column))
            message = f"expected {expectation} for {heading}, got {cell}{hint}"
            raise InputError(message, self.table.path, row.line)

    def numbers(self, columns: Sequence[str | int], *, missing: bool = False) -> Array:
        """Return some columns as a two-dimensional array, of int64 if possible or else float64.

        Parameters
        ----------
        columns
            The columns, each by its meaning or its index.
        missing
            Whether a cell may be blank, a dash or "inf". Such a cell gives infinity.
        """
        indices = [self.index_of[each] if isinstance(each, str) else each for each in columns]
        headings = [quote(self.header.cell(index)) for index in indices]
        taken = zip(*map(self._taken, indices), strict=True) if indices else [()] * len(self.rows)
        cells = [
            (row.line, heading, text)
            for row, texts in zip(self.rows, taken, strict=True)
            for heading, text in zip(headings, texts, strict=True)
        ]
        path, _, delimiter, decimal = self.table
        numbers = parse_numbers(
            cells, path, delimiter, decimal, missing=missing, elsewhere=self._conventions
        )
        return numbers.reshape(len(self.rows), len(indices))

    def _conventions(self) -> set[str]:
        """Give the decimal marks that the table's other numbers show."""
        if not (self.usage and self.is_declared):
            return set()
        layout = self.usage.layout
        found = self.usage.index_of
        indices = {x for name, x in found.items() if layout.by_name[name].kind in NUMERIC}
        if layout.others:
            indices |= set(range(len(self.usage.header.cells))) - set(found.values())
            indices -= self.usage.reasons.keys()
        return conventions_in(row.cell(x) for row in self.usage.body.rows for x in indices)


def as_column(table: Table, heading: str, cells: Iterable[tuple[int, str]]) -> Columns:
    """Make a column of some texts, such as parts of cells, so that they can be read as any other.

    Parameters
    ----------
    table
        The table that they come from.
    heading
        The column's heading, which is also its meaning.
    cells
        Pairs of a line and a text.
    """
    rows = [Row(line, [text]) for line, text in cells]
    return Columns(table, Row(0, [heading]), rows, {heading: 0})


def _may_be_number(cell: str) -> bool:
    return isinstance(cell, Uncalculated) or is_number(cell)


def _in_series(header: Row, indices: list[int]) -> list[int]:
    """Sort some columns by their headings' numbers, if all the headings count up from one stem."""
    found = [re.fullmatch(r"(\D*)(\d{1,9})", header.cell(each).casefold()) for each in indices]
    numbered = [(match[1], int(match[2])) for match in found if match]
    if len(numbered) < len(indices) or len({stem for stem, _ in numbered}) > 1:
        return indices
    return [index for _, index in sorted(zip(numbered, indices, strict=True))]


class _Index:
    """Finds a name by its spelling, or else by one that fits no other name."""

    def __init__(self, names: Sequence[str | int]) -> None:
        self._exact = {str(name): index for index, name in enumerate(names)}
        self._folded: dict[str, int] | None = None

    def of(self, name: str) -> int:
        """Give the name's index, or -1."""
        if name in self._exact:
            return self._exact[name]
        if self._folded is None:
            self._folded = {}
            for each, index in self._exact.items():
                self._folded[key_of(each)] = -1 if key_of(each) in self._folded else index
        return self._folded.get(key_of(name), -1) if name else -1

    def hint(self, name: str) -> str:
        few = name and len(self._exact) <= _MOST_TO_SUGGEST_FROM
        nearest = suggest(name, self._exact) if few else ""
        return f"; {nearest}" if nearest.endswith("?") else ""
