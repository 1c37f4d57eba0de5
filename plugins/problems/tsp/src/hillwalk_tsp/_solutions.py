"""Tours in files: TSPLIB's ``.tour``, and a table of stops."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hillwalk import Array, InputError, read_text
from hillwalk_tables import NAME, find_columns, format_csv, read_table
from hillwalk_tsplib import format_tour, looks_like_tsplib, read_tour


def format_solution(tour: Array, labels: Sequence[str | int], legs: list[Any], suffix: str) -> str:
    named = isinstance(labels[0], str)
    if suffix == ".csv" or (named and suffix != ".tour"):
        so_far = itertools.accumulate(legs, initial=0)
        stops = zip(
            itertools.count(1),
            (labels[city] for city in tour),
            map(_rounded, so_far),
            map(_rounded, legs),
        )
        return format_csv([("order", "name", "distance so far", "distance to next"), *stops])
    ids = [int(city + 1 if named else labels[city]) for city in tour.tolist()]
    return format_tour(ids, f"length {sum(legs)}")


def _rounded(length: Any) -> Any:
    return float(f"{length:.10g}") if isinstance(length, float) else length


def read_solution(path: Path, labels: Sequence[str | int], codepage: str | None) -> list[Any]:
    if looks_like_tsplib(path):
        ids = read_tour(path)
        if isinstance(labels[0], int):
            return ids
        for number in ids:  # the format has no names, so it numbers named places as their rows are
            if not 1 <= number <= len(labels):
                raise InputError(f"city {number} is not in the instance, which has {len(labels)}")
        return [labels[number - 1] for number in ids]
    table = read_table(path, codepage)
    known = set(map(str, labels))
    if table.rows[0].cells[0] not in known and (columns := find_columns(table, NAME, ["name"])):
        return columns.text("name")
    if isinstance(labels[0], str) and table.delimiter == " ":  # a name to a line, spaces and all
        return [line.strip() for line in read_text(path, codepage).split("\n") if line.strip()]
    return [str(cell) for row in table.rows for cell in row.cells if cell]
