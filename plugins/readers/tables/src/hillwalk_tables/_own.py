"""The user's own columns: for a rule to read, and for the plan to carry through."""

from __future__ import annotations

import dataclasses

import numpy as np

from hillwalk import Array, Cell, keep_columns
from hillwalk_tables._clock import read_durations
from hillwalk_tables._columns import Columns
from hillwalk_tables._vocabulary import NO, TIME_UNITS, YES, heading_words


@dataclasses.dataclass
class OwnColumns:
    """The tables of one name, whose rows are numbered on from one to the next.

    Register it with `account_of` before any of its tables is read, so that its columns are the ones
    that the plan gets.

    Parameters
    ----------
    name
        The tables' declared name.
    tables
        Their columns.
    shown
        Declared columns that the plan is to show as well, by their meanings.
    """

    __public__ = "__init__ name tables shown figures settle"

    name: str
    tables: list[Columns] = dataclasses.field(default_factory=list)
    shown: tuple[str, ...] = ()

    def figures(self, name: str) -> Array | None:
        """Return each row's number in the column ``name``, or None if no table has that column.

        Times are in minutes. Yes counts as 1, and no or a blank as 0.
        """
        found = [_column(table, name) for table in self.tables]
        if not any(found):
            return None
        pairs = zip(found, self.tables, strict=True)
        return np.concatenate([_figures(x) if x else np.zeros(len(own.rows)) for x, own in pairs])

    def settle(self) -> None:
        """Hand the plan the unread columns of all the tables as those of one."""
        unread = [
            {table.heading(x): table.as_given(x) for x in self.shown if x in table} | table.unread()
            for table in self.tables
        ]
        columns: dict[str, list[Cell]] = {heading: [] for each in unread for heading in each}
        for heading, cells in columns.items():
            for own, table in zip(unread, self.tables, strict=True):
                cells.extend(own.get(heading, [None] * len(table.rows)))
        keep_columns(self.name, columns)


def _states_time_unit(heading: str) -> bool:
    return not set(TIME_UNITS).isdisjoint(heading_words(heading))


def _column(table: Columns, name: str) -> Columns | None:
    """Find a heading that is the name, or else the name with a unit."""
    wanted = heading_words(name)
    headings = table.header.cells
    options = (
        [heading_words(each) for each in headings],
        [heading_words(each, brackets=False) for each in headings],
        [heading_words(each)[:-1] if _states_time_unit(each) else [] for each in headings],
    )
    index = next((words.index(wanted) for words in options if wanted and wanted in words), None)
    return None if index is None else table.only(index, "figure")


def _figures(column: Columns) -> Array:
    cells = [cell.casefold() for cell in column.cells("figure")]
    is_time = _states_time_unit(column.heading("figure"))
    if set(cells) <= YES | NO and not is_time:
        return np.array([cell in YES for cell in cells], float)
    if is_time or any(":" in cell for cell in cells):
        return read_durations(column, "figure")
    figures = column.numbers(["figure"], missing=True)[:, 0]
    return np.where(np.isinf(figures), 0.0, figures)
