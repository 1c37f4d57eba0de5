"""The rules that `Stops` and `Fleet` state: suitable vehicles, capacity, a limit, time windows."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import compiled, nonnegative
from hillwalk_routes._rules.contract import (
    JoinedRule,
    Leg,
    Price,
    Route,
    RouteRule,
    Summary,
    TotalRule,
)

_FOREVER = 1e300  # adding a real time leaves it unchanged, and unlike infinity it makes no NaN


class Suitability(RouteRule):
    """Keep each stop off the vehicles that `Fleet.barred` names."""

    name = "suitable vehicle"
    has_cost = False

    def bind(self, network: Any) -> None:
        self.barred = network.barred

    @compiled
    def suits(self, stop: int, vehicle: int) -> bool:
        return not self.barred[vehicle, stop]


class Capacity(TotalRule):
    """Keep the sum of a route's demands within its vehicle's capacity."""

    name = "capacity"
    has_cost = False
    bends = True
    reads_legs = False

    def bind(self, network: Any) -> None:
        self.capacity = network.capacity

    @compiled
    def scale(self, vehicle: int) -> float:
        return float(self.capacity[vehicle])

    @compiled
    def price(self, route: Route) -> Price:
        return 0.0, max(0.0, route.load - self.capacity[route.vehicle])


class Limit(TotalRule):
    """Keep a route's travel time plus work within its vehicle's limit."""

    name = "route limit"
    has_cost = False

    def bind(self, network: Any) -> None:
        self.limit = network.limit

    @compiled
    def scale(self, vehicle: int) -> float:
        return float(self.limit[vehicle])

    @compiled
    def price(self, route: Route) -> Price:
        return 0.0, max(0.0, route.time + route.work - self.limit[route.vehicle])


class Windows(JoinedRule):
    """Start each service within its time window, and end the route within the shift.

    A summary is (busy, leave, latest, warp). A vehicle that reaches the piece at the time t leaves
    it at max(min(t, latest) + busy, leave). Its time warp there is warp + max(0, t - latest). Time
    warp is lateness, counted as if the clock were set back to the due time at each late arrival. So
    counted, it can be joined in constant time (Nagata and others, 2010). It is the rule's excess.

    A subclass that limits or prices a route's duration overrides `start`, `end` and `price`. The
    shortest duration of a piece is max(busy, leave - latest).
    """

    __public__ = "duration"

    name = "time windows"
    has_cost = False
    is_monotone = True
    bends = True

    def bind(self, network: Any) -> None:
        self.size = network.size
        self.horizon = network.horizon
        self.ready = network.ready
        self.due = network.due
        self.service = network.service
        # A window that closes before it opens is always missed, by that much.
        self.missed = np.maximum(0.0, network.ready - network.due)
        self.earliest_leave = network.ready - self.missed + network.service

    @compiled
    def scale(self, vehicle: int) -> float:
        return float(self.horizon)

    # Only `leave` and `warp` matter in a head, and only `latest` and `warp` in a tail. The start
    # and the end make the other numbers constant, so that an update can end early where a wait or a
    # due time has absorbed a change.

    @compiled
    def start(self, vehicle: int) -> Summary:
        return -_FOREVER, self.ready[self.size + vehicle], 0.0, 0.0

    @compiled
    def end(self, vehicle: int) -> Summary:
        return _FOREVER, _FOREVER, self.due[self.size + vehicle], 0.0

    @compiled
    def visit(self, stop: int, vehicle: int) -> Summary:
        stop = nonnegative(stop)
        return self.service[stop], self.earliest_leave[stop], self.due[stop], self.missed[stop]

    @compiled
    def join(self, first: Summary, second: Summary, leg: Leg) -> Summary:
        busy, leave, latest, warp = first
        next_busy, next_leave, next_latest, next_warp = second
        arrival = leave + leg.time
        start = min(arrival, next_latest)
        return (
            busy + leg.time + next_busy - (arrival - start),
            max(start + next_busy, next_leave),
            min(latest, max(next_latest - leg.time, leave) - busy),
            warp + next_warp + (arrival - start),
        )

    @compiled
    def price(self, summary: Summary, route: Route) -> Price:
        return 0.0, float(summary[3])

    @compiled
    def is_lost(self, head: Summary, vehicle: int) -> bool:
        return bool(head[3] > 0.0)

    @compiled
    def duration(self, summary: Summary) -> float:
        """Return the shortest duration of the piece with this ``summary``, waiting included."""
        return float(max(summary[0], summary[1] - summary[2]) + summary[3])
