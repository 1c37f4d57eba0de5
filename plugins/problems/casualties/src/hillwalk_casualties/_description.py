"""A plan for those who carry it out: the incident's commander, the crews and the hospitals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, Cell, Description, KeyFigure, PlanTable, Rule
from hillwalk_casualties import _edits
from hillwalk_casualties._plan import ARRIVAL, DAMAGE, START
from hillwalk_casualties._queues import Lists
from hillwalk_casualties._scene import AT_THE_SITE, Scene
from hillwalk_casualties._table import SCENE
from hillwalk_tables import tidy

_TIMES = ("departure", "arrival", "start", "end", "driving", "back", "treating")


class _Trip(NamedTuple):
    load: list[int]
    departure: float
    back: float


class Schedule:
    """A plan's queues with their times, which are minutes from the incident.

    Attributes
    ----------
    physician, arrival, start, end, damage
        Those of each casualty.
    """

    def __init__(self, scene: Scene, lists: Lists, times: Array) -> None:
        self._scene = scene
        self._patients = lists.patients
        self.arrival, self.start, self.damage = times[:, [ARRIVAL, START, DAMAGE]].T
        self.end = self.start + scene.treatment
        self.physician = np.zeros(len(times), np.int64)
        for physician, patients in enumerate(lists.patients):
            self.physician[patients] = physician
        self._hospital = scene.hospital[self.physician]
        self._trips = [list(map(self._trip, loads)) for loads in lists.loads]
        self._records = self._casualty_records()

    def description(self) -> Description:
        scene = self._scene
        damages = np.bincount(scene.injury, self.damage)
        costs = [Rule(f"damage: {scene.injuries[x]}", damages[x]) for x in np.unique(scene.injury)]
        seated = [each for trips in self._trips for trip in trips for each in trip.load]
        treated = [
            each
            for physician in np.argsort(scene.hospital, kind="stable")
            for each in self._patients[physician]
        ]
        transports = "vehicle load seat casualty injury departure hospital arrival"
        treatments = "hospital physician turn casualty injury arrival start end"
        return Description(
            key_figures=self._key_figures(),
            tables=[
                self.casualty_table(),
                self._table("transports", transports.split(), seated, ["vehicle"]),
                self._table("treatments", treatments.split(), treated, ["physician", "hospital"]),
                self._vehicle_table(),
                self._physician_table(),
            ],
            rules=[*costs, *map(Rule, _edits.rules_of(scene))],
        )

    def casualty_table(self) -> PlanTable:
        """Give the editable table."""
        computed = ["hospital", "arrival", "start", "damage", "injury", "departure"]
        everyone = range(len(self.start))
        return self._table("casualties", [*_edits.HEADINGS, *computed], everyone, editable=True)

    def _trip(self, load: list[int]) -> _Trip:
        travel = self._scene.travel
        departure = self.arrival[load[0]] - travel[-1, self._hospital[load[0]]]
        return _Trip(load, departure, self.arrival[load[-1]] + travel[self._hospital[load[-1]], -1])

    def _casualty_records(self) -> list[dict[str, Cell]]:
        """Give all that the tables say of each casualty, by heading."""
        scene = self._scene
        columns: dict[str, Sequence[Cell]] = {
            "casualty": scene.casualties,
            "injury": [scene.injuries[each] for each in scene.injury.tolist()],
            "physician": [scene.physicians[each] for each in self.physician.tolist()],
            "hospital": [scene.hospitals[each] for each in self._hospital.tolist()],
        }
        for heading in ("arrival", "start", "end", "damage"):
            columns[heading] = list(map(_rounded, getattr(self, heading).tolist()))
        records = [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]
        for vehicle, trips in zip(scene.vehicles, self._trips, strict=True):
            for number, trip in enumerate(trips, 1):
                shared = {"vehicle": vehicle, "load": number, "departure": _rounded(trip.departure)}
                for seat, casualty in enumerate(trip.load, 1):
                    records[casualty].update(shared, seat=seat)
        for patients in self._patients:
            for turn, casualty in enumerate(patients, 1):
                records[casualty]["turn"] = turn
        return records

    def _key_figures(self) -> list[KeyFigure]:
        scene = self._scene
        known = np.where(scene.sent_to == AT_THE_SITE, scene.registered, 0)
        departures = [trip.departure for trips in self._trips for trip in trips]
        minutes = {
            "mean wait for treatment": (self.start - known).mean(),
            "longest wait for treatment": (self.start - known).max(),
            **({"site cleared after": max(departures)} if departures else {}),
            "last treatment ends after": self.end.max(),
        }
        return [
            KeyFigure("casualties", len(self.start)),
            KeyFigure("damage per casualty", _rounded(self.damage.mean())),
            *(KeyFigure(name, _rounded(value), "min") for name, value in minutes.items()),
        ]

    def _table(
        self,
        name: str,
        headings: list[str],
        casualties: Sequence[int],
        by: Sequence[str] = (),
        *,
        editable: bool = False,
    ) -> PlanTable:
        return PlanTable(
            name,
            headings,
            [list(map(self._records[each].get, headings)) for each in casualties],
            units=_units(headings),
            by=by,
            sources={SCENE.name: self._scene.rows["casualty"][list(casualties)]},
            editable=editable,
        )

    def _vehicle_table(self) -> PlanTable:
        scene = self._scene
        headings = ["vehicle", "seats", "loads", "casualties", "driving", "back"]
        rows = [
            [
                *(name, seats, len(trips), sum(len(trip.load) for trip in trips)),
                _rounded(sum(trip.back - trip.departure for trip in trips)),
                _rounded(trips[-1].back) if trips else None,
            ]
            for name, seats, trips in zip(scene.vehicles, scene.capacity, self._trips, strict=True)
        ]
        return self._summary("vehicles", headings, rows, ["vehicle"])

    def _physician_table(self) -> PlanTable:
        scene = self._scene
        headings = ["physician", "hospital", "casualties", "treating", "start", "end"]
        rows = [
            [
                *(name, scene.hospitals[hospital], len(own), _rounded(scene.treatment[own].sum())),
                _rounded(self.start[own[0]]) if own else None,
                _rounded(self.end[own[-1]]) if own else None,
            ]
            for name, hospital, own in zip(
                scene.physicians, scene.hospital, self._patients, strict=True
            )
        ]
        return self._summary("physicians", headings, rows, ["physician", "hospital"])

    def _summary(
        self, name: str, headings: list[str], rows: Sequence[Sequence[Cell]], by: list[str]
    ) -> PlanTable:
        sources = {SCENE.name: self._scene.rows[by[0]]}
        return PlanTable(name, headings, rows, units=_units(headings), by=by, sources=sources)


def _units(headings: list[str]) -> dict[str, str]:
    return {heading: "min" for heading in headings if heading in _TIMES}


def _rounded(number: float) -> float:
    return tidy(float(number), 8)
