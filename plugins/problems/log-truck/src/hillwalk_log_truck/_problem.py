"""The model: carry every load, with the least empty driving."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from hillwalk import Array, InputError, parameter, quote
from hillwalk_log_truck import _generator, _table
from hillwalk_places import (
    TRAVEL,
    Feature,
    Places,
    ReadsPlaces,
    draw_places,
    draw_routes,
    format_geojson,
    frame,
)
from hillwalk_routes import Fleet, Network, Routing, Stops, Travel, timetable
from hillwalk_tables import format_clock, format_csv, read_table, require_columns, tidy

_MOST_SITES = 10_000
_HEADINGS = (
    *("truck", "order", "task", "store", "mill"),
    *("at store", "at mill", "done", "empty driving"),
)


class LogTruck(Routing, ReadsPlaces):
    """Full loads from stores to mills, by trucks that begin and end at their drivers' homes.

    It reads one table of places, trucks and tasks. A solution gives each truck's tasks in order.
    """

    idle: bool = parameter(True, "Whether a truck may stay at home.")

    item = "task"
    example = Path(__file__).with_name("examples") / "valley.csv"
    python_only = frozenset({"picture"})

    layouts = (_table.HAULAGE, *TRAVEL)

    def read(self, path: Path) -> None:
        sites, trucks, tasks = _table.find(self.read_table(path))
        roads = self.read_roads(sites, self.travel_table(path))
        places = roads.places
        per_hour = self.units_per_hour
        if roads.are_lengths and not per_hour:
            advice = "--set problem.speed=50 for 50 km/h, or --set problem.matrix=FILE"
            raise InputError(f"driving times need {advice}")
        self.trucks, self.tasks, self.has_clock = _table.read(trucks, tasks, places.labels)
        if len(self.trucks.names) + len(self.tasks.names) > _MOST_SITES:
            raise InputError(f"expected at most {_MOST_SITES:,} trucks and tasks")
        self.place_names = places.labels
        self.picture = places.picture
        self.on_sphere = places.on_sphere
        self.use(self._network(places, per_hour or roads.per_hour), self.tasks.names)

    def _network(self, places: Places, per_hour: float | None) -> Network:
        """A task is a stop at its store, whose service ends with unloading at the mill."""
        trucks = self.trucks
        tasks = self.tasks
        count = len(self.tasks.names)

        def minutes(starts: Array, ends: Array) -> Array:
            lengths = places.distances.pairs(starts, ends)
            ends_of = np.broadcast_arrays(starts, ends)
            for start, end in zip(*(each[np.isinf(lengths)] for each in ends_of), strict=True):
                leg = f"from {quote(places.labels[start])} to {quote(places.labels[end])}"
                raise InputError(f"a truck may have to drive {leg}, but the matrix has no such leg")
            return lengths * (60 / per_hour) if per_hour else lengths

        empty = minutes(
            np.append(tasks.mill, trucks.home)[:, None], np.append(tasks.store, trucks.home)
        )
        loaded = minutes(tasks.store, tasks.mill)
        lead = tasks.loading + loaded
        capacity = trucks.capacity[:, None]
        service = lead + tasks.unloading
        ready = tasks.ready - lead
        due = tasks.due - lead
        stops = Stops(count, work=loaded, service=service, ready=ready, due=due, shortens=True)
        fleet = Fleet(
            len(trucks.names),
            count + np.arange(len(trucks.names)),
            limit=trucks.driving,
            start=trucks.start,
            end=trucks.end,
            barred=(tasks.quantity > capacity) | (capacity > tasks.road),
            may_idle=self.idle,
        )
        return Network(Travel(empty), stops, fleet)

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {
            "neighborhood": ["routes:relocate", "routes:swap", "routes:tails"]
        }

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        mills: Literal["central", "remote"] = "central",
        trucks: int = 0,
    ) -> str:
        return _generator.generate(size, rng, mills, trucks)

    def vehicle_name(self, vehicle: int) -> str:
        return f"truck {quote(self.trucks.names[vehicle])}"

    def _show(self, time: float) -> Any:
        return format_clock(time) if self.has_clock else tidy(time, 6)

    def show_due(self, node: int) -> str:
        if node >= self.size:
            return f"its shift ends at {self._show(self.trucks.end[node - self.size])}"
        return f"the time that would bring it to the mill by {self._show(self.tasks.due[node])}"

    def export(self, values: Array) -> Any:
        return dict(zip(self.trucks.names, super().export(values), strict=True))

    def parse(self, solution: Any, partial: bool = False) -> Array:
        if not isinstance(solution, Mapping):
            raise InputError(
                f"expected each truck's name with a list of tasks, got {quote(solution)}"
            )
        for name in sorted(map(str, solution.keys() - set(self.trucks.names))):
            raise InputError(f"truck {quote(name)} is not in the instance")
        return super().parse([solution.get(name, []) for name in self.trucks.names], partial)

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix != ".geojson":
            return format_csv([_HEADINGS, *self._rows(self.routes(values))])
        lines = [Feature(line, {"truck": name}) for name, line in self._lines(values).items()]
        return format_geojson(lines, on_sphere=self.on_sphere)

    def _rows(self, routes: list[list[int]]) -> Iterator[tuple[Any, ...]]:
        tasks = self.tasks
        names = self.place_names
        for truck, route in ((truck, route) for truck, route in enumerate(routes) if route):
            name = self.trucks.names[truck]
            home = names[self.trucks.home[truck]]
            first, *visits, last = timetable(self.network, truck, route)
            yield name, 0, "", home, "", "", "", self._show(first.departure), 0
            for order, (task, visit) in enumerate(zip(route, visits, strict=True), 1):
                times = (visit.start, visit.departure - tasks.unloading[task], visit.departure)
                load = tasks.names[task], names[tasks.store[task]], names[tasks.mill[task]]
                yield name, order, *load, *map(self._show, times), tidy(visit.leg, 6)
            arrival = self._show(last.arrival)
            yield name, len(route) + 1, "", home, "", "", "", arrival, tidy(last.leg, 6)

    def read_solution(self, path: Path) -> Any:
        table = read_table(path, self.codepage)
        columns = require_columns(table, ("truck", "task"), may_be_empty=True)
        routes: dict[str, list[str]] = {}
        for truck, row in zip(columns.text("truck"), columns.rows, strict=True):
            routes.setdefault(truck, []).extend(filter(None, [row.cell(columns.index_of["task"])]))
        return routes

    def _lines(self, values: Array) -> dict[str, Array]:
        if self.picture is None:
            raise InputError("GeoJSON needs coordinates, and the instance has none")
        trips = np.column_stack([self.tasks.store, self.tasks.mill])
        return {
            name: self.picture[[home, *trips[route].ravel(), home]]
            for name, home, route in zip(
                self.trucks.names, self.trucks.home, self.routes(values), strict=True
            )
            if route
        }

    def why_no_plot(self) -> str | None:
        return "the instance has no coordinates" if self.picture is None else None

    def plot(self, values: Array, axes: Any) -> None:
        assert self.picture is not None
        lines = self._lines(values)
        draw_routes(axes, list(lines.values()), list(lines))
        draw_places(axes, self.picture, self.place_names, np.unique(self.tasks.mill))
        frame(axes, self.picture, self.on_sphere)
