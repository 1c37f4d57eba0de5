"""Read solutions for a problem: results, plans that a person has edited, and plain data."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk._contracts.problem import Problem
from hillwalk._contracts.result import FORMAT, Verdict
from hillwalk._errors import InputError, quote
from hillwalk._io.files import is_path
from hillwalk._io.inputs import Inputs, refuse_if_reserved, warn
from hillwalk._io.text import parse_json, read_bytes, read_text
from hillwalk._plans import plain
from hillwalk._plans.formats import find_table
from hillwalk._values.score import Array

SCORE_HEADINGS = ("rule", "cost", "breaches")
_ZIP = b"PK\x03\x04"


def read_solutions(
    problem: Problem, given: Any, record: Inputs, *, partial: bool = False
) -> list[Array]:
    """Read a result, its JSON, a plan, a file in the problem's format, or plain data.

    There is one solution, unless a front was given. ``record`` takes what the reader notes of a
    file. It is never settled, since a plan's other columns are figures that we compute anew.
    """
    source = given if is_path(given) else None
    try:
        with record.recording():  # `parse` may note a breach too
            if source is not None:
                given = _from_file(problem, Path(source))
            solutions = _listed(given.to_dict(plan=False) if isinstance(given, Verdict) else given)
            lists = (each.tolist() if isinstance(each, np.ndarray) else each for each in solutions)
            return [problem.parse(each, partial and len(solutions) == 1) for each in lists]
    except InputError as error:
        raise InputError(error.message, error.source or source, error.line) from None


def read_starts(problem: Problem, given: Any) -> list[Array]:
    """Read the solutions that a search is to begin from. A lone one may lack items."""
    record = Inputs()
    starts = read_solutions(problem, given, record, partial=True)
    record.close()
    if breaches := [each for sentences in record.breaches.values() for each in sentences]:
        more = f", and {len(breaches) - 1:,} more" * (len(breaches) > 1)
        source = given if is_path(given) else None
        warn(f"{breaches[0]}{more}; the search starts from the nearest valid plan", source)
    return starts


def stored_score(given: Any, record: Inputs) -> list[dict[str, Any]] | None:
    """Return the score by rule that a plan's file was written with, if it holds one."""
    if not is_path(given):
        return None
    with record.recording():
        rows = find_table(Path(given), SCORE_HEADINGS)
    score = []
    for _, cells in (rows or [])[1:]:
        name, cost, count = [*cells, "", ""][:3]
        figures = plain.decoded(cost or "null"), plain.decoded(count or "0")
        if not (type(figures[0]) in (int, float, type(None)) and type(figures[1]) is int):
            return None  # it has been written over, and is not needed
        score.append(dict(zip(SCORE_HEADINGS, (name, *figures), strict=True)))
    return score or None


def note_added_columns(verdict: Verdict, path: Path) -> None:
    """Name the columns that were added to a plan's file, since a new plan does not have them."""
    table = next(table for table in verdict.description.tables if table.editable)
    if not path.is_file():
        return
    added = []
    with contextlib.suppress(InputError), Inputs().recording():  # it need not be a table
        rows = find_table(path, [table.headings()[0].casefold()])
        known = {each.casefold() for each in (*table.columns, *table.headings(), "")}
        added = [quote(each) for each in rows[0][1] if each.casefold() not in known] if rows else []
    if added:
        advice = "to keep a column, put it into the instance's table"
        warn(f"the new plan does not have {', '.join(added)}; {advice}", path, calm=True)


def _listed(given: Any) -> list[Any]:
    if not (isinstance(given, Mapping) and given.keys() & {"solution", "front"}):
        return [given]
    if given.get("format", FORMAT) != FORMAT:
        raise InputError(f"this Hillwalk reads results of format {FORMAT} only")
    front = given.get("front") or []
    entries: list[Any] = [given] * ("solution" in given) + (
        front if isinstance(front, list) else [None]
    )
    if not (entries and all(isinstance(each, Mapping) and "solution" in each for each in entries)):
        raise InputError('expected a front as a list of entries, each with a "solution"')
    return [each["solution"] for each in entries]


def _from_file(problem: Problem, path: Path) -> Any:
    refuse_if_reserved(path)
    if path.suffix.lower() != ".xlsx" and not read_bytes(path).startswith(_ZIP):
        text = read_text(path, "latin-1")
        if text.lstrip().startswith(("{", "[")):
            return parse_json(text, path)
    for heading in (plain.VALUE, plain.TEXT):
        if rows := find_table(path, (plain.POSITION, heading)):
            return {"solution": plain.read_solution_table(rows, path)}
    if rows := find_table(path, (plain.MEMBER,)):
        return plain.read_front_table(rows, path)
    return problem.read_solution(path)
