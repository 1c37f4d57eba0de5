"""Places in a table, with the travel between them from their coordinates or from a matrix."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array, InputError, parameter, quote
from hillwalk_places._reading import Places, places_from_columns
from hillwalk_tables import Columns, ReadsTables, Table, read_matrix, read_table
from hillwalk_tsplib import Distances


class ReadsPlaces(ReadsTables):
    """A base that gives a problem the parameters for travel between a table's places."""

    speed: float | None = parameter(
        None, "Units of distance per hour; times are then minutes.", above=0
    )
    matrix: str | None = parameter(None, "A CSV or xlsx file of travel from each place to each.")
    matrix_sheet: str | None = parameter(None, "Its sheet, or one of the instance's own workbook.")

    @property
    def has_matrix(self) -> bool:
        return bool(self.matrix or self.matrix_sheet)

    def read_places(self, columns: Columns) -> Places:
        """Read the places in some rows. With a matrix they need names, but no coordinates."""
        pairs = (("x", "y"), ("latitude", "longitude"))
        drawn = (
            places_from_columns(columns)
            if any(x in columns and y in columns for x, y in pairs)
            else None
        )
        if not self.has_matrix:
            if drawn is None:
                wanted = '"x" and "y", "latitude" and "longitude", or --set problem.matrix=FILE'
                raise InputError(
                    f"expected the columns {wanted}", columns.table.path, columns.header.line
                )
            return drawn
        own = columns.table.path
        path = self.companion(own, self.matrix) if self.matrix else own
        labels = drawn.labels if drawn else columns.text("name", distinct=True)
        distances = Distances(
            _entries(read_table(path, self.codepage, self.decimal, self.matrix_sheet), labels)
        )
        return drawn._replace(distances=distances) if drawn else Places(labels, distances, None)


def _entries(table: Table, labels: Sequence[str | int]) -> Array:
    """Give a matrix's entries for some places: by name if it has names, and else in their order."""
    names, matrix = read_matrix(table)
    if names is None and len(matrix) != len(labels):
        message = (
            f"expected a row for each of the {len(labels)} places, or names, got {len(matrix)} rows"
        )
        raise InputError(message, table.path)
    names = names or list(map(str, labels))
    rows = {name.casefold(): row for row, name in enumerate(names)} | {
        name: row for row, name in enumerate(names)
    }
    order = [rows.get(str(label), rows.get(str(label).casefold(), -1)) for label in labels]
    if -1 in order:
        raise InputError(f"has no row for {quote(labels[order.index(-1)])}", table.path)
    matrix = matrix[np.ix_(order, order)]
    np.fill_diagonal(matrix, 0)
    for start, end in np.argwhere(np.isinf(matrix) | (matrix < 0))[:1]:
        leg = f"from {quote(labels[start])} to {quote(labels[end])}"
        raise InputError(f"expected a number that is not negative {leg}", table.path)
    return matrix.astype(np.int64) if (matrix % 1 == 0).all() and matrix.max() < 2**53 else matrix
