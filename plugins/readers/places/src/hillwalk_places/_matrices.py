"""A matrix of travel as its file has it, and finding the rows of an instance's places in it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, note_unread, quote
from hillwalk_tables import great_circle

# How much farther from its point than the file says a place can be, and how far if it does not say.
_SLACK_KM = 0.1
_REACH_KM = 1.0


class TravelMatrix(NamedTuple):
    """The distances or the times between some places, with inf for no road.

    Attributes
    ----------
    path
        The file, for messages.
    names
        The name of each row and column, or None if they have none.
    entries
        The square matrix.
    unit
        The unit that the file states, such as "km" or "s", or None.
    points
        The longitude and the latitude of each row, if the file gives them.
    offsets
        For each of those points, the km by which a router moved it onto a road, or NaN.
    """

    path: Path
    names: Sequence[str] | None
    entries: Array
    unit: str | None = None
    points: Array | None = None
    offsets: Array | None = None

    def rows_near(
        self, points: Array, labels: Sequence[str], expected: Sequence[int] | None = None
    ) -> list[int]:
        """Find each place's row by its coordinates. Raises InputError if none is near.

        Parameters
        ----------
        points
            The longitude and the latitude of each place.
        labels
            Their names, for messages.
        expected
            The rows that their order suggests. These are kept if all of them are near enough.
        """
        assert self.points is not None
        assert self.offsets is not None
        reach = np.where(np.isnan(self.offsets), _REACH_KM, self.offsets + _SLACK_KM)
        offsets = np.nan_to_num(self.offsets)
        if expected is not None:
            rows = list(expected)
            if (great_circle(points, self.points[rows]) <= reach[rows]).all():
                return rows
        rows = []
        for point, label in zip(points, labels, strict=True):
            gaps = great_circle(point, self.points)
            if not (gaps <= reach).any():
                nearest = f"the nearest is {gaps.min():,.1f} km away"
                raise InputError(f"has no point at {quote(label)}; {nearest}", self.path)
            # The point that was asked for lies at just its offset from the one on the road.
            rows.append(int(np.where(gaps <= reach, np.abs(gaps - offsets), np.inf).argmin()))
        return rows

    def among(self, rows: Sequence[int], labels: Sequence[str]) -> Array:
        """Return the entries between some rows, and name the others as unread. Raises InputError.

        Parameters
        ----------
        rows
            The row of each place. Several places can share one.
        labels
            The places' names, for messages.
        """
        if spare := sorted(set(range(len(self.entries))) - set(rows)):
            first = quote(self.names[spare[0]]) if self.names else f"row {spare[0] + 1}"
            more = f" and {len(spare) - 1:,} more places" * (len(spare) > 1)
            note_unread(f"the travel of {first}{more}, which no row names", self.path)
        matrix = self.entries[np.ix_(rows, rows)]
        matrix[np.equal.outer(rows, rows)] = 0
        for start, end in np.argwhere(matrix < 0)[:1]:
            leg = f"from {quote(labels[start])} to {quote(labels[end])}"
            raise InputError(f"expected a number that is not negative {leg}", self.path)
        is_whole = matrix.max() < 2**53 and (matrix % 1 == 0).all()
        return matrix.astype(np.int64) if is_whole else matrix
