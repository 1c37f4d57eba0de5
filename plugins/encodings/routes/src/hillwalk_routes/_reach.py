"""Which stops a vehicle can serve, on a direct trip or only by way of other stops.

A user's matrix need not obey the triangle inequality, and can lack roads. A stop that a direct trip
from the depot cannot serve may then still be served on an indirect route, through other stops.
"""

from __future__ import annotations

import enum
import math

import numpy as np

from hillwalk import Array
from hillwalk_routes._appraisal import Appraiser
from hillwalk_routes._network import Network
from hillwalk_routes._rules.basic import Capacity, Limit, Suitability, Windows
from hillwalk_routes._rules.contract import RouteRule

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
    OTHER_RULE = 7


_FAULTS = {
    Suitability: Fault.BARRED,
    Capacity: Fault.TOO_HEAVY,
    Limit: Fault.TOO_FAR,
    Windows: Fault.LATE,
}


def impossible_stops(network: Network, barrier: float) -> dict[int, Fault]:
    """Find the stops that no vehicle could serve, alone or by way of other stops.

    Each comes with the fault of the vehicle that passes the most checks. A leg of at least
    ``barrier`` is a missing road.
    """
    faults = _unavoidable_faults(network, barrier)
    return {stop: Fault(faults[stop]) for stop in np.flatnonzero(faults).tolist()}


def _unavoidable_faults(network: Network, barrier: float) -> Array:
    """Return each stop's fault that no indirect route could avoid, or ``Fault.NONE``.

    It is that of the kind of vehicle, and of the direction of service, that passes the most checks.
    """
    appraiser = Appraiser(network)
    found = np.zeros(network.size, np.int64)
    stops = np.arange(network.demands.orders)  # those that no vehicle so far can serve
    for vehicle in network.kind_members[network.kind_starts[:-1]].tolist():
        for turns in range(1 + network.oriented):
            sites = network.turned[stops] if turns else stops
            faults = _faults(appraiser, vehicle, sites, barrier)
            if _allows_detours(network) and (faults >= Fault.NO_ROAD).any():
                # The shortest paths are a lower bound for any indirect route.
                depot = int(network.first_site[network.size + vehicle])
                free = np.ones(network.size, bool)
                paths = [_quickest(network, depot, free, inward=x)[0] for x in (False, True)]
                faults = _faults(appraiser, vehicle, sites, barrier, np.array(paths)[:, stops])
            found[stops] = np.where(faults > 0, np.maximum(found[stops], faults), 0)
            stops = stops[faults > 0]
    return found


def indirect_routes(network: Network) -> list[list[int]]:
    """Find disjoint feasible routes for stops that the first vehicle cannot serve directly.

    This is a heuristic, and may find no route for a stop that has one.
    """
    if not _allows_detours(network):
        return []
    stops = np.arange(network.size)
    depot = int(network.first_site[network.size])
    faults = _faults(Appraiser(network), 0, stops, math.inf)
    if not (faults >= Fault.NO_ROAD).any():
        return []
    possible = ~_unavoidable_faults(network, math.inf).astype(bool)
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
        route = [*out[::-1], stop, *back]
        if not Appraiser(network).prices(0, route)[:, 1].any():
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

    Returns each stop's least length of driving, and its next stop on the depot's side or -1.
    The search ends early once the stop ``until`` is settled.
    """
    stops = np.arange(network.size)

    def legs(site: int) -> Array:
        ends = (stops, np.array(site)) if inward else (np.array(site), stops)
        return network.travel.pairs(*ends)

    times = legs(depot)
    predecessors = np.full(len(stops), -1)
    is_open = free.copy()
    while is_open.any() and (via := int(np.where(is_open, times, np.inf).argmin())) != until:
        is_open[via] = False
        onward = times[via] + legs(via)
        predecessors[onward < times] = via
        times = np.minimum(times, onward)
    return times, predecessors


def _allows_detours(network: Network) -> bool:
    """Return whether to look for indirect routes.

    Only identical vehicles and independent stops are considered, with times that follow lengths.
    """
    is_plain = network.has_spares and not (
        network.oriented or network.has_requests or network.has_times
    )
    return is_plain and network.size <= _MOST_STOPS


def _faults(
    appraiser: Appraiser, vehicle: int, sites: Array, barrier: float, lengths: Array | None = None
) -> Array:
    """Return each site's first fault for a vehicle that drives there and back.

    The two rows of ``lengths``, if given, take the place of the direct legs.
    """
    network = appraiser.network
    found = np.zeros((len(sites), 2), np.int64)
    if network.rules:
        given = np.zeros((0, 0)) if lengths is None else np.ascontiguousarray(lengths)
        appraiser.alone(vehicle, sites, given, found)
    by_rule = [_fault_of(rule) for rule in network.rules]
    faults: Array = np.array([*by_rule, Fault.NONE])[found[:, 0]]
    faults += (faults == Fault.LATE) * found[:, 1]
    if lengths is None:
        depot = network.first_site[network.size + vehicle]
        lengths = np.array([network.travel.pairs(depot, sites), network.travel.pairs(sites, depot)])
    faults[(faults > Fault.NO_ROAD) & (lengths.max(axis=0) >= barrier)] = Fault.NO_ROAD
    return faults


def _fault_of(rule: RouteRule) -> Fault:
    return next(
        (fault for cls, fault in _FAULTS.items() if isinstance(rule, cls)), Fault.OTHER_RULE
    )
