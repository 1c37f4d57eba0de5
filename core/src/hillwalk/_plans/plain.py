"""The plain form of any solution as a table, and the way back from that table.

A solution is JSON. Each of its numbers and texts gets a row, with the way to it in the first cells:
a position from 1 for each list that it is in, and a key for each dict. A front has a row for each
member instead.
"""

from __future__ import annotations

import collections
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk._contracts.cells import Cell
from hillwalk._contracts.description import PlanTable
from hillwalk._contracts.formats import Rows
from hillwalk._errors import InputError, quote
from hillwalk._io.inputs import warn

# A file has the plain form if it has these headings, which no problem's own format is likely to.
POSITION = "position"
VALUE = "solution value"
TEXT = "solution text"  # in place of VALUE, if all values are text
MEMBER = "front member"

_GROUP = re.compile(r"group( \d+)?")
_MEMBER_VALUE = re.compile(r"value (\d+)")
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+([eE][-+]?\d+)?")
_LARGEST_EXACT = 10**15  # a spreadsheet keeps 15 digits


def solution_table(solution: Any) -> PlanTable:
    """Return the editable table of a solution in the form that `Problem.export` gives."""
    leaves = list(_leaves(solution, ()))
    depth = max(1, *(len(way) for way, _ in leaves))
    groups = ["group"] if depth == 2 else [f"group {level}" for level in range(1, depth)]
    is_text = all(
        isinstance(value, str) and value and value == value.strip() for _, value in leaves
    )
    rows = [
        [*way, *[None] * (depth - len(way)), value if is_text else _encoded(value)]
        for way, value in leaves
    ]
    columns = [*groups, POSITION, TEXT if is_text else VALUE]
    return PlanTable("solution", columns, rows, by=groups[:1], editable=True)


def front_table(front: Sequence[Mapping[str, Any]], objective_names: Sequence[str]) -> PlanTable:
    """Return the editable table of a front: each member's objectives, and then its solution."""
    solutions = [entry["solution"] for entry in front]
    is_flat = all(
        isinstance(each, list) and not any(isinstance(value, list | dict) for value in each)
        for each in solutions
    )
    if is_flat and len(set(map(len, solutions))) == 1 and solutions[0]:
        headings = [f"value {position}" for position in range(1, len(solutions[0]) + 1)]
    else:
        headings = [VALUE]
        solutions = [[each] for each in solutions]
    rows = [
        [member, *entry["objective"], *map(_encoded, values)]
        for member, (entry, values) in enumerate(zip(front, solutions, strict=True), 1)
    ]
    names = [f"{name} objective" if name in headings else name for name in objective_names]
    return PlanTable("front", [MEMBER, *names, *headings], rows, editable=True)


def _leaves(value: Any, way: tuple[Cell, ...]) -> Iterator[tuple[tuple[Cell, ...], Any]]:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple) and value:
        for position, item in enumerate(value, 1):
            yield from _leaves(item, (*way, position))
    elif isinstance(value, dict) and value:
        for key, item in value.items():
            yield from _leaves(item, (*way, _encoded(str(key))))
    else:
        yield way, value


def _encoded(value: Any) -> Cell:
    """Return the cell from whose text `decoded` gives the value back."""
    if isinstance(value, str) and value and value == value.strip() == decoded(value):
        return value
    if isinstance(value, float) or (type(value) is int and abs(value) < _LARGEST_EXACT):
        return value
    return json.dumps(value, ensure_ascii=False, default=str)


def decoded(text: str) -> Any:
    """Read a cell as JSON if it is that, allowing for what spreadsheets do to numbers and flags."""
    is_flag = text.lower() in ("true", "false")
    try:
        is_decimal = _DECIMAL_COMMA.fullmatch(text)
        return json.loads(
            text.replace(",", ".") if is_decimal else text.lower() if is_flag else text
        )
    except (ValueError, RecursionError):
        return text


def read_solution_table(rows: Rows, path: Path) -> Any:
    """Undo `solution_table`. A list's items are sorted by position, so 2.5 comes after 2."""
    (header_line, header), *body = rows
    headings = [each.casefold() for each in header]
    levels = [index for index, each in enumerate(headings) if _GROUP.fullmatch(each)]
    levels.sort(key=lambda index: (len(headings[index]), headings[index]))
    levels.append(headings.index(POSITION))
    column = headings.index(VALUE if VALUE in headings else TEXT)
    if not body:
        raise InputError("the table is empty under this header", path, header_line)
    leaves = []
    for line, cells in body:
        value = _value(cells, column, header, path, line)
        way = [decoded(cells[index]) for index in levels if index < len(cells) and cells[index]]
        leaves.append((way, value if VALUE in headings else cells[column], line))
    return _assembled(leaves, 0, path)


def _assembled(leaves: list[tuple[list[Any], Any, int]], depth: int, path: Path) -> Any:
    """Build the value whose leaves have their first ``depth`` steps in common."""
    for way, value, line in leaves:
        if len(way) == depth and len(leaves) == 1:
            return value
        if len(way) == depth:
            raise InputError("expected a position for this value", path, line)
    is_list = not isinstance(leaves[0][0][depth], str)
    parts = collections.defaultdict(list)
    for leaf in leaves:
        way, _, line = leaf
        if type(way[depth]) not in ((int, float) if is_list else (str,)):
            wanted = "a number" if is_list else "a name"
            raise InputError(
                f"expected {wanted} as a position, got {quote(way[depth])}", path, line
            )
        parts[way[depth]].append(leaf)
    if not is_list:
        return {key: _assembled(part, depth + 1, path) for key, part in parts.items()}
    if list(parts) != sorted(parts):
        warn(
            "the rows are taken in the order of their positions, not as they stand", path, calm=True
        )
    items = []
    for position in sorted(parts):
        part = parts[position]
        if all(len(way) == depth + 1 for way, _, _ in part):  # a tie keeps the order of the rows
            items += [value for _, value, _ in part]
        else:  # a list that was empty may have gained items
            filled = [leaf for leaf in part if len(leaf[0]) > depth + 1 or leaf[1] not in ([], {})]
            items.append(_assembled(filled, depth + 1, path))
    return items


def read_front_table(rows: Rows, path: Path) -> Any:
    """Undo `front_table`, and return the front in the form that a result gives it."""
    (header_line, header), *body = rows
    headings = [each.casefold() for each in header]
    matches = enumerate(map(_MEMBER_VALUE.fullmatch, headings))
    columns = [index for _, index in sorted((int(x[1]), index) for index, x in matches if x)]
    if not (body and (columns or VALUE in headings)):
        raise InputError("expected a row for each member, with its values", path, header_line)
    solutions = [
        _value(cells, headings.index(VALUE), header, path, line)
        if VALUE in headings
        else [_value(cells, column, header, path, line) for column in columns]
        for line, cells in body
    ]
    return {"front": [{"solution": solution} for solution in solutions]}


def _value(cells: Sequence[str], column: int, header: Sequence[str], path: Path, line: int) -> Any:
    if column >= len(cells) or not cells[column]:
        raise InputError(f"expected a value for {quote(header[column])}, got a blank", path, line)
    return decoded(cells[column])
