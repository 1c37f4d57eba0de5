"""A request's locations, and the travel between them for each profile."""

from __future__ import annotations

import collections
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, InputError, note_unread, quote, warn
from hillwalk_places import places_from_memory
from hillwalk_tsplib import Distances
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import Name, Profile
from hillwalk_vrp._fleet.vroom.objects import LARGEST, JsonObject, expected, is_array, is_number
from hillwalk_vrp._fleet.vroom.source import KILOMETER, MINUTE, Echo

USUAL_PROFILE = "car"
USUAL_SPEED = 40
"""In km/h along straight lines, which is about 50 along the roads."""

_HALF_THE_GLOBE = 20_016  # km


class Locations:
    """The distinct locations that a request uses, numbered in the order in which they appear.

    With matrices a location is known by its index, and otherwise by its coordinates.

    Attributes
    ----------
    rows, points, paths
        For each location, its index in the matrices and its [longitude, latitude], either of which
        can be None, and the path of its first use.
    """

    def __init__(self, *, has_matrices: bool) -> None:
        self.has_matrices = has_matrices
        self.numbers: dict[Any, int] = {}
        self.rows: list[int | None] = []
        self.points: list[list[float] | None] = []
        self.paths: list[str] = []
        self._tasks: dict[int, list[str]] = collections.defaultdict(list)
        self._ends: set[int] = set()

    def add(self, owner: JsonObject, key: str) -> tuple[int | None, Echo]:
        """Read a "location", a "start" or an "end". Return its number, and what a reply repeats."""
        index_key = f"{key}_index"
        if key != "location" and key not in owner and index_key not in owner:
            return None, {}
        needed = index_key if self.has_matrices else key
        if needed not in owner:
            reason = f"the request has {'' if self.has_matrices else 'no '}matrices"
            raise InputError(f"{owner.path_of(needed)} is missing, and is needed since {reason}")
        point = _point(owner, key) if key in owner else None
        row = owner.whole(index_key) if index_key in owner else None
        identity = row if self.has_matrices else tuple(point or ())
        number = self.numbers.setdefault(identity, len(self.numbers))
        if number == len(self.rows):
            self.rows.append(row)
            self.points.append(point)
            self.paths.append(owner.path_of(needed))
        self.points[number] = self.points[number] or point
        if key == "location":
            self._tasks[number].append(owner.text("description"))
        else:
            self._ends.add(number)
        echo = {"location": point, "location_index": row}
        return number, {name: value for name, value in echo.items() if value is not None}

    def is_shared(self, number: int) -> bool:
        """Say whether a route can have a leg from a location to itself."""
        return len(self._tasks.get(number, ())) + (number in self._ends) > 1

    def names(self) -> list[Name]:
        """Name each location by its only task's description, or by its index or coordinates."""
        names: list[Name] = []
        for number, (row, point) in enumerate(zip(self.rows, self.points, strict=True)):
            plain = f"location {row}" if self.has_matrices else str(point)
            described = "" if self.is_shared(number) else "".join(self._tasks.get(number, ()))
            names.append(described or plain)
        return names

    def picture(self) -> Array | None:
        return None if None in self.points else np.array(self.points, float)


def _point(owner: JsonObject, key: str) -> list[float]:
    point = owner.data[key]
    is_pair = is_array(point) and len(point) == 2 and all(map(is_number, point))
    if not (is_pair and abs(point[0]) <= 360 and abs(point[1]) <= 90):
        raise expected(owner.path_of(key), "[longitude, latitude] in degrees", point)
    return [each if isinstance(each, int) else float(each) for each in point]


def matrices_of(request: JsonObject) -> dict[str, dict[str, tuple[str, Any]]]:
    """Return the path and the rows of each matrix, by its profile and its key."""
    found = {}
    listed = request.object("matrices")
    for name in listed.data:
        profile = listed.object(name)
        profile.allow(keys := ("durations", "distances", "costs"))
        found[name] = {x: (profile.path_of(x), profile.data[x]) for x in keys if x in profile}
        if "distances" in profile:
            profile.require("durations")
    found = {name: matrices for name, matrices in found.items() if matrices}
    if not request.items("matrix"):
        return found
    if found:
        raise request.refusal("matrix", 'it is the old form of "matrices", so give only one')
    return {USUAL_PROFILE: {"durations": ("matrix", request.data["matrix"])}}


class Roads:
    """The profiles that a request's vehicles use.

    Attributes
    ----------
    profiles, paces
        By name, each profile, and the factor that turns its times or its lengths into minutes.
    are_whole
        Whether all travel comes from matrices of whole numbers.
    """

    def __init__(
        self,
        matrices: dict[str, dict[str, tuple[str, Any]]],
        used: Sequence[str],
        locations: Locations,
        settings: Settings,
        path: Path | None,
    ) -> None:
        self.locations = locations
        self.settings = settings
        self.path = path
        unused = "matrix", "matrix_sheet", "matrix_unit"
        settings.refuse_unused(*unused, because='a VROOM request has its travel under "matrices"')
        if all("durations" in matrices.get(name, ()) for name in used):
            settings.refuse_unused("speed", because="the request has its own durations")
        for name in (name for name in matrices if name not in used):
            note_unread(
                f"the matrices of {quote(name)}, which is no vehicle's profile",
                path or "the request",
            )
        self.profiles: dict[str, Profile] = {}
        self.paces: dict[str, float] = {}
        self.are_whole = True
        for name in dict.fromkeys(used):
            self._add(name, {key: self._matrix(*x) for key, x in matrices.get(name, {}).items()})

    def _add(self, name: str, matrices: dict[str, Array]) -> None:
        costs = matrices.get("costs")
        has_fractions = any((each != np.floor(each)).any() for each in matrices.values())
        self.are_whole &= "durations" in matrices and not has_fractions
        if "durations" in matrices:
            meters = matrices.get("distances")
            lengths = None if meters is None else Distances(meters / KILOMETER)
            times = matrices["durations"] / MINUTE
            self.profiles[name] = Profile(lengths=lengths, times=times, costs=costs)
            self.paces[name] = 1.0
        else:
            self.profiles[name] = Profile(lengths=self._straight_lines(name), costs=costs)
            self.paces[name] = 60 / (self.settings.speed or USUAL_SPEED)

    def _straight_lines(self, name: str) -> Distances:
        locations = self.locations
        if (points := locations.picture()) is None:
            bare = locations.paths[locations.points.index(None)]
            raise InputError(
                f"the profile {quote(name)} has no durations, and {bare} no coordinates"
            )
        speed = self.settings.speed
        message = f"the profile {quote(name)} has no durations, so its legs are straight lines at"
        advice = "" if speed else "; set problem.speed, or give matrices for real roads"
        warn(f"{message} {speed or USUAL_SPEED:g} km/h{advice}", self.path, calm=bool(speed))
        return places_from_memory({"latitude": points[:, 1], "longitude": points[:, 0]}).distances

    def _matrix(self, path: str, rows: Any) -> Array:
        """Return a matrix's entries between the locations in use, with infinity for null."""
        matrix = _square(path, rows)
        used = [row for row in self.locations.rows if row is not None]
        for number, row in enumerate(used):
            if row >= len(matrix):
                what = f"an index below {len(matrix)}, the size of {path}"
                raise expected(self.locations.paths[number], what, row)
            if matrix[row, row] and self.locations.is_shared(number):
                reason = "a leg from a location to itself always counts as 0"
                raise InputError(f"{path}[{row}][{row}] is not supported: {reason}")
        matrix = matrix[np.ix_(used, used)]
        np.fill_diagonal(matrix, 0)
        return matrix

    def longest_leg(self, name: str) -> float:
        """Return a bound on the seconds that a leg of a profile takes."""
        if (times := self.profiles[name].times) is not None:
            return float(times[np.isfinite(times)].max()) * MINUTE
        lengths = self.profiles[name].lengths
        assert lengths is not None
        # No leg is longer than the way through the first location.
        radius = lengths.pairs(np.array(0), np.arange(lengths.size)).max()
        return float(min(2 * radius, _HALF_THE_GLOBE)) * self.paces[name] * MINUTE


def _square(path: str, rows: Any) -> Array:
    if not (is_array(rows) and len(rows)):
        raise expected(path, "a square array of arrays", rows)
    matrix = np.zeros((len(rows), len(rows)))
    for at, row in enumerate(rows):
        if not (is_array(row) and len(row) == len(rows)):
            raise expected(f"{path}[{at}]", f"an array of {len(rows)} numbers", row)
        # Only a row that is not plainly right is looked at entry by entry.
        if not (set(map(type, row)) == {int} and min(row) >= 0 and max(row) <= LARGEST):
            row = [_entry(path, at, column, entry) for column, entry in enumerate(row)]  # noqa: PLW2901
        matrix[at] = row
    return matrix


def _entry(path: str, row: int, column: int, entry: Any) -> float:
    if entry is not None and not (is_number(entry) and 0 <= entry <= LARGEST):
        what = "a number that is not negative, or null for no road"
        raise expected(f"{path}[{row}][{column}]", what, entry)
    return math.inf if entry is None else float(entry)
