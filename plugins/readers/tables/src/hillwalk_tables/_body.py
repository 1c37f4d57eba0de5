"""The rows under a header, less those that are no data: totals, banners and repeated headers."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from hillwalk import InputError, warn
from hillwalk_tables._cells import COVERED, Uncalculated
from hillwalk_tables._numbers import is_missing, is_number, readings
from hillwalk_tables._rows import Row, Table, trimmed
from hillwalk_tables._vocabulary import TOTALS, is_total, plain, words_of

_MENTIONS_TOTAL = re.compile("|".join(sorted(TOTALS)))
_DURATION = re.compile(r"(\d{1,9}):(\d\d)(?::(\d\d))?", re.ASCII)
_SUMMING = re.compile(r"=(SUM|SUBTOTAL|AVERAGE|COUNTA?)\(")
_INDEX_HEADINGS = ("", "unnamed0", "index", "level0")


class Body(NamedTuple):
    """The rows of data, and the lines of the others by what they are."""

    rows: list[Row]
    skipped: dict[str, list[int]]


def body_of(table: Table, header: Row, rows: list[Row]) -> Body:
    """Raises InputError for a row that is too long, or a last one of totals that do not add up."""
    skipped: dict[str, list[int]] = {}
    kept: list[Row] = []
    totals = _Totals(table, kept)
    for position, given in enumerate(rows):
        row = spread(given, len(header.cells)) if not table.delimiter else given
        kind = "the repeated header" if row.cells == header.cells else ""
        if row is not given and sum(map(bool, given.cells)) == 1 and len(header.cells) > 2:
            kind = "the banner"
        elif not kind and totals.are_in(row, is_last=position == len(rows) - 1):
            kind = "the totals"
        if kind:
            skipped.setdefault(kind, []).append(row.line)
            continue
        if len(row.cells) > len(header.cells) and table.delimiter:
            counts = f"expected {len(header.cells)} cells as in the header, got {len(row.cells)}"
            advice = "a cell with a delimiter in it needs quotes"
            raise InputError(f"{counts}; {advice}", table.path, row.line)
        kept.append(row)
    if lines := totals.doubtful:
        more = f", like {len(lines) - 1:,} more" * (len(lines) > 1)
        warn(f"this row is read as data{more}; if it holds totals, remove it", table.path, lines[0])
    return Body(kept, skipped)


def spread(row: Row, width: int) -> Row:
    """Give each cell that a merged one covers the value of that one, as far as the header goes."""
    if not any(cell is COVERED for cell in row.cells):
        return row
    cells: list[str] = []
    for cell in row.cells:
        cells.append(cells[-1] if cell is COVERED else cell)
    beyond = ["" if cell is COVERED else cell for cell in row.cells[width:]]
    return trimmed(row.line, cells[:width] + beyond)


class _Totals:
    """Tells the rows of totals from those that ``above`` has so far, which only grows.

    A place can be called Total, so the label alone decides nothing: the sums must agree.

    Attributes
    ----------
    doubtful
        The lines of the rows that are labeled as totals, but are taken for data.
    """

    def __init__(self, table: Table, above: list[Row]) -> None:
        self.doubtful: list[int] = []
        self._table = table
        self._above = above
        self._since = 0  # where the rows begin that a subtotal would add up
        # For a column and each decimal convention, the sum and the count of its first k numbers.
        # Each cell is thus added once, however many rows have the word.
        self._running: dict[int, list[list[tuple[float, int]]]] = {}

    def are_in(self, row: Row, *, is_last: bool) -> bool:
        if not (is_last or _MENTIONS_TOTAL.search(" ".join(row.cells).lower())) or not self._above:
            return False
        labels = [cell for cell in row.cells if not (is_missing(cell) or _is_figure(cell))]
        if not labels:
            return is_last and self._is_unlabeled_total(row)
        # "All" is how pandas labels its margins.
        is_plain = any(map(is_total, labels)) or (is_last and labels == ["All"])
        if not (is_plain or any(TOTALS.intersection(words_of(label)) for label in labels)):
            return False
        # A subtotal's label names its group, but a row with further labels has data of its own.
        is_bare = len(set(labels)) == 1
        if (is_bare or is_plain) and self._sums_a_group(row, is_plain, is_last):
            self._since = len(self._above)
            return True
        if is_last and ((is_bare and is_total(labels[0])) or is_total(row.cells[0])):
            message = "this looks like a row of totals, but its figures do not add up"
            raise InputError(f"{message}; remove it, or rename it", self._table.path, row.line)
        starts_so = is_last and is_bare and not TOTALS.isdisjoint(words_of(labels[0])[:1])
        if starts_so or any(map(is_total, labels)):
            self.doubtful.append(row.line)
        return False

    def _sums_a_group(self, row: Row, is_plain: bool, is_last: bool) -> bool:
        count = len(self._above)
        figures = [index for index, cell in enumerate(row.cells) if _is_figure(cell)]
        figures = figures[1:] if figures[:1] == [0] and row.cell(0) == str(count) else figures
        groups = [range(self._since, count)]
        if is_plain:  # a row or two of limits may stand between the rows and their total
            groups += [range(count - limits) for limits in range(3 if is_last else 1)]
            # A subtotal can have its group's number where the other rows do.
            if figures[:1] == [0] and figures[1:] and self._shares_key(row, groups[0]):
                figures = figures[1:]
        # A lone row has a subtotal only if that leaves blank what the row has.
        has_blanks = sum(map(bool, row.cells)) < sum(map(bool, self._above[-1].cells))
        least = 1 if is_plain or has_blanks else 2
        return bool(figures) and any(
            self._adds_up(row, figures, group, is_plain) for group in groups if len(group) >= least
        )

    def _shares_key(self, row: Row, group: range) -> bool:
        return len(group) > 1 and all(self._above[x].cell(0) == row.cell(0) for x in group[::-1])

    def _is_unlabeled_total(self, row: Row) -> bool:
        """Such a row has sums, and lacks a text that every other row has."""
        above = self._above
        figures = [index for index, cell in enumerate(row.cells) if not is_missing(cell)]
        lacking = [
            index
            for index, cell in enumerate(above[0].cells)
            if not row.cell(index) and cell and not is_number(cell)
        ]
        is_odd = len(above) > 1 and any(all(each.cell(x) for each in above) for x in lacking)
        return is_odd and bool(figures) and self._adds_up(row, figures, range(len(above)), False)

    def _adds_up(self, row: Row, figures: Sequence[int], group: range, is_plain: bool) -> bool:
        """Say whether each figure is its column's sum, or under a plain label its mean or count."""
        for index in figures:
            if _is_formula(row.cell(index)):
                if not (is_plain or _SUMMING.match(row.cell(index))):
                    return False
                continue
            figure = _in_seconds(row.cell(index))
            if not any(
                math.isclose(stated, value, rel_tol=1e-6, abs_tol=_rounding(figure))
                for (stated,), running in zip(readings([figure]), self._sums(index), strict=True)
                if stated is not None
                for value in _summaries(running, group, is_plain)
            ):
                return False
        return True

    def _sums(self, index: int) -> list[list[tuple[float, int]]]:
        both = self._running.setdefault(index, [[(0.0, 0)], [(0.0, 0)]])
        cells = [_in_seconds(row.cell(index)) for row in self._above[len(both[0]) - 1 :]]
        for running, numbers in zip(both, readings(cells), strict=True):
            for number in numbers:
                total, count = running[-1]
                running.append((total, count) if number is None else (total + number, count + 1))
        return both


def _summaries(running: list[tuple[float, int]], group: range, is_plain: bool) -> list[float]:
    total = running[group.stop][0] - running[group.start][0]
    count = running[group.stop][1] - running[group.start][1]
    return [total, total / max(1, count), len(group)] if is_plain else [total]


def _rounding(figure: str) -> float:
    decimals = re.search(r"[.,](\d+)$", figure)
    return 0.51 * 10.0 ** -len(decimals[1]) if decimals else 1e-9


def _is_figure(cell: str) -> bool:
    return is_number(cell) or _is_formula(cell) or bool(_DURATION.fullmatch(cell))


def _in_seconds(cell: str) -> str:
    """Turn a duration such as 1:30 into a number, so that it can be added up."""
    found = _DURATION.fullmatch(cell)
    return str(3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0)) if found else cell


def _is_formula(cell: str) -> bool:
    return isinstance(cell, Uncalculated)


def index_columns(header: Row, rows: list[Row]) -> list[int]:
    """Find the leading columns in which pandas or R has numbered the rows."""
    found = []
    for index, heading in enumerate(header.cells[:-1]):
        if plain(heading).rstrip("0123456789") not in ("", "unnamed", "index", "level"):
            break
        cells = [row.cell(index) for row in rows]
        if is_number(heading) or not all(map(str.isdecimal, cells)):
            break
        if plain(heading) in _INDEX_HEADINGS or plain(heading).startswith("unnamed"):
            found.append(index)
    return found if rows else []
