"""A statement with its network, and what can be asked of it about any routes."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, uncompiled
from hillwalk_routes import Appraiser, Network, RouteRule
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.network import Aims
from hillwalk_vrp._fleet.rules.shifts import shifts_of
from hillwalk_vrp._fleet.rules.timetable import BEFORE_START, LOG_WIDTH, MOST_LABELS, Timetable
from hillwalk_vrp._fleet.statement import Break, Statement, Window

Routes = Sequence[Sequence[int]]
"""The stops of each vehicle's route. Identical vehicles that have no names may be left out."""


class Call(NamedTuple):
    """A stop in a schedule.

    Attributes
    ----------
    length, driving
        The length and the time of the leg that leads to it.
    arrival, start, departure
        When the vehicle arrives, begins to park or to serve, and leaves.
    parking
        The time that it takes to park.
    window
        The window that it is served in, or is late for.
    """

    stop: int
    length: float
    driving: float
    arrival: float
    start: float
    departure: float
    parking: float
    window: Window


class Rest(NamedTuple):
    """A break in a schedule.

    Attributes
    ----------
    position
        The number of calls before it. It is -1 before the route begins, and one more than the
        number of calls after the route has ended.
    driven
        The driving time since the last call or the start, by which it can lie within a leg.
    """

    stated: Break
    position: int
    start: float
    driven: float
    window: Window


class Schedule(NamedTuple):
    """The times of a route.

    Attributes
    ----------
    start, departure, end
        When the first loading begins, when the vehicle leaves, and when it reaches its end.
    length, driving
        Those of the last leg, from the last call to the end.
    """

    start: float
    departure: float
    calls: list[Call]
    rests: list[Rest]
    length: float
    driving: float
    end: float


class Day:
    """A statement as it has been built.

    Attributes
    ----------
    named_rules
        The hard rules, one for each thing that a user would name, in the order in which they are
        blamed. They overlap, so their costs must not be added up. The network's rules give those.
    """

    def __init__(
        self, layout: Layout, network: Network, named_rules: Sequence[RouteRule], aims: Aims
    ) -> None:
        self.layout = layout
        self.statement: Statement = layout.statement
        self.network = network
        self.named_rules = named_rules
        self.aims = aims

    @functools.cached_property
    def appraiser(self) -> Appraiser:
        """Asks the network's own rules."""
        return Appraiser(self.network)

    @functools.cached_property
    def blamer(self) -> Appraiser:
        """Asks the named rules."""
        return Appraiser(self.network, self.named_rules)

    def legs(self, vehicle: int, route: Sequence[int]) -> Array:
        """Return the length and the time of the leg into each stop, and of the last leg."""
        home = int(self.network.first_site[self.network.size + vehicle])
        pairs = zip([home, *route], [*route, home], strict=True)
        return np.array([self.network.leg(vehicle, *pair)[2:] for pair in pairs], float)

    def cost(self, routes: Routes) -> float:
        """Return the objective, without the cost that only serves to put vehicles first."""
        network = self.network
        leaders = network.demands.leader
        served = leaders[[stop for route in routes for stop in route]]
        total = network.demands.prize[np.setdiff1d(leaders, served)].sum()
        for vehicle, route in enumerate(routes):
            if route:
                total += network.travel_cost(vehicle, *self.legs(vehicle, route).sum(axis=0))
                total += network.cost_of_use(vehicle) - self.aims.vehicle_cost
                total += self.appraiser.prices(vehicle, route)[:, 0].sum()
        return float(total)

    # Times.

    @functools.cached_property
    def _timetable(self) -> Timetable:
        timetable = Timetable(self.layout, shifts_of(self.layout))
        timetable.bind(self.network)
        timetable.minds_duration = True
        return timetable

    def schedule(self, vehicle: int, route: Sequence[int]) -> Schedule:
        """Return the best times for a route. If it has none, those that miss its windows least."""
        timetable = self._timetable
        legs = self.legs(vehicle, route)
        windows = np.diff(timetable.window_starts).max()
        timetable.log = np.zeros(
            (2 * windows * MOST_LABELS * (len(route) + 2), LOG_WIDTH), np.int64
        )
        for timetable.is_lenient in (False, True):
            with uncompiled():
                cost, start, row = timetable.best(np.array(route, np.int64), legs[:, 1], vehicle)
            if cost < np.inf:
                break
        choices = []
        while row >= 0:
            row, position, window = timetable.log[row].tolist()
            choices.append((position, window))
        timetable.log = timetable.log[:0].copy()
        return _Clock(self, timetable, vehicle, route, legs).run(float(start), choices[::-1])


class _Clock:
    """Follows a route whose windows and breaks have been chosen, and notes its times."""

    def __init__(
        self, day: Day, timetable: Timetable, vehicle: int, route: Sequence[int], legs: Array
    ) -> None:
        self.layout = day.layout
        self.timetable = timetable
        self.number = vehicle
        self.vehicle = day.statement.vehicles[min(vehicle, len(day.statement.vehicles) - 1)]
        self.route = route
        self.legs = legs.tolist()
        self.calls: list[Call] = []
        self.rests: list[Rest] = []
        self.time = self.vehicle.shift.ready
        self.driven = 0.0

    def run(self, start: float, choices: Sequence[tuple[int, int]]) -> Schedule:
        first_break = self.timetable.window_starts[self.layout.size]
        for position, row in choices:
            if position == BEFORE_START:
                self._rest(position, self._window(row), 0.0)
        self.time = departure = start + self.layout.loading_of(self.vehicle)
        for position, row in choices:
            if row < first_break:
                self._call(position, self._window(row))
            elif position != BEFORE_START:
                self._rest(position, self._window(row), self.legs[position][1])
        length, driving = self.legs[-1]
        self.time = end = self.time + driving - self.driven
        self.driven = 0.0
        for stated in self.vehicle.breaks[len(self.rests) :]:
            in_time = (x for x in stated.windows if x.due + self.timetable.slack >= self.time)
            self._rest(len(self.route) + 1, next(in_time, stated.windows[-1]), 0.0)
        return Schedule(start, departure, self.calls, self.rests, length, driving, end)

    def _window(self, row: int) -> Window:
        return Window(*self.timetable.windows[row].tolist())

    def _rest(self, position: int, window: Window, driving: float) -> None:
        """Take the next break, after driving on as far as can be until its window opens."""
        stated = self.vehicle.breaks[len(self.rests)]
        start = max(self.time, window.ready)
        self.driven = min(driving, self.driven + start - self.time)
        self.rests.append(Rest(stated, position, start, self.driven, window))
        self.time = start + stated.duration

    def _call(self, position: int, window: Window) -> None:
        layout = self.layout
        stop = self.route[position]
        stated = layout.stops[stop]
        length, driving = self.legs[position]
        arrival = self.time + driving - self.driven
        is_reload = stop >= len(layout.order_of)
        release = self.timetable.release(np.array(self.route), position + 1) if is_reload else 0.0
        start = max(arrival, window.ready, float(release))
        place = layout.stops[self.route[position - 1]].place if position else self.vehicle.start
        parking = stated.parking * (place != stated.place)
        self.time = start + parking + stated.service
        self.driven = 0.0
        self.calls.append(Call(stop, length, driving, arrival, start, self.time, parking, window))
