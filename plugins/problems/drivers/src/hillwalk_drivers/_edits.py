"""The way back: read a plan's table of shifts, in which a planner may have moved pieces."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import InputError, note_breach, quote, warn
from hillwalk_drivers._description import IN_THE_POOL, figures_of
from hillwalk_drivers._view import DriversView
from hillwalk_tables import Columns, Table, read_moments, refuse_repeats, require_columns

_HEADINGS = {
    "shift": ("shift", "name"),
    **{heading: (heading,) for heading in ("pieces", "cost", "start", "end", "work")},
}


def read_plan(problem: DriversView, table: Table) -> list[str]:
    """Give the names of the shifts, and note each rule that a shift with other pieces breaks.

    A row stands for the shift of its pieces. Its name decides only if it lists none, or if the
    name is all that was changed.
    """
    columns = require_columns(table, _HEADINGS, ["shift"], may_be_empty=True)
    reader = _Reader(problem, columns)
    names = [reader.name_in(index) or None for index in range(len(columns.rows))]
    refuse_repeats(columns, names, lambda name: f"shift {quote(name)}")
    if problem.makes_pool:
        problem.admit(list(reader.added.values()))
    return list(dict.fromkeys([*filter(None, names), *reader.stand_ins]))


class _Reader:
    """``added`` has the legal shifts that the pool lacks, by name.

    ``stand_ins`` are the shifts that do the work of those that are not legal.
    """

    def __init__(self, problem: DriversView, columns: Columns) -> None:
        self.problem = problem
        self.columns = columns
        self.names = list(problem.labels or map(str, range(1, problem.size + 1)))
        self.shift_named = {name: shift for shift, name in enumerate(self.names)}
        numbers = map(str, range(1, problem.matrix.height + 1))
        self.piece_names = list(problem.row_labels or numbers)
        self.given_names = columns.cells("shift")
        self.given_pieces = columns.cells("pieces")
        self.added: dict[str, list[int]] = {}
        self.stand_ins: list[str] = []

    def name_in(self, index: int) -> str:
        """Give the name of a row's shift, or nothing if the row has no legal one."""
        problem = self.problem
        name = self.given_names[index]
        listed = self.given_pieces[index]
        shift = self.shift_named.get(name)
        if shift is not None and listed in ("", figures_of(problem, shift)["pieces"]):
            return name
        row = self.columns.where(np.arange(len(self.columns.rows)) == index)
        named = self._pieces_named(name)
        if not named and (name or not listed):
            raise InputError(
                f"shift {quote(name)} is not in the instance", row.table.path, row.rows[0].line
            )
        own = sorted({*row.find_lists("pieces", self.piece_names, "a piece")[0]}) or named
        if own == named and shift is not None:
            return name
        if named and own != named and self._has_new_name(row, own, shift):
            message = f"only the name has changed, so this is {quote(name)} with its own pieces"
            warn(message, row.table.path, row.rows[0].line, calm=True)
            return name if shift is not None else self._outside_the_pool(named, index)
        found = self._shifts_of(own)
        return self.names[found[0]] if found else self._outside_the_pool(own, index)

    def _pieces_named(self, name: str) -> list[int]:
        problem = self.problem
        if name in self.shift_named:
            return sorted(problem.pieces_of(self.shift_named[name]))
        return (
            sorted(problem.pieces.named_by(name)) if problem.pieces and problem.makes_pool else []
        )

    def _shifts_of(self, own: list[int]) -> list[int]:
        """Find the shifts of the pool that have exactly these pieces, the cheapest first."""
        matrix = self.problem.matrix
        shifts = matrix.row(own[0]).astype(np.int64)
        shifts = shifts[matrix.starts[shifts + 1] - matrix.starts[shifts] == len(own)]
        found = [each for each in shifts.tolist() if matrix.column(each).tolist() == own]
        return sorted(found, key=self.problem.costs.__getitem__)

    def _has_new_name(self, row: Columns, own: list[int], named: int | None) -> bool:
        """The figures of a row are not edited, so they show which shift it was written for."""
        was_listed = any(_fits(row, figures_of(self.problem, x)) for x in self._shifts_of(own))
        return was_listed and named is not None and not _fits(row, figures_of(self.problem, named))

    def _outside_the_pool(self, own: list[int], index: int) -> str:
        problem = self.problem
        pieces = problem.pieces
        name = self.given_names[index]
        subject = f"the shift on line {self.columns.rows[index].line}"
        if not (pieces and problem.makes_pool):
            listed = ", ".join(quote(self.piece_names[piece]) for piece in own)
            note_breach(IN_THE_POOL, f"{subject} has {listed}, as no shift of the pool has")
            return name
        faults = list(problem.faults_of(pieces, own))
        if not faults:
            name = pieces.name_of(pieces.spells_of(own))
            self.added[name] = own
            return name
        for rule, fault in faults:
            note_breach(rule, f"{subject} {fault}")
        self._split(pieces.in_order(own))
        return ""

    def _split(self, own: list[int]) -> None:
        """Cut a shift that is not legal into legal ones, each as long as it can be."""
        problem = self.problem
        pieces = problem.pieces
        assert pieces is not None
        parts: list[list[int]] = []
        for piece in own:
            if parts and not any(problem.faults_of(pieces, [*parts[-1], piece])):
                parts[-1].append(piece)
            elif not any(problem.faults_of(pieces, [piece])):
                parts.append([piece])
        for part in parts:
            found = self._shifts_of(sorted(part))
            name = self.names[found[0]] if found else pieces.name_of(pieces.spells_of(part))
            self.stand_ins.append(name)
            if not found:
                self.added[name] = part


def _fits(row: Columns, figures: dict[str, Any]) -> bool:
    """Say whether a row has a shift's figures, as far as it has any."""
    for heading in ("cost", "work"):
        given = row.optional(heading, math.nan)[0]
        if abs(given - figures[heading]) > 1e-6 * max(1, given):
            return False
    for heading in (each for each in ("start", "end") if figures[each] is not None):
        if abs(read_moments(row, heading)[0][0] - figures[heading].total_seconds() / 60) > 0.5:
            return False
    return True
