"""Finding a shop's tables."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hillwalk import InputError, note_unread, quote, suggest, warn
from hillwalk_shop._tables.declared import DAYS, JOBS, LAYOUTS, ROUTING, SHIFTS
from hillwalk_shop._tables.settings import Settings
from hillwalk_tables import (
    Columns,
    Layout,
    Table,
    heading_words,
    in_figures,
    require_columns,
    table_of,
)

_SUFFIXES = (".csv", ".tsv")
_DATE = re.compile(r"\d+[-./]\d+[-./]\d")
_REMARK = re.compile(r"\b(note|comment|remark|description|reason|name)s?\b")
# The words of a heading that state a rule in a shop, beside those that do so in any table.
_RULE = re.compile(
    r"\b(status|state|done|finished|completed?|active|hold|start|started|end|finish|overlap|split"
    r"|batch|efficiency|oee|speed|rate|yield|scrap|shifts?|calendar|h|min|days|operators?|crew"
    r"|tools?|fixtures?|wait|lag|delay|queue|block\w*|buffer|preempt\w*|pause|teardown|cleaning"
    r"|machines?|parent|next|assembly|components?|holiday|closed|overtime|maintenance|down)\b"
)


class Sources:
    """Gives each table of an instance.

    Attributes
    ----------
    path
        The instance's file or folder, or None if it is Python data.
    routing
        The main table.
    """

    def __init__(
        self, settings: Settings, path: Path | None, routing: Table, given: Mapping[str, Table]
    ) -> None:
        self.settings = settings
        self.path = path
        self.routing = routing
        self._found: dict[str, Table | None] = dict(given)

    @classmethod
    def at(cls, path: Path, settings: Settings) -> Sources:
        """Open a workbook, a folder, or a routing file whose companions lie beside it."""
        is_lone = path.is_file() and not settings.spare_titles(path)
        routing = settings.read_table(path)
        files = _companions(path, settings) if is_lone else {}
        if files:
            names = ", ".join(file.name for file in files.values())
            warn(f"read with what lies beside it: {names}", path, calm=True)
        return cls(settings, path, routing, {x: settings.read_table(y) for x, y in files.items()})

    @classmethod
    def of_data(cls, data: Any, settings: Settings) -> Sources:
        """Take the routing's rows, or a dict with the rows of each table."""
        tables = {}
        for title, rows in (data if isinstance(data, Mapping) else {ROUTING.name: data}).items():
            name = next((each.name for each in LAYOUTS if each.is_called(str(title))), None)
            if name is None:
                advice = suggest(str(title), (each.name for each in LAYOUTS))
                raise InputError(f"there is no table {quote(title)}; {advice}")
            if name in tables:
                raise InputError(f"the table {quote(name)} is given twice")
            if name == ROUTING.name or not isinstance(rows, list) or rows:
                tables[name] = table_of(rows)._replace(path=Path(name))
        if ROUTING.name not in tables:
            raise InputError(f"expected the table {quote(ROUTING.name)}, with the operations")
        return cls(settings, None, tables[ROUTING.name], tables)

    def table(self, layout: Layout) -> Table | None:
        if layout.name not in self._found:
            self._found[layout.name] = self.settings.other_table(self.path, layout, None)
        return self._found[layout.name]

    def jobs(self) -> Columns | None:
        """Return the table of jobs. One that is called "orders" may be a routing in truth."""
        table = self.table(JOBS)
        headings = {x for cell in table.rows[0].cells for x in heading_words(cell)} if table else ()
        if not (table and "machine" in headings and "duration" in headings):
            return columns_in(table, JOBS)
        if Path(self.settings.orders or "").name != table.path.name:
            why = "it is a further routing, which --set problem.orders=FILE adds"
            note_unread("the table", table.path, why=why)
        return None

    def days(self) -> Columns | None:
        return None if self._is_weekly() else self.columns(DAYS)

    def shifts(self) -> list[Columns]:
        """Return the tables of shifts. A "calendar" without dates is one of them."""
        tables = [self.table(SHIFTS), self.table(DAYS) if self._is_weekly() else None]
        return list(filter(None, (columns_in(table, SHIFTS) for table in tables)))

    def _is_weekly(self) -> bool:
        table = self.table(DAYS)
        cells = {cell for row in table.rows for cell in row.cells} if table else ()
        return any(":" in x for x in cells) and not any(_DATE.match(in_figures(x)) for x in cells)

    def columns(self, layout: Layout) -> Columns | None:
        """Return the columns of a further table, if there is one with rows."""
        return columns_in(self.table(layout), layout)


def columns_in(table: Table | None, layout: Layout) -> Columns | None:
    """Return a table's columns, unless there is no table or it has no rows."""
    if table is None:
        return None
    columns = require_columns(table, layout, may_be_empty=True)
    doubt_others(columns)
    return columns if columns.rows else None


def doubt_others(columns: Columns) -> None:
    """Have each column that seems to state a rule named in a warning, unless a rule reads it."""
    for index in columns.others():
        heading = " ".join(heading_words(columns.header.cell(index)))
        if _RULE.search(heading) and not _REMARK.search(heading):
            why = "the schedule will not respect it; hillwalk describe shop lists the columns"
            columns.only(index, "other").pass_over("other", why=why)


def _companions(path: Path, settings: Settings) -> dict[str, Path]:
    """Find the files beside a routing that are named for further tables, and have no other use."""
    named = filter(None, (settings.orders, settings.downtime, settings.earlier))
    taken = {path.name, *(Path(name).name for name in named)}
    files: dict[str, Path] = {}
    for file in sorted(path.parent.iterdir()):
        if file.suffix.lower() not in _SUFFIXES or file.name in taken or not file.is_file():
            continue
        name = next((each.name for each in LAYOUTS[1:] if each.is_called(file.stem)), None)
        if name and files.setdefault(name, file) != file:
            both = f"{files[name].name} and {file.name}"
            raise InputError(f"{both} beside it could each be the table {name}; keep one", path)
    return files
