"""Places from a table: of their coordinates, of the legs between them, or a square matrix."""

from __future__ import annotations

import collections

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote, warn
from hillwalk_places._reading import Places, from_coordinates, labels_of
from hillwalk_tables import (
    NAME,
    POINT,
    Column,
    Columns,
    Layout,
    Table,
    find_columns,
    folded,
    is_named_matrix,
    matrix_unit,
    no_header,
    read_matrix,
    unit_of,
)
from hillwalk_tsplib import Distances

PAIRS = (("x", "y"), ("latitude", "longitude"))
PLACES = Layout(
    "places",
    "A row for each place.",
    [
        Column("name", "name", "By default the first column, or the row's number.", NAME["name"]),
        *POINT,
    ],
    PAIRS,
    synonyms=("cities", "stops"),
)
"""The layout of a table with a row for each place, and its coordinates."""

LEGS = Layout(
    "places",
    "A row for each leg. If no leg is listed both ways, each holds for both; otherwise a leg "
    "that is not listed has no road.",
    [
        Column("origin", "text", "Where the leg starts.", ("from", "source", "start")),
        Column("destination", "text", "Where it ends.", ("to", "target", "end")),
        Column(
            "distance",
            "number",
            "Its length or its time; a blank means no road.",
            ("length", "cost", "km", "miles", "meters", "time", "duration", "minutes", "seconds"),
        ),
    ],
    [("origin", "destination", "distance")],
    synonyms=("legs", "distances"),
)
"""The layout of a table with a row for each leg between two places."""

MATRIX = Layout(
    "places",
    "A square matrix of the distances from each row's place to each column's, with or without "
    "names. A blank means no road, and one triangle is enough.",
    synonyms=("matrix", "distances"),
)
"""The layout of a square matrix of distances."""

_FORMS = (
    'a table of places with "x" and "y" or "latitude" and "longitude", a list of legs, '
    "or a square matrix"
)
_MOST_IN_LEGS = 20_000


def places_from_table(table: Table) -> Places:
    """Read places from ``table``: coordinates, a list of legs, or a matrix. Raises InputError."""
    return places_and_unit(table)[0]


def places_and_unit(table: Table) -> tuple[Places, str]:
    """Read ``table`` like `places_from_table`, and add the distances' unit if it is known."""
    # A matrix goes first, since its places may be called X and Y.
    is_matrix = is_named_matrix(table)
    if not is_matrix and (columns := find_columns(table, PLACES)):
        places = places_from_columns(columns)
        unit = "km" if places.on_sphere else unit_of(columns.heading("x"))
        return places, unit if unit and unit != "degrees" else ""
    if not is_matrix and (columns := find_columns(table, LEGS)):
        listed, entries = read_legs(columns)
        places = Places(labels_of(listed, len(entries)), Distances(entries), None)
        return places, unit_of(columns.heading("distance")) or ""
    try:
        names, entries = read_matrix(table)
    except InputError as error:
        if is_matrix:
            raise
        closest = no_header(table, _FORMS, PLACES, LEGS)
        if "head it so" in closest.message or "lacks the column " in closest.message:
            raise closest from None
        message = f"{error.message} (the file should be {_FORMS})"
        raise InputError(message, table.path, error.line) from None
    places = Places(labels_of(names, len(entries)), Distances(entries), None)
    return places, matrix_unit(table) or ""


def read_legs(columns: Columns) -> tuple[list[str], Array]:
    """Read the ``columns`` of `LEGS`, and return the names and a matrix with inf for no road."""
    path = columns.table.path
    ends = [columns.text(each) for each in ("origin", "destination")]
    names = list(dict.fromkeys(name for pair in zip(*ends, strict=True) for name in pair))
    spellings: dict[str, str] = {}
    for name in names:
        if (twin := spellings.setdefault(folded(name), name)) != name:
            warn(f"{quote(name)} counts as another place than {quote(twin)}", path)
    if len(names) > _MOST_IN_LEGS:
        raise InputError(f"has legs between more than {_MOST_IN_LEGS:,} places", path)
    starts, stops = (columns.find(each, names, "a place") for each in ("origin", "destination"))
    lengths = columns.numbers(["distance"], missing=True)[:, 0]
    matrix = np.full((len(names), len(names)), np.nan)
    matrix[starts[::-1], stops[::-1]] = lengths[::-1]  # the first row of each leg stays
    columns.require(
        matrix[starts, stops] == lengths, "distance", "the same as in this leg's row above"
    )
    np.fill_diagonal(matrix, np.nan)
    if np.isnan(matrix + matrix.T).all():
        warn("each leg is listed one way only, so it is read as both ways", path, calm=True)
        matrix = np.fmin(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    if unlisted := np.isnan(matrix).sum():
        warn(f"{unlisted:,} legs are not listed, and so have no road", path, calm=True)
    return names, as_numbers(
        np.where(np.isnan(matrix), np.inf, matrix), "the legs", 2, finite=False
    )


def places_from_columns(columns: Columns, *, may_repeat: bool = False) -> Places:
    """Read a table whose coordinates have been found, and its names if it has any."""
    points, on_sphere = read_points(columns)
    coordinates = points[:, ::-1] if on_sphere else points
    return from_coordinates(read_labels(columns, coordinates, may_repeat), coordinates, on_sphere)


def read_points(columns: Columns) -> tuple[Array, bool]:
    """Return each row's x and y from ``columns``, and whether they are longitude and latitude."""
    if "latitude" in columns and "longitude" in columns:
        columns.pass_over("x", "y")
        return columns.degrees(), True
    points = columns.numbers(("x", "y"))
    _warn_of_degrees(columns, points)
    return points, False


def read_labels(columns: Columns, points: Array | None, may_repeat: bool) -> list[str] | None:
    """Give what each row is called, or None if nothing tells the rows apart.

    With ``may_repeat``, rows of one name are several orders. A column of ids then tells them
    apart, or else a count after the name, provided that they share their point.
    """
    if "name" not in columns:
        first = columns.only(0, "name")
        is_free = 0 in columns.others()
        return first.text("name", distinct=True) if is_free and _tells_apart(first) else None
    if not may_repeat or _tells_apart(columns) or not all(names := columns.cells("name")):
        return columns.text("name", distinct=True)
    for index in columns.others():
        words = folded(columns.header.cell(index)).replace("_", " ").split()
        is_id = words[-1:] and words[-1] in ("id", "order", "code", "number", "no")
        if is_id and _tells_apart(ids := columns.only(index, "name")):
            return ids.text("name", distinct=True)
    counts = collections.Counter[str]()
    firsts = dict[str, int]()
    labels = []
    for row, name in enumerate(names):
        counts[name] += 1
        labels.append(name if counts[name] == 1 else f"{name} ({counts[name]})")
        if points is not None and (points[firsts.setdefault(name, row)] != points[row]).any():
            return columns.text("name", distinct=True)
    row = next(row for row, label in enumerate(labels) if label != names[row])
    message = (
        f"{quote(names[row])} appears again, and is read as a further order, {quote(labels[row])}"
    )
    warn(message, columns.table.path, columns.rows[row].line)
    return labels


def _tells_apart(columns: Columns) -> bool:
    names = set(columns.peek("name"))
    return "" not in names and len(names) == len(columns.rows)


def _warn_of_degrees(columns: Columns, points: Array) -> None:
    """Points that huddle far from the origin, within the globe's bounds, are probably degrees."""
    farthest = np.sort(np.abs(points).max(axis=0))
    is_huddled = farthest[1] > max(2, 5 * np.ptp(points, axis=0).max())
    looks_so = is_huddled and (farthest <= (90, 180)).all() and (points % 1).any()
    unit = unit_of(columns.heading("x"))
    if unit == "degrees" or (looks_so and unit is None):
        headings = f"{quote(columns.heading('x'))} and {quote(columns.heading('y'))}"
        advice = 'if they are degrees, head them "longitude" and "latitude"'
        message = f"{headings} are read as coordinates in a plane; {advice}"
        warn(message, columns.table.path, columns.header.line)
