"""Read a plan's table back. What an edit breaks is noted by its rule, and then mended."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, note_breach, quote
from hillwalk_casualties._queues import Lists
from hillwalk_casualties._scene import AT_THE_SITE, Scene
from hillwalk_tables import Columns, Table, require_columns

HEADINGS = ("casualty", "vehicle", "load", "seat", "physician", "turn")
"""The columns that decide."""

_TRANSPORT = "transport"
_SEATS = "seats"
_TREATMENT = "treatment"
_QUALIFICATION = "qualification"
_UNDER_WAY = "already under way"
_NOBODY = -1


def rules_of(scene: Scene) -> list[str]:
    """Name the hard rules that apply. Every encoded solution keeps them all."""
    has_left = scene.sent_to != AT_THE_SITE
    applies = {
        _TRANSPORT: not has_left.all(),
        _SEATS: not has_left.all(),
        _TREATMENT: True,
        _QUALIFICATION: not scene.qualified[np.unique(scene.injury)].all(),
        _UNDER_WAY: has_left.any(),
    }
    return [rule for rule in applies if applies[rule]]


def read_plan(table: Table, scene: Scene) -> Lists:
    """Give the valid plan that is nearest to a table's. Raises InputError for a wrong name."""
    columns = require_columns(table, HEADINGS, may_be_empty=True)
    casualties = columns.find("casualty", scene.casualties, "a casualty")
    is_first = np.isin(np.arange(len(casualties)), np.unique(casualties, return_index=True)[1])
    columns.require(is_first, "casualty", "a casualty that no earlier row has")
    return Lists(_loads(columns, casualties, scene), _patients(columns, casualties, scene))


def _loads(columns: Columns, casualties: Array, scene: Scene) -> list[list[list[int]]]:
    vehicles = columns.find("vehicle", ["", *scene.vehicles], "a vehicle") - 1
    numbers = columns.optional("load", 0)
    given: list[dict[float, list[int]]] = [{} for _ in scene.vehicles]
    order = np.lexsort((columns.optional("seat", 0), numbers))
    for row in order[vehicles[order] != _NOBODY]:
        casualty = int(casualties[row])
        if scene.sent_to[casualty] == AT_THE_SITE:
            given[vehicles[row]].setdefault(numbers[row], []).append(casualty)
        else:
            note_breach(_UNDER_WAY, f"{_named(scene, casualty)} has left, and needs no vehicle")
    loads = [_within_seats(scene, vehicle, own) for vehicle, own in enumerate(given)]
    is_waiting = scene.sent_to == AT_THE_SITE
    is_waiting[casualties[vehicles != _NOBODY]] = False
    for casualty in np.flatnonzero(is_waiting).tolist():
        note_breach(_TRANSPORT, f"{_named(scene, casualty)} has no vehicle")
        min(loads, key=len).append([casualty])
    return loads


def _within_seats(scene: Scene, vehicle: int, given: dict[float, list[int]]) -> list[list[int]]:
    """Split each load that is too large."""
    seats = int(scene.capacity[vehicle])
    loads = []
    for number, load in given.items():
        if len(load) > seats:
            which = f"load {number:g} of vehicle {quote(scene.vehicles[vehicle])}"
            note_breach(_SEATS, f"{which} has {len(load)} casualties, with room for {seats}")
        loads += [load[first : first + seats] for first in range(0, len(load), seats)]
    return loads


def _patients(columns: Columns, casualties: Array, scene: Scene) -> list[list[int]]:
    physician_of = np.full(len(scene.casualties), _NOBODY)
    physician_of[casualties] = columns.find("physician", ["", *scene.physicians], "a physician") - 1
    order = casualties[np.argsort(columns.optional("turn", 0), kind="stable")].tolist()
    patients: list[list[int]] = [[] for _ in scene.physicians]
    misplaced = []
    for casualty in dict.fromkeys([*order, *range(len(physician_of))]):
        if breach := _breach(scene, casualty, physician_of[casualty]):
            note_breach(*breach)
            misplaced.append(casualty)
        else:
            patients[physician_of[casualty]].append(casualty)
    for casualty in misplaced:
        allowed = np.flatnonzero(scene.allowed(casualty))
        min((patients[each] for each in allowed), key=len).append(casualty)
    return patients


def _breach(scene: Scene, casualty: int, physician: int) -> tuple[str, str] | None:
    """Give the rule that an appointment breaks, and the sentence for it."""
    if physician == _NOBODY:
        return _TREATMENT, f"{_named(scene, casualty)} has no physician"
    if scene.allowed(casualty)[physician]:
        return None
    who = f"physician {quote(scene.physicians[physician])}"
    injury = scene.injury[casualty]
    if not scene.qualified[injury, physician]:
        what = f"the injury {quote(scene.injuries[injury])} of {_named(scene, casualty)}"
        return _QUALIFICATION, f"{who} does not treat {what}"
    hospital = quote(scene.hospitals[scene.sent_to[casualty]])
    return _UNDER_WAY, f"{_named(scene, casualty)} was sent to {hospital}, where {who} is not"


def _named(scene: Scene, casualty: int) -> str:
    return f"casualty {quote(scene.casualties[casualty])}"
