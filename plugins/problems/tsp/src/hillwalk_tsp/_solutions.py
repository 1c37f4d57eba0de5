"""Tours in files: TSPLIB's ``.tour``, and a table of stops."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from hillwalk import Array, InputError, read_text
from hillwalk_places import format_layers
from hillwalk_tables import NAME, find_columns, format_csv, format_table, read_table
from hillwalk_tsp._description import STOP_COLUMNS, describe, stops_and_legs, stops_table
from hillwalk_tsp._edits import read_stops, stops_in
from hillwalk_tsp._view import TouringView
from hillwalk_tsplib import format_tour, looks_like_tsplib, read_tour


def format_solution(problem: TouringView, values: Array, suffix: str) -> str:
    if suffix == ".geojson":
        return format_layers(describe(problem, values))
    tour, legs = stops_and_legs(problem, values)
    named = isinstance(problem.labels[0], str)
    if suffix == ".csv":
        return format_table(stops_table(problem, tour, legs))
    if named and suffix != ".tour":
        rows = stops_table(problem, tour, legs).rows
        return format_csv([STOP_COLUMNS, *(row[: len(STOP_COLUMNS)] for row in rows)])
    ids = [int(city + 1 if named else problem.labels[city]) for city in tour.tolist()]
    return format_tour(ids, f"{'open path of ' if problem.path_ends else ''}length {sum(legs)}")


def read_solution(problem: TouringView, path: Path) -> list[Any]:
    labels = problem.labels
    codepage = problem.codepage
    if looks_like_tsplib(path):
        ids = read_tour(path)
        if isinstance(labels[0], int):
            return ids
        for number in ids:  # the format has no names, so it numbers named places as their rows are
            if not 1 <= number <= len(labels):
                raise InputError(f"city {number} is not in the instance, which has {len(labels)}")
        return [labels[number - 1] for number in ids]
    table = read_table(path, codepage)
    if stops := stops_in(table):
        return read_stops(problem, stops)
    known = set(map(str, labels))
    if table.rows[0].cells[0] not in known and (columns := find_columns(table, NAME, ["name"])):
        return columns.text("name")
    if isinstance(labels[0], str) and table.delimiter == " ":  # a name to a line, spaces and all
        return [line.strip() for line in read_text(path, codepage).split("\n") if line.strip()]
    return [str(cell) for row in table.rows for cell in row.cells if cell]
