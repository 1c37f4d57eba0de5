"""An instance of a routing problem, as the arrays that compiled code reads."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, InputError, Record, compiled
from hillwalk_routes._travel import Travel

# From here on, a float cannot hold every integer.
_LARGEST_SUM = 2.0**53


class Stops(NamedTuple):
    """The stops to be served.

    Stop k is served at site k. The amounts and times are each one number for all stops, or an array
    with an entry for each.

    Attributes
    ----------
    count
        The number of stops.
    turned
        For each stop, the site that serves it in the opposite direction, or its own number if it
        has only one direction. None means that no stop has two.
    demand
        The load that a stop adds to its vehicle.
    work
        The time that a stop counts toward the ``limit`` of its route.
    service
        The time from the start of service to the departure.
    ready, due
        The time window in which service must start. A vehicle that arrives early waits.
    shortens
        Whether inserting a stop can well make a route cheaper, as when a stop is itself a trip
        whose driving is not counted. A repair then cannot give up early on its running cost.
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
    """The vehicles.

    If ``home`` is a single site, the vehicles are identical. Otherwise ``home``, ``capacity``,
    ``limit``, ``start`` and ``end`` may each be an array with an entry for each vehicle.

    Attributes
    ----------
    count
        The number of vehicles.
    home
        The site of the depot, where a route starts and ends.
    capacity
        The most that the demands of a route may add up to.
    limit
        The most that a route's travel time and the ``work`` of its stops may add up to. Waiting
        does not count.
    start, end
        The earliest departure from the depot, and the latest return.
    cost
        The fixed cost of each vehicle in use.
    barred
        A Boolean matrix with a row for each vehicle, true for the stops that it may not serve.
    may_idle
        Whether a vehicle may stay unused. If not, each unused vehicle is a violation of 1.
    looped
        Whether routes are closed tours without a depot, in which the last stop leads back to the
        first. ``home`` must then be a dummy site whose legs are all 0.
    has_extras
        Whether the problem's subclass of `Plan` adds costs of its own, of any size and sign.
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
    """A routing instance, with its stops and depots numbered as the nodes of routes.

    Nodes 0 to ``size - 1`` are the stops, and node ``size + v`` is the depot node of vehicle v. The
    last vehicle, ``pool``, is a dummy whose route holds the unserved stops. Any vehicles from
    ``fleet`` to ``pool - 1`` exist only so that a solution with too many routes can be scored.

    Parameters
    ----------
    travel
        The legs between sites.
    stops
        The stops to be served.
    fleet
        The vehicles.
    pace
        The time that one unit of travel takes.

    Attributes
    ----------
    size, nodes
        The number of stops, and of all nodes.
    fleet, pool
        The number of real vehicles, and the index of the dummy.
    alike
        Whether the vehicles are identical.
    has_spares
        Whether they are identical and have a real depot. There is then room for one route for each
        stop, whatever the size of the fleet.
    timed, limited, oriented
        Whether there are due times, limits on routes, and stops with two directions.
    only_adds
        Whether an insertion can be assumed not to lower the cost.
    whole
        Whether all costs are whole numbers.
    first_site, demand, work, service, ready, due
        Arrays by node. The window of a depot node is its vehicle's shift.
    capacity, limit
        Arrays by vehicle. These and ``due`` include a `slack` for rounding errors.
    turned, stop_at
        Arrays by site: the site of the opposite direction (or the site itself), and the stop that
        the site serves (or -1 for a depot).
    horizon
        The latest finite due time, by which lateness is scaled.

    Raises
    ------
    InputError
        If the costs are so large that their sum would not be exact.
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
        self.only_adds = not (fleet.has_extras or stops.shortens)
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
        """Broadcast a value to all vehicles. The pool gets that of the first."""
        each = np.broadcast_to(np.asarray(given, float), self.pool)
        return np.append(each, each[:1] if self.pool else 0.0)

    def _by_node(self, for_stops: Any, for_vehicles: Any) -> Array:
        stops = np.broadcast_to(np.asarray(for_stops, float), self.size)
        return np.concatenate([stops, self._by_vehicle(for_vehicles)])

    def _pair_sites(self, stops: Stops) -> None:
        """Fill in ``turned``, ``stop_at`` and ``oriented``."""
        own = np.arange(self.size)
        other = own if stops.turned is None else np.asarray(stops.turned)
        self.turned = np.arange(max(other.max(initial=0), self.first_site.max()) + 1)
        self.turned[own], self.turned[other] = other, own
        self.stop_at = np.full(len(self.turned), -1)
        self.stop_at[own] = self.stop_at[other] = own
        self.oriented = bool((other != own).any())

    @compiled
    def suits(self, stop: int, vehicle: int) -> bool:
        """Return whether a vehicle may serve a stop.

        Parameters
        ----------
        stop
            The stop.
        vehicle
            The vehicle. The pool suits every stop, and a vehicle beyond the fleet suits none.
        """
        if vehicle >= self.fleet:
            return vehicle == self.pool
        return len(self.barred) == 0 or not self.barred[vehicle, stop]

    @compiled
    def overload(self, vehicle: int, load: float) -> float:
        """Return by how much a load exceeds a vehicle's capacity, or 0."""
        return float(max(0.0, load - self.capacity[vehicle]))

    @compiled
    def overtime(self, vehicle: int, length: float, work: float) -> float:
        """Return by how much a route's travel time plus work exceeds its vehicle's limit, or 0."""
        return float(max(0.0, length * self.pace + work - self.limit[vehicle]))

    @compiled
    def worth(
        self, vehicle: int, count: int, length: float, load: float, work: float, warp: float
    ) -> tuple[float, float]:
        """Return the cost and the violation of a route, given its totals.

        An unserved stop is a violation of 1. An infeasible route counts 1.001 plus its relative
        excesses of load, duration and lateness. That is more than 1, so a search never gains by
        serving one more stop at the price of making a route infeasible.

        Parameters
        ----------
        vehicle
            The route's vehicle, or the pool.
        count
            The number of its stops.
        length
            The sum of its legs.
        load, work
            The sums of its stops' demand and work.
        warp
            Its time warp, which is the total lateness as `Plan` counts it.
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
    """Return by how much a sum of floats may exceed ``bound`` and still count as within it."""
    return np.clip(1e-10 * bound, 1e-12, 1e-3)
