"""The changeovers between families: a matrix, or rows with from and to, perhaps by machine."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_schedules import Origin
from hillwalk_shop._tables.cells import ANY, error_at, origins, texts, unknown
from hillwalk_shop._tables.clock import Clock, unit_in
from hillwalk_shop._tables.declared import SETUP_GRID, SETUP_ROWS
from hillwalk_shop._tables.machines import Machines
from hillwalk_shop._tables.sources import doubt_others
from hillwalk_tables import (
    Columns,
    Table,
    find_columns,
    grid_columns,
    is_named_matrix,
    key_of,
    matrix_unit,
    no_header,
    read_matrix,
)

_EVERY = -1  # in place of a family


class _Change(NamedTuple):
    before: int
    after: int
    minutes: float
    machines: str
    origin: Origin


class Setups:
    """The table of setups.

    Attributes
    ----------
    names
        The families. Those that only the routing has come after those of the table.
    """

    def __init__(self, table: Table, clock: Clock) -> None:
        self.path = table.path
        self.names: list[str] = []
        self._index_of: dict[str, int] = {}
        self._clock = clock
        self._changes: list[_Change] = []
        self._matrix: Array | None = None
        if is_named_matrix(table):
            self._read_matrix(table)
        elif columns := find_columns(table, SETUP_ROWS, may_be_empty=True):
            doubt_others(columns)
            self._read_changes(columns, "duration", columns.text("to"))
        elif columns := find_columns(table, SETUP_GRID):
            for index in grid_columns(columns):
                heading = str(columns.header.cell(index))
                column = columns.renamed(columns.index_of | {"entry": index})
                self._read_changes(column, "entry", [heading] * len(columns.rows))
        else:
            matrix = "a matrix with the same families along its top and down its side"
            raise no_header(table, f'{matrix}, or "from", "to" and "duration"', SETUP_ROWS)
        self._has_wildcards = any(_EVERY in each[:2] for each in self._changes)

    def __contains__(self, name: str) -> bool:
        return key_of(name) in self._index_of

    def _add(self, name: str) -> int:
        if key_of(name) not in self._index_of:
            self._index_of[key_of(name)] = len(self.names)
            self.names.append(name)
        return self._index_of[key_of(name)]

    def _read_matrix(self, table: Table) -> None:
        names, matrix = read_matrix(table)
        assert names is not None
        if len(set(map(self._add, names))) < len(names):
            raise InputError("two families have names that differ only in spelling", table.path)
        if (np.isinf(matrix) & ~np.eye(len(names), dtype=bool)).any():
            warn("a change with a blank or a dash takes no time", table.path)
        matrix = np.where(np.isinf(matrix), 0, matrix)
        for before, after in np.argwhere((matrix < 0) | (matrix > 1e9))[:1]:
            change = f"from {quote(names[before])} to {quote(names[after])}"
            line = next((x.line for x in table.rows[::-1] if x.cell(0) == names[before]), None)
            message = f"expected the time of a change {change}, got {matrix[before, after]:g}"
            raise InputError(message, table.path, line)
        unit = unit_in(matrix_unit(table) or "")
        self._matrix = matrix * self._clock.minutes_in(unit, "the matrix", table)
        self._clock.note(self._matrix.ravel())

    def _read_changes(self, columns: Columns, meaning: str, afters: Sequence[str]) -> None:
        minutes = self._clock.durations(columns, meaning)
        if meaning == "duration":
            columns.require(~np.isnan(minutes), meaning, "a duration")
        for before, after, time, machines, origin in zip(
            columns.text("from"),
            afters,
            minutes.tolist(),
            texts(columns, "machine"),
            origins(columns, SETUP_ROWS.name),
            strict=True,
        ):
            first, second = (_EVERY if key_of(x) in ANY else self._add(x) for x in (before, after))
            if not math.isnan(time):
                self._changes.append(_Change(first, second, time, machines, origin))

    def family(self, name: str, origin: Origin) -> int:
        """Return the index of a family. A blank is a family that needs no change."""
        if name and name not in self:
            if self._matrix is not None:
                raise unknown(origin, "a family of the setups", name, filter(None, self.names))
            if self._changes and not self._has_wildcards:
                message = f"the setups lack {quote(name)}, so it needs no change"
                warn(message, origin.path, origin.line)
        return self._add(name)

    def matrices(self, machines: Machines) -> list[Array | None]:
        """Return each machine's changes in ticks. Call this once all families are known."""
        owned: list[list[int]] = [[] for _ in machines.stated]
        for index, change in enumerate(self._changes):
            for machine in machines.listed(change.machines or "all", change.origin):
                owned[machine].append(index)
        shared = {key: self._matrix_of(key, machines) for key in set(map(tuple, owned))}
        return [shared[tuple(key)] for key in owned]

    def _matrix_of(self, indices: Sequence[int], machines: Machines) -> Array | None:
        """A row for fewer machines overrules one for more, and a named family overrules "any"."""
        size = len(self.names)
        minutes = np.zeros((size, size))
        if self._matrix is not None:
            minutes[: len(self._matrix), : len(self._matrix)] = self._matrix
        ranked: dict[tuple[int, int, int, int], _Change] = {}
        for change in (self._changes[index] for index in indices):
            reach = len(machines.listed(change.machines or "all", change.origin))
            rank = -reach - (not change.machines), -change[:2].count(_EVERY)
            other = ranked.setdefault((*rank, change.before, change.after), change)
            if other.minutes != change.minutes:
                line = other.origin.line
                raise error_at(change.origin, f"this change has another time on line {line}")
        has_family = np.array(list(map(bool, self.names)), bool)
        for _, (before, after, time, _, _) in sorted(ranked.items()):
            if _EVERY not in (before, after):
                minutes[before, after] = time
                continue
            rows, columns = (
                has_family if x == _EVERY else np.arange(size) == x for x in (before, after)
            )
            minutes[np.outer(rows, columns) & ~np.eye(size, dtype=bool)] = time
        return self._clock.spans(minutes) if minutes.any() else None
