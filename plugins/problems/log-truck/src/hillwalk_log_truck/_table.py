"""The instance's table, whose rows are places, trucks and tasks."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError
from hillwalk_tables import COORDINATES, Columns, Table, find_columns, read_durations, read_times

_HEADINGS = COORDINATES | {
    "kind": ("kind", "type"),
    "name": ("name", "id"),
    "at": ("at", "from", "place", "homeorstore"),
    "mill": ("mill", "to"),
    "capacity": ("capacity",),
    "driving": ("driving", "drivinglimit", "maxdriving"),
    "quantity": ("quantity", "load"),
    "road": ("road", "roadlimit", "weightlimit"),
    "loading": ("loading", "loadingtime"),
    "unloading": ("unloading", "unloadingtime"),
    "ready": ("ready", "start", "earliest", "open"),
    "due": ("due", "end", "latest", "close"),
}
_KINDS = ("place", "truck", "task")


class Trucks(NamedTuple):
    names: list[str]
    home: Array
    capacity: Array
    driving: Array
    start: Array
    end: Array


class Tasks(NamedTuple):
    """The window bounds the arrival at the mill. ``road`` bounds the capacity of the truck."""

    names: list[str]
    store: Array
    mill: Array
    quantity: Array
    road: Array
    loading: Array
    unloading: Array
    ready: Array
    due: Array


def find(table: Table) -> Columns:
    columns = find_columns(table, _HEADINGS, ("kind", "name", "at", "mill"))
    if not columns:
        wanted = 'a table with the columns "kind", "name", "at" and "mill"'
        raise InputError(f"expected {wanted}", table.path, table.rows[0].line)
    columns.require(np.isin(_kinds(columns), _KINDS), "kind", "place, truck or task")
    return columns


def _kinds(columns: Columns) -> Array:
    return np.array([kind.casefold() for kind in columns.text("kind")])


def of_kind(columns: Columns, kind: str) -> Columns:
    rows = [row for row, each in zip(columns.rows, _kinds(columns), strict=True) if each == kind]
    if not rows:
        raise InputError(f"expected at least one row of the kind {kind}", columns.table.path)
    return dataclasses.replace(columns, rows=rows)


def _places(columns: Columns, meaning: str, labels: Sequence[str | int]) -> Array:
    places = {str(label): place for place, label in enumerate(labels)}
    found = np.array([places.get(name, -1) for name in columns.text(meaning)])
    columns.require(found >= 0, meaning, "the name of a place")
    return found


def read(columns: Columns, labels: Sequence[str | int]) -> tuple[Trucks, Tasks, bool]:
    """Give the trucks, the tasks, and whether times are clock times."""
    (ready, due), has_clock = read_times(columns, {"ready": 0, "due": math.inf})
    if "due" in columns:
        columns.require(ready <= due, "due", "a time no earlier than the ready time")
    trucks, tasks, kinds = of_kind(columns, "truck"), of_kind(columns, "task"), _kinds(columns)
    fleet = Trucks(
        trucks.text("name", distinct=True),
        _places(trucks, "at", labels),
        trucks.optional("capacity", math.inf),
        read_durations(trucks, "driving", math.inf),
        ready[kinds == "truck"],
        due[kinds == "truck"],
    )
    loads = Tasks(
        tasks.text("name", distinct=True),
        _places(tasks, "at", labels),
        _places(tasks, "mill", labels),
        tasks.optional("quantity", 0),
        tasks.optional("road", math.inf),
        read_durations(tasks, "loading"),
        read_durations(tasks, "unloading"),
        ready[kinds == "task"],
        due[kinds == "task"],
    )
    return fleet, loads, has_clock
