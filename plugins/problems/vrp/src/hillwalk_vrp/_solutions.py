"""Solution files: CVRPLIB's ``.sol``, a CSV table of each vehicle's visits, and GeoJSON."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Numbers, quote
from hillwalk_places import Feature, format_geojson
from hillwalk_routes import Network, Visit, timetable
from hillwalk_tables import (
    NAME,
    format_clock,
    format_csv,
    peek_text,
    read_table,
    require_columns,
    tidy,
)

_ROUTE = re.compile(r"\s*Route\s*+#?\s*+\d+\s*:(.*)", re.IGNORECASE)
_REMARK = re.compile(r"\s*([A-Za-z][A-Za-z _]*[\s:].*)?")
_UNSERVED = "unserved"


@dataclasses.dataclass(frozen=True)
class SolutionFiles:
    """Writes and reads the solutions of one instance.

    Attributes
    ----------
    network
        The instance. Its last site is the depot.
    labels, depot_label
        The names of the stops and of the depot, or their numbers if the instance has no names.
    has_times
        Whether a table of visits has columns of times.
    has_clock
        Whether those are written as clock times.
    picture
        The coordinates of each site, if the instance has any.
    on_sphere
        Whether they are longitudes and latitudes.
    """

    network: Network
    labels: Sequence[str | int]
    depot_label: str | int
    has_times: bool
    has_clock: bool
    picture: Array | None
    on_sphere: bool

    def format(self, routes: list[list[int]], suffix: str) -> str:
        """Return the text of a file with this suffix.

        For an unknown suffix it is CSV if the stops have names, and otherwise ``.sol``.
        """
        if suffix == ".geojson":
            return format_geojson(self._features(routes), on_sphere=self.on_sphere)
        if suffix == ".csv" or (suffix != ".sol" and isinstance(self.depot_label, str)):
            rows = [row for _, row in self._visit_rows(routes)]
            headings = list(dict.fromkeys(key for row in rows for key in row))
            return format_csv(
                [headings, *([row.get(each, "") for each in headings] for row in rows)]
            )
        numbers = self._numbers()
        lines = [
            f"Route #{vehicle}: {' '.join(str(numbers[stop]) for stop in route)}\n"
            for vehicle, route in enumerate(routes, 1)
        ]
        length = sum(timetable(self.network, 0, route)[-1].distance for route in routes)
        return "".join(lines) + f"Cost {tidy(length, 12)}\n"

    def _numbers(self) -> list[Any]:
        """Return each stop's number in a ``.sol`` file. Named stops count from 1, in row order."""
        return list(
            range(1, self.network.size + 1) if isinstance(self.depot_label, str) else self.labels
        )

    def _visit_rows(self, routes: list[list[int]]) -> Iterator[tuple[int, dict[str, Any]]]:
        """Yield the site and row of each visit, the depot included, then of each unserved stop."""
        size = self.network.size
        for vehicle, route in enumerate(routes, 1):
            visits = timetable(self.network, 0, route)
            for order, visit in enumerate(visits):
                name = self.labels[visit.node] if visit.node < size else self.depot_label
                row = {"vehicle": vehicle, "order": order, "name": name, **self._times(visit)}
                amounts = {
                    "demand": self.network.demand[visit.node],
                    "load on leaving": visits[-1].load - visit.load,
                    "distance so far": visit.distance,
                }
                yield visit.site, row | {key: tidy(amount) for key, amount in amounts.items()}
        for stop in np.setdiff1d(np.arange(size), np.concatenate([[], *routes])).tolist():
            yield stop, {"vehicle": _UNSERVED, "order": "", "name": self.labels[stop]}

    def _times(self, visit: Visit) -> dict[str, Any]:
        if not self.has_times:
            return {}
        show: Any = format_clock if self.has_clock else tidy
        times = {"arrival": visit.arrival, "start": visit.start, "departure": visit.departure}
        return {key: show(time) for key, time in times.items()}

    def _features(self, routes: list[list[int]]) -> Iterator[Feature]:
        """Yield a line for each route, and a point for the depot and for each stop."""
        if self.picture is None:
            raise InputError("GeoJSON needs coordinates, and the instance has none")
        points = self.picture
        depot = self.network.size
        for vehicle, route in enumerate(routes, 1):
            end = timetable(self.network, 0, route)[-1]
            properties = {
                "stops": len(route),
                "load": tidy(end.load),
                "distance": tidy(end.distance),
            }
            yield Feature(points[[depot, *route, depot]], {"vehicle": vehicle, **properties})
        yield Feature(points[depot], {"name": self.depot_label, "depot": True})
        for site, row in self._visit_rows(routes):
            if site != depot:
                yield Feature(points[site], row)

    def read(self, path: Path, codepage: str | None) -> list[list[Any]]:
        """Read routes of labels from a ``.sol`` file or a table of visits, whichever it is."""
        lines = peek_text(path).split("\n")
        if any(map(_ROUTE.fullmatch, lines)) or lines[0].lower().startswith("cost"):
            return self._from_sol(lines, path)
        table = read_table(path, codepage)
        headings = NAME | {"vehicle": ("vehicle", "route", "truck", "van")}
        columns = require_columns(
            table, headings, ["vehicle", "name"], otherwise='lines like "Route #1: 4 2 7"'
        )
        routes: dict[str, list[Any]] = {}
        for vehicle, name in zip(columns.text("vehicle"), columns.text("name"), strict=True):
            if name != str(self.depot_label) and vehicle != _UNSERVED:
                routes.setdefault(vehicle, []).append(name)
        return list(routes.values())

    def _from_sol(self, lines: list[str], path: Path) -> list[list[Any]]:
        labels = dict(zip(self._numbers(), self.labels, strict=True))
        routes = []
        for line, text in enumerate(lines, 1):
            if route := _ROUTE.fullmatch(text):
                numbers = Numbers(route[1], path, line)
                stops = numbers.integers(numbers.remaining, "a stop", 0, 2**53).tolist()
                for stop in (each for each in stops if each not in labels):
                    raise InputError(f"stop {stop} is not in the instance", path, line)
                routes.append([labels[stop] for stop in stops])
            elif not _REMARK.fullmatch(text) or text.strip().lower().startswith("route"):
                raise InputError(
                    f'expected a line like "Route #1: 4 2 7", got {quote(text)}', path, line
                )
        return routes
