"""The schedule of a route, stop by stop, for output and messages."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk_routes._network import Network, slack


class Visit(NamedTuple):
    """One row of a route's timetable: a visit to a stop or to the depot.

    Attributes
    ----------
    node
        The stop, or the vehicle's depot node, which is ``network.size + vehicle``.
    site
        The site at which the node is visited.
    leg
        The leg that leads here.
    distance, load
        The sums of the legs and of the demands so far, this visit's included.
    arrival, start, departure
        The times at which the vehicle arrives, starts service and leaves.
    """

    node: int
    site: int
    leg: float
    distance: float
    load: float
    arrival: float
    start: float
    departure: float


def timetable(network: Network, vehicle: int, route: Sequence[int]) -> list[Visit]:
    """Return the visits of a route, from the departure at the depot to the return.

    The vehicle returns as early as it can. Subject to that, it leaves the depot late rather than
    wait on the way, as far as that makes no visit late, nor a late one later.

    Parameters
    ----------
    network
        The instance.
    vehicle
        The vehicle that drives the route.
    route
        The sites that it serves, in order and without the depot.
    """
    opening = float(network.ready[network.size + vehicle])
    visits = _simulated(network, vehicle, route, opening)
    if all(visit.start == visit.arrival for visit in visits):
        return visits
    # Waiting absorbs a delayed departure, and the rest of the delay must fit each window.
    waited = 0.0
    delay = math.inf
    tolerance = slack(network.horizon)
    for visit in visits[1:]:
        waited += visit.start - visit.arrival
        margin = network.due[visit.node] - tolerance - visit.start
        delay = min(delay, waited + max(0.0, float(margin)))
    delay = min(delay, waited)
    return _simulated(network, vehicle, route, opening + delay) if delay else visits


def _simulated(network: Network, vehicle: int, route: Sequence[int], time: float) -> list[Visit]:
    """Return the visits of a route that leaves at ``time`` and serves each stop when it can."""
    depot = network.size + vehicle
    home = int(network.first_site[depot])
    sites = np.array([home, *route, home], np.int64)
    nodes = np.append(network.stop_at[sites[1:-1]], depot)
    legs = network.travel.pairs(sites[:-1], sites[1:])
    by_node = (each[nodes] for each in (network.ready, network.service, network.demand))
    steps = zip(*(each.tolist() for each in (nodes, sites[1:], legs, *by_node)), strict=True)
    pace = network.pace
    visits = [Visit(depot, home, 0.0, 0.0, 0.0, time, time, time)]
    for node, site, leg, ready, service, demand in steps:
        last = visits[-1]
        arrival = last.departure + leg * pace
        start = max(arrival, ready)
        totals = last.distance + leg, last.load + demand
        visits.append(Visit(node, site, leg, *totals, arrival, start, start + service))
    return visits
