"""The further columns of a grid, each of which stands for a task, a period or the like."""

from __future__ import annotations

import collections
import itertools
import math
import re
from collections.abc import Callable

from hillwalk import quote, warn
from hillwalk_tables._cells import Uncalculated
from hillwalk_tables._columns import Columns
from hillwalk_tables._headings import WIDEST_HEADER
from hillwalk_tables._numbers import is_missing, is_number, readings
from hillwalk_tables._usage import Usage
from hillwalk_tables._vocabulary import (
    CONTACTS,
    NOTES,
    REMARKS,
    TOTALS,
    is_total,
    plain,
    unit_of,
    words_of,
)
from hillwalk_tables._wording import listed

_CYCLES = (
    "january february march april may june july august september october november december",
    "monday tuesday wednesday thursday friday saturday sunday",
    "spring summer fall/autumn winter",
)
# Each word of the calendar, whole or in three letters, with its place and its cycle's length.
_CALENDAR = {
    spelling: (place, len(cycle.split()))
    for cycle in _CYCLES
    for place, words in enumerate(cycle.split())
    for word in words.split("/")
    for spelling in (word, word[:3])
}
_SAMPLE = 1000


def grid_columns(columns: Columns, is_entry: Callable[[str], bool] = is_number) -> list[int]:
    """Return the indices of a grid's own columns, in the table's order.

    A *grid* has one undeclared column for each task, period or whatever the layout's ``others``
    names. Row numbers, notes, totals and columns without a valid entry are left out, and reported
    as unread.

    Parameters
    ----------
    columns
        The table's columns, found with a `Layout`.
    is_entry
        Says whether a cell that is not blank is a valid entry. By default numbers are.
    """
    usage = columns.usage
    assert usage is not None
    kept = []
    misfits = []
    for index in (each for each in columns.others() if each not in usage.index_columns):
        heading = columns.header.cell(index)
        cells = [row.cell(index) for row in columns.rows if not is_missing(row.cell(index))]
        fitting = [is_entry(cell) or isinstance(cell, Uncalculated) for cell in cells[:_SAMPLE]]
        if not (cells or heading) or (plain(heading) in NOTES and not (cells and all(fitting))):
            usage.reasons[index] = ""
        elif cells and not any(fitting):
            # Words among numbers are remarks, but short marks and amounts were meant as entries.
            is_words = is_entry is is_number and not re.search(r"\d|^.{1,2}$", cells[0])
            is_remark = is_words or not REMARKS.isdisjoint(words_of(heading))
            why = f"{quote(cells[0])} is no entry for this table"
            usage.reasons[index] = "" if is_remark else why
            misfits += [index] * REMARKS.isdisjoint(words_of(heading))
        else:
            kept.append(index)
    totals = {index for index in kept if _is_total(columns, index, kept)}
    if not kept:  # the reader's own error about a cell says more than one about no columns
        return misfits
    usage.reasons |= dict.fromkeys(totals, "")
    return [index for index in kept if index not in totals]


def tell_of_grid(columns: Columns, indices: list[int], *, unit: str | None = None) -> None:
    """Tell the user which columns were read as a grid's own, unless they are a numbered series.

    Call this when nothing else in the instance confirms those columns, since a stray column of
    numbers looks like any other.

    Parameters
    ----------
    columns
        The table's columns.
    indices
        The grid's columns, from `grid_columns`.
    unit
        The unit in which all entries are read, or "" for any unit that they share. A heading that
        states another gets a warning. With None, each column can have its own.
    """
    usage = columns.usage
    assert usage is not None
    path = usage.table.path
    line = usage.header.line
    headings = [str(columns.header.cell(index)) for index in indices]
    if unit is not None:
        _warn_of_units(usage, headings, unit)
    stems = list(map(_stem, headings))
    sizes = collections.Counter(stems)
    if None not in sizes and (len(sizes) == 1 or 1 not in sizes.values()):
        if not _is_in_order(headings):
            warn(f"the columns count in the order {listed(list(map(quote, headings)))}", path, line)
        return
    doubts = {index: _doubt(columns, index, indices) for index in indices[:WIDEST_HEADER]}
    for index, doubt in doubts.items():
        if doubt:
            heading = quote(columns.header.cell(index))
            warn(f"the column {heading} is read as one {usage.layout.others}; {doubt}", path, line)
    # The middle of a long list is left out, so those that are in no series go first.
    plausible = [
        (stem is not None and sizes[stem] > 1, heading)
        for index, heading, stem in zip(indices, headings, stems, strict=True)
        if not doubts.get(index)
    ]
    if names := [quote(heading) for _, heading in sorted(plausible, key=lambda each: each[0])]:
        each = "each of " * (len(names) > 1)
        warn(f"read one {usage.layout.others} from {each}{listed(names)}", path, line, calm=True)


def _doubt(columns: Columns, index: int, grid: list[int]) -> str:
    """Say why a column may not belong to the grid, or nothing."""
    assert columns.usage is not None
    heading = columns.header.cell(index)
    words = words_of(heading)
    if meant := columns.usage.meant_as(heading):
        return f"if it is {quote(meant.name)}, head it so"
    may_be_sum = index == max(grid) and len(grid) > 2 and len(columns.rows) > 2
    if is_total(heading) or (may_be_sum and _is_sum(columns, index, grid)):
        return "if it holds totals, remove it"
    is_id = len(words) > 1 and words[-1] in ("id", "no", "number", "code")
    is_remark = plain(heading) in NOTES or not CONTACTS.isdisjoint(words)
    return "if it is none, remove it" if is_id or is_remark else ""


def _warn_of_units(usage: Usage, headings: list[str], unit: str) -> None:
    stated = {each: unit_of(each) for each in headings if "(" in each or "[" in each}
    shared = unit or next(filter(None, stated.values()), None)
    if odd := next((heading for heading, own in stated.items() if own and own != shared), None):
        message = f"the entries are all read in {shared}, so convert those of {quote(odd)}"
        warn(message, usage.table.path, usage.header.line)


def _stem(heading: str) -> str | None:
    """Give what the headings of one series share, or None for a heading that counts nothing."""
    words = re.findall(r"[^\W\d_]+|\d+", heading.casefold())
    rest = [word for word in words if not (word.isdecimal() or word in _CALENDAR)]
    if re.search(r"[ _-][A-Z]$", heading):  # as in "Reviewer A"
        rest = rest[:-1]
    return " ".join(rest) if len(rest) < len(words) else None


def _is_in_order(headings: list[str]) -> bool:
    """Say whether months, days, seasons or ISO dates follow the calendar, if they are such."""
    if all(re.match(r"\d{4}-\d\d", heading) for heading in headings):
        return headings == sorted(headings)
    places = [next(filter(None, map(_CALENDAR.get, words_of(each))), None) for each in headings]
    if None in places or not places:
        return True
    # Steps may skip, as quarters and weekends do, but not so far that they seem to go back.
    steps = itertools.pairwise(filter(None, places))
    return all((later - earlier) % cycle < cycle / 2 for (earlier, cycle), (later, _) in steps)


def _is_total(columns: Columns, index: int, grid: list[int]) -> bool:
    """A limit on a total need not be the sum of the other limits, so every row must add up."""
    is_called_so = not TOTALS.isdisjoint(words_of(columns.header.cell(index)))
    return len(grid) > 1 and is_called_so and _is_sum(columns, index, grid)


def _is_sum(columns: Columns, index: int, grid: list[int]) -> bool:
    parts = [each for each in grid if each != index]
    if not any(is_number(row.cell(index)) for row in columns.rows):
        return is_total(columns.header.cell(index))
    return all(
        any(
            total is not None and math.isclose(total, math.fsum(filter(None, rest)), rel_tol=1e-6)
            for total, *rest in readings([row.cell(each) for each in (index, *parts)])
        )
        for row in columns.rows
        if is_number(row.cell(index))
    )
