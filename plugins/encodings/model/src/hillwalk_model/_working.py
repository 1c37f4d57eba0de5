"""The compiled side of a model as a problem: its engine, and the working solution."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Problem, Score, compiled, copy_values, nonnegative
from hillwalk_model._engine.cells import INDEX
from hillwalk_model._grid.grid import Grid
from hillwalk_model._grid.terms import Terms
from hillwalk_model._language.statement import Statement
from hillwalk_model._lowering.lowering import lowered
from hillwalk_model._space import PERMUTATION, Space
from hillwalk_toolkit import Journal


class Working(Problem):
    """What the parts of a model's search need of its problem.

    Attributes
    ----------
    model
        The model of the instance.
    cell_of
        For permutations, the inverse: at a row's first cell plus an item, the item's cell.
    """

    short_loops = True
    python_only = frozenset({"model", "list_chains", "leg_paths", "total_cells", "grid_tables"})

    model: Statement

    def setup(self) -> None:
        self.engine, self.list_chains, self.leg_paths, self.total_cells = lowered(self.model)
        self.grid_tables: Grid | None = None
        self.search_space = Space(self.model)
        self.cell_journal = Journal(self.size)
        has_near = (self.search_space.kinds == PERMUTATION) & (self.search_space.first_near >= 0)
        self.cell_of = np.zeros(self.size if has_near.any() else 0, INDEX)

    def tabulated(self) -> Grid:
        """Return the tables of the model's grid, which are made for the first part that asks."""
        if self.grid_tables is None:
            self.grid_tables = Grid(Terms(self.model), self.engine.cells, self.total_cells)
        return self.grid_tables

    @compiled
    def evaluate(self, values: Array) -> Any:
        score = self.engine.evaluate(values)
        return self.signed(score.cost), score.violation

    @compiled
    def track(self, values: Array) -> None:
        self.engine.track(values)
        self.cell_journal.forget()
        if len(self.cell_of) > 0:
            self._invert_all(values)

    @compiled
    def _invert_all(self, values: Array) -> None:
        for cell in range(len(values)):
            self._invert(cell, values[cell])

    @compiled
    def _invert(self, cell: int, item: int) -> None:
        if self.search_space.kinds[self.search_space.decision_of[cell]] == PERMUTATION:
            self.cell_of[cell - int(self.search_space.columns[cell]) + item] = cell

    @compiled
    def corrected(self, values: Array, score: Score) -> Score:
        return self.engine.corrected(values, score)

    @compiled(inline=False)
    def commit(self, values: Array) -> None:
        """Make the move that was last priced, in the working solution and in the engine."""
        cells = self.engine.cells
        for index in range(cells.logged):
            cell = cells.entry(index)
            if cell >= len(values):  # a move's own changes come first in the log
                break
            values[cell] = cells.new[cell]
            self.cell_journal.note(cell)
            if len(self.cell_of) > 0:
                self._invert(cell, values[cell])
        self.engine.commit()

    @compiled
    def copy_changes(self, values: Array, kept: Array, since: int) -> int:
        return self.cell_journal.copy(values, kept, since)

    @compiled
    def undo_changes(self, values: Array, kept: Array, since: int) -> int:
        if not self.cell_journal.reaches(since):
            copy_values(kept, values)
            self.track(values)
            return self.cell_journal.mark()
        cells = self.engine.cells
        cells.discard()
        for index in range(since, self.cell_journal.count):
            cell = nonnegative(self.cell_journal.entry(index))
            cells.set(cell, kept[cell])
        self.engine.price()
        self.commit(values)
        return self.cell_journal.mark()
