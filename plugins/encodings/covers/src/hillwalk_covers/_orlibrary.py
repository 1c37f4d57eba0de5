"""Read and write OR-Library's set covering files.

There are two layouts, and both begin with the numbers of rows and of columns. The layout by rows
(``scp*``) continues with all costs, then for each row a count and its columns. The layout by
columns (``rail*``) has for each column its cost, a count and its rows.
"""

from __future__ import annotations

import itertools
import re
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from hillwalk import Array, InputError, Numbers, quote, warn
from hillwalk_covers._matrix import Matrix

Layout: TypeAlias = Literal["rows", "columns"]


def is_orlibrary(text: str) -> bool:
    """Return whether ``text`` begins with two whole numbers, as an OR-Library file does."""
    return bool(re.match(r"\s*\d+\s+\d+\s", text))


def read_orlibrary(text: str, path: Path, layout: Layout | None = None) -> tuple[Matrix, Array]:
    """Read a set covering instance in either of OR-Library's layouts.

    Parameters
    ----------
    text
        The contents of the file.
    path
        The file's path, for messages.
    layout
        "rows" or "columns". By default, the layout that fits the text is used. If both fit and give
        different instances, the line breaks decide, and a warning says so.

    Returns
    -------
    tuple
        The matrix, and the cost of each column.

    Raises
    ------
    InputError
        If the text does not fit the layout, or fits neither.
    """
    reader = _Reader(text, path)
    likely, other = ("columns", "rows") if _has_a_column_per_line(text) else ("rows", "columns")
    readings = []
    faults = []
    for each in [layout] if layout else [likely, other]:
        try:
            readings.append(reader.read(each))
        except _FaultError as fault:
            faults.append(fault.args)
    if not readings:
        raise Numbers(text, path).error(*faults[0])
    if len(readings) > 1 and len({format_orlibrary(*each, "rows") for each in readings}) > 1:
        warn(
            f"fits both of OR-Library's layouts, and is read as a list of {likely}; for scp, "
            f"--set problem.layout={likely} or {other} says which it is",
            path,
        )
    return readings[0]


def _has_a_column_per_line(text: str) -> bool:
    """Return whether the two lines after the first each hold a cost, a count and that many rows."""
    lines = [words for line in text[:10_000].split("\n") if (words := line.split())][1:3]
    return all(len(words) > 1 and words[1] == str(len(words) - 2) for words in lines)


class _FaultError(Exception):
    """A layout does not fit. The arguments are a message and the index of the word at fault.

    Finding the word's line is slow, so it is done only once every layout has failed.
    """


class _Reader:
    """Parses a file's numbers once, and reads them in either layout."""

    def __init__(self, text: str, path: Path) -> None:
        self.words = _all_numbers(text, path)
        if len(self.words) < 2:
            raise InputError("expected the counts of rows and of columns", path, 1)

    def read(self, layout: str) -> tuple[Matrix, Array]:
        height = self._count(0, "rows", 1)
        width = self._count(1, "columns", 1)
        by_rows = layout == "rows"
        first = 2 + width if by_rows else 2
        lists = height if by_rows else width
        gap = 0 if by_rows else 1  # a column's cost stands before its count
        heads = self._find_counts(
            first, lists, gap, "columns in a row" if by_rows else "rows in a column"
        )
        cost_positions = np.arange(2, first) if by_rows else heads - 1
        costs = self.words[cost_positions]
        self._require(cost_positions, costs >= 0, "a cost that is not negative")
        is_entry = np.ones(len(self.words), bool)
        is_entry[:2] = is_entry[heads] = is_entry[cost_positions] = False
        entries = self.words[is_entry]
        what = "column" if by_rows else "row"
        most = width if by_rows else height
        if not (valid := (entries >= 1) & (entries <= most) & (entries % 1 == 0)).all():
            self._require(np.flatnonzero(is_entry), valid, f"a {what} from 1 to {most:,}")
        listed = entries.astype(np.int32) - 1
        owners = np.repeat(np.arange(lists, dtype=np.int32), self.words[heads].astype(np.int64))
        rows, columns = (owners, listed) if by_rows else (listed, owners)
        return Matrix.of_entries(height, costs, rows, columns), costs

    def _find_counts(self, position: int, lists: int, gap: int, what: str) -> Array:
        """Return the position of the count that heads each list, and check that no data follows.

        The first list begins at ``position``, and each has ``gap`` words before its count.
        """
        heads = []
        for _ in range(lists):
            heads.append(position + gap)
            position += gap + 1 + self._count(position + gap, what, 0)
        if position > len(self.words):
            raise _FaultError("the file ends inside its last list", position)
        if position < len(self.words):
            raise _FaultError(f"expected no more data, got {self.words[position]}", position)
        return np.array(heads)

    def _count(self, position: int, what: str, least: int) -> int:
        if position >= len(self.words):
            raise _FaultError(f"expected the count of {what}, but the file ends", position)
        count = self.words.item(position)
        if not least <= count <= len(self.words) or count % 1:
            raise _FaultError(f"expected the count of {what}, got {quote(count)}", position)
        return int(count)

    def _require(self, positions: Array, valid: Array, expectation: str) -> None:
        for position in positions[~valid][:1].tolist():
            raise _FaultError(f"expected {expectation}, got {self.words[position]}", position)


def _all_numbers(text: str, path: Path) -> Array:
    # Plain integers are parsed directly: ten million words as Python strings would take most of a
    # gigabyte.
    if re.search(r"\d", text) and not text.encode().translate(None, b"0123456789 \t\n"):
        words = np.fromstring(text, np.int64, sep=" ")
        if words.max() <= 2**53:
            return words
    numbers = Numbers(text, path)
    return numbers.array(numbers.remaining, "a count, a cost, a row or a column")


def format_orlibrary(matrix: Matrix, costs: Array, layout: Layout) -> str:
    """Return the text of an OR-Library file for an instance.

    Parameters
    ----------
    matrix
        The rows that each column covers.
    costs
        The cost of each column.
    layout
        "rows" or "columns".
    """
    by_rows = layout == "rows"
    starts = (matrix.row_starts if by_rows else matrix.starts).tolist()
    entries = ((matrix.columns if by_rows else matrix.rows) + 1).tolist()
    lists = (
        " ".join(map(str, [end - start, *entries[start:end]]))
        for start, end in itertools.pairwise(starts)
    )
    if by_rows:
        lines = [" ".join(map(str, costs.tolist())), *lists]
    else:
        lines = [f"{cost} {rows}" for cost, rows in zip(costs.tolist(), lists, strict=True)]
    return "\n".join([f"{matrix.height} {matrix.width}", *lines, ""])
