"""What all the formulas of a model share, and which of it they have used."""

from __future__ import annotations

from hillwalk_scheduler._data import Kind, Matrix, Sheet
from hillwalk_scheduler._memory import Lists, Memory
from hillwalk_scheduler._names import Names, Source
from hillwalk_tables import Table


class Scope:
    """A table or a matrix is laid out when a formula first names it.

    Attributes
    ----------
    tables, grids, constants
        All that the model has. ``sheets``, ``matrices`` and ``used_constants`` have what is used.
    texts
        The constants that are text.
    notations, columns
        How the times are written that the latest formula reads, and the columns that it reads.
    """

    def __init__(self, source: str, tables: dict[str, Table], grids: dict[str, Table]) -> None:
        self.source = source
        self.tables = tables
        self.grids = grids
        self.memory = Memory()
        self.names = Names(self.memory)
        self.code: list[list[int]] = []
        self.prerequisites: Lists | None = None
        self.sheets: dict[str, Sheet] = {}
        self.matrices: dict[str, Matrix] = {}
        self.constants: dict[str, tuple[float, Kind, str]] = {}
        self.texts: dict[str, str] = {}
        self.used_constants: set[str] = set()
        self.notations: set[str] = set()
        self.columns: list[Source] = []

    def sheet(self, name: str) -> Sheet:
        if name not in self.sheets:
            self.sheets[name] = Sheet(name, self.tables[name], self.memory)
        return self.sheets[name]

    def matrix(self, name: str) -> Matrix:
        if name not in self.matrices:
            matrix = self.matrices[name] = Matrix(name, self.grids[name], self.memory)
            self.names.distinct += [matrix.rows, matrix.columns]
        return self.matrices[name]
