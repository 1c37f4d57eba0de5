"""The order of the rows in a plan that a person has edited."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import re
import unicodedata
from typing import Any

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_tables._clock import read_moments
from hillwalk_tables._columns import Columns

_PLAIN_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


def in_sequence(
    columns: Columns, number: str, group: str | None = None, witness: str | None = None
) -> Columns:
    """Return a plan's rows in the order that its editor means, with each group's rows together.

    People reorder a plan by moving its rows, or by changing their numbers. Where the two disagree,
    the numbers count if there is a sign that the rows were not moved on purpose: a number such as
    2.5, a row amid those of another group, a table sorted by some column, or a witness that still
    ascends. Otherwise the rows count. The user is told which it was. A row without a number stays
    behind the row above it.

    Parameters
    ----------
    columns
        The plan's columns.
    number
        The column that numbers the rows of each group. If it is absent, the rows count.
    group
        The column that says which sequence a row is in, such as its vehicle.
    witness
        A computed column that ascends within each group as it is written, such as a time or the
        distance so far. It shows whether rows were moved.
    """
    names = columns.peek(group) if group else [""] * len(columns.rows)
    index_of = {name: index for index, name in enumerate(dict.fromkeys(names))}
    groups = np.array([index_of[name] for name in names], np.int64)
    by_row = np.argsort(groups, kind="stable")
    numbers = _filled(columns, number, groups, by_row)
    by_number = by_row if numbers is None else np.lexsort((numbers, groups))
    order = by_row
    if numbers is not None and not np.array_equal(by_row, by_number):
        is_scattered = (np.diff(groups) < 0).any() or _is_sorted(columns, number, numbers)
        unmoved = _unmoved(columns, witness, groups, by_row)
        unmoved[groups[np.isfinite(numbers) & (np.floor(numbers) != numbers)]] = True
        follows_numbers = unmoved[groups[by_row]] | is_scattered
        order = np.where(follows_numbers, by_number, by_row)
        _tell(columns, number, by_row, by_number, follows_numbers)
    return dataclasses.replace(columns, rows=[columns.rows[index] for index in order])


def _filled(columns: Columns, meaning: str, groups: Array, by_row: Array) -> Array | None:
    """Read a column of numbers, and give a blank cell the number above it in its group."""
    if meaning not in columns or not columns.rows:
        return None
    numbers: Array = columns.numbers([meaning], missing=True)[:, 0].astype(float)
    numbers[np.isinf(numbers)] = -np.inf
    for above, row in itertools.pairwise(by_row.tolist()) if np.isinf(numbers).any() else ():
        if numbers[row] == -np.inf and groups[above] == groups[row]:
            numbers[row] = numbers[above]
    return numbers


def _unmoved(columns: Columns, witness: str | None, groups: Array, by_row: Array) -> Array:
    """Mark the groups whose witness shows that their rows stand as they were written."""
    values = None
    with contextlib.suppress(InputError):  # a computed column may hold anything
        if witness is not None and witness in columns:
            moments, _ = read_moments(columns, witness)
            is_time = np.isfinite(moments).any()
            values = moments if is_time else _filled(columns, witness, groups, by_row)
    unmoved = np.full(groups.max() + 1, values is not None)
    if values is not None:
        falls = (values[by_row[1:]] < values[by_row[:-1]]) & (np.diff(groups[by_row]) == 0)
        unmoved[groups[by_row[1:]][falls]] = False
    return unmoved


def _is_sorted(columns: Columns, number: str, numbers: Array) -> bool:
    """Say whether the table has been sorted by any column but that of its ``numbers``."""
    # Moving one row by hand makes three breaks in the numbering.
    known = np.where(np.isfinite(numbers), numbers, 0.0)
    breaks = int((np.abs(np.diff(known)) != 1).sum())
    for index in set(range(len(columns.header.cells))) - {columns.index_of[number]}:
        cells = [row.cell(index) for row in columns.rows]
        filled = list(filter(None, cells))
        if any(cells[len(filled) :]):  # a spreadsheet sorts the blanks last, either way
            continue
        keys = _sorting_keys(filled)
        steps = [(y > x) - (y < x) for x, y in itertools.pairwise(keys)]
        exceptions = min(steps.count(1), steps.count(-1))
        ties = [x == y for x, y in itertools.pairwise(cells)]
        keeps_ties = (np.diff(known)[ties] >= 0).all()
        # A few rows can come to stand in order by chance.
        is_varied = len(set(keys)) > 5
        if not exceptions and keeps_ties and not all(ties) and (is_varied or breaks > 3):
            return True
        # Programs differ a little in their alphabets, and ties may be sorted by a second column.
        if is_varied and exceptions <= len(set(keys)) / 6 and breaks > len(cells) / 2:
            return True
    return False


def _sorting_keys(cells: list[str]) -> list[Any]:
    """Compare cells as spreadsheets do: numbers by value, and text without its case or accents."""
    if all(map(_PLAIN_NUMBER.fullmatch, cells)):
        return [float(cell.replace(",", ".")) for cell in cells]
    decomposed = (unicodedata.normalize("NFKD", cell.casefold()) for cell in cells)
    return ["".join(x for x in cell if not unicodedata.combining(x)) for cell in decomposed]


def _tell(
    columns: Columns, number: str, by_row: Array, by_number: Array, follows_numbers: Array
) -> None:
    heading = quote(columns.heading(number))
    messages = {
        True: f"the rows are taken in the order of their {heading}, not as they stand",
        False: f"the rows are taken as they stand, not in the order of their {heading}",
    }
    for choice, message in messages.items():
        for row in by_row[(by_row != by_number) & (follows_numbers == choice)][:1]:
            warn(message, columns.table.path, columns.rows[row].line, calm=True)
