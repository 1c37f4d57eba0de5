"""A model's TOML file: its tables, constants, window and settings."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hillwalk import InputError, TomlFile, note_unread, quote, warn
from hillwalk_scheduler._data import MAIN_TABLES, NUMBER, TEXT, Kind
from hillwalk_scheduler._emitter import Emitter
from hillwalk_scheduler._formulas import Shape, compile_formula
from hillwalk_scheduler._machine import ADDED, OTHER, RESOURCE, TASK, Formula
from hillwalk_scheduler._scope import Scope
from hillwalk_scheduler._times import Notation, time_of
from hillwalk_tables import Table, table_of

FORMAT = 1
LAST_TIME = 1e12
_SERIAL_OF_1970 = 25569
_YEAR = 366
_UNITS = {"minutes": 1.0, "hours": 60.0, "days": 1440.0}
_PARTS = ("tables", "matrices", "constants", "window", "settings")


class _Setting(NamedTuple):
    default: str
    shape: Shape
    variables: str
    is_fixed: bool = False


_FORMULAS = {
    "criterion": _Setting("0", "number", ""),
    "delta": _Setting("0", "number", "task resource added"),
    "best_time": _Setting("window_start", "number", "task resource"),
    "capability": _Setting("True", "truth", "task resource", is_fixed=True),
    "duration": _Setting("0", "number", "task resource"),
    "setup": _Setting("0", "number", "task resource previous"),
    "wrapup": _Setting("0", "number", "task resource next"),
    "prerequisites": _Setting("[]", "tasks", "task", is_fixed=True),
    "task_unavailable": _Setting("[]", "intervals", "task resource"),
    "resource_unavailable": _Setting("[]", "intervals", "resource", is_fixed=True),
    "contribution": _Setting("[]", "numbers", "task resource", is_fixed=True),
    "threshold": _Setting("[]", "numbers", "resource", is_fixed=True),
    "groupable": _Setting("False", "truth", "task other"),
}
FORMULAS = tuple(_FORMULAS)
_OF_MOMENTS = ("best_time", "task_unavailable", "resource_unavailable")
_CHOICES = {
    "direction": ("minimize", "maximize"),
    "multitasking": ("none", "ungrouped", "grouped"),
    "unassigned": ("infeasible", "allowed"),
}


class Config:
    """Raises InputError. ``read`` reads a table, given its file's name and any sheet."""

    def __init__(self, file: TomlFile, read: Callable[[str, str | None], Table]) -> None:
        self.file = file
        self._read = read
        file.require_format(FORMAT)
        file.allow_keys(file.table, (), ("format", "title", *_PARTS))
        self.settings = self._part("settings")
        window = self._part("window")
        file.allow_keys(self.settings, ("settings",), [*_FORMULAS, *_CHOICES])
        file.allow_keys(window, ("window",), ("start", "end"))
        self.opens, self._window_notation = self._time("start", 0.0)
        self.closes, end_notation = self._time("end", LAST_TIME)
        self._notations: set[str] = {self._window_notation, end_notation}
        if self._notations == {"date", "clock"} and self._window_notation == "date":
            self.closes += self.opens - self.opens % _UNITS["days"]
        if self.closes < self.opens:
            advice = "; write 26:00 for 2:00 on the next day" * (end_notation == "clock")
            raise file.error(("window", "end"), f"must not be before the start{advice}", " ")
        self.scope = self._scope()

    def notation(self) -> Notation:
        """Say how results write their times. Ask once every formula has compiled."""
        if self._window_notation == "date":
            return "date"
        return "clock" if self._notations - {"number"} == {"clock"} else "number"

    def note_unused(self) -> None:
        """Name each part that no formula uses. Call this once every formula has compiled."""
        scope = self.scope
        for part, noun, used in (
            ("tables", "table", scope.sheets),
            ("matrices", "matrix", scope.matrices),
            ("constants", "constant", scope.used_constants),
        ):
            for name in (name for name in self._part(part) if name not in used):
                self._note((part, name), f"the {noun} {quote(name)}", "no formula uses it")
        if "groupable" in self.settings and self.choice("multitasking") != "grouped":
            why = 'it needs multitasking = "grouped"'
            self._note(("settings", "groupable"), 'the setting "groupable"', why)

    def _note(self, place: tuple[str, str], what: str, why: str) -> None:
        """Formulas state the rules, so only a whole table without one hints at a lost rule."""
        if place[0] == "tables":
            note_unread(what, self.file.source, self.file.error(place, "").line, why=why)
        else:
            note_unread(f"{what} ({why})", self.file.source)

    def _part(self, key: str) -> Mapping[str, Any]:
        part = self.file.table.get(key, {})
        if not isinstance(part, dict):
            raise self.file.error((key,), f"expected a table, as in [{key}]")
        return part

    def _time(self, key: str, usual: float) -> tuple[float, Notation]:
        time = time_of(self._part("window").get(key, usual))
        if time is None or not abs(time[0]) <= LAST_TIME:
            wanted = 'a number, a time such as "05:00", or a date such as 2027-03-01'
            raise self.file.error(("window", key), f"expected {wanted}")
        return time

    def _scope(self) -> Scope:
        given = {"resources": [{"name": "1"}], **self._part("tables")}
        if "tasks" not in given:
            raise self.file.error(("tables",), 'expected tasks = "FILE.csv"')
        tables = {name: self._table("tables", name, each) for name, each in given.items()}
        grids = {x: self._table("matrices", x, each) for x, each in self._part("matrices").items()}
        scope = Scope(self.file.source, tables, grids)
        for name in MAIN_TABLES:
            if not scope.sheet(name).count:
                raise self.file.error(("tables", name), "has no rows", " ")
            scope.names.distinct.append(scope.sheet(name).keys.source)
        known = _UNITS | {"window_start": self.opens, "window_end": self.closes}
        scope.constants = {name: (value, NUMBER, "number") for name, value in known.items()}
        for name, value in self._part("constants").items():
            if isinstance(value, str):
                scope.texts[name] = value
                scope.constants[name] = scope.memory.symbol(value), TEXT, "number"
            elif time := time_of(value):
                scope.constants[name] = time[0], NUMBER, time[1]
            else:
                raise self.file.error(("constants", name), "expected a number, a time or text")
        return scope

    def _table(self, part: str, name: str, given: Any) -> Table:
        """Take a file's name, a file and a sheet, a list of tables, or a list of lists."""
        try:
            if isinstance(given, str):
                return self._read(given, None)
            if isinstance(given, dict):
                if given.keys() != {"file", "sheet"} or set(map(type, given.values())) != {str}:
                    raise InputError('expected a sheet as in { file = "a.xlsx", sheet = "Jobs" }')
                return self._read(given["file"], given["sheet"])
            if isinstance(given, list) and given and all(isinstance(x, list) for x in given):
                table = table_of([dict(enumerate(row, 1)) for row in given])
                return table._replace(rows=table.rows[1:], path=Path(f"{part}.{name}"))
            return table_of(given)._replace(path=Path(f"{part}.{name}"))
        except InputError as error:
            raise (
                error if error.source else self.file.error((part, name), error.message)
            ) from None

    def choice(self, key: str) -> str:
        chosen = self.settings.get(key, _CHOICES[key][0])
        if chosen not in _CHOICES[key]:
            wanted = " or ".join(_CHOICES[key])
            raise self.file.error(("settings", key), f"expected {wanted}, got {quote(chosen)}")
        return str(chosen)

    def text(self, key: str) -> str:
        text = self.settings.get(key, _FORMULAS[key].default)
        if not isinstance(text, str | int | float):
            raise self.file.error(("settings", key), "expected a formula in quotes")
        return str(text).rstrip() or _FORMULAS[key].default

    def tree(self, key: str) -> ast.expr:
        """Give the syntax of a formula that has compiled."""
        return Emitter(self.scope, self.text(key)).parse()

    def place_of(self, key: str, node: ast.expr) -> str:
        return Emitter(self.scope, self.text(key)).place_of(node)

    def formula(
        self, key: str, part: ast.expr | None = None, shape: Shape | None = None
    ) -> Formula:
        """Compile a setting, or a part of its `tree`, which may have another shape."""
        setting = _FORMULAS[key]
        sheets = self.scope.sheets
        text = self.text(key)
        known: dict[str, tuple[int, Kind]] = {
            "task": (TASK, sheets["tasks"]),
            "resource": (RESOURCE, sheets["resources"]),
            "added": (ADDED, NUMBER),
        }
        variables = {x: known.get(x, (OTHER, sheets["tasks"])) for x in setting.variables.split()}
        self.scope.notations.clear()
        self.scope.columns.clear()
        try:
            formula = compile_formula(
                self.scope,
                text,
                shape or setting.shape,
                variables,
                fixed=setting.is_fixed,
                part=part,
            )
        except InputError as error:
            if error.source:
                raise
            raise self.file.error(("settings", key), error.message, ", ") from None
        if key in _OF_MOMENTS:
            self._notations |= self.scope.notations
            if self._window_notation == "date":
                self._warn_of_serials()
        return formula

    def _warn_of_serials(self) -> None:
        """A date that lost its format in a spreadsheet is a count of days since 1900."""
        today = self.opens / _UNITS["days"] + _SERIAL_OF_1970
        for column in dict.fromkeys(self.scope.columns):
            if column.first and all(abs(value - today) < _YEAR for value in column.first):
                text, line = next(iter(column.first.values()))
                message = f"{quote(text)}, in {column.title}, is read as minutes"
                warn(f"{message}; if it is a date, write it as in 2027-03-01", column.path, line)
