"""An instance of a routing problem, in the arrays that kernels read."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, InputError, Record, compiled
from hillwalk_routes._travel import Travel

_LARGEST_SUM = 2.0**53


class Stops(NamedTuple):
    """What is to be served. Each field but ``count`` is one number for all, or an array.

    Stop k is site k. ``turned`` gives each stop's other site, or its own if it has one way only.
    ``work`` counts toward a route's limit. Service begins between ``ready`` and ``due``.
    ``shortens`` says that a route with one more stop is often cheaper, as where a stop is a trip.
    """

    count: int  # type: ignore[assignment]
    turned: Any = None
    demand: Any = 0.0
    work: Any = 0.0
    service: Any = 0.0
    ready: Any = 0.0
    due: Any = math.inf
    shortens: bool = False


class Fleet(NamedTuple):
    """The vehicles. If ``home`` is one site they are alike, and else each field can be an array.

    With ``looped``, a route goes from its last stop to its first, and ``home`` is a site that is
    0 from all others. ``limit`` bounds a route's travel time plus its work. ``cost`` is charged for
    each vehicle in use. ``barred`` has a row for each vehicle of the stops that it cannot serve.
    ``has_extras`` says that the problem's plan adds to the cost, by any amount up or down.
    """

    count: int  # type: ignore[assignment]
    home: Any
    capacity: Any = math.inf
    limit: Any = math.inf
    start: Any = 0.0
    end: Any = math.inf
    cost: float = 0.0
    barred: Array | None = None
    may_idle: bool = True
    looped: bool = False
    has_extras: bool = False


class Network(Record):
    """Stops and vehicles as the nodes of routes: first the stops, then a home for each vehicle.

    The last vehicle, ``pool``, is no real one: it holds the unserved stops. Vehicles from ``fleet``
    up to it exist only so that a solution with too many routes can be scored.

    Parameters
    ----------
    pace
        The time that a unit of travel takes.
    """

    __public__ = "__init__ suits worth"

    constants = frozenset(
        {"alike", "only_adds", "has_spares", "looped", "may_idle", "timed", "limited", "oriented"}
    )

    def __init__(self, travel: Travel, stops: Stops, fleet: Fleet, pace: float = 1.0) -> None:
        self.travel = travel
        self.pace = float(pace)
        self.size = stops.count
        self.alike = np.ndim(fleet.home) == 0
        self.looped = fleet.looped
        self.only_adds = not (fleet.has_extras or stops.shortens)  # an insertion, to the cost
        self.has_spares = self.alike and not self.looped
        self.pool = stops.count if self.has_spares else fleet.count
        self.fleet = min(fleet.count, self.pool)
        self.nodes = stops.count + self.pool + 1
        self.vehicle_cost = float(fleet.cost)
        self.may_idle = fleet.may_idle
        self.barred = np.zeros((0, 0), bool) if fleet.barred is None else fleet.barred.copy()
        self.first_site = self._by_node(np.arange(self.size), fleet.home).astype(np.int64)
        self.demand = self._by_node(stops.demand, 0)
        self.work = self._by_node(stops.work, 0)
        self.service = self._by_node(stops.service, 0)
        self.ready = self._by_node(stops.ready, fleet.start)
        due = self._by_node(stops.due, fleet.end)
        self.timed = bool(np.isfinite(due).any())
        self.horizon = float(max(due[np.isfinite(due)].max(initial=0.0), 1e-9))
        self.due = due + slack(self.horizon)
        capacity = self._by_vehicle(fleet.capacity)
        limit = self._by_vehicle(fleet.limit)
        self.capacity = capacity + slack(capacity)
        self.limit = limit + slack(limit)
        self.limited = bool(np.isfinite(limit).any())
        self._pair_sites(stops)
        self.whole = travel.whole and self.vehicle_cost.is_integer() and not fleet.has_extras
        if (2 * travel.longest + self.vehicle_cost) * self.size >= _LARGEST_SUM:
            raise InputError("the costs are so large that their sum is not exact; scale them down")

    def _by_vehicle(self, given: Any) -> Array:
        each = np.broadcast_to(np.asarray(given, float), self.pool)
        return np.append(each, each[:1] if self.pool else 0.0)

    def _by_node(self, for_stops: Any, for_vehicles: Any) -> Array:
        stops = np.broadcast_to(np.asarray(for_stops, float), self.size)
        return np.concatenate([stops, self._by_vehicle(for_vehicles)])

    def _pair_sites(self, stops: Stops) -> None:
        own = np.arange(self.size)
        other = own if stops.turned is None else np.asarray(stops.turned)
        self.turned = np.arange(max(other.max(initial=0), self.first_site.max()) + 1)
        self.turned[own], self.turned[other] = other, own
        self.stop_at = np.full(len(self.turned), -1)
        self.stop_at[own] = self.stop_at[other] = own
        self.oriented = bool((other != own).any())

    @compiled
    def suits(self, stop: int, vehicle: int) -> bool:
        """Say whether a vehicle may serve a stop. The pool takes any."""
        if vehicle >= self.fleet:
            return vehicle == self.pool
        return len(self.barred) == 0 or not self.barred[vehicle, stop]

    @compiled
    def overload(self, vehicle: int, load: float) -> float:
        return float(max(0.0, load - self.capacity[vehicle]))

    @compiled
    def overtime(self, vehicle: int, length: float, work: float) -> float:
        return float(max(0.0, length * self.pace + work - self.limit[vehicle]))

    @compiled
    def worth(
        self, vehicle: int, count: int, length: float, load: float, work: float, warp: float
    ) -> tuple[float, float]:
        """Give a route's cost and violation.

        An unserved stop counts 1 and a broken route more, so no search serves a stop by a breach.
        """
        if vehicle == self.pool:
            return 0.0, float(count)
        if count == 0:
            return 0.0, 0.0 if self.may_idle or vehicle >= self.fleet else 1.0
        overload = self.overload(vehicle, load)
        overtime = self.overtime(vehicle, length, work)
        if overload + overtime + warp == 0.0:
            return length + self.vehicle_cost, 0.0
        breach = overload / self.capacity[vehicle] + overtime / self.limit[vehicle]
        return length + self.vehicle_cost, 1.001 + breach + warp / self.horizon


def slack(bound: Any) -> Any:
    """Give the margin within which a sum of fractions still meets a bound."""
    return np.clip(1e-10 * bound, 1e-12, 1e-3)
