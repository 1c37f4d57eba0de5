"""The tables of a plan: one for each decision, and the editable one that holds them all.

A decision is a list of *entries*. An entry has some *keys*, which say what it is about, and a
value. In a sequence it has a position too, and the keys then say which sequence it is in.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, Cell, PlanTable, show_cell
from hillwalk_model._graph.sequences import walk
from hillwalk_model._language.axes import Axis
from hillwalk_model._language.decisions import Decision, Sets, json_labels
from hillwalk_model._language.ordered import Lists, Ordered
from hillwalk_model._language.statement import Statement
from hillwalk_pictures import colors

DECISION = "decision"
POSITION = "position"
VALUE = "value"
MOST_COLORS = 20  # more are hard to tell apart

_WIDEST_GRID = 1000
_LARGEST_EXACT = 10**15  # a spreadsheet keeps 15 digits


class Form(NamedTuple):
    """What a decision's entries hold: an axis for each key, and the options of the value."""

    keys: Sequence[Axis]
    options: Axis | None


def form_of(decision: Decision) -> Form:
    if isinstance(decision, Lists):
        assert decision.options is not None
        return Form([decision.options], decision.axes[0])
    keys = decision.axes[:-1] if isinstance(decision, Ordered) else decision.axes
    return Form(keys, decision.options)


def headings_of(decision: Decision) -> list[str]:
    """Return the headings of a row for each entry: its keys, any position, and then its value."""
    keys, options = form_of(decision)
    headings = [axis.name or key_heading(at, len(keys)) for at, axis in enumerate(keys)]
    if not keys and not isinstance(decision, Ordered):
        return [DECISION, VALUE]
    headings += [POSITION] * isinstance(decision, Ordered)
    has_items = isinstance(decision, Ordered | Sets)
    headings.append(options.name if options and options.name and has_items else decision.name)
    return _distinct(headings)


def key_heading(number: int, count: int) -> str:
    return "index" if count == 1 else f"index {number + 1}"


def grid_headings(decision: Decision) -> list[str] | None:
    """Return the headings of a decision that is shown as a grid, or None if it is not."""
    if isinstance(decision, Ordered) or decision.ndim != 2:
        return None
    rows, columns = decision.axes
    if not 0 < len(columns.labels) <= _WIDEST_GRID:
        return None
    # A heading that is a bare number would look like data.
    headings = [rows.name or "row"] + [
        label if isinstance(label, str) else f"{columns.name or 'column'} {label}"
        for label in json_labels(columns)
    ]
    return headings if _distinct(headings) == headings and all(headings) else None


def joint_headings(model: Statement) -> list[str]:
    """Return the headings of the table that has the entries of several decisions."""
    decisions = model.decisions.values()
    count = max(len(form_of(each).keys) for each in decisions)
    keys = [key_heading(number, count) for number in range(count)]
    has_sequences = any(isinstance(each, Ordered) for each in decisions)
    return [DECISION, *keys, *[POSITION] * has_sequences, VALUE]


def _distinct(headings: Iterable[str]) -> list[str]:
    """Number the headings that a reader could not tell from earlier ones."""
    found: dict[str, str] = {}
    for heading in map(str.strip, headings):
        spellings = (
            f"{heading} {number}" if number > 1 else heading for number in itertools.count(1)
        )
        free = next(each for each in spellings if each.casefold() not in found)
        found[free.casefold()] = free
    return list(found.values())


def decision_tables(model: Statement, values: Array) -> list[PlanTable]:
    """Return each decision's table, and after several of them the editable one."""
    if len(model.decisions) == 1:
        return [editable_table(model, values)]
    # A single number is easier to find in the table of all decisions.
    arrays = (each for each in model.decisions.values() if each.shape)
    return [*(_own_table(each, values) for each in arrays), editable_table(model, values)]


def editable_table(model: Statement, values: Array) -> PlanTable:
    """Return the table that holds the whole solution."""
    decisions = list(model.decisions.values())
    if len(decisions) == 1:
        return _own_table(decisions[0], values, editable=True)
    headings = joint_headings(model)
    rows: list[Sequence[Cell]] = []
    for decision in decisions:
        columns = list(_columns(decision, values))
        count = len(columns[-1])
        keys = len(form_of(decision).keys)
        blanks = [[None] * count] * (len(headings) - 1 - len(columns))
        rows += zip([decision.name] * count, *columns[:keys], *blanks, *columns[keys:], strict=True)
    name = _distinct([*model.decisions, "all decisions"])[-1]
    return PlanTable(name, headings, rows, editable=True)


def _own_table(decision: Decision, values: Array, *, editable: bool = False) -> PlanTable:
    if headings := grid_headings(decision):
        grid = _cells(decision.options, values[decision.cells]).reshape(decision.shape).tolist()
        names = _cells(decision.axes[0], np.arange(len(grid))).tolist()
        rows: Iterable[Any] = ([name, *row] for name, row in zip(names, grid, strict=True))
        owners = headings[: bool(decision.axes[0].name)]
        fills = _fills(decision.options)
        return PlanTable(decision.name, headings, rows, by=owners, editable=editable, colors=fills)
    headings = headings_of(decision)
    columns = [[decision.name]] * (not decision.shape) + list(_columns(decision, values))
    rows = zip(*columns, strict=True)
    if isinstance(decision, Sets):  # a set's items stand together, behind its name
        headings.reverse()
        rows = (row[::-1] for row in rows)
    owners = headings[: decision.is_division or decision.ndim > 1]
    return PlanTable(decision.name, headings, rows, by=owners, editable=editable)


def _fills(options: Axis | None) -> dict[str, str]:
    """Give each option of a grid the color that it has in the picture."""
    if options is None or len(options.labels) > MOST_COLORS:
        return {}
    return dict(zip(map(show_cell, json_labels(options)), colors(len(options.labels)), strict=True))


def _columns(decision: Decision, values: Array) -> Iterator[list[Any]]:
    """Yield the cells of a decision's entries, a column at a time."""
    codes = values[decision.cells]
    keys, options = form_of(decision)
    indexes: Sequence[Array]
    if isinstance(decision, Lists):
        lists = walk(codes, decision.items)
        owners = np.repeat(np.arange(len(lists)), list(map(len, lists)))
        indexes = [owners, np.arange(len(owners)) - np.searchsorted(owners, owners)]
        codes = np.fromiter(itertools.chain.from_iterable(lists), np.int64)
    elif isinstance(decision, Sets):
        indexes = [np.argsort(codes, kind="stable")]
        codes = codes[indexes[0]]
    else:
        indexes = list(np.indices(decision.shape).reshape(decision.ndim, decision.size))
    for axis, index in itertools.zip_longest(keys, indexes):  # a position has no labels
        yield _cells(axis, index).tolist()
    yield _cells(options, codes).tolist()


def _cells(axis: Axis | None, codes: Array) -> Array:
    """Return the label of each code as a cell. Without an axis, a code is its own label."""
    if axis is not None and not axis.is_plain:
        return np.fromiter(map(_exact, json_labels(axis)), object)[codes]
    if (abs(codes) >= _LARGEST_EXACT).any():
        return np.fromiter(map(_exact, codes.tolist()), object)
    return codes


def _exact(label: Any) -> Any:
    return str(label) if type(label) is int and abs(label) >= _LARGEST_EXACT else label
