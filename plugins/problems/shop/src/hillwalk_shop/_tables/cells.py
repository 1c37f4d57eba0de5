"""Cells with names, lists of names, and amounts of something."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Container, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from hillwalk import InputError, quote, suggest
from hillwalk_schedules import Origin
from hillwalk_tables import Columns, is_missing, key_of

ANY = ("any", "all", "*")
NONE = ("none", "external", "outside")

_Value = TypeVar("_Value")
_FINEST = 1000  # amounts are kept to a thousandth
_LARGEST = 10**9
_ALTERNATIVES = re.compile(r"[;|,\n]|\bor\b")
_NUMBER = r"(?P<amount>\d+(?:[.,]\d+)?)"
_COUNTED = [
    re.compile(rf"(?P<name>.+?) ?(?::|=|\*| x| \u00d7) ?{_NUMBER}"),
    re.compile(rf"(?P<name>.+?) ?[(\[]{_NUMBER}[)\]]"),
    re.compile(rf"{_NUMBER}(?: ?[x*\u00d7])? (?P<name>.+)"),
    re.compile(rf"{_NUMBER}(?P<name>)"),
]


def error_at(origin: Origin, message: str) -> InputError:
    return InputError(message, origin.path, origin.line)


def origins(columns: Columns, table: str, first: int = 0) -> list[Origin]:
    path = columns.table.path
    return [Origin(table, index, path, row.line) for index, row in enumerate(columns.rows, first)]


def setting(name: str) -> Path:
    """Return what a message about a parameter has in place of a file."""
    return Path(f"problem.{name}")


def texts(columns: Columns, meaning: str) -> list[str]:
    """Return a column's cells, with a blank for a dash, and without the end of a list of one."""
    return ["" if is_missing(cell) else cell.rstrip(";") for cell in columns.cells(meaning)]


def names_in(cell: str, known: Container[str] = ()) -> list[str]:
    """Split a list. Slashes and spaces part names too, if the keys of the parts are ``known``."""
    if key_of(cell) in known:
        return [cell]
    names = []
    for item in filter(None, map(str.strip, _ALTERNATIVES.split(cell))):
        splits = ([item], [part.strip() for part in item.split("/")], item.split())
        names += next((x for x in splits if all(key_of(part) in known for part in x)), [item])
    return names


def amounts_in(cell: str, known: Container[str], origin: Origin) -> Iterator[tuple[str, float]]:
    """Give the name and the amount of each item in a cell such as "2 clamp; Bar: 1.5; Jig".

    An item without an amount has NaN, and a number alone has a blank name.
    """
    # A comma between digits is a decimal mark.
    items = [cell] if key_of(cell) in known else re.split(r"[;\n+&]|,(?!\d)|(?<!\d),|\band\b", cell)
    for item in filter(None, map(str.strip, items)):
        found = next(filter(None, (pattern.fullmatch(item) for pattern in _COUNTED)), None)
        if key_of(item) in known or not found:
            yield item, math.nan
        elif re.fullmatch(r"[1-9]\d{0,2},\d{3}", found["amount"]):
            raise error_at(origin, f"expected an amount that reads one way, got {quote(item)}")
        else:
            yield found["name"].strip(), float(found["amount"].replace(",", "."))


def unknown(origin: Origin, what: str, name: str, names: Iterable[object]) -> InputError:
    advice = suggest(name, [str(each) for each in names][:200])
    return error_at(origin, f"expected {what}, got {quote(name)}; {advice}")


def scale_of(amounts: Iterable[tuple[float, Origin]]) -> int:
    """Return the fewest units into which one must be cut for all amounts to be whole."""
    common = _FINEST
    for amount, origin in amounts:
        if amount > _LARGEST or 0 < amount < 1 / _FINEST:
            wanted = f"an amount from {1 / _FINEST} to {_LARGEST:,}"
            raise error_at(origin, f"expected {wanted}, got {amount:g}")
        common = math.gcd(common, round(amount * _FINEST))
    return _FINEST // common


def memoized(read: Callable[[str, Origin], _Value]) -> Callable[[str, Origin], _Value]:
    """Read each text only once. Its first row is the one that an error names."""
    known: dict[str, _Value] = {}

    def read_once(text: str, origin: Origin) -> _Value:
        if text not in known:
            known[text] = read(text, origin)
        return known[text]

    return read_once
