"""Which stops a vehicle can serve, on a direct trip or only by way of other stops.

A user's matrix need not obey the triangle inequality, and can lack roads. A stop that a direct trip
from the depot cannot serve may then still be served on an indirect route, through other stops.
"""

from __future__ import annotations

import enum
import math

import numpy as np

from hillwalk import Array
from hillwalk_routes._network import Network
from hillwalk_routes._timetable import timetable

# These limits bound the time spent on shortest paths, each of which is quadratic in the stops.
_MOST_INDIRECT_ROUTES = 50
_MOST_STOPS = 5000


class Fault(enum.IntEnum):
    """Why a vehicle cannot serve a stop. From ``NO_ROAD`` on, an indirect route may help."""

    NONE = 0
    BARRED = 1
    TOO_HEAVY = 2
    NO_ROAD = 3
    TOO_FAR = 4
    LATE = 5
    LATE_RETURN = 6


def impossible_stops(network: Network, barrier: float) -> dict[int, Fault]:
    """Find the stops that no vehicle could serve, alone or by way of other stops.

    Each comes with the fault of the vehicle that passes the most checks. A leg of at least
    ``barrier`` is a missing road.
    """
    faults = _unavoidable_faults(network, barrier)
    stops = np.flatnonzero(faults.min(axis=0)).tolist()
    return {stop: Fault(faults[:, stop].max()) for stop in stops}


def _unavoidable_faults(network: Network, barrier: float) -> Array:
    """Return each stop's fault that no indirect route could avoid, or ``Fault.NONE``.

    There is a row for each distinct vehicle and each of the two directions of service.
    """
    stops = np.arange(network.size)
    rows = []
    for vehicle in range(1 if network.alike else network.fleet):
        for sites in (stops, network.turned[stops]):
            faults = _faults(network, vehicle, *_direct(network, vehicle, sites), barrier)
            if _may_detour(network, faults):
                # The shortest driving time is a lower bound for any indirect route.
                depot = int(network.first_site[network.size + vehicle])
                free = np.ones(len(stops), bool)
                out, back = (
                    _quickest(network, depot, free, inward=each)[0] for each in (False, True)
                )
                faults = _faults(network, vehicle, out, back, barrier)
            rows.append(faults)
    return np.array(rows)


def indirect_routes(network: Network) -> list[list[int]]:
    """Find disjoint feasible routes for stops that the first vehicle cannot serve directly.

    This is a heuristic, and may find no route for a stop that has one.
    """
    stops = np.arange(network.size)
    depot = int(network.first_site[network.size])
    faults = _faults(network, 0, *_direct(network, 0, stops), math.inf)
    if not _may_detour(network, faults):
        return []
    possible = ~_unavoidable_faults(network, math.inf)[0].astype(bool)
    free = possible.copy()
    routes: list[list[int]] = []
    for stop in np.flatnonzero(possible & (faults > 0))[:_MOST_INDIRECT_ROUTES].tolist():
        if free[stop] and len(routes) < network.fleet:
            route = _indirect_route(network, depot, stop, free)
            if route:
                routes.append(route)
                free[route] = False
    return routes


def _indirect_route(network: Network, depot: int, stop: int, free: Array) -> list[int]:
    """Return a feasible route through ``stop`` that uses only ``free`` stops, or an empty list.

    It takes the quickest path out and then the quickest path back over the remaining stops. If that
    is infeasible, it chooses the path back first.
    """
    for inward in (False, True):
        first = _path(network, depot, stop, free, inward=inward)
        rest = free.copy()
        rest[first] = False
        second = _path(network, depot, stop, rest, inward=not inward)
        out, back = (second, first) if inward else (first, second)
        if _is_feasible(network, route := [*out[::-1], stop, *back]):
            return route
    return []


def _path(network: Network, depot: int, stop: int, free: Array, *, inward: bool) -> list[int]:
    """List the stops on the quickest path between a stop and the depot, from the stop's end."""
    predecessors = _quickest(network, depot, free, inward=inward, until=stop)[1]
    path = []
    while (stop := int(predecessors[stop])) >= 0:
        path.append(stop)
    return path


def _quickest(
    network: Network, depot: int, free: Array, *, inward: bool, until: int = -1
) -> tuple[Array, Array]:
    """Run Dijkstra's algorithm from the depot, or with ``inward`` toward it, over ``free`` stops.

    Returns each stop's least driving time, and its next stop on the depot's side or -1. The search
    ends early once the stop ``until`` is settled.
    """
    stops = np.arange(network.size)

    def legs(site: int) -> Array:
        ends = (stops, np.array(site)) if inward else (np.array(site), stops)
        return network.travel.pairs(*ends) * network.pace

    times = legs(depot)
    predecessors = np.full(len(stops), -1)
    is_open = free.copy()
    while is_open.any() and (via := int(np.where(is_open, times, np.inf).argmin())) != until:
        is_open[via] = False
        onward = times[via] + legs(via)
        predecessors[onward < times] = via
        times = np.minimum(times, onward)
    return times, predecessors


def _is_feasible(network: Network, route: list[int]) -> bool:
    *_, end = visits = timetable(network, 0, route)
    work = network.work[route].sum()
    is_late = any(visit.start > network.due[visit.node] for visit in visits)
    return not (is_late or network.overload(0, end.load) or network.overtime(0, end.distance, work))


def _may_detour(network: Network, faults: Array) -> bool:
    """Return whether to look for indirect routes, because one of ``faults`` might be avoided.

    Only a fleet at a single depot is considered, since only there do users give a matrix between
    the stops themselves.
    """
    is_plain = network.has_spares and not network.oriented and network.size <= _MOST_STOPS
    return is_plain and bool((faults >= Fault.NO_ROAD).any())


def _direct(network: Network, vehicle: int, sites: Array) -> tuple[Array, Array]:
    """Return the direct driving times from a vehicle's depot to each site, and back."""
    depot = network.first_site[network.size + vehicle]
    out, back = network.travel.pairs(depot, sites), network.travel.pairs(sites, depot)
    return out * network.pace, back * network.pace


def _faults(network: Network, vehicle: int, out: Array, back: Array, barrier: float) -> Array:
    """Return each stop's first fault for a vehicle, given the driving times there and back."""
    size = network.size
    depot = size + vehicle
    start = np.maximum(network.ready[depot] + out, network.ready[:size])
    # These are in the order of `Fault`.
    conditions = [
        network.barred[vehicle] if len(network.barred) else np.zeros(size, bool),
        network.demand[:size] > network.capacity[vehicle],
        np.maximum(out, back) >= barrier * network.pace,
        out + back + network.work[:size] > network.limit[vehicle],
        start > network.due[:size],
        start + network.service[:size] + back > network.due[depot],
    ]
    return np.select(conditions, range(Fault.BARRED, Fault.LATE_RETURN + 1), Fault.NONE)
