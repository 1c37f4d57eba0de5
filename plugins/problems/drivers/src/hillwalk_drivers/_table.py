"""The instance's table, whose rows are pieces of work and, if there is a pool, shifts."""

from __future__ import annotations

import math

import numpy as np

from hillwalk_drivers._pool import Pieces, Shifts
from hillwalk_tables import (
    Column,
    Columns,
    Layout,
    Table,
    read_durations,
    read_times,
    require_columns,
)

# A row for a shift of a given pool has its own columns in place of these.
_OF_PIECES = ("vehicle", "start", "end")
PIECES = Layout(
    "pieces",
    "A row for each piece of work, and perhaps one for each shift of a given pool.",
    [
        Column(
            "kind",
            "choice",
            "What the row is; a piece, without this column.",
            ("type",),
            choices=("piece", "shift"),
        ),
        Column("name", "name", "Its name; by default the vehicle's and a number.", ("piece", "id")),
        Column("vehicle", "text", "The vehicle that a piece is driven on.", ("block", "bus")),
        Column("start", "time", "When it starts.", ("departure", "begin")),
        Column("end", "time", "When it ends.", ("arrival", "finish")),
        Column(
            "from",
            "text",
            "Where it starts.",
            ("origin",),
            if_fitting=("start place", "start location"),
        ),
        Column(
            "to",
            "text",
            "Where it ends.",
            ("destination",),
            if_fitting=("end place", "end location"),
        ),
        Column(
            "work",
            "duration",
            "Its working time; by default from start to end.",
            ("worked", "duration"),
        ),
        Column("pieces", "list", "The pieces of a shift.", instead_of=_OF_PIECES),
        Column("cost", "duration", "What a shift is paid.", ("paid",), instead_of=_OF_PIECES),
        Column(
            "spells",
            "count",
            "Its spells of work; by default counted from its pieces.",
            instead_of=_OF_PIECES,
        ),
        Column(
            "spreadover",
            "duration",
            "From its first start to its last end, by default.",
            ("spread",),
            instead_of=_OF_PIECES,
        ),
    ],
    [("vehicle", "start", "end"), ("kind", "name")],
)
_LONGEST = 1e6


def read(table: Table) -> tuple[Pieces, Shifts | None]:
    columns = require_columns(table, PIECES)
    rows, pool = columns.by_kind(["piece"], ["shift"]) if "kind" in columns else (columns, None)
    has_pool = bool(pool and pool.rows)
    pieces = _read_pieces(rows, timed=not has_pool)
    return pieces, _read_shifts(pool, pieces) if pool and has_pool else None


def _read_pieces(columns: Columns, *, timed: bool) -> Pieces:
    (start, end), _ = read_times(columns, {"start": math.nan, "end": math.nan})
    vehicles = [" ".join(cell.split()) for cell in columns.cells("vehicle")]
    for meaning in ("vehicle", "from", "to"):
        if meaning in columns:  # this warns of two spellings of one name
            columns.where(np.array(columns.cells(meaning)) != "").text(meaning)
    if timed:
        columns.require(np.array(vehicles) != "", "vehicle", "a vehicle")
        columns.require(~np.isnan(start), "start", "a time")
        columns.require(~np.isnan(end), "end", "a time")
    columns.require(~(end <= start), "end", "a time after the start (25:30 for 1:30 at night)")
    work = read_durations(columns, "work", math.nan)
    work = np.where(np.isnan(work), np.nan_to_num(end - start, nan=1.0), work)
    columns.require((work >= 1e-6) & (work <= _LONGEST), "work", "a duration above 0")
    numbers = {name: number for number, name in enumerate(dict.fromkeys(vehicles))}
    vehicle = np.array([numbers[name] for name in vehicles])
    order = np.lexsort((start, vehicle))
    overlaps = np.zeros(len(order), bool)
    overlaps[order[1:]] = (np.diff(vehicle[order]) == 0) & (start[order[1:]] < end[order[:-1]])
    named = np.array(vehicles) != ""
    columns.require(~(overlaps & named), "start", "a time after the vehicle's piece before")
    labels, places = np.unique(columns.cells("from") + columns.cells("to"), return_inverse=True)
    names = columns.text("name", distinct=True) if "name" in columns else _numbered(vehicles)
    origin, destination = np.split(places, 2)
    rows = np.asarray(columns.positions())
    return Pieces(
        names, work, start, end, vehicle, origin, destination, list(numbers), labels.tolist(), rows
    )


def _numbered(vehicles: list[str]) -> list[str]:
    counts: dict[str, int] = {}
    names = []
    for vehicle in vehicles:
        counts[vehicle] = counts.get(vehicle, 0) + 1
        names.append(f"{vehicle}/{counts[vehicle]}")
    return names


def _read_shifts(columns: Columns, pieces: Pieces) -> Shifts:
    lists = columns.find_lists("pieces", pieces.names, "a piece")
    columns.require(np.array(list(map(len, lists))) > 0, "pieces", "the names of pieces")
    paid = read_durations(columns, "cost", math.nan)
    spells = columns.optional("spells", 0)
    columns.require(~np.isnan(paid), "cost", "a cost")
    columns.require((spells % 1 == 0) & (spells < 100), "spells", "a whole number")
    spreadover = read_durations(columns, "spreadover")
    for shift in np.flatnonzero(spells == 0):
        spells[shift] = pieces.spells_in(lists[shift])
    for shift in np.flatnonzero(spreadover == 0):
        span = pieces.end[lists[shift]].max() - pieces.start[lists[shift]].min()
        spreadover[shift] = np.fmax(span, pieces.work[lists[shift]].sum())
    names = columns.text("name", distinct=True)
    return Shifts(names, lists, paid, spells, spreadover, np.asarray(columns.positions()))
