"""Places in a table, with the travel between them from their coordinates or from a matrix."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from hillwalk import Array, InputError, note_unread, parameter, quote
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
        None, "A CSV or xlsx file with the distance or time between each pair of places."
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

    def travel_table(self, instance: Path) -> Table | None:
        """Read the table of travel distances or times, or return None if there is none.

        It is the one that the parameters name, or else the one in ``instance``, if that is a
        workbook or a folder.
        """
        if self.matrix_sheet is None:
            table = self.other_table(instance, TRAVEL[0], self.matrix)
        else:
            path = self.companion(instance, self.matrix) if self.matrix else instance
            table = self.read_table(path, sheet=self.matrix_sheet)
        if table is None:
            self.refuse_unused("matrix_unit", because="there is no matrix")
        return table

    def read_roads(
        self, columns: Columns, travel: Table | None, *, may_repeat: bool = False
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
        entries, unit = _entries(travel, names, list(map(str, labels)))
        distances = Distances(entries)
        places = drawn._replace(distances=distances) if drawn else Places(labels, distances, None)
        stated = unit_of(f"({self.matrix_unit})") if self.matrix_unit else unit
        return Roads(places, True, _PER_HOUR.get(unit or ""), unit in _LENGTHS, stated or "")


def _entries(
    table: Table, places: Sequence[str], labels: Sequence[str]
) -> tuple[Array, str | None]:
    """Give a matrix's entries for some rows, and its unit.

    A matrix with names has those of the rows' places, or the rows' own labels. One without names is
    in the rows' order.
    """
    names: list[str] | None
    if not is_named_matrix(table) and (legs := find_columns(table, TRAVEL[1])):
        names, matrix = read_legs(legs)
        unit = unit_of(legs.heading("distance"))
    else:
        names, matrix = read_matrix(table)
        unit = matrix_unit(table)
    if names is None and len(matrix) != len(labels):
        counts = f"each of the {len(labels)} places, or names, got {len(matrix)} rows"
        raise InputError(f"expected a row for {counts}", table.path)
    names = names or list(labels)
    rows = {name.casefold(): row for row, name in enumerate(names)}
    rows |= {name: row for row, name in enumerate(names)}
    by_label, by_place = (
        [rows.get(name, rows.get(name.casefold(), -1)) for name in each]
        for each in (labels, places)
    )
    order = by_place if -1 in by_label else by_label
    if -1 in order:
        raise InputError(f"has no row for {quote(places[order.index(-1)])}", table.path)
    if spare := sorted(set(range(len(names))) - set(order)):
        more = f" and {len(spare) - 1:,} more places" * (len(spare) > 1)
        note_unread(f"the travel of {quote(names[spare[0]])}{more}, which no row names", table.path)
    np.fill_diagonal(matrix, 0)
    matrix = matrix[np.ix_(order, order)]
    for start, end in np.argwhere(matrix < 0)[:1]:
        leg = f"from {quote(labels[start])} to {quote(labels[end])}"
        raise InputError(f"expected a number that is not negative {leg}", table.path)
    is_whole = matrix.max() < 2**53 and (matrix % 1 == 0).all()
    return matrix.astype(np.int64) if is_whole else matrix, unit
