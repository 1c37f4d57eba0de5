"""The instance's table, whose rows are injuries, hospitals, physicians, vehicles and casualties."""

from __future__ import annotations

import dataclasses
import math

import numpy as np

from hillwalk import Array, InputError
from hillwalk_casualties._scene import AT_THE_SITE, Scene
from hillwalk_curves import COLUMNS, read_curves
from hillwalk_tables import Column, Columns, Layout, Table, read_durations, require_columns

_KINDS = ("injury", "hospital", "physician", "vehicle", "casualty")
SCENE = Layout(
    "scene",
    "A row for each injury, hospital, physician, vehicle, casualty, and road between two "
    "hospitals. An injury's row gives its penalty as a curve over the minutes.",
    [
        Column("kind", "choice", "What the row is.", ("type",), choices=(*_KINDS, "road")),
        Column("name", "text", "Its name; for a road, one hospital.", ("id",)),
        Column(
            "injury",
            "list",
            "A casualty's injury; those that a physician treats, by default all.",
            ("injuries", "treats"),
        ),
        Column(
            "hospital",
            "text",
            "Where a physician works or a casualty was sent; a road's other end.",
            ("at",),
        ),
        Column(
            "minutes",
            "duration",
            "The expected time to treat a casualty, or to drive to a hospital or along a road.",
            ("duration", "expected"),
        ),
        Column("actual", "duration", "The time that it really takes; by default the expected one."),
        Column(
            "ready",
            "duration",
            "When a casualty is known, or a vehicle or a physician free.",
            ("registered", "free"),
            default=0,
        ),
        Column(
            "capacity",
            "amount",
            "A vehicle's seats, by default 1; a hospital's quota, by default its physicians.",
        ),
        *COLUMNS,
    ],
    [("kind", "name", "injury", "minutes")],
)
_LONGEST = 1e7
_MOST_HOSPITALS = 500


def read(table: Table) -> tuple[Scene, Scene]:
    """Give the scene with the expected times, and with the actual ones."""
    columns = require_columns(table, SCENE)
    injuries, hospitals, physicians, vehicles, casualties, roads = columns.by_kind(_KINDS, ["road"])
    if len(hospitals.rows) > _MOST_HOSPITALS:
        raise InputError(f"has more than the limit of {_MOST_HOSPITALS} hospitals", table.path)
    injury_names, places = (each.text("name", distinct=True) for each in (injuries, hospitals))
    hospital = physicians.find("hospital", places, "a hospital")
    staff = np.bincount(hospital, minlength=len(places))
    quota = hospitals.optional("capacity", math.nan)
    ready = _times(casualties, "ready", 0)
    sent_to = casualties.find("hospital", ["", *places], "a hospital") - 1
    scene = Scene(
        curves=read_curves(injuries),
        injuries=injury_names,
        casualties=casualties.text("name", distinct=True),
        injury=casualties.find("injury", injury_names, "an injury"),
        treatment=_times(casualties, "minutes"),
        registered=np.where(sent_to == AT_THE_SITE, ready, 0.0),
        sent_to=sent_to,
        arrival=ready,
        vehicles=vehicles.text("name", distinct=True),
        capacity=_capacities(vehicles),
        vehicle_free=_times(vehicles, "ready", 0),
        physicians=physicians.text("name", distinct=True),
        hospital=hospital,
        physician_free=_times(physicians, "ready", 0),
        qualified=_qualified(physicians, injury_names),
        hospitals=places,
        quota=np.where(np.isnan(quota), staff, quota),
        travel=_travel(hospitals, roads, places, "minutes"),
        rows={
            "casualty": casualties.positions(),
            "vehicle": vehicles.positions(),
            "physician": physicians.positions(),
        },
    )
    treatable = [scene.allowed(casualty).any() for casualty in range(len(sent_to))]
    casualties.require(np.array(treatable), "injury", "an injury that some physician there treats")
    travel = _travel(hospitals, roads, places, "actual")
    return scene, dataclasses.replace(scene, treatment=_real(casualties, "actual"), travel=travel)


def _times(columns: Columns, meaning: str, blank: float = math.nan) -> Array:
    times = read_durations(columns, meaning, float(blank))
    columns.require(times <= _LONGEST, meaning, f"minutes, up to {_LONGEST:,.0f}")
    return times


def _real(columns: Columns, meaning: str) -> Array:
    """Give the times in a column, or the expected ones where it is blank."""
    times = _times(columns, meaning, -1)
    return np.where(times < 0, _times(columns, "minutes"), times)


def _capacities(vehicles: Columns) -> Array:
    capacity = vehicles.optional("capacity", 1)
    whole = (capacity >= 1) & (capacity <= 10**6) & (capacity % 1 == 0)
    vehicles.require(whole, "capacity", "a whole number of seats")
    return capacity.astype(np.int64)


def _qualified(physicians: Columns, injuries: list[str]) -> Array:
    qualified = np.zeros((len(injuries), len(physicians.rows)), bool)
    for physician, treated in enumerate(physicians.find_lists("injury", injuries, "an injury")):
        qualified[treated or slice(None), physician] = True
    return qualified


def _travel(hospitals: Columns, roads: Columns, places: list[str], meaning: str) -> Array:
    """Between two hospitals without a road, the way leads through the site."""
    outward = np.append(_real(hospitals, meaning), 0.0)
    travel = outward[:, None] + outward
    ends = roads.find("name", places, "a hospital"), roads.find("hospital", places, "a hospital")
    travel[ends[::-1]] = travel[ends] = _real(roads, meaning)
    np.fill_diagonal(travel, 0.0)
    return np.asarray(travel)
