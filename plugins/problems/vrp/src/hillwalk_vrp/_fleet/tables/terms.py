"""What a row asks of a call: its times, and which vehicles can make it."""

from __future__ import annotations

import math
from typing import NamedTuple

from hillwalk_tables import Columns
from hillwalk_vrp._fleet.statement import Window
from hillwalk_vrp._fleet.tables.cells import listed_sets
from hillwalk_vrp._fleet.tables.clock import Clock, Windows
from hillwalk_vrp._fleet.tables.skills import Skills


class Timing(NamedTuple):
    """The windows and the durations of a call. A duration is NaN where its cell is blank."""

    windows: Windows = ()
    service: float = math.nan
    parking: float = math.nan

    def within(self, place: Timing) -> Timing | None:
        """Return this with its place's times for blanks, or None if the place is closed then."""
        windows = self.windows or place.windows
        if self.windows and place.windows:
            shared = (
                Window(max(x.ready, y.ready), min(x.due, y.due))
                for x in self.windows
                for y in place.windows
            )
            if not (windows := tuple(each for each in shared if each.ready <= each.due)):
                return None
        service = _first_number(self.service, place.service)
        return Timing(windows, service, _first_number(self.parking, place.parking))


def _first_number(one: float, other: float) -> float:
    return other if math.isnan(one) else one


def read_timings(columns: Columns, clock: Clock, prefix: str = "") -> list[Timing]:
    """Read each row's times, or with the prefix "pickup " those of its pickup."""
    service = clock.durations(columns, f"{prefix}service", math.nan).tolist()
    parking = clock.durations(columns, f"{prefix}parking time", math.nan).tolist()
    return list(map(Timing, clock.windows(columns, prefix), service, parking))


class Demands(NamedTuple):
    """The skills that a call needs, and the only vehicles that can make it, or None for all."""

    skills: frozenset[str] = frozenset()
    vehicles: frozenset[int] | None = None

    def and_also(self, other: Demands) -> Demands:
        limits = [each for each in (self.vehicles, other.vehicles) if each is not None]
        return Demands(self.skills | other.skills, limits[0] & limits[-1] if limits else None)


def read_demands(columns: Columns, skills: Skills, names: dict[str, set[int]]) -> list[Demands]:
    """Read each row's demands. ``names`` gives the vehicles for each name of one or of a kind."""
    what = "the name of a vehicle or of a kind"
    everyone = frozenset[int]().union(*names.values())
    allowed = listed_sets(columns, "allowed vehicles", names, what)
    barred = listed_sets(columns, "barred vehicles", names, what)
    return [
        Demands(needs, only).and_also(Demands(vehicles=everyone - unfit if unfit else None))
        for needs, only, unfit in zip(skills.needs(columns), allowed, barred, strict=True)
    ]
