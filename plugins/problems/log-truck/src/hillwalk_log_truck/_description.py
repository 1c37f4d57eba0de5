"""A haulage plan in a dispatcher's words: each truck's trips, and a line for each truck."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, Cell, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_log_truck._table import Tasks, Trucks
from hillwalk_routes import Network, Visit, timetable
from hillwalk_tables import Table, as_clock, in_sequence, refuse_repeats, require_columns, tidy

_TRIPS = (
    *("truck", "order", "task", "store", "mill", "at store", "at mill", "done", "empty driving"),
    *("quantity", "mill from", "mill until"),
)
_TRUCKS = ("truck", "home", "loads", "leaves", "returns", "empty driving", "loaded driving")


@dataclasses.dataclass(frozen=True)
class Describer:
    """Describes the solutions of one instance.

    Attributes
    ----------
    network, trucks, tasks
        The instance.
    place_names, points
        The name of each place, and its coordinates if it has any.
    on_sphere
        Whether those are longitudes and latitudes.
    has_clock
        Whether times are clock times.
    rows
        The row in the instance's table of each place, of each truck, and of each task.
    """

    network: Network
    trucks: Trucks
    tasks: Tasks
    place_names: Sequence[str | int]
    points: Array | None
    on_sphere: bool
    has_clock: bool
    rows: Sequence[Array]

    def describe(self, routes: list[list[int]], hard_rules: list[Rule]) -> Description:
        timetables = {
            truck: timetable(self.network, truck, route)
            for truck, route in enumerate(routes)
            if route
        }
        carried = [task for route in routes for task in route]
        empty = sum(visits[-1].distance for visits in timetables.values())
        loaded = float(self.network.work[carried].sum())
        figures = [
            KeyFigure("trucks used", len(timetables)),
            KeyFigure("loads carried", len(carried)),
            KeyFigure("empty driving", tidy(empty), "min"),
            KeyFigure("loaded driving", tidy(loaded), "min"),
            KeyFigure("share driven empty", round(100 * empty / (empty + loaded or 1), 1), "%"),
        ]
        trucks = self._trucks(routes, timetables)
        return Description(
            key_figures=figures,
            tables=[trucks, self._trips(timetables)],
            rules=[Rule("empty driving", empty), *hard_rules],
            layers=[] if self.points is None else [trucks, self._places(self.points)],
            on_sphere=self.on_sphere,
        )

    def lines(self, routes: list[list[int]]) -> dict[str, Array]:
        """Return the points that each truck in use passes, by its name."""
        assert self.points is not None
        trips = np.column_stack([self.tasks.store, self.tasks.mill])
        return {
            name: self.points[[home, *trips[route].ravel(), home]]
            for name, home, route in zip(self.trucks.names, self.trucks.home, routes, strict=True)
            if route
        }

    def _time(self, time: float) -> Cell:
        if self.has_clock:
            return as_clock(time)
        return tidy(time, 6) if math.isfinite(time) else None

    def _sources(self, kind: int, indices: Sequence[int]) -> list[int | None]:
        return self.rows[kind][list(indices)].tolist() if self.rows else [None] * len(indices)

    def _trips(self, timetables: dict[int, list[Visit]]) -> PlanTable:
        tasks = self.tasks
        names = self.place_names
        rows: list[list[Cell]] = []
        sources: list[int | None] = []
        for truck, (first, *visits, last) in timetables.items():
            name = self.trucks.names[truck]
            home: list[Cell] = [None, names[self.trucks.home[truck]], None, None, None]
            rows.append([name, 0, *home, self._time(first.departure), 0, None, None, None])
            for order, visit in enumerate(visits, 1):
                task = visit.node
                load = tasks.names[task], names[tasks.store[task]], names[tasks.mill[task]]
                times = visit.start, visit.departure - tasks.unloading[task], visit.departure
                amounts = tidy(visit.leg, 6), tidy(tasks.quantity[task])
                window = map(self._time, (tasks.ready[task], tasks.due[task]))
                rows.append([name, order, *load, *map(self._time, times), *amounts, *window])
            end = self._time(last.arrival), tidy(last.leg, 6)
            rows.append([name, len(visits) + 1, *home, *end, None, None, None])
            sources += [None, *self._sources(2, [visit.node for visit in visits]), None]
        return PlanTable(
            "trips",
            _TRIPS,
            rows,
            units={"empty driving": "min"},
            by=["truck"],
            sources={"haulage": sources},
            editable=True,
        )

    def _trucks(self, routes: list[list[int]], timetables: dict[int, list[Visit]]) -> PlanTable:
        rows = [
            [
                self.trucks.names[truck],
                self.place_names[self.trucks.home[truck]],
                len(routes[truck]),
                self._time(visits[0].departure),
                self._time(visits[-1].arrival),
                tidy(visits[-1].distance, 6),
                tidy(self.network.work[routes[truck]].sum(), 6),
            ]
            for truck, visits in timetables.items()
        ]
        return PlanTable(
            "trucks",
            _TRUCKS,
            rows,
            units=dict.fromkeys(("empty driving", "loaded driving"), "min"),
            by=["truck"],
            sources={"haulage": self._sources(1, list(timetables))},
            shapes=None if self.points is None else list(self.lines(routes).values()),
        )

    def _places(self, points: Array) -> PlanTable:
        rows = [[name] for name in self.place_names]
        sources = {"haulage": self._sources(0, range(len(rows)))}
        return PlanTable("places", ["name"], rows, sources=sources, shapes=points)


def read_trips(table: Table, trucks: Trucks, tasks: Tasks) -> dict[str, list[str]]:
    """Read each truck's tasks from a table of trips. Rows without a task do not count."""
    headings = {"truck": ["truck"], "task": ["task"], "order": ["order"], "done": ["done"]}
    columns = require_columns(table, headings, ["truck", "task"], may_be_empty=True)
    columns = in_sequence(columns, "order", "truck", "done")
    columns = columns.where(np.array(list(map(bool, columns.peek("task"))), bool))
    found = (
        columns.find("truck", trucks.names, "a truck"),
        columns.find("task", tasks.names, "a task"),
    )
    refuse_repeats(columns, found[1].tolist(), lambda task: f"task {quote(tasks.names[task])}")
    routes: dict[str, list[str]] = {}
    for truck, task in zip(*found, strict=True):
        routes.setdefault(trucks.names[truck], []).append(tasks.names[task])
    return routes
