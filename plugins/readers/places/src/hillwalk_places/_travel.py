"""Places in a table, with the travel between them from their coordinates or from a matrix."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from hillwalk import Array, InputError, note_unread, parameter, quote
from hillwalk_places._matrices import TravelMatrix
from hillwalk_places._osrm import looks_like_osrm, read_osrm
from hillwalk_places._reading import Places
from hillwalk_places._tables import LEGS, MATRIX, PAIRS, places_from_columns, read_labels, read_legs
from hillwalk_tables import (
    Columns,
    ReadsTables,
    Table,
    find_columns,
    is_named_matrix,
    matrix_unit,
    read_matrix,
    unit_of,
)
from hillwalk_tsplib import Distances

TRAVEL = tuple(
    dataclasses.replace(x, name="matrix", synonyms=("travel",), instead_of=("x", "latitude"))
    for x in (MATRIX, LEGS)
)
"""The two forms of the table of travel."""

_PER_HOUR = {"seconds": 3600.0, "s": 3600.0, "minutes": 60.0, "min": 60.0, "hours": 1.0, "h": 1.0}
_LENGTHS = ("km", "m", "mi", "ft")


class Roads(NamedTuple):
    """Some places, and what is known about the unit of the distances between them.

    Attributes
    ----------
    places
        The places and their distances.
    has_matrix
        Whether the distances come from a table of travel, and not from coordinates.
    per_hour
        How many of the matrix's units make an hour, if it states a unit of time.
    are_lengths
        Whether the distances are known to be lengths, so that travel times need a speed.
    unit
        The unit of the distances, if the table states or implies one.
    """

    places: Places
    has_matrix: bool
    per_hour: float | None = None
    are_lengths: bool = False
    unit: str = ""


class ReadsPlaces(ReadsTables):
    """A base class that adds the parameters for travel between the places in a table."""

    __public__ = """
        speed matrix matrix_sheet matrix_unit units_per_hour read_places travel_table read_roads
    """

    speed: float | None = parameter(
        None, "Units of distance per hour; times are then minutes.", above=0
    )
    matrix: str | None = parameter(
        None,
        "A CSV or xlsx file with the distance or time between each pair of places, or the JSON of "
        "OSRM's table service.",
    )
    matrix_sheet: str | None = parameter(
        None, "The sheet that holds the matrix, in its file or in the instance's workbook."
    )
    matrix_unit: Literal["seconds", "minutes", "hours"] | None = parameter(
        None, "The unit of a matrix of times; by default the one in its corner, or else minutes."
    )

    @property
    def has_matrix(self) -> bool:
        return bool(self.matrix or self.matrix_sheet)

    @property
    def units_per_hour(self) -> float | None:
        """How many units of travel make an hour, if a parameter says so."""
        if self.speed and self.matrix_unit:
            raise InputError(
                "problem.speed is for distances and problem.matrix_unit for times; set one"
            )
        return self.speed or _PER_HOUR.get(self.matrix_unit or "")

    def read_places(self, columns: Columns) -> Places:
        """Read the places in the rows of ``columns``. Raises InputError if a road is missing.

        If the parameters name a matrix, the rows need names but no coordinates.
        """
        travel = self.travel_table(columns.table.path) if self.has_matrix else None
        places = self.read_roads(columns, travel).places
        for start, end in np.argwhere(np.isinf(places.distances.matrix))[:1]:
            leg = f"from {quote(places.labels[start])} to {quote(places.labels[end])}"
            raise InputError(
                f"expected a number that is not negative {leg}", travel and travel.path
            )
        return places

    def travel_table(self, instance: Path) -> Table | TravelMatrix | None:
        """Read the table of travel distances or times, or return None if there is none.

        It is the one that the parameters name, or else the one in ``instance``, if that is a
        workbook or a folder. OSRM's JSON gives its durations, or with a speed its distances.
        """
        if self.matrix and looks_like_osrm(path := self.companion(instance, self.matrix)):
            self.refuse_unused("matrix_sheet", "matrix_unit", because="the matrix is OSRM's JSON")
            matrices = read_osrm(path)
            key = "distances" if self.speed or "durations" not in matrices else "durations"
            if key not in matrices:
                self.refuse_unused("speed", because="OSRM's JSON has no distances")
            for other in matrices.keys() - {key}:
                note_unread(f"the key {quote(other)}", path)
            return matrices[key]
        if self.matrix_sheet is None:
            table = self.other_table(instance, TRAVEL[0], self.matrix)
        else:
            path = self.companion(instance, self.matrix) if self.matrix else instance
            table = self.read_table(path, sheet=self.matrix_sheet)
        if table is None:
            self.refuse_unused("matrix_unit", because="there is no matrix")
        return table

    def read_roads(
        self, columns: Columns, travel: Table | TravelMatrix | None, *, may_repeat: bool = False
    ) -> Roads:
        """Read the places in some rows and the distances between them, with inf for no road.

        Parameters
        ----------
        columns
            The rows, with names or coordinates or both.
        travel
            The result of `travel_table`. With None, distances come from the coordinates.
        may_repeat
            Whether several rows can have the same name, as orders for one customer do.
        """
        has_points = any(x in columns and y in columns for x, y in PAIRS)
        drawn = places_from_columns(columns, may_repeat=may_repeat) if has_points else None
        if travel is None and drawn:
            stated = "km" if drawn.on_sphere else unit_of(columns.heading("x"))
            return Roads(drawn, False, None, drawn.on_sphere, stated or "")
        if travel is None or not (drawn or "name" in columns):
            wanted = '"x" and "y", "latitude" and "longitude", or --set problem.matrix=FILE'
            raise InputError(
                f"expected the columns {wanted}", columns.table.path, columns.header.line
            )
        labels = drawn.labels if drawn else read_labels(columns, None, may_repeat) or []
        names = columns.cells("name") if "name" in columns else list(map(str, labels))
        matrix = travel if isinstance(travel, TravelMatrix) else _matrix_in(travel)
        distances = Distances(_entries(matrix, names, list(map(str, labels)), drawn))
        unit = matrix.unit
        places = drawn._replace(distances=distances) if drawn else Places(labels, distances, None)
        stated = unit_of(f"({self.matrix_unit})") if self.matrix_unit else unit
        return Roads(places, True, _PER_HOUR.get(unit or ""), unit in _LENGTHS, stated or "")


def _entries(
    travel: TravelMatrix, places: Sequence[str], labels: Sequence[str], drawn: Places | None
) -> Array:
    """Give a matrix's entries for some rows.

    A matrix with names has those of the rows' places, or the rows' own labels. One without names is
    in the rows' order, unless its own coordinates show otherwise.
    """
    size = len(travel.entries)
    in_order = list(range(size)) if size == len(labels) else None
    if travel.points is not None and drawn and drawn.on_sphere:
        assert drawn.picture is not None
        return travel.among(travel.rows_near(drawn.picture, labels, in_order), labels)
    if travel.names is None:
        if in_order is None:
            counts = f"each of the {len(labels)} places, or names, got {size} rows"
            raise InputError(f"expected a row for {counts}", travel.path)
        return travel.among(in_order, labels)
    rows = {name.casefold(): row for row, name in enumerate(travel.names)}
    rows |= {name: row for row, name in enumerate(travel.names)}
    by_label, by_place = (
        [rows.get(name, rows.get(name.casefold(), -1)) for name in each]
        for each in (labels, places)
    )
    order = by_place if -1 in by_label else by_label
    if -1 in order:
        raise InputError(f"has no row for {quote(places[order.index(-1)])}", travel.path)
    return travel.among(order, labels)


def _matrix_in(table: Table) -> TravelMatrix:
    if not is_named_matrix(table) and (legs := find_columns(table, TRAVEL[1])):
        return TravelMatrix(table.path, *read_legs(legs), unit_of(legs.heading("distance")))
    return TravelMatrix(table.path, *read_matrix(table), matrix_unit(table))
