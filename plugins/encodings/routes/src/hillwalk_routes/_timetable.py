"""The schedule of a route, stop by stop, for output and messages."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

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
    # Waiting absorbs a delayed departure, and the rest of the delay must fit each window.
    waited = 0.0
    delay = math.inf
    for visit in visits[1:]:
        waited += visit.start - visit.arrival
        margin = network.due[visit.node] - slack(network.horizon) - visit.start
        delay = min(delay, waited + max(0.0, float(margin)))
    delay = min(delay, waited)
    return _simulated(network, vehicle, route, opening + delay) if delay else visits


def _simulated(network: Network, vehicle: int, route: Sequence[int], time: float) -> list[Visit]:
    """Return the visits of a route that leaves at ``time`` and serves each stop when it can."""
    depot = network.size + vehicle
    site = int(network.first_site[depot])
    visits = [Visit(depot, site, 0.0, 0.0, 0.0, time, time, time)]
    for node, next_site in [*((int(network.stop_at[each]), each) for each in route), (depot, site)]:
        last = visits[-1]
        leg = float(network.travel.between(last.site, next_site))
        arrival = last.departure + leg * network.pace
        start = max(arrival, float(network.ready[node]))
        load = last.load + network.demand[node]
        departure = start + float(network.service[node])
        visits.append(
            Visit(node, next_site, leg, last.distance + leg, float(load), arrival, start, departure)
        )
    return visits
