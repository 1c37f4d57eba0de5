"""The user's own columns: for a rule to read, and for the plan to carry through."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, Cell, keep_columns
from hillwalk_tables import Columns, heading_words, read_durations
from hillwalk_vrp._fleet.tables.cells import are_flags, is_yes
from hillwalk_vrp._fleet.tables.clock import states_unit


@dataclasses.dataclass(frozen=True)
class Source:
    """For the plan: the row of the table that each ``source`` of an order or a vehicle means."""

    order_rows: Sequence[int]
    vehicle_rows: Sequence[int] | None


@dataclasses.dataclass
class OwnColumns:
    """The tables of one name, whose rows are numbered on from one to the next."""

    name: str
    tables: list[Columns] = dataclasses.field(default_factory=list)

    def __call__(self, name: str, sources: Sequence[Any]) -> list[float] | None:
        """Read the column of a name for a rule, with times in minutes. See `Statement`."""
        found = [_column(table, name) for table in self.tables]
        if not any(found):
            return None
        pairs = zip(found, self.tables, strict=True)
        figures = [_figures(x) if x else np.zeros(len(table.rows)) for x, table in pairs]
        return list(np.concatenate(figures)[list(sources)].tolist())

    def settle(self) -> None:
        """Hand the plan the unread columns of all the tables as those of one."""
        unread = [_kinds(table) | table.unread() for table in self.tables]
        columns: dict[str, list[Cell]] = {heading: [] for each in unread for heading in each}
        for heading, cells in columns.items():
            for own, table in zip(unread, self.tables, strict=True):
                cells.extend(own.get(heading, [None] * len(table.rows)))
        keep_columns(self.name, columns)


def _kinds(table: Columns) -> dict[str, list[Cell]]:
    """The vehicles' kinds are read, but a statement has no place for them."""
    return {table.heading("kind"): table.as_given("kind")} if "kind" in table else {}


def _column(table: Columns, name: str) -> Columns | None:
    """Find a heading that is the name, or else the name with a unit."""
    wanted = heading_words(name)
    headings = table.header.cells
    options = (
        [heading_words(each) for each in headings],
        [heading_words(each, brackets=False) for each in headings],
        [heading_words(each)[:-1] if states_unit(each) else [] for each in headings],
    )
    index = next((words.index(wanted) for words in options if wanted and wanted in words), None)
    return None if index is None else table.only(index, "figure")


def _figures(column: Columns) -> Array:
    cells = column.cells("figure")
    if are_flags(cells) and not states_unit(column.heading("figure")):
        return np.array(list(map(is_yes, cells)), float)
    if states_unit(column.heading("figure")) or any(":" in cell for cell in cells):
        return read_durations(column, "figure")
    figures = column.numbers(["figure"], missing=True)[:, 0]
    return np.where(np.isinf(figures), 0.0, figures)
