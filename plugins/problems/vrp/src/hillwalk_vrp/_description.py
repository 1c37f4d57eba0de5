"""A plan of routes in a dispatcher's words: each vehicle's visits, and a line for each vehicle."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, Cell, Description, KeyFigure, PlanTable, Rule
from hillwalk_routes import Network, Visit, timetable
from hillwalk_tables import as_clock, tidy

UNSERVED = "unserved"
_TIMES = ("arrival", "start", "departure")
_HOURS = ("leaves", "returns", "duration", "waiting")


class Wording(NamedTuple):
    """What an instance's source says that only the plan needs.

    Attributes
    ----------
    customers
        For each of its rows, the customer whose order it is, if orders have ids of their own.
    distance_unit, load_unit
        The units that the source states.
    time_unit
        The unit of times that are not clock times, if it is known.
    depot_row
        The index of the depot among the rows. The stops keep their order around it.
    """

    customers: Sequence[str] = ()
    distance_unit: str = ""
    load_unit: str = ""
    time_unit: str = ""
    depot_row: int = 0


@dataclasses.dataclass(frozen=True)
class Describer:
    """Describes the solutions of one instance.

    Attributes
    ----------
    network
        The instance. Its last site is the depot.
    names
        The name or the number of each site.
    wording
        The rows, the customers and the units of its source.
    has_times
        Whether the tables have columns of times.
    has_clock
        Whether those are clock times.
    points
        The coordinates of each site, if the instance has any.
    on_sphere
        Whether they are longitudes and latitudes.
    """

    network: Network
    names: Sequence[str | int]
    wording: Wording
    has_times: bool
    has_clock: bool
    points: Array | None
    on_sphere: bool

    def describe(self, routes: list[list[int]], hard_rules: list[Rule]) -> Description:
        network = self.network
        timetables = [timetable(network, 0, route) for route in routes]
        unserved = np.setdiff1d(np.arange(network.size), np.concatenate([[], *routes])).tolist()
        visits, sites = self._visits(timetables, unserved)
        vehicles = self._vehicles(timetables)
        costs = [Rule("distance", tidy(sum(each[-1].distance for each in timetables), 13))]
        if network.vehicle_cost:
            costs.append(Rule("vehicles", tidy(network.vehicle_cost * len(routes), 13)))
        return Description(
            key_figures=self._key_figures(timetables, len(unserved)),
            tables=[vehicles, visits],
            rules=[*costs, *hard_rules],
            layers=self._layers(vehicles, visits, sites),
            on_sphere=self.on_sphere,
        )

    def _time(self, time: float) -> Cell:
        if self.has_clock:
            return as_clock(time)
        return tidy(time) if math.isfinite(time) else None

    def _key_figures(self, timetables: list[list[Visit]], unserved: int) -> list[KeyFigure]:
        network = self.network
        ends = [visits[-1] for visits in timetables]
        figures = [
            KeyFigure("vehicles used", len(ends)),
            KeyFigure("stops served", network.size - unserved),
            KeyFigure("distance", tidy(sum(x.distance for x in ends)), self.wording.distance_unit),
        ]
        if unserved:
            figures.insert(2, KeyFigure("stops not served", unserved))
        if ends and self._has_capacity():
            figures.append(
                KeyFigure("capacity used", self._fill(np.mean([x.load for x in ends])), "%")
            )
        if ends and self._times_matter():
            total = sum(visits[-1].arrival - visits[0].departure for visits in timetables)
            unit = "h" if self.has_clock else self.wording.time_unit
            figures.append(KeyFigure("time on the road", self._time(total), unit))
        if ends and self.has_clock:
            figures.append(KeyFigure("last return", self._time(max(x.arrival for x in ends))))
        return figures

    def _has_capacity(self) -> bool:
        return bool(np.isfinite(self.network.capacity[0]))

    def _fill(self, load: float | np.floating) -> float:
        return tidy(round(100 * float(load / self.network.capacity[0]), 1))

    def _times_matter(self) -> bool:
        """Without windows, service or a speed, a time would only repeat the distance."""
        network = self.network
        return self.has_times and bool(network.timed or network.pace != 1 or network.service.any())

    def _visits(
        self, timetables: list[list[Visit]], unserved: list[int]
    ) -> tuple[PlanTable, list[int]]:
        """Return the editable table, with rows for the depot and the unserved, and their sites."""
        network = self.network
        sites = [visit.site for visits in timetables for visit in visits] + unserved
        columns = ["vehicle", "order", "name", *_TIMES * self.has_times]
        columns += ["demand", "load on leaving", "distance so far"]
        demands = list(map(tidy, [*network.demand[: network.size].tolist(), 0]))
        rows: list[list[Cell]] = []
        for vehicle, visits in enumerate(timetables, 1):
            for order, visit in enumerate(visits):
                times = (visit.arrival, visit.start, visit.departure) * self.has_times
                load = tidy(visits[-1].load - visit.load)
                amounts = demands[visit.site], load, tidy(visit.distance)
                name = self.names[visit.site]
                rows.append([vehicle, order, name, *map(self._time, times), *amounts])
        for stop in unserved:
            times_of_none = [None] * len(_TIMES) * self.has_times
            rows.append(
                [UNSERVED, None, self.names[stop], *times_of_none, demands[stop], None, None]
            )
        sources = [self._row_of(site) for site in sites]
        further: dict[str, list[Cell]] = {}
        if network.timed:
            further["ready"] = [self._time(network.ready[site]) for site in sites]
            further["due"] = [self._time(round(network.due[site], 4)) for site in sites]
        if customers := self.wording.customers:
            further["customer"] = [customers[row] for row in sources]
        for cells in further.values():
            for row, cell in zip(rows, cells, strict=True):
                row.append(cell)
        table = PlanTable(
            "visits",
            [*columns, *further],
            rows,
            units=self._units([*columns, *further]),
            by=["vehicle"],
            sources={"stops": sources},
            editable=True,
        )
        return table, sites

    def _units(self, columns: list[str]) -> dict[str, str]:
        wording = self.wording
        times = (*_TIMES, "ready", "due", *_HOURS)
        units = {
            **dict.fromkeys(("demand", "load", "load on leaving"), wording.load_unit),
            **dict.fromkeys(("distance", "distance so far"), wording.distance_unit),
            **dict.fromkeys(times, "" if self.has_clock else wording.time_unit),
            "capacity used": "%",
        }
        return {heading: units[heading] for heading in columns if units.get(heading)}

    def _row_of(self, site: int) -> int:
        depot_row = self.wording.depot_row
        return depot_row if site == self.network.size else site + (site >= depot_row)

    def _vehicles(self, timetables: list[list[Visit]]) -> PlanTable:
        has_capacity = self._has_capacity()
        has_times = self._times_matter()
        columns = ["vehicle", "stops", "load", "distance"]
        columns += ["capacity used"] * has_capacity
        columns += _HOURS * has_times
        rows: list[list[Cell]] = []
        for vehicle, (first, *stops, last) in enumerate(timetables, 1):
            rows.append([vehicle, len(stops), tidy(last.load), tidy(last.distance)])
            if has_capacity:
                rows[-1].append(self._fill(last.load))
            if has_times:
                waiting = sum(visit.start - visit.arrival for visit in stops)
                times = first.departure, last.arrival, last.arrival - first.departure, waiting
                rows[-1] += map(self._time, times)
        sites = ([visit.site for visit in visits] for visits in timetables)
        return PlanTable(
            "vehicles",
            columns,
            rows,
            units=self._units(columns),
            by=["vehicle"],
            shapes=None if self.points is None else [self.points[each] for each in sites],
        )

    def _layers(self, vehicles: PlanTable, visits: PlanTable, sites: list[int]) -> list[PlanTable]:
        """Return a line for each route, one point for the depot, and one for each stop."""
        if self.points is None:
            return []
        depot = self.network.size
        home = [[self.names[depot], True]]
        rows = [row for row, site in zip(visits.rows, sites, strict=True) if site != depot]
        stops = [site for site in sites if site != depot]
        sources = {"stops": list(map(self._row_of, stops))}
        return [
            vehicles,
            PlanTable("depot", ["name", "depot"], home, shapes=self.points[[depot]]),
            PlanTable("stops", visits.columns, rows, sources=sources, shapes=self.points[stops]),
        ]
