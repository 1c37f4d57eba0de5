"""The places that an instance's tables name or locate."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, quote, suggest
from hillwalk_places import read_points
from hillwalk_tables import Columns, Row, is_missing, key_of
from hillwalk_vrp._fleet.tables.cells import filled

Point = tuple[float, float]

_PAIRS = (("latitude", "longitude"), ("x", "y"))
_BETWEEN_DEGREES = re.compile(r"\s*;\s*|,\s+|\s+|,")
_MOST_TO_SUGGEST_FROM = 2000


@dataclasses.dataclass(eq=False)
class Place:
    """One place.

    Attributes
    ----------
    path, line
        Where it first appears.
    aliases
        The keys of all the names by which a matrix may know it.
    row
        Its index among the rows of the table of places, if it is there.
    """

    name: str
    point: Point | None
    path: Path
    line: int
    aliases: list[str]
    row: int | None = None


class Places:
    """Finds places by name or by point, and numbers those that are used.

    Parameters
    ----------
    in_matrices
        The names of the matrices' rows.

    Attributes
    ----------
    used
        The number of each place that an order, a depot or a vehicle uses.
    on_sphere
        Whether the points are in degrees, or None if there are none.
    x_heading
        The heading of the x coordinates, which may state their unit.
    """

    def __init__(self, in_matrices: Collection[str]) -> None:
        self.used: dict[Place, int] = {}
        self.on_sphere: bool | None = None
        self.x_heading = ""
        self._in_matrices = {key_of(name): name for name in in_matrices}
        self._by_name: dict[str, list[Place]] = {}
        self._by_point: dict[tuple[str, Point], Place] = {}

    def number(self, place: Place) -> int:
        return self.used.setdefault(place, len(self.used))

    def is_known(self, name: str) -> bool:
        return key_of(name) in self._by_name or key_of(name) in self._in_matrices

    def hint(self, name: str) -> str:
        """Return the end of a message about an unknown name."""
        located = (x.name for each in self._by_name.values() for x in each if x.point)
        names = {*located, *self._in_matrices.values()} - {name}
        nearest = suggest(name, names) if len(names) <= _MOST_TO_SUGGEST_FROM else ""
        return f"; {nearest}" if nearest.endswith("?") else ""

    def place(self, name: str, point: Point | None, path: Path, line: int) -> Place:
        """Return the place of a name, which is a new one unless it can be at the same point."""
        key = key_of(name)
        namesakes = self._by_name.setdefault(key, []) if name else []
        if point is None and namesakes:
            return namesakes[0]
        if point and (known := self._by_point.get((key, point))):
            return known
        if not (namesakes and namesakes[0].point is None):
            namesakes.append(Place(name, point, path, line, [key] if name else []))
        found = namesakes[-1]
        if point:
            found.point = point
            self._by_point[key, point] = found
        return found

    def call(self, place: Place, name: str) -> None:
        """Give a name to a place that has only a point."""
        if not place.name:
            place.name = name
            place.aliases.append(key_of(name))

    def define(self, columns: Columns, meanings: Sequence[str]) -> list[Place]:
        """Read a table with a row for each place. Each column that tells them apart names them."""
        labels = [(each, x) for x in meanings for each in columns.each(x)]
        telling = [(each, x) for each, x in labels if _tells_apart(each.peek(x))]
        for each, meaning in labels:
            each.pass_over(meaning)
        if labels and not telling:
            labels[0][0].text(labels[0][1], distinct=True)
        names = [each.cells(meaning) for each, meaning in telling]
        points = self.points(columns)
        places = []
        for index, (row, point) in enumerate(zip(columns.rows, points, strict=True)):
            own = [each[index] for each in names] or [f"Depot {index + 1}"]
            # Numbers from different tables are equal by chance.
            shared = [x for x in own if key_of(x) in self._by_name and not x.isdecimal()]
            name = shared[0] if shared else own[0]
            if not shared:
                self._by_name.pop(key_of(name), None)
            places.append(self.place(name, point, columns.table.path, row.line))
            for key in (key for key in map(key_of, own) if key not in places[-1].aliases):
                places[-1].aliases.append(key)
                self._by_name.setdefault(key, [places[-1]])
        return places

    def names(self, columns: Columns, meaning: str, ids: Sequence[str] = ()) -> list[str]:
        """Read the first column of a meaning whose names other tables have, or else the first.

        If the rows' ``ids`` are given, those can be the names too, and so can a further column.
        """
        own = columns.each(meaning)
        for each in own:
            each.pass_over(meaning)
        further = [columns.only(index, meaning) for index in columns.others()] if ids else []
        further = [x for x in further if not any(map(str.isdecimal, x.peek(meaning)))]
        # A column with few names, such as the town, can have that of a depot by chance.
        least = len(set(own[0].peek(meaning))) / 4 if own else 0
        column = next((x for x in own if self._are_known(x.peek(meaning), least)), None)
        if column is None and self._are_known(ids, least):
            return list(ids)
        least = least or len(columns.rows) / 4
        others = (x for x in further if self._are_known(x.peek(meaning), least))
        column = column or next(others, own[0] if own else columns.renamed({}))
        return ["" if is_missing(cell) else cell for cell in column.cells(meaning)]

    def _are_known(self, cells: Sequence[str], least: float) -> bool:
        """Say whether most cells are known names, of which there are more than so many."""
        given = list(filter(None, cells))
        known = list(filter(self.is_known, given))
        return 2 * len(known) > len(given) and len(set(known)) > least

    def points(self, columns: Columns, owner: str = "") -> list[Point | None]:
        """Read the rows' coordinates, or with an ``owner`` such as "start" those of that place."""
        prefix = f"{owner} " * bool(owner)
        names = [x for pair in _PAIRS for x in pair if all(prefix + y in columns for y in pair)]
        for one, other in (x for pair in _PAIRS for x in (pair, pair[::-1]) if not names):
            if not self._in_matrices and filled(columns, prefix + one).any():
                beside = f"beside {quote(columns.heading(prefix + one))}"
                message = f"expected a column {quote(prefix + other)} {beside}"
                raise InputError(message, columns.table.path, columns.header.line)
        own = columns.renamed({name: columns.index_of[prefix + name] for name in names})
        if not names and not owner and "coordinates" in columns:
            own = _split_degrees(columns)
        is_given = filled(own, *list(own.index_of)[:2])
        for name in own.index_of:
            own.where(~is_given).cells(name)
        if not is_given.any():
            return [None] * len(columns.rows)
        points, on_sphere = read_points(own.where(is_given))
        if self.on_sphere not in (None, on_sphere):
            wanted = '"latitude" and "longitude"' if self.on_sphere else '"x" and "y"'
            message = f"expected {wanted} as for the other places"
            raise InputError(message, columns.table.path, columns.header.line)
        self.on_sphere = on_sphere
        self.x_heading = self.x_heading or ("" if on_sphere else own.heading("x"))
        given = iter(points.astype(float).tolist())
        return [tuple(next(given)) if each else None for each in is_given]

    def all_points(self) -> Array | None:
        """Return the x and y of the places in use, or None if some have none."""
        points = [place.point for place in self.used]
        return None if None in points else np.array(points, float)

    def require_points(self) -> Array:
        for place in (place for place in self.used if place.point is None):
            wanted = f"coordinates for {quote(place.name)}, or a matrix of travel that names it"
            raise InputError(f"expected {wanted}{self.hint(place.name)}", place.path, place.line)
        return np.array([place.point for place in self.used], float)


def _tells_apart(cells: Sequence[str]) -> bool:
    return all(cells) and len(set(map(key_of, cells))) == len(cells)


def _split_degrees(columns: Columns) -> Columns:
    """Split a column of cells like 53.8, -1.55 into the columns latitude and longitude."""
    cells = [cell.strip("()[] ") for cell in columns.cells("coordinates")]
    halves = [_BETWEEN_DEGREES.split(cell) if cell else ["", ""] for cell in cells]
    is_valid = np.array([len(each) == 2 for each in halves], bool)
    columns.require(is_valid, "coordinates", "a latitude and a longitude such as 53.8, -1.55")
    header = Row(columns.header.line, [columns.heading("coordinates")] * 2)
    rows = [Row(row.line, each) for row, each in zip(columns.rows, halves, strict=True)]
    return Columns(columns.table, header, rows, {"latitude": 0, "longitude": 1})
