"""Numbers with a decimal point or a decimal comma, and perhaps with their digits grouped."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from hillwalk import Array, InputError, Numbers, as_numbers, quote

Cell: TypeAlias = tuple[int, str, str]
"""A cell's line, what it should hold, and its text."""

_MISSING = {"", "-", "\u2013", "\u2014", "inf", "+inf", "infinity", "\u221e"}
_SPACES = " \u00a0\u202f'\u2019"
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # the decimal mark, and the one that groups
_PATTERNS = {
    name: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}([{group}{_SPACES}]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][+-]?\d+)?",
        re.ASCII,
    )
    for name, (mark, group) in _MARKS.items()
}
_TRANSLATIONS = {
    name: str.maketrans(mark, ".", group + _SPACES) for name, (mark, group) in _MARKS.items()
}


class Stored(str):
    """The text of a cell that a spreadsheet stores as a number, whose value is not in doubt."""

    __slots__ = ()


def is_number(text: str) -> bool:
    """Say whether text is a number by either convention."""
    return any(_value(text, name) is not None for name in _MARKS)


def is_missing(text: str) -> bool:
    """Say whether text stands for no value."""
    return text.lower() in _MISSING


def parse_numbers(
    cells: Sequence[Cell], path: Path, delimiter: str, decimal: str | None, *, missing: bool
) -> Array:
    """Read cells by the one convention that fits them all."""
    if (values := _plain_numbers([cell[2] for cell in cells], delimiter, decimal)) is not None:
        return values
    texts = {(text, isinstance(text, Stored)): text for _, _, text in cells}
    readings = {
        name: {
            key: math.inf if missing and is_missing(text) else _value(text, name)
            for key, text in texts.items()
        }
        for name in ([decimal] if decimal else _MARKS)
    }
    columns = {
        name: [values[text, isinstance(text, Stored)] for _, _, text in cells]
        for name, values in readings.items()
    }
    fitting = {name: values for name, values in columns.items() if None not in values}
    if not fitting:
        likeliest = min(columns.values(), key=lambda column: column.count(None))
        line, what, text = cells[likeliest.index(None)]
        mixed = " (other cells have the other decimal mark)" if is_number(text) else ""
        raise InputError(f"expected a number for {what}, got {quote(text)}{mixed}", path, line)
    return _as_array(fitting[_convention(fitting, cells, path, delimiter)])


def _plain_numbers(texts: list[str], delimiter: str, decimal: str | None) -> Array | None:
    """Read at once what most files hold: bare numbers, with the mark that suits the delimiter."""
    mark = _MARKS[decimal or _usual(delimiter)][0]
    joined = " ".join(texts)
    if re.search(rf"[^-+\d{mark}eE ]", joined, re.ASCII) or joined.count(" ") != len(texts) - 1:
        return None
    try:
        return Numbers(joined.replace(mark, "."), "").array(len(texts), "")
    except InputError:
        return None


def _usual(delimiter: str) -> str:
    return "comma" if delimiter == ";" else "point"


def _convention(
    fitting: dict[str, list[float | None]], cells: Sequence[Cell], path: Path, delimiter: str
) -> str:
    if len(fitting) == 1 or fitting["point"] == fitting["comma"]:
        return next(iter(fitting))
    # Every number with a mark looks like 1.250 or 1,250. The delimiter tells which the locale uses
    # for decimals; if the cells have the other mark, it may as well group thousands.
    pairs = zip(cells, fitting["point"], fitting["comma"], strict=True)
    doubtful = [cell for cell, one, other in pairs if one != other]
    usual = _usual(delimiter)
    for line, what, text in doubtful:
        if _MARKS[usual][0] not in text:
            advice = "say which with --set problem.decimal=point or comma"
            raise InputError(
                f"{quote(text)} for {what} could have decimals or thousands; {advice}", path, line
            )
    return usual


def _value(text: str, convention: str) -> float | None:
    if not isinstance(text, Stored):
        text = text.replace("\u2212", "-")
        if not _PATTERNS[convention].fullmatch(text):
            return None
        text = text.translate(_TRANSLATIONS[convention])
    if len(text) <= 20 and text.lstrip("+-").isdecimal():
        return int(text)
    return value if math.isfinite(value := float(text)) else None


def _as_array(values: list[float | None]) -> Array:
    whole = all(isinstance(value, int) and abs(value) < 2**63 for value in values)
    return np.array(values, np.int64) if whole else as_numbers(values, "the table", 1, finite=False)


def decimal_unit(numbers: Array) -> float:
    """Find the last decimal place that numbers use, as far as sums in that unit stay exact."""
    digits, total = 0, float(np.abs(numbers).sum())
    while total * 10.0**digits >= 2**53:
        digits -= 1
    while digits < 12 and total * 10.0 ** (digits + 1) < 2**53:
        scaled = numbers * 10.0**digits
        if np.allclose(scaled, np.round(scaled), rtol=1e-14, atol=0):
            break
        digits += 1
    return 10.0**-digits


def starts_with_number(text: str) -> bool:
    """Say whether a text's first word is a number, as in the formats of published instances."""
    return any(map(is_number, text.split(maxsplit=1)[:1]))
