"""Where each vehicle starts, ends and reloads."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import InputError, quote, suggest
from hillwalk_tables import Columns, folded, heading_words, is_missing, read_column
from hillwalk_vrp._fleet.tables.cells import is_no, is_yes, items_in
from hillwalk_vrp._fleet.tables.depots import Depots
from hillwalk_vrp._fleet.tables.places import Place, Places, Point

_OPEN = {"anywhere", "any", "open", "none", "free", "first stop", "last stop", "open end"}
_SAME = {"same", "start", "depot", "base"}


class Homes:
    """The ends of the routes of each row of the table of vehicles. None is an open end."""

    def __init__(self, columns: Columns, places: Places, depots: Depots) -> None:
        self._columns = columns
        self._places = places
        self._depots = depots
        start_points = places.points(columns, "start")
        end_points = places.points(columns, "end")
        self._bases = self._read_bases(start_points)
        self.starts = self._read_starts(start_points)
        self.ends = self._read_ends(end_points)
        self._reloads = self._read_reloads()

    def fields(self, row: int) -> dict[str, Any]:
        """Return the fields of a `Vehicle`, once all depots are known."""
        start = self.starts[row]
        end = self.ends[row]
        reload_depots, most = self._reloads[row]
        return {
            "start": self._places.number(start) if start else None,
            "end": self._places.number(end) if end else None,
            "start_depot": self._depots.numbers.get(start) if start else None,
            "end_depot": self._depots.numbers.get(end) if end else None,
            "reload_depots": reload_depots,
            "max_reloads": most,
        }

    def base(self, row: int) -> Place | None:
        return self._bases[row] or self.starts[row]

    def _error(self, message: str, row: int) -> InputError:
        return InputError(message, self._columns.table.path, self._columns.rows[row].line)

    def _place(self, name: str, point: Point | None, meaning: str, row: int) -> Place:
        if not (point or self._places.is_known(name)):
            depots = [place.name for place in self._depots.numbers]
            hint = self._places.hint(name) or f"; {suggest(name, depots)}" * bool(depots)
            got = f"for {quote(self._columns.heading(meaning))}, got {quote(name)}"
            raise self._error(f"expected the name of a depot or a place {got}{hint}", row)
        columns = self._columns
        place = self._places.place(name, point, columns.table.path, columns.rows[row].line)
        self._places.call(place, f"{columns.peek('vehicle')[row] or row + 1} {meaning}")
        return place

    def _read_bases(self, points: list[Point | None]) -> list[Place | None]:
        """Read the column ``depot``. A start's coordinates locate a depot that has none."""
        bases: list[Place | None] = []
        for row, name in enumerate(self._columns.cells("depot")):
            if is_missing(name):
                bases.append(None)
                continue
            point = None if self._places.is_known(name) else points[row]
            place = self._place(name, point, "depot", row)
            self._depots.add(place)
            bases.append(place)
        return bases

    def _usual(self, row: int, meaning: str) -> Place:
        """Return the depot of a row that names no other place."""
        depots = list(self._depots.numbers)
        if base := self._bases[row] or (depots[0] if len(depots) == 1 else None):
            return base
        choices = f"; {suggest('', [place.name for place in depots])}" * bool(depots)
        raise self._error(f'expected its {meaning} in a column "depot"{choices}', row)

    def _named(self, meaning: str, row: int, name: str, point: Point | None) -> Place:
        base = self._bases[row]
        if base and point and base.point == point and not name:
            return base
        return self._place(name, point, meaning, row)

    def _read_starts(self, points: list[Point | None]) -> list[Place | None]:
        starts: list[Place | None] = []
        for row, cell in enumerate(self._columns.cells("start")):
            name = "" if is_missing(cell) or self._means(cell, _SAME) else cell
            if self._means(name, _OPEN):
                starts.append(None)
            elif name or points[row]:
                starts.append(self._named("start", row, name, points[row]))
            else:
                starts.append(self._usual(row, "start"))
        return starts

    def _read_ends(self, points: list[Point | None]) -> list[Place | None]:
        columns = self._columns
        is_open = ~read_column(columns, "returns") | read_column(columns, "open route")
        ends: list[Place | None] = []
        for row, cell in enumerate(columns.cells("end")):
            name = "" if is_missing(cell) or self._means(cell, _SAME) else cell
            if self._means(name, _OPEN) or (is_open[row] and not (name or points[row])):
                ends.append(None)
            elif name or points[row]:
                ends.append(self._named("end", row, name, points[row]))
            elif folded(cell) in ("depot", "base"):
                ends.append(self._usual(row, "end"))
            else:
                ends.append(self.starts[row] or self._usual(row, "end"))
        return ends

    def _means(self, cell: str, words: set[str]) -> bool:
        return folded(cell) in words and not self._places.is_known(cell)

    def _read_reloads(self) -> list[tuple[tuple[int, ...], float]]:
        columns = self._columns
        most = columns.optional("max trips", math.nan)
        columns.require(~(most % 1 > 0), "max trips", "a whole number")
        if "max trips" in columns and "reloads" not in heading_words(columns.heading("max trips")):
            columns.require(most != 0, "max trips", "a number from 1")
            most -= 1
        reloads: list[tuple[tuple[int, ...], float]] = []
        for row, cell in enumerate(columns.cells("reloads at")):
            places = self._reload_places(cell, row) if cell or most[row] > 0 else []
            depots = tuple(sorted({self._depots.add(place) for place in places}))
            limit = float(np.nan_to_num(most[row], nan=math.inf, posinf=math.inf))
            reloads.append((depots, limit) if depots and limit else ((), math.inf))
        return reloads

    def _reload_places(self, cell: str, row: int) -> list[Place]:
        is_known = self._places.is_known(cell) and not cell.isdecimal()
        if not cell or (is_yes(cell) and not is_known):
            start = self.starts[row]
            is_own = start and (start in self._depots.numbers or not self._depots.numbers)
            return [start if start and is_own else self._usual(row, "depot")]
        if is_no(cell) or self._means(cell, {"none"}):
            return []
        if self._means(cell, {"all", "any"}):
            return list(self._depots.numbers)
        names = [cell] if is_known else items_in(cell)
        return [self._place(name, None, "reloads at", row) for name in names]
