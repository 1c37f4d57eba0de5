"""The travel of each vehicle: from its matrices, or from coordinates and a speed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import InputError, warn
from hillwalk_places import TravelMatrix
from hillwalk_tables import Columns, unit_of
from hillwalk_tsplib import Distances, Metric
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import Profile, Units
from hillwalk_vrp._fleet.tables.cells import converted, is_length
from hillwalk_vrp._fleet.tables.clock import Clock
from hillwalk_vrp._fleet.tables.matrices import MINUTES_IN, Matrices, entries_of, profile_key
from hillwalk_vrp._fleet.tables.places import Place, Places

# Rates and speeds are given for these, even where a matrix has the smaller unit.
_USUAL = {"m": "km", "ft": "mi"}


class Profiles:
    """Decides what each matrix measures and in what unit, and builds the profiles that are used.

    Parameters
    ----------
    matrices
        The instance's matrices.
    places
        Its places, all of whose coordinates have been read.
    settings
        The parameters.
    has_speeds
        Whether a table gives some vehicle a speed.

    Attributes
    ----------
    length_unit
        The unit of all lengths, or nothing if it is unknown.
    """

    def __init__(
        self, matrices: Matrices, places: Places, settings: Settings, *, has_speeds: bool
    ) -> None:
        self._places = places
        self._settings = settings
        self._has_speeds = has_speeds or bool(settings.speed)
        self._found = dict(matrices.found)
        self._used: dict[str, int] = {}
        self._lacks_speed = False
        for profile in (profile for profile, measure in matrices.found if not measure):
            has_times = (profile, "time") in self._found
            if has_times or (profile, "distance") in self._found or self._has_speeds:
                is_time = not has_times and (profile, "distance") in self._found
                matrix = self._found.pop((profile, ""))
                key = profile, "time" if is_time else "distance"
                if self._found.setdefault(key, matrix) is not matrix:
                    message = (
                        "expected one matrix of times and one of distances, and this is a third"
                    )
                    raise InputError(message, matrix.path)
        units = [x.unit for (_, measure), x in self._found.items() if measure == "distance"]
        stated = next(filter(None, units), "")
        plane = unit_of(places.x_heading) if is_length(unit_of(places.x_heading)) else ""
        by_points = "km" if places.on_sphere else plane or ""
        self.length_unit = _USUAL.get(stated, stated) if units else by_points
        self._point_unit = by_points

    def number(self, *names: str) -> int:
        """Return the index of the profile of the first name that has a matrix of its own."""
        own = {profile for profile, _ in self._found}
        key = next((key for key in map(profile_key, names) if key and key in own), "")
        return self._used.setdefault(key, len(self._used))

    def has_times(self, number: int, *, has_speed: bool) -> bool:
        """Say whether a matrix gives a profile's times, so that its vehicles need no speed."""
        key = list(self._used)[number]
        if key and (key, "time") not in self._found and (key, "distance") in self._found:
            return not has_speed and bool(self._matrix("", "time", ""))
        return bool(self._matrix(key, "time", ""))

    def pace(self, number: int, speed: float | None) -> float:
        """Return the factor on a profile's times, for a vehicle with a speed or with None."""
        speed = self._settings.speed or speed
        if self.has_times(number, has_speed=bool(speed)):
            return 1.0
        self._lacks_speed |= not speed
        return 60 / speed if speed else 1.0

    def build(
        self, clock: Clock, orders: Sequence[Sequence[Place]], by_length: Columns | None
    ) -> tuple[list[Profile], Units]:
        """Return the profiles, once all places and times have been read.

        ``orders`` is as for `entries_of`. ``by_length`` has a column that needs distances.
        """
        is_timed = any(measure == "time" for _, measure in self._found)
        has_speeds = self._has_speeds
        if all(self.has_times(x, has_speed=has_speeds) for x in self._used.values()):
            self._settings.refuse_unused("speed", because="a matrix gives the travel times")
        has_lengths = any(measure == "distance" for _, measure in self._found)
        is_real = clock.is_stated if has_lengths else clock.has_clock or self._places.on_sphere
        needs_speed = self._lacks_speed and bool(is_real or is_timed or has_speeds)
        clock.check_bare_numbers(in_minutes=needs_speed or bool(self._places.on_sphere))
        if needs_speed and (clock.has_limits or has_speeds):
            advice = "a column speed, --set problem.speed=40 for 40 km/h, or a matrix of minutes"
            raise InputError(f"times need a speed for every vehicle: {advice}")
        time_unit = self._time_unit(clock)
        profiles = [self._profile(key, clock, orders, by_length, time_unit) for key in self._used]
        in_minutes = (is_timed or has_speeds or clock.is_stated) and not needs_speed
        hour = 60 / MINUTES_IN[time_unit] if in_minutes else None
        length = self.length_unit if all(x.lengths is not None for x in profiles) else ""
        units = Units(
            length=length, time=time_unit * in_minutes, hour=hour, has_clock=clock.has_clock
        )
        return profiles, units

    def _matrix(self, key: str, *measures: str) -> TravelMatrix | None:
        keys = ((profile, measure) for profile in (key, "") for measure in measures)
        return next((self._found[each] for each in keys if each in self._found), None)

    def _time_unit(self, clock: Clock) -> str:
        """Times that state no unit are in that of the matrix, unless a parameter gives that."""
        times = self._matrix("", "time")
        is_alone = sum(measure == "time" for _, measure in self._found) == 1
        if not (times and times.unit and is_alone and clock.has_no_unit()):
            return "min"
        if self._settings.matrix_unit or self._has_speeds or times.unit == "min":
            return "min"
        warn(
            f"the times state no unit, so they are read in this matrix's, {times.unit}", times.path
        )
        return times.unit

    def _profile(
        self,
        key: str,
        clock: Clock,
        orders: Sequence[Sequence[Place]],
        by_length: Columns | None,
        time_unit: str,
    ) -> Profile:
        places = self._places
        tolls = self._matrix(key, "toll")
        costs = entries_of(tolls, places, orders) if tolls else None
        vague = self._matrix(key, "")
        if vague and not clock.is_stated:  # a unit of it takes a unit of time
            return Profile(lengths=Distances(entries_of(vague, places, orders)), costs=costs)
        times = None
        if self.has_times(self._used[key], has_speed=self._has_speeds):
            matrix = self._matrix(key, "time", "")
            assert matrix is not None
            factor = MINUTES_IN[matrix.unit or "min"] / MINUTES_IN[time_unit]
            times = entries_of(matrix, places, orders) * factor
        if matrix := self._matrix(key, "distance"):
            factor = converted(1.0, matrix.unit, self.length_unit)
            lengths = Distances(entries_of(matrix, places, orders) * factor)
            return Profile(lengths=lengths, times=times, costs=costs)
        has_lengths = any(measure == "distance" for _, measure in self._found)
        if times is not None and not (by_length or has_lengths):
            return Profile(times=times, costs=costs)
        if times is not None and by_length:
            self._tell_of_straight_lines(by_length)
        return Profile(lengths=self._straight_lines(), times=times, costs=costs)

    def _tell_of_straight_lines(self, column: Columns) -> None:
        where = column.table.path, column.header.line
        if self._places.all_points() is None:
            message = f'the column "{column.heading("length")}" needs a matrix of distances'
            raise InputError(f"{message}, or coordinates", *where)
        warn("there is no matrix of distances, so they are taken as straight lines", *where)

    def _straight_lines(self) -> Distances:
        points = self._places.require_points()
        factor = converted(1.0, self._point_unit, self.length_unit)
        if not self._places.on_sphere:
            return Distances(points * factor, Metric.EUCLIDEAN)
        distances = Distances(points[:, ::-1], Metric.GREAT_CIRCLE)
        if factor == 1:
            return distances
        every = np.arange(len(points))
        return Distances(distances.pairs(every[:, None], every) * factor)
