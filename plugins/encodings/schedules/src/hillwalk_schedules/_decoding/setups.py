"""The setups of all machines, in one array."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Record, compiled, nonnegative
from hillwalk_schedules._statement import Mode, Statement


class Setups(Record):
    """A machine's state is a *row*: where the changes from its present family begin in ``changes``.

    Row 0 is all zeros. It serves machines that have no setups, or no family yet.

    Attributes
    ----------
    row, column, own
        For each mode: the row that it leaves behind, its family, and the setup that it always has.
    first_row
        Each machine's row at first.
    is_needed
        For each machine, whether anything on it can have a setup.
    """

    def __init__(self, statement: Statement, modes: Sequence[Mode]) -> None:
        machines = statement.machines
        matrices = {id(x.setups): x.setups for x in machines if x.setups is not None}
        blocks = [np.zeros(max(map(len, matrices.values()), default=1), np.int64)]
        blocks += [np.asarray(matrix, np.int64).ravel() for matrix in matrices.values()]
        self.changes = np.concatenate(blocks)
        offsets = dict(zip(matrices, np.cumsum([len(x) for x in blocks]).tolist(), strict=False))

        def row(machine: int | None, family: int | None) -> int:
            if machine is None or family is None or (matrix := machines[machine].setups) is None:
                return 0
            return int(offsets[id(matrix)]) + family * len(matrix)

        self.row = np.array([row(mode.machine, mode.family) for mode in modes], np.int64)
        self.column = np.array([mode.family for mode in modes], np.int64) * (self.row > 0)
        self.own = np.array([mode.setup * (mode.duration > 0) for mode in modes], np.int64)
        self.first_row = np.array([row(x, each.family) for x, each in enumerate(machines)], int)
        has_changes = {key: bool(np.any(matrix)) for key, matrix in matrices.items()}
        self.is_needed = np.array([has_changes.get(id(x.setups), False) for x in machines], bool)
        for mode in modes:
            if mode.setup and mode.duration and mode.machine is not None:
                self.is_needed[mode.machine] = True

    @compiled
    def before(self, mode: int, row: int) -> int:
        """Return the setup that a mode needs on a machine in some state."""
        mode = nonnegative(mode)
        return int(self.changes[nonnegative(row + self.column[mode])] + self.own[mode])
