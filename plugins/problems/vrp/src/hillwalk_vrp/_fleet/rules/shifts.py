"""Time as far as it can be joined: one window for each stop, durations, and release times."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import Array, compiled, nonnegative
from hillwalk_routes import Leg, Route, Windows
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.rules.sums import with_slack

_NEVER = -1e300  # adding a real time leaves it unchanged, and unlike infinity it makes no NaN


def shared_parking(layout: Layout) -> Array:
    """Return each stop's parking time if another stop or a start can spare it that, or else 0."""
    places = layout.origins
    is_shared = np.bincount(places + 1)[places[: layout.size] + 1] > 1
    return np.asarray(layout.by_stop(lambda stop: stop.parking) * is_shared)


class Shifts(Windows):
    """Keep the time windows and each route's limit on duration, and charge for that duration.

    The vehicle leaves as late as shortens its route. The cost leaves out the time spent driving,
    which is among the vehicle's rates.

    Where parking is shared, it is taken to come before a window, which closes that much later. That
    is a relaxation, which `Timetable` makes exact.
    """

    name = "most duration"
    constants = frozenset({"has_parking"})

    def __init__(self, layout: Layout, *, minds_duration: bool = True) -> None:
        by_vehicle = layout.by_vehicle
        self.stated = np.array(
            [
                by_vehicle(layout.loading_of),
                by_vehicle(layout.latest_start_of),
                by_vehicle(lambda vehicle: vehicle.max_duration if minds_duration else math.inf),
                by_vehicle(lambda vehicle: vehicle.time_cost * minds_duration),
                by_vehicle(lambda vehicle: vehicle.regular_time),
                by_vehicle(lambda vehicle: vehicle.overtime_cost * minds_duration),
            ]
        )
        self.has_cost = bool(self.stated[3].any() or self.stated[5].any())
        self.name = self.name if minds_duration else Windows.name
        self.parking = np.pad(shared_parking(layout), (0, len(layout.origins) - layout.size))
        self.places = layout.origins
        self.has_parking = bool(self.parking.any())

    def bind(self, network: Any) -> None:
        super().bind(network)
        self.horizon = self.horizon if network.timed else 1.0
        self.loading, latest, most, self.time_cost, self.regular_time, self.overtime_cost = map(
            network.by_vehicle, self.stated
        )
        self.latest_start = with_slack(latest)
        self.most = with_slack(most)

    @compiled
    def start(self, vehicle: int) -> Any:
        # The network's shift begins when the first loading can end.
        return (
            self.loading[vehicle],
            self.ready[self.size + vehicle],
            self.latest_start[vehicle],
            0.0,
        )

    @compiled
    def end(self, vehicle: int) -> Any:
        return 0.0, 0.0, self.due[self.size + vehicle], 0.0

    @compiled
    def join(self, first: Any, second: Any, leg: Leg) -> Any:
        if self.has_parking and self.places[leg.start] != self.places[leg.end]:
            leg = Leg(leg.start, leg.end, leg.length, leg.time + self.parking[leg.end])
        return Windows.join(self, first, second, leg)

    @compiled
    def cost_of(self, duration: float, vehicle: int) -> float:
        overtime = max(0.0, duration - self.regular_time[vehicle])
        return float(self.time_cost[vehicle] * duration + self.overtime_cost[vehicle] * overtime)

    @compiled
    def price(self, summary: Any, route: Route) -> tuple[float, float]:
        vehicle = route.vehicle
        duration = self.duration(summary)
        cost = self.cost_of(duration, vehicle) - self.time_cost[vehicle] * route.time
        return cost, summary[3] + max(0.0, duration - summary[3] - self.most[vehicle])


class Releases(Shifts):
    """The same where a trip cannot begin to load until all its orders have been released.

    A summary has three more numbers. The first is the latest release time of its first trip. The
    others are `busy` and `latest` for its last trip alone, if that begins within the piece.
    """

    def __init__(self, layout: Layout, *, minds_duration: bool = True) -> None:
        super().__init__(layout, minds_duration=minds_duration)
        self.releases = layout.by_order(lambda order: float(order.release))
        self.orders = len(layout.order_of)

    @compiled
    def start(self, vehicle: int) -> Any:
        busy, leave, latest, warp = Shifts.start(self, vehicle)
        return busy, leave, latest, warp, 0.0, busy, latest

    @compiled
    def end(self, vehicle: int) -> Any:
        busy, leave, latest, warp = Shifts.end(self, vehicle)
        return busy, leave, latest, warp, 0.0, _NEVER, math.inf

    @compiled
    def visit(self, stop: int, vehicle: int) -> Any:
        busy, leave, latest, warp = Shifts.visit(self, stop, vehicle)
        if stop >= self.orders:
            return busy, leave, latest, warp, 0.0, busy, latest
        return busy, leave, latest, warp, self.releases[nonnegative(stop)], _NEVER, math.inf

    @compiled
    def join(self, first: Any, second: Any, leg: Leg) -> Any:
        busy, leave, latest, warp, release, trip_busy, trip_latest = first
        next_busy, next_leave, next_latest, next_warp, next_release, _, _ = second
        if trip_busy >= 0.0:  # the trip begins in the first piece, and waits for the release
            begins = min(next_release, trip_latest)
            leave = max(leave, begins + trip_busy)
            warp += next_release - begins
        else:
            release = max(release, next_release)
        piece = next_busy, next_leave, next_latest, next_warp
        trip = Shifts.join(self, (trip_busy, leave, trip_latest, 0.0), piece, leg)
        busy, leave, latest, warp = Shifts.join(self, (busy, leave, latest, warp), piece, leg)
        if second[5] >= 0.0:
            return busy, leave, latest, warp, release, second[5], second[6]
        return busy, leave, latest, warp, release, trip[0], trip[2]


def shifts_of(layout: Layout, *, minds_duration: bool = True) -> Shifts:
    """Return the rule for a statement's times, but for breaks, further windows and lateness."""
    has_releases = any(order.release > 0 for order in layout.statement.orders)
    return (Releases if has_releases else Shifts)(layout, minds_duration=minds_duration)
