"""The notation of links, as in ``3; 4FS+2 days; Pour slab SS-50%``."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from hillwalk import quote, warn
from hillwalk_project._tables.cells import NUMBER, amount_in, error, expected, is_blank, place
from hillwalk_project._tables.clock import Clock, unit_in_heading
from hillwalk_project._tables.outline import Item, Outline
from hillwalk_tables import is_number

_SUFFIX = re.compile(
    r"\s*[(\[:]?\s*(?P<kind>FS|SS|FF|SF)?\s*"
    rf"(?:(?P<sign>[-+\u2212\u2013])\s*(?P<lag>{NUMBER}\s*(?:%|[a-z][a-z .?]*)?))?\s*[)\]]?",
    re.IGNORECASE,
)
_LONGEST_SUFFIX = 40
_KINDS = {
    spelling: first[0].upper() + second[0].upper()
    for first in ("finish", "start")
    for second in ("finish", "start")
    for spelling in (first[0] + second[0], f"{first}to{second}", first + second)
}


class Tie(NamedTuple):
    """A link between two items as a row states it, with its lag in minutes."""

    before: Item
    after: Item
    kind: str
    lag: int
    row: int


class _Mention(NamedTuple):
    """A task in a cell, with any kind of link and the text of any lag, sign included."""

    item: Item
    kind: str = ""
    lag: str = ""


class Notation:
    """Reads the predecessors and the successors. ``durations`` are those of the rows."""

    def __init__(self, outline: Outline, clock: Clock, durations: list[int]) -> None:
        self._outline = outline
        self._columns = outline.columns
        self._clock = clock
        self._durations = durations

    def ties(self) -> Iterator[Tie]:
        kinds = self._kinds()
        lags = self._lags()
        for item, row, other in self._mentions("predecessors"):
            mention = other._replace(kind=other.kind or kinds[row], lag=other.lag or lags[row])
            yield self._tie(other.item, item, mention, row)
        for item, row, other in self._mentions("successors"):
            yield self._tie(item, other.item, other, row)

    def _lags(self) -> list[str]:
        """Return the cells of the column of lags, each bare number with its heading's unit."""
        unit = unit_in_heading(self._columns, "lag")
        cells = ["" if is_blank(cell) else cell for cell in self._columns.cells("lag")]
        return [f"{cell} {unit}" if unit and is_number(cell) else cell for cell in cells]

    def _kinds(self) -> list[str]:
        kinds = []
        for row, cell in enumerate(self._columns.cells("link type")):
            word = re.sub(r"\(.*\)|[^a-z]", "", cell.casefold())
            if not is_blank(cell) and word not in _KINDS:
                raise expected(self._columns, row, "link type", "FS, SS, FF or SF")
            kinds.append(_KINDS.get(word, ""))
        return kinds

    def _tie(self, before: Item, after: Item, mention: _Mention, row: int) -> Tie:
        if before in after.lineage() or after in before.lineage():
            inner, outer = (after, before) if before in after.lineage() else (before, after)
            other = "itself" if inner is outer else f"its own summary {quote(outer.name)}"
            raise error(self._columns, row, f"{quote(inner.name)} is linked to {other}")
        return Tie(before, after, mention.kind or "FS", self._lag(mention.lag, before, row), row)

    def _lag(self, text: str, before: Item, row: int) -> int:
        sign = -1 if text.startswith(("-", "\u2212", "\u2013")) else 1
        size = text.lstrip("+-\u2212\u2013 ") or "0"
        where = place(self._columns, row)
        if size.endswith("%") and (share := amount_in(size)) is not None:
            lengths = {self._durations[each] for each in before.rows}
            if before.children or len(lengths) > 1:
                why = f"{quote(before.name)} has no one duration"
                raise error(self._columns, row, f"give the lag {quote(text)} in days, since {why}")
            return sign * self._clock.minutes(share * lengths.pop(), where)
        if sign < 0 and re.search(r"(?i)\d\s*(e|calendar)", size):
            message = f"give the lag {quote(text)} in working time; a lead cannot be elapsed time"
            raise error(self._columns, row, message)
        lag = self._clock.span(size, where)
        if lag is None:
            raise error(
                self._columns, row, f"expected a lag such as +2d or -50%, got {quote(text)}"
            )
        return sign * lag

    def _mentions(self, meaning: str) -> Iterator[tuple[Item, int, _Mention]]:
        for column in self._columns.each(meaning):
            cells = column.cells(meaning)
            for item in self._outline.items:
                for row in item.rows:
                    for mention in self._cell(cells[row], row):
                        yield item, row, mention

    def _cell(self, cell: str, row: int) -> list[_Mention]:
        if item := self._outline.find(cell.removesuffix(";"), row):
            return [_Mention(item)]
        pieces = [piece.strip() for piece in re.split(r"[;|\n]", cell)]
        return [x for piece in pieces for x in self._piece(piece, row, is_listed=len(pieces) > 1)]

    def _piece(self, text: str, row: int, *, is_listed: bool) -> list[_Mention]:
        """Read what stands between semicolons. A comma there can part tasks or mark decimals."""
        if item := self._outline.find(text, row):
            return [_Mention(item)]
        if is_blank(text) or text in ("0", "0.0"):
            return []
        whole = self._mention(text, row)
        by_commas = self._split(text, r",", row)
        if whole and (is_listed or not by_commas):
            return [whole]
        if whole and self._columns.table.delimiter == ";":
            message = f"{quote(text)} is read as two links; if it is one, give its lag a unit"
            warn(message, *place(self._columns, row))
        return by_commas or self._loose_list(text, row)

    def _loose_list(self, text: str, row: int) -> list[_Mention]:
        """Read a list with other marks between its tasks. Raises InputError if it is none."""
        if re.fullmatch(r"\d+\.\d+", text) and (found := self._split(text, r"\.", row)):
            message = f"{quote(text)} is read as two tasks that a spreadsheet took for a number"
            warn(f"{message}, and a last 0 may be lost; part them by ;", *place(self._columns, row))
            return found
        for mark in (r",|\band\b|[&/]", r",|\band\b|[&/+\s]"):
            if found := self._split(text, mark, row):
                return found
        parts = [part.strip() for part in text.split(",")]
        wrong = next((part for part in parts if part and not self._mention(part, row)), text)
        wanted = "a task's id or name, perhaps with a link such as FS+2"
        message = f"expected {wanted}, got {quote(wrong)}{self._outline.hint(wrong)}"
        raise error(self._columns, row, message)

    def _split(self, text: str, mark: str, row: int) -> list[_Mention]:
        """Read a text as a list, or return nothing if some part is no task."""
        parts = [part.strip() for part in re.split(mark, text) if part.strip()]
        mentions = [self._mention(part, row) for part in parts] if parts != [text] else []
        return [each for each in mentions if each] if all(mentions) else []

    def _mention(self, text: str, row: int) -> _Mention | None:
        """Take the longest beginning that is a task, since names can end in -2 or in ss."""
        for end in range(len(text), max(0, len(text) - _LONGEST_SUFFIX), -1):
            suffix = _SUFFIX.fullmatch(text, end)
            if suffix and (item := self._outline.find(text[:end], row)):
                lag = suffix["lag"] or ""
                if not suffix["kind"] and lag.isdecimal() and self._outline.find(lag, row):
                    advice = f"write {text[:end]}FS{suffix['sign']}{lag}, or part the tasks by ;"
                    message = f"{quote(text)} could be a lag or several tasks; {advice}"
                    raise error(self._columns, row, message)
                return _Mention(item, (suffix["kind"] or "").upper(), (suffix["sign"] or "") + lag)
        return None
