"""Delimited text, in any dialect."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from hillwalk import InputError
from hillwalk_tables._rows import Row, rows_of
from hillwalk_tables._writing import unguarded

_DELIMITERS = "\t;|,"  # the earlier wins a tie, since a comma may be a decimal mark
# Spreadsheets can export a million empty rows, as line ends with or without delimiters.
_GAP = re.compile(r"\n[\n\t;|, ]{1000,}\n")
_LONGEST_CELL = 2**30


def read_csv(text: str, path: Path) -> tuple[str, list[Row]]:
    """Give the delimiter and the rows. Raises InputError."""
    if text.startswith("```"):  # pasted from Markdown, with its fences
        text = re.sub(r"(?m)^```\w*$", "", text)
    with _any_cell_length():
        if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # as Excel allows
            delimiter = declared[1]
            text = text[declared.end() - 1 :]
        else:
            delimiter = _delimiter_of(text)
        return delimiter, rows_of(_records(text, delimiter, path), path)


@contextlib.contextmanager
def _any_cell_length() -> Iterator[None]:
    usual = csv.field_size_limit(_LONGEST_CELL)
    try:
        yield
    finally:
        csv.field_size_limit(usual)


def _records(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    skipped = 0

    def lines() -> Iterator[str]:
        nonlocal skipped
        start = 0
        for gap in _GAP.finditer(text):
            yield from _lines(text, start, gap.start() + 1)
            skipped += text.count("\n", gap.start() + 1, gap.end() - 1)
            start = gap.end() - 1
        yield from _lines(text, start, len(text))

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    has_guards = "'" in text
    try:
        for cells in reader:
            if cells:
                stripped = map(str.strip, cells)
                yield line, list(map(unguarded, stripped) if has_guards else stripped)
            line = reader.line_num + skipped + 1
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"a quote opens here and is not closed where a cell ends ({error})", path, line
        ) from None


def _lines(text: str, start: int, end: int) -> Iterator[str]:
    """Split a part of a text, without holding a second copy of it."""
    while start < end:
        stop = text.find("\n", start + 2**20, end) + 1 or end
        yield from io.StringIO(text[start:stop])
        start = stop


def _delimiter_of(text: str) -> str:
    head = _GAP.sub("\n", text.lstrip("\n")[:1_000_000])
    scores = {each: _agreement(head, each) for each in _DELIMITERS}
    delimiter = max(scores, key=scores.__getitem__)
    return " " if not scores[delimiter] and _agreement(head, " ") else delimiter


def _agreement(head: str, delimiter: str) -> int:
    """Score a delimiter by how many of the first rows it splits, and how evenly."""
    reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = itertools.islice((cells for cells in reader if any(cells)), 50)
        widths = [len(cells) for cells in rows if len(cells) > 1]
    except csv.Error:
        return 0
    # A triangular matrix has no two rows alike, so rows that are split at all count too.
    return len(widths) + max(map(widths.count, widths), default=0)
