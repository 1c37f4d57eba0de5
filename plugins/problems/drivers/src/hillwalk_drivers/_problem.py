"""The model: shifts from a pool that cover every piece of work."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, InputError, as_numbers, parameter
from hillwalk_covers import Cover, Matrix, is_orlibrary, read_orlibrary
from hillwalk_drivers import _generator, _table
from hillwalk_drivers._pool import Pieces, Rules, Shifts
from hillwalk_tables import (
    ReadsTables,
    format_clock,
    format_csv,
    peek_text,
    read_names,
    table_of,
    tidy,
)


class Drivers(ReadsTables, Rules, Cover):
    """Driver scheduling: choose shifts that cover all the vehicles' work, first few and then cheap.

    It reads a pool of shifts, or makes one from the vehicles' blocks by the rules below.
    """

    example = Path(__file__).with_name("examples") / "two-lines.csv"
    trial_parameters: ClassVar = {"pool": 2}
    trial_evaluations: ClassVar[int] = 60
    column_word = "shift"
    row_word = "piece"

    shift_cost: float = parameter(2000, "Added to each shift's cost.", at_least=0, at_most=1e9)

    layouts = (_table.PIECES,)

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if is_orlibrary(text):
            self._take_matrix(*read_orlibrary(text, path))
        else:
            self._take_pool(*_table.read(self.read_table(path)))

    def load(self, data: Any) -> None:
        self._take_pool(*_table.read(table_of(data)))

    def _take_matrix(self, matrix: Matrix, paid: Array) -> None:
        """Such a file has no times or spells, so a piece takes a minute and all else is equal."""
        matrix.costs[:] += self.shift_cost
        self.take(matrix, as_numbers(matrix.costs, "the costs", 1))
        self.pieces: Pieces | None = None
        self.piece_work = np.ones(matrix.height)
        self.spells = np.zeros(self.size)
        self.spreadover = np.zeros(self.size)

    def _take_pool(self, pieces: Pieces, shifts: Shifts | None) -> None:
        shifts = shifts or self.legal_shifts(pieces)
        if not shifts.names:
            raise InputError("no shift is legal: every piece is longer than the rules allow")
        costs = as_numbers(np.round(shifts.paid + self.shift_cost, 9), "the costs", 1)
        matrix = Matrix.of_columns(len(pieces.names), costs, shifts.pieces)
        self.take(matrix, costs, shifts.names, pieces.names)
        self.pieces = pieces
        self.piece_work = pieces.work.astype(float)
        self.spells = shifts.spells.astype(float)
        self.spreadover = shifts.spreadover.astype(float)

    def generate(self, size: int, rng: np.random.Generator, *, shifts: bool = True) -> str:
        pieces = _generator.blocks(size, rng)
        return _generator.table(pieces, self.legal_shifts(pieces) if shifts else None)

    def setup(self) -> None:
        super().setup()
        self.worth[:] = self.piece_work

    def measures(self, values: Array) -> dict[str, float]:
        count = int(values.sum())
        return {"shifts": count, "paid": float(self.costs @ values - count * self.shift_cost)}

    def _pieces_of(self, shift: int) -> list[int]:
        own: list[int] = self.matrix.column(shift).tolist()
        return sorted(own, key=self.pieces.start.__getitem__) if self.pieces else own

    def format_solution(self, values: Array, suffix: str) -> str:
        rows: list[tuple[Any, ...]] = [("shift", "cost", "start", "end", "pieces")]
        for label, shift in zip(self.export(values), np.flatnonzero(values).tolist(), strict=True):
            own = self._pieces_of(shift)
            times = ["", ""]
            if self.pieces and not self.why_no_plot():
                times = [
                    format_clock(self.pieces.start[own[0]]),
                    format_clock(self.pieces.end[own[-1]]),
                ]
            names = (self.row_labels[piece] if self.row_labels else str(piece + 1) for piece in own)
            rows.append(
                (label, tidy(self.costs[shift] - self.shift_cost), *times, "; ".join(names))
            )
        return format_csv(rows)

    def read_solution(self, path: Path) -> Any:
        return read_names(self.read_table(path), ("shift", "name"))

    def why_no_plot(self) -> str | None:
        timed = self.pieces and np.isfinite(self.pieces.start + self.pieces.end).all()
        return None if timed else "the pieces have no times"

    def plot(self, values: Array, axes: Any) -> None:
        """Draw a line for each shift, with its pieces in the colors of their vehicles."""
        from matplotlib import colormaps

        assert self.pieces is not None
        start = self.pieces.start / 60
        end = self.pieces.end / 60
        vehicle = self.pieces.vehicle
        shifts = [own for own in map(self._pieces_of, np.flatnonzero(values).tolist()) if own]
        for line, own in enumerate(sorted(shifts, key=lambda own: start[own[0]]), 1):
            axes.hlines(line, start[own[0]], end[own[-1]], "#999999", linewidth=0.6, zorder=0)
            colors = colormaps["tab20"](vehicle[own] % 20)
            axes.barh(line, end[own] - start[own], 0.7, start[own], color=colors, edgecolor="white")
        axes.set(xlabel="hour (a color is a vehicle)", ylabel="shift", ylim=(len(shifts) + 1, 0))
        axes.yaxis.get_major_locator().set_params(integer=True)
