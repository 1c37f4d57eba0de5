"""The account of one table: which cells its reader used, and what to say of the others."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk import Cell, keep_columns, note_unread, quote
from hillwalk_tables._body import Body, index_columns
from hillwalk_tables._cells import Uncalculated
from hillwalk_tables._declared import Column, Layout
from hillwalk_tables._headings import WIDEST_HEADER, claim_of, misspelled
from hillwalk_tables._kept import typed
from hillwalk_tables._numbers import is_missing, is_number
from hillwalk_tables._rows import Row, Table
from hillwalk_tables._vocabulary import (
    ALTERING,
    IDENTIFIERS,
    NOTES,
    REMARKS,
    plain,
    rule_in,
    words_of,
)
from hillwalk_tables._wording import lines_in_words, named


class Usage:
    """Everything under and above one header is either taken, or named when this is settled.

    Attributes
    ----------
    layout
        The declared columns, and ``index_of`` those of them that the table has.
    above
        The rows above the header that nothing has taken.
    reasons
        For a column that is left out on purpose, why; empty if that needs no warning.
    """

    def __init__(self, table: Table, header: Row, body: Body, above: list[Row]) -> None:
        self.table = table
        self.header = header
        self.body = body
        self.above = above
        self.layout = Layout("", "")
        self.index_of: dict[str, int] = {}
        self.reasons: dict[int, str] = {}
        self.index_columns = index_columns(header, body.rows)
        self._taken: dict[int, list[list[Row]]] = {}

    def take(self, index: int, rows: list[Row]) -> None:
        """Count a column as used in some rows."""
        taken = self._taken.setdefault(index, [])
        if not any(each is rows for each in taken):
            taken.append(rows)

    def is_taken(self, index: int) -> bool:
        """Say whether a column is used in any row."""
        return index in self._taken

    def settle(self) -> None:
        width = max((len(row.cells) for row in self.body.rows), default=0)
        declared = {index: self.layout.by_name.get(x) for x, index in self.index_of.items()}
        calm = []
        headless = []
        for index in range(max(width, len(self.header.cells))):
            heading = self.header.cell(index)
            column = declared.get(index)
            lines = self._unread_lines(index)
            if not lines and not (index in self.reasons and heading):
                continue
            if index in self.index_columns:
                note_unread(f"the row numbers in column {index + 1}", self.table.path)
            elif not heading:
                headless.append(index + 1)
            elif index in self._taken:
                self._note_part(heading, lines, column, self.reasons.get(index))
            elif why := self._why(index, column):
                note_unread(named("column", [heading]), self.table.path, self.header.line, why=why)
            else:
                calm.append(heading)
        if calm:
            note_unread(named("column", calm), self.table.path)
        for number in headless:
            note_unread(f"column {number}, which has no heading", self.table.path)
        for what, lines in self.body.skipped.items():
            note_unread(f"{what} on {lines_in_words(lines)}", self.table.path)
        note_titles(self.table, self.above, self.layout.columns)
        if self.layout.name:
            keep_columns(self.layout.name, self.unread_columns())

    def unread_columns(self) -> dict[str, list[Cell]]:
        """Give the user's own columns, which are handed on to the plan."""
        columns: dict[str, list[Cell]] = {}
        for index, heading in enumerate(self.header.cells[:WIDEST_HEADER]):
            if heading and index not in self._taken and index not in self.index_columns:
                cells = [row.cell(index) for row in self.body.rows]
                name = f"{heading} {index + 1}" if heading in columns else str(heading)
                columns[name] = typed(cells, is_stored=not self.table.delimiter)
        return columns

    def doubts(self) -> list[str]:
        """Name the columns that may have been meant as one that the table lacks."""
        known = {*self.index_of.values(), *self._taken}
        others = (
            x for index, x in enumerate(self.header.cells[:WIDEST_HEADER]) if index not in known
        )
        return [
            f"the column {quote(heading)} is not read as {quote(column.name)}"
            for heading in others
            if (column := self.meant_as(heading))
        ]

    def meant_as(self, heading: str) -> Column | None:
        """Find the column that the table lacks, and that a heading is close to."""
        words = words_of(heading)
        missing = [x for x in self.layout.columns if x.name not in self.index_of and not x.is_label]
        if not NOTES.isdisjoint(words):
            return None
        claimed = next((column for column in missing if _is_claimed(words, column)), None)
        if claimed or rule_in(words) or not REMARKS.isdisjoint(words):
            return claimed
        return misspelled(heading, missing)

    def _unread_lines(self, index: int) -> list[int]:
        taken = self._taken.get(index, [])
        if any(len(rows) == len(self.body.rows) for rows in taken):
            return []
        lines = {row.line for rows in taken for row in rows}
        # Where a column is for other rows, people fill these rows' cells with zeros.
        is_filler = _is_zero if taken else is_missing
        return [
            row.line
            for row in self.body.rows
            if index < len(row.cells) and row.line not in lines and not is_filler(row.cells[index])
        ]

    def _note_part(
        self, heading: str, lines: list[int], column: Column | None, reason: str | None
    ) -> None:
        if lines:
            is_name = bool(column and column.is_label)
            why = "" if is_name else "it has no meaning for such a row"
            what = f"{named('column', [heading])} on {lines_in_words(lines)}"
            note_unread(what, self.table.path, why=why if reason is None else reason)

    def _why(self, index: int, column: Column | None) -> str:
        """Say why an unread column deserves a warning, or nothing if it does not."""
        heading = self.header.cell(index)
        if index in self.reasons or (index >= WIDEST_HEADER and not column):
            return self.reasons.get(index, "")
        if column:
            return "" if column.is_label else "this instance makes no use of it"
        words = words_of(heading)
        if meant := self.meant_as(heading):
            return f"if it is {quote(meant.name)}, head it so"
        for name, found in self.index_of.items():
            twin = self.layout.by_name[name]
            if not twin.is_label and NOTES.isdisjoint(words) and _is_claimed(words, twin):
                other = quote(self.header.cell(found))
                return f"this problem has one {quote(name)}, which is read from {other}"
        rule = rule_in(words_of(heading, brackets=True))
        return f"it seems to give {rule}, which the solution will not respect" if rule else ""


def _is_claimed(words: list[str], column: Column) -> bool:
    """Say whether a heading is a column's, with at most a word that tells of nothing else."""
    claim = claim_of(words, column)
    if not claim or rule_in([claim.extra]) == "pickups":
        return False
    is_about = claim.extra in REMARKS or claim.extra in IDENTIFIERS or rule_in([claim.extra])
    return claim.extra_leads or claim.extra in ALTERING or not is_about


def note_titles(table: Table, rows: Sequence[Row], columns: Sequence[Column] = ()) -> None:
    """Name the rows above a header. One such as ``capacity, 10`` was meant as a setting."""
    headings = {x for column in columns if not column.is_label for x in column.headings}
    calm = []
    for row in rows:
        label, *rest = filter(None, row.cells)
        is_rule = plain(label) in headings or rule_in(words_of(label))
        has_number = any(is_number(x) or isinstance(x, Uncalculated) for x in rest)
        if is_rule and (has_number or any(map(is_number, label.split()[1:]))):
            why = "a setting belongs in a column, or in --set problem.NAME=VALUE"
            note_unread(f"{quote(label)}, above the header", table.path, row.line, why=why)
        else:
            calm.append(row.line)
    if calm:
        note_unread(f"{lines_in_words(calm)}, above the header", table.path)


def _is_zero(cell: str) -> bool:
    return is_missing(cell) or not cell.strip("0.,")
