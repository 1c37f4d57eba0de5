"""Where a project's tables come from: files, or a program's data."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hillwalk import InputError, quote, suggest, warn
from hillwalk_project._settings import Settings
from hillwalk_project._tables.layouts import LAYOUTS, TASKS
from hillwalk_tables import Columns, Layout, Table, require_columns, table_of

_SETTINGS = ("begins", "weekdays", "hours")


@dataclasses.dataclass
class Sources:
    """The tables that have rows, by their names, and the settings of the calendar."""

    tables: dict[str, Columns]
    begins: Any
    weekdays: str | None
    hours: float | None


def sources_at(problem: Settings, path: Path) -> Sources:
    """Find the tables of a workbook or a folder, or those beside a lone file."""
    table = problem.read_table(path)
    tables = {TASKS.name: require_columns(table, TASKS, otherwise="a PSPLIB or Patterson file")}
    for layout in LAYOUTS[1:]:
        found = problem.other_table(path, layout, getattr(problem, layout.name, None))
        beside = path.parent / f"{layout.name}.csv"
        if not found and table.delimiter and path.is_file() and beside.is_file() and beside != path:
            warn(f"read {beside.name}, which lies beside it", path, calm=True)
            found = problem.other_table(None, layout, str(beside))
        tables |= _columns(found, layout)
    return Sources(tables, problem.begins, problem.weekdays, problem.hours)


def sources_in(problem: Settings, data: Any) -> Sources:
    """Take a list of tasks, or a dict of tables and settings. A parameter overrides the data."""
    given = data if isinstance(data, Mapping) else {TASKS.name: data}
    keys = [*(layout.name for layout in LAYOUTS), *_SETTINGS]
    for key in (key for key in given if key not in keys):
        raise InputError(f"the data has the unknown key {quote(key)}; {suggest(str(key), keys)}")
    tables = {TASKS.name: require_columns(_table(given.get(TASKS.name), TASKS), TASKS)}
    for layout in LAYOUTS[1:]:
        found = problem.other_table(None, layout, getattr(problem, layout.name, None))
        rows = given.get(layout.name)
        tables |= _columns(found or (_table(rows, layout) if rows else None), layout)
    return Sources(tables, *(getattr(problem, name) or given.get(name) for name in _SETTINGS))


def _columns(table: Table | None, layout: Layout) -> dict[str, Columns]:
    columns = table and require_columns(table, layout, may_be_empty=True)
    return {layout.name: columns} if columns and columns.rows else {}


def _table(rows: Any, layout: Layout) -> Table:
    if isinstance(rows, list) and all(isinstance(row, Mapping) for row in rows):
        rows = [{heading: _cell(value) for heading, value in row.items()} for row in rows]
    return table_of(rows)._replace(path=Path(f"the {layout.name}"))


def _cell(value: Any) -> Any:
    """Write a dict of needs as a list of them."""
    if isinstance(value, Mapping):
        return [f"{resource}[{amount}]" for resource, amount in value.items()]
    return value
