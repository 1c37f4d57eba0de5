"""A route driven stop by stop, for what users read."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from hillwalk_routes._network import Network, slack


class Visit(NamedTuple):
    """A call at a stop, or at home if ``node`` is none.

    ``leg`` leads here, ``distance`` sums the legs so far, and ``load`` the demands, this one's too.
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
    """Give a route's visits from home to home. The vehicle leaves late rather than wait.

    It comes home as early as it can, and leaving late makes no visit late, or later if it is.
    """
    opening = float(network.ready[network.size + vehicle])
    visits = _simulated(network, vehicle, route, opening)
    # A delay is used up by the waits on the way, and what is left of it must fit each window.
    waited = 0.0
    delay = math.inf
    for visit in visits[1:]:
        waited += visit.start - visit.arrival
        margin = network.due[visit.node] - slack(network.horizon) - visit.start
        delay = min(delay, waited + max(0.0, float(margin)))
    delay = min(delay, waited)
    return _simulated(network, vehicle, route, opening + delay) if delay else visits


def _simulated(network: Network, vehicle: int, route: Sequence[int], time: float) -> list[Visit]:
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
