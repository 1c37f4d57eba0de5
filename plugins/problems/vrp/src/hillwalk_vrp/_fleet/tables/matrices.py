"""The matrices of travel that an instance has, by what they measure and whose they are."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, quote, suggest
from hillwalk_places import TravelMatrix, looks_like_osrm, read_legs, read_osrm
from hillwalk_tables import (
    Table,
    find_columns,
    heading_words,
    is_named_matrix,
    key_of,
    matrix_unit,
    read_matrix,
    unit_of,
)
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.tables.book import Book
from hillwalk_vrp._fleet.tables.cells import is_length
from hillwalk_vrp._fleet.tables.declared import words as known
from hillwalk_vrp._fleet.tables.declared.travel import LEG_LIST
from hillwalk_vrp._fleet.tables.places import Place, Places

MINUTES_IN = {"s": 1 / 60, "min": 1.0, "h": 60.0}
_TRAVEL = set(known.TRAVEL.split())
_IDLE = {*_TRAVEL, "h", "ft", "driving", "drive", "road", "table", "in", "of", "by", "list", "grid"}
_MEASURES = {"time": known.TIMES, "distance": known.LENGTHS, "toll": known.TOLLS}


def profile_key(name: str) -> str:
    """Return what a profile's name shares with the titles of its matrices."""
    return " ".join(word.removesuffix("s") for word in heading_words(name) if word not in _IDLE)


def _unit_in(title: str) -> str | None:
    return next((x for x in heading_words(title) if x in MINUTES_IN or is_length(x)), None)


def _measure_of(title: str, unit: str | None = None) -> str:
    """Return "time", "distance" or "toll", or nothing if neither a unit nor a title says."""
    if unit := unit or _unit_in(title):
        return "time" if unit in MINUTES_IN else "distance"
    words = set(heading_words(title))
    found = [measure for measure, own in _MEASURES.items() if words.intersection(own.split())]
    return found[0] if len(found) == 1 else ""


class Matrices:
    """Reads every table of travel.

    Parameters
    ----------
    book, path
        The instance.
    settings
        Its parameters. A matrix that they name goes before one of the instance's own.
    profiles
        The names that vehicles have for their profiles and their kinds.

    Attributes
    ----------
    found
        Each matrix by its profile's key, which is empty for all vehicles, and by its measure.
    """

    def __init__(self, book: Book, path: Path, settings: Settings, profiles: Iterable[str]) -> None:
        self.found: dict[tuple[str, str], TravelMatrix] = {}
        self._settings = settings
        self._profiles = {"", *map(profile_key, profiles)}
        if settings.has_matrix:
            self._read_named(settings.companion(path, settings.matrix) if settings.matrix else path)
        for title in self._wanted(book.titles()):
            self._read(book.take(title), title)
        replies = {file.stem: file for file in sorted(path.glob("*.json"))} if path.is_dir() else {}
        for title in self._wanted(list(replies)):
            self._read_reply(replies[title], profile_key(title))
        if not any(measure in ("", "time") for _, measure in self.found):
            settings.refuse_unused("matrix_unit", because="there is no matrix of times")

    def names(self) -> set[str]:
        return {name for matrix in self.found.values() for name in matrix.names or ()}

    def _wanted(self, titles: Sequence[str]) -> Iterator[str]:
        """Yield the titles that are those of a matrix which has not been read yet."""
        for title in titles:
            profile = profile_key(title)
            if _TRAVEL.isdisjoint(heading_words(title)) or profile not in self._profiles:
                continue
            measure = _measure_of(title)
            is_replaced = self._settings.has_matrix and not (measure or profile)
            if not (is_replaced or (profile, measure) in self.found):
                yield title

    def _read_named(self, path: Path) -> None:
        settings = self._settings
        if looks_like_osrm(path):
            settings.refuse_unused("matrix_sheet", "matrix_unit", because="the matrix is OSRM's")
            self._read_reply(path, "")
            return
        sheet = settings.matrix_sheet
        for title in [sheet] if sheet else self._titles_in(path):
            self._read(settings.read_table(path, sheet=title), title)
        if not self.found:
            table = settings.other_table(None, LEG_LIST, str(path))
            assert table is not None
            self._read(table, path.stem)

    def _titles_in(self, path: Path) -> list[str]:
        return [
            title
            for title in self._settings.spare_titles(path)
            if _TRAVEL.intersection(heading_words(title)) and profile_key(title) in self._profiles
        ]

    def _read_reply(self, path: Path, profile: str) -> None:
        if not looks_like_osrm(path):
            raise InputError('expected the JSON of OSRM\'s table service, with "durations"', path)
        for matrix in read_osrm(path).values():
            self._add(profile, _measure_of("", matrix.unit), matrix)

    def _read(self, table: Table, title: str) -> None:
        profile = profile_key(title) if profile_key(title) in self._profiles else ""
        legs = None if is_named_matrix(table) else find_columns(table, LEG_LIST)
        if legs is None:
            unit = _travel_unit(matrix_unit(table)) or _unit_in(title)
            matrix = TravelMatrix(table.path, *read_matrix(table), unit)
            self._add(profile, _measure_of(title, unit), matrix)
            return
        measures = [measure for measure in _MEASURES if measure in legs]
        for measure in measures:
            ends = {name: legs.index_of[name] for name in ("origin", "destination")}
            names, entries = read_legs(legs.renamed(ends | {"distance": legs.index_of[measure]}))
            unit = _travel_unit(unit_of(legs.heading(measure)))
            if measures == ["toll"] and "toll" not in legs.heading("toll").casefold():
                unit = unit or _unit_in(title)
                measure = _measure_of(title, unit)  # noqa: PLW2901
            elif measure == _measure_of(title):
                unit = unit or _unit_in(title)
            self._add(profile, measure, TravelMatrix(table.path, names, entries, unit))

    def _add(self, profile: str, measure: str, matrix: TravelMatrix) -> None:
        if self._settings.matrix_unit and measure in ("", "time"):
            measure = "time"
            matrix = matrix._replace(unit=_unit_in(self._settings.matrix_unit))
        if measure == "toll":
            matrix = matrix._replace(entries=np.where(matrix.entries < math.inf, matrix.entries, 0))
        first = self.found.setdefault((profile, measure), matrix)
        if first is not matrix and not self._settings.has_matrix:
            message = f"expected one matrix of each kind, and {first.path} is such a one too"
            raise InputError(message, matrix.path)


def _travel_unit(unit: str | None) -> str | None:
    return unit if unit in MINUTES_IN or is_length(unit) else None


def entries_of(matrix: TravelMatrix, places: Places, orders: Sequence[Sequence[Place]]) -> Array:
    """Return a matrix's entries between the places in use.

    ``orders`` are the sequences of places in which the rows of a matrix without names can be.
    """
    labels = [place.name for place in places.used]
    if matrix.names is not None:
        return matrix.among(_rows_by_name(matrix, places), labels).astype(float)
    size = len(matrix.entries)
    fitting = (x for x in orders if len(x) == size and places.used.keys() <= set(x))
    sequence = next(fitting, None)
    row_of = {place: row for row, place in reversed(list(enumerate(sequence or ())))}
    rows = [row_of[place] for place in places.used] if row_of else None
    points = places.all_points()
    if matrix.points is not None and places.on_sphere and points is not None:
        rows = matrix.rows_near(points, labels, rows)
    if rows is None:
        counts = (
            f"each of the {len(labels)} places, with the depots first, or names, got {size} rows"
        )
        raise InputError(f"expected a row for {counts}", matrix.path)
    return matrix.among(rows, labels).astype(float)


def _rows_by_name(matrix: TravelMatrix, places: Places) -> list[int]:
    names = matrix.names or ()
    by_key = {key_of(name): row for row, name in enumerate(names)}
    exact = {name: row for row, name in enumerate(names)}
    rows = []
    for place in places.used:
        row = exact.get(place.name, next((by_key[x] for x in place.aliases if x in by_key), None))
        if row is None:
            nearest = suggest(place.name, names[:2000])
            hint = f"; {nearest}" if nearest.endswith("?") else ""
            where = f"of line {place.line} in {place.path.name}"
            raise InputError(f"has no row for {quote(place.name)}, {where}{hint}", matrix.path)
        rows.append(row)
    return rows
