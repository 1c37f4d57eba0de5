"""Numbers with a decimal point or a decimal comma, and perhaps with their digits grouped."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from hillwalk import Array, InputError, Numbers, as_numbers, quote
from hillwalk_tables._cells import Stored, Uncalculated

Cell: TypeAlias = tuple[int, str, str]
"""A cell's line, what it should hold, and its text."""

_INFINITE = {"inf", "+inf", "infinity", "\u221e"}
_MISSING = {"", "-", "\u2013", "\u2014", *_INFINITE}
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


def is_number(text: str) -> bool:
    """Say whether ``text`` is a number, with either a decimal point or a decimal comma."""
    return _value(text, "point") is not None or _value(text, "comma") is not None


def readings(texts: Sequence[str]) -> list[list[float | None]]:
    """Read texts by each convention in turn. One that is no number by it gives None."""
    return [[_value(text, name) for text in texts] for name in _MARKS]


def conventions_in(texts: Iterable[str]) -> set[str]:
    """Give the conventions that some of the texts can only be read by."""
    marked = {x for x in texts if ("." in x or "," in x) and not isinstance(x, Stored)}
    fitting = ([name for name in _MARKS if _value(text, name) is not None] for text in marked)
    return {names[0] for names in fitting if len(names) == 1}


def is_missing(text: str) -> bool:
    """Say whether ``text`` stands for no value, as a blank, a dash and "inf" do."""
    return text.lower() in _MISSING


def is_infinite(text: str) -> bool:
    return text.lower() in _INFINITE


def parse_numbers(
    cells: Sequence[Cell],
    path: Path,
    delimiter: str,
    decimal: str | None,
    *,
    missing: bool,
    elsewhere: Callable[[], set[str]] = set,
) -> Array:
    """Read cells by the one convention that fits them all.

    If both fit and they differ, ``decimal`` decides. Without it the conventions ``elsewhere`` in
    the table do, and then the delimiter.
    """
    values = _plain_numbers([cell[2] for cell in cells], decimal or _usual(delimiter), missing)
    if values is not None:
        return values
    texts = {(text, isinstance(text, Stored)): text for _, _, text in cells}
    columns = {}
    for name in _MARKS:
        known = {
            key: math.inf if missing and is_missing(text) else _value(text, name)
            for key, text in texts.items()
        }
        columns[name] = [known[text, isinstance(text, Stored)] for _, _, text in cells]
    fitting = {name: values for name, values in columns.items() if None not in values}
    if not fitting:
        likeliest = min(columns.values(), key=lambda column: column.count(None))
        line, what, text = cells[likeliest.index(None)]
        if isinstance(text, Uncalculated):
            raise InputError(text.complaint(), path, line)
        mixed = " (other cells have the other decimal mark)" if is_number(text) else ""
        raise InputError(f"expected a number for {what}, got {quote(text)}{mixed}", path, line)
    if len(fitting) == 1 or fitting["point"] == fitting["comma"]:
        return _as_array(next(iter(fitting.values())))
    pairs = zip(cells, fitting["point"], fitting["comma"], strict=True)
    doubtful = [cell for cell, one, other in pairs if one != other]
    return _as_array(fitting[decimal or _convention(doubtful, elsewhere(), path, delimiter)])


def _plain_numbers(texts: list[str], convention: str, missing: bool) -> Array | None:
    """Read at once what most files hold: bare numbers with the expected mark, and blanks."""
    mark = _MARKS[convention][0]
    given = list(filter(None, texts)) if missing else texts
    joined = " ".join(given)
    if re.search(rf"[^-+\d{mark}eE ]", joined, re.ASCII) or joined.count(" ") != len(given) - 1:
        return None
    # A mark may group thousands, unless some number shows that it does not.
    if mark in joined and not re.search(rf"[{mark}](?!\d{{3}}(?: |$))", joined):
        return None
    try:
        values = Numbers(joined.replace(mark, "."), "").array(len(given), "")
    except InputError:
        return None
    if len(given) == len(texts):
        return values
    padded = np.full(len(texts), np.inf)
    padded[np.fromiter(map(bool, texts), bool, len(texts))] = values
    return padded


def _usual(delimiter: str) -> str:
    return "comma" if delimiter == ";" else "point"


def _convention(doubtful: list[Cell], elsewhere: set[str], path: Path, delimiter: str) -> str:
    """Settle numbers that all look like 1.250 or 1,250, or raise InputError.

    The delimiter tells which mark the locale uses for decimals, and other columns can confirm it.
    Only then is a mark taken to group thousands. Other columns can also have the other mark, as
    pasted coordinates do, and then only that mark is taken for decimals.
    """
    usual = _usual(delimiter)
    if elsewhere == {usual}:
        return usual
    likely = next(iter(elsewhere)) if len(elsewhere) == 1 else usual
    for line, what, text in doubtful:
        if _MARKS[likely][0] not in text or len(elsewhere) > 1:
            advice = "say which with --set problem.decimal=point or comma"
            raise InputError(
                f"{quote(text)} for {what} could have decimals or thousands; {advice}", path, line
            )
    return likely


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
    """Return the largest power of ten, normally at most 1, that divides all of ``numbers``.

    For 1.5 and 0.25 it is 0.01. The unit is at least 1e-12, and is made coarser if the sum of the
    numbers in that unit would reach 2**53, so that sums stay exact.
    """
    digits = 0
    total = float(np.abs(numbers).sum())
    while total * 10.0**digits >= 2**53:
        digits -= 1
    while digits < 12 and total * 10.0 ** (digits + 1) < 2**53:
        scaled = numbers * 10.0**digits
        if np.allclose(scaled, np.round(scaled), rtol=1e-14, atol=0):
            break
        digits += 1
    return 10.0**-digits


def starts_with_number(text: str) -> bool:
    """Say whether the first word of ``text`` is a number, as in most benchmark formats."""
    return any(map(is_number, text.split(maxsplit=1)[:1]))
