"""The move that rebuilds a stretch of one row of a grid."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import NO_MOVE, Array, Move, compiled, new_move, nonnegative, parameter
from hillwalk_model._grid.labels import Labels
from hillwalk_model._grid.relaxation import Relaxation
from hillwalk_model._grid.window import Window
from hillwalk_model._moves.base import ModelMoves

_WHOLE_ROWS = 1.3  # lengths are drawn up to this many rows, so that a whole row is drawn often
_REPAIR_STEPS = 10
_REPAIR_WIDTH = 8  # times as many labels are kept for a stretch that breaks a hard rule
_LEAST_GAIN = 1e-3  # in units of cost


class Rebuild(ModelMoves):
    """Give a stretch of one row of a grid its best options, while all else stays as it is.

    In a roster, that is one person's best shifts for some days or for the whole period. It is a
    shortest path through the automaton of the row's runs and successions, whose resources are the
    row's sums. There is no move if the stretch is at its best already.
    """

    shortest: int = parameter(
        7,
        "The fewest cells in a stretch. Each order of magnitude from there up to a whole row is "
        "drawn about equally often.",
        at_least=1,
    )
    labels: int = parameter(
        16,
        "The most partial paths that are kept at one cell. With enough of them the move is exact.",
        at_least=1,
        at_most=100_000,
    )
    noise: float = parameter(
        0.3,
        "The most that is added at random to the cost of an option, as a share of a small step of "
        "the cost. It breaks ties.",
        at_least=0,
    )

    def starts(self) -> Array:
        grid = self.problem.tabulated()
        mask = np.zeros(self.problem.size, bool)
        mask[grid.first : grid.first + grid.size] = np.isfinite(grid.option_costs).sum(axis=1) > 1
        return mask

    def setup(self) -> None:
        super().setup()
        self.grid = self.problem.tabulated()
        self.window = Window(self.grid, self.rng)
        self.relaxation = Relaxation(self.window)
        self.paths = Labels(self.relaxation, _REPAIR_WIDTH * self.labels)
        self.found = np.zeros(self.grid.size, np.int64)  # the options of each cell's last rebuild

    @compiled
    def sample(self) -> Move:
        # A sweep would take one row many times before the next, so cells are drawn at random.
        if len(self.start_cells) == 0:
            return NO_MOVE
        cell = self.origins.suspect(self.focus) if self.engine.breaches.count > 0 else -1
        if cell < 0:
            cell = int(self.start_cells[self.rng.below(len(self.start_cells))])
        return self.draw(cell)

    @compiled(inline=False)
    def draw(self, cell: int) -> Move:
        grid = self.grid
        ratio = _WHOLE_ROWS * grid.length / self.shortest
        count = min(int(self.shortest * math.pow(max(ratio, 1.0), self.rng.uniform())), grid.length)
        column = (cell - grid.first) % grid.length
        back = column - min(max(column - self.rng.below(count), 0), grid.length - count)
        first = cell - grid.first - back
        grid.prices.rebuilt += count
        self.window.open(first, count, self.noise * grid.unit)
        if not self.window.is_legal and self.rng.below(2) == 0:
            # A row that is broken all over, as a random one is, is mended soonest as a whole.
            first -= first % grid.length
            count = grid.length
            self.window.open(first, count, self.noise * grid.unit)
            self.window.is_legal = True
        return new_move(grid.first + first, count) if self._improves() else NO_MOVE

    @compiled
    def _improves(self) -> bool:
        """Look for better options for the window, and put them into ``found``."""
        window = self.window
        limit = window.cost - _LEAST_GAIN * self.grid.unit - 1e-13 * abs(window.cost)
        bound = self.relaxation.solve()
        widest_gap = self.grid.largest * window.size
        for _ in range(_REPAIR_STEPS if window.is_broken else 1):
            if bound >= limit or not self.relaxation.tighten(min(window.cost - bound, widest_gap)):
                break
            bound = self.relaxation.solve()
            widest_gap *= 0.7
        is_wide = window.is_broken and self.rng.below(_REPAIR_WIDTH) == 0
        width = self.labels * (_REPAIR_WIDTH if is_wide else 1)
        return bound < limit and self.paths.improve(limit, width, self.found)

    @compiled
    def write(self, move: Move) -> None:
        for cell in range(move.first, move.first + move.second):
            self.cells.set(cell, self.found[nonnegative(cell - self.grid.first)])
