"""A model's TOML file: its tables, constants, window and settings."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hillwalk import InputError, TomlFile, quote
from hillwalk_scheduler._data import NUMBER, TEXT, Kind, Memory, Sheet, matrix_of
from hillwalk_scheduler._emitter import Scope
from hillwalk_scheduler._formulas import Shape, compile_formula
from hillwalk_scheduler._machine import ADDED, OTHER, RESOURCE, TASK, Formula
from hillwalk_tables import Table, table_of

FORMAT, LAST_TIME = 1, 1e12
EPOCH, MINUTE = datetime.datetime(1970, 1, 1), datetime.timedelta(minutes=1)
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
_CHOICES = {
    "direction": ("minimize", "maximize"),
    "multitasking": ("none", "ungrouped", "grouped"),
    "unassigned": ("infeasible", "allowed"),
}


class Config:
    """Raises InputError. ``read`` reads the table that a file name stands for."""

    def __init__(self, file: TomlFile, read: Callable[[str], Table]) -> None:
        self.file, self._read = file, read
        file.require_format(FORMAT)
        file.allow_keys(file.table, (), ("format", "title", *_PARTS))
        self.settings, window = self._part("settings"), self._part("window")
        file.allow_keys(self.settings, ("settings",), [*_FORMULAS, *_CHOICES])
        file.allow_keys(window, ("window",), ("start", "end"))
        self.is_dated = isinstance(window.get("start"), datetime.date)
        self.opens, self.closes = self._time("start", 0.0), self._time("end", LAST_TIME)
        if self.closes < self.opens:
            raise file.error(("window", "end"), "must not be before the start", " ")
        self.scope = self._scope()

    def _part(self, key: str) -> Mapping[str, Any]:
        part = self.file.table.get(key, {})
        if not isinstance(part, dict):
            raise self.file.error((key,), f"expected a table, as in [{key}]")
        return part

    def _time(self, key: str, usual: float) -> float:
        minutes = _minutes(self._part("window").get(key, usual))
        if minutes is None or abs(minutes) > LAST_TIME:
            raise self.file.error(
                ("window", key), "expected a number, or a date such as 2027-03-01"
            )
        return minutes

    def _scope(self) -> Scope:
        memory, tables = Memory(), {"resources": [{"name": "1"}], **self._part("tables")}
        if "tasks" not in tables:
            raise self.file.error(("tables",), 'expected tasks = "FILE.csv"')
        sheets = {x: Sheet(x, self._table("tables", x, tables[x]), memory) for x in tables}
        for name in (name for name in ("tasks", "resources") if not sheets[name].count):
            raise self.file.error(("tables", name), "has no rows", " ")
        matrices = {
            name: matrix_of(self._table("matrices", name, given), memory)
            for name, given in self._part("matrices").items()
        }
        given = _UNITS | {"window_start": self.opens, "window_end": self.closes}
        constants: dict[str, tuple[float, Kind]] = {x: (given[x], NUMBER) for x in given}
        for name, value in self._part("constants").items():
            number = memory.symbol(value) if isinstance(value, str) else _minutes(value)
            if number is None:
                raise self.file.error(("constants", name), "expected a number, a time or text")
            constants[name] = number, TEXT if isinstance(value, str) else NUMBER
        return Scope(memory, sheets, matrices, constants)

    def _table(self, part: str, name: str, given: Any) -> Table:
        """Take a file's name, a list of rows as tables, or a matrix as a list of lists."""
        try:
            if isinstance(given, str):
                return self._read(given)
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

    def formula(self, key: str) -> Formula:
        setting, sheets = _FORMULAS[key], self.scope.sheets
        text = self.settings.get(key, setting.default)
        if not isinstance(text, str | int | float):
            raise self.file.error(("settings", key), "expected a formula in quotes")
        known: dict[str, tuple[int, Kind]] = {
            "task": (TASK, sheets["tasks"]),
            "resource": (RESOURCE, sheets["resources"]),
            "added": (ADDED, NUMBER),
        }
        variables = {x: known.get(x, (OTHER, sheets["tasks"])) for x in setting.variables.split()}
        text = str(text).rstrip() or setting.default
        try:
            return compile_formula(
                self.scope, text, setting.shape, variables, fixed=setting.is_fixed
            )
        except InputError as error:
            if error.source:
                raise
            raise self.file.error(("settings", key), error.message, ", ") from None


def _minutes(value: Any) -> float | None:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(EPOCH, value)
    if isinstance(value, datetime.date):
        time = value.time() if isinstance(value, datetime.datetime) else datetime.time()
        return (datetime.datetime.combine(value, time) - EPOCH) / MINUTE
    return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else None
