"""The instance's table, whose rows are places, trucks and tasks."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

from hillwalk import Array
from hillwalk_tables import COORDINATES, Columns, Table, read_durations, read_times, require_columns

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


def find(table: Table) -> list[Columns]:
    """Give the rows of the places, those of the trucks, and those of the tasks."""
    columns = require_columns(table, _HEADINGS, ("kind", "name", "at", "mill"))
    return columns.by_kind(_KINDS)


def read(
    trucks: Columns, tasks: Columns, labels: Sequence[str | int]
) -> tuple[Trucks, Tasks, bool]:
    """Give the trucks, the tasks, and whether times are clock times."""
    columns = dataclasses.replace(trucks, rows=trucks.rows + tasks.rows)
    (ready, due), has_clock = read_times(columns, {"ready": 0, "due": math.inf})
    if "due" in columns:
        columns.require(ready <= due, "due", "a time no earlier than the ready time")
    count = len(trucks.rows)
    fleet = Trucks(
        trucks.text("name", distinct=True),
        trucks.find("at", labels, "a place"),
        trucks.optional("capacity", math.inf),
        read_durations(trucks, "driving", math.inf),
        ready[:count],
        due[:count],
    )
    loads = Tasks(
        tasks.text("name", distinct=True),
        tasks.find("at", labels, "a place"),
        tasks.find("mill", labels, "a place"),
        tasks.optional("quantity", 0),
        tasks.optional("road", math.inf),
        read_durations(tasks, "loading"),
        read_durations(tasks, "unloading"),
        ready[count:],
        due[count:],
    )
    return fleet, loads, has_clock
