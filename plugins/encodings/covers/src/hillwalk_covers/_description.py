"""A cover in its users' words: the chosen columns, and how each row is covered."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_covers._matrix import Matrix
from hillwalk_tables import tidy

_MOST_LISTED = 12


class CoverView(Protocol):
    """What describing a plan needs of `Cover`."""

    size: int
    matrix: Matrix
    costs: Array
    cost_unit: str
    column_word: str
    row_word: str
    labels: Sequence[str] | None
    row_labels: Sequence[str] | None
    row_sizes: Array | None


class Coverage:
    """Which of the chosen columns cover which rows, in one solution.

    Attributes
    ----------
    columns, names
        The indices and the names of the chosen columns.
    counts
        For each row, how many chosen columns cover it.
    covered, alone
        For each chosen column, how many things it covers, and how many no other one covers.
    """

    def __init__(self, cover: CoverView, values: Array) -> None:
        height = cover.matrix.height
        self._cover = cover
        self._sizes = np.ones(height, np.int64) if cover.row_sizes is None else cover.row_sizes
        self._row_names: Sequence[str | int] = cover.row_labels or range(1, height + 1)
        self.columns = np.flatnonzero(values)
        labels = cover.labels or range(1, cover.size + 1)
        self.names = [labels[column] for column in self.columns.tolist()]
        # An entry is a row and a position in `columns`. The entries are sorted by that position.
        self._rows, self._owners = cover.matrix.entries(self.columns)
        self.counts = np.bincount(self._rows, minlength=height)
        self._is_alone = self.counts[self._rows] == 1
        self.covered = self._per_column(self._sizes[self._rows])
        self.alone = self._per_column(self._sizes[self._rows] * self._is_alone)

    def _per_column(self, amounts: Array) -> Array:
        return np.bincount(self._owners, amounts, len(self.columns)).astype(np.int64)

    def uncovered(self) -> int:
        """Return how many things no chosen column covers."""
        return int(self._sizes[self.counts == 0].sum())

    def breaches(self) -> list[str]:
        """Return a sentence for each row that is not covered."""
        cover = self._cover
        is_coverable = np.diff(cover.matrix.row_starts) > 0
        return [
            f"{cover.row_word} {quote(self._row_names[row])} is "
            + ("not covered" if is_coverable[row] else f"in no {cover.column_word}")
            for row in np.flatnonzero(self.counts == 0).tolist()
        ]

    def description(self) -> Description:
        cover = self._cover
        columns = f"{cover.column_word}s"
        rows = f"{cover.row_word}s"
        cost = cover.costs[self.columns].sum().item()
        return Description(
            key_figures=[
                # Without a unit, the objective says as much.
                *[KeyFigure("cost", tidy(cost), cover.cost_unit)] * bool(cover.cost_unit),
                KeyFigure(f"{columns} chosen", len(self.columns)),
                KeyFigure(f"{columns} to choose from", cover.size),
                KeyFigure(f"{rows} covered", self._sizes[self.counts > 0].sum()),
                KeyFigure(f"{rows} covered more than once", self._sizes[self.counts > 1].sum()),
            ],
            tables=[self._column_table(), self._row_table()],
            rules=[
                Rule(f"cost of the {columns}", cost),
                Rule("coverage", breaches=self.breaches()),
            ],
        )

    def _column_table(self) -> PlanTable:
        cover = self._cover
        rows = f"{cover.row_word}s"
        costs = map(tidy, cover.costs[self.columns].tolist())
        alone = self._is_alone
        needs = _listed(self._row_names, self._rows[alone], self._owners[alone], len(self.names))
        return PlanTable(
            f"{cover.column_word}s",
            [cover.column_word, "cost", f"{rows} covered", "covered by it alone", "needed for"],
            zip(self.names, costs, self.covered.tolist(), self.alone.tolist(), needs, strict=True),
            units={"cost": cover.cost_unit},
        )

    def _row_table(self) -> PlanTable:
        cover = self._cover
        cells: dict[str, Sequence[object]] = {cover.row_word: self._row_names}
        if cover.row_sizes is not None:
            cells[f"{cover.row_word}s covered alike"] = cover.row_sizes.tolist()
        cells["times covered"] = self.counts.tolist()
        cells["covered by"] = _listed(self.names, self._owners, self._rows, len(self.counts))
        return PlanTable(f"{cover.row_word}s", list(cells), zip(*cells.values(), strict=True))


def _listed(
    names: Sequence[str | int], members: Array, groups: Array, count: int
) -> list[str | None]:
    """Return a cell for each of ``count`` groups, with the first few names of its members.

    ``members`` and ``groups`` are parallel arrays: an index into ``names``, and its group.
    """
    members = members[np.argsort(groups, kind="stable")]
    sizes = np.bincount(groups, minlength=count)
    cells = []
    for first, size in zip((sizes.cumsum() - sizes).tolist(), sizes.tolist(), strict=True):
        shown = members[first : first + min(size, _MOST_LISTED)].tolist()
        more = f"; and {size - _MOST_LISTED:,} more" * (size > _MOST_LISTED)
        cells.append("; ".join(str(names[each]) for each in shown) + more or None)
    return cells
