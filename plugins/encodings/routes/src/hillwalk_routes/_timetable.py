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
    visits = _driven(network, vehicle, route, opening)
    # A delay is used up by the waits on the way, and what is left of it must fit each window.
    waited = 0.0
    delay = math.inf
    for visit in visits[1:]:
        waited += visit.start - visit.arrival
        spare = network.due[visit.node] - slack(network.horizon) - visit.start
        delay = min(delay, waited + max(0.0, float(spare)))
    delay = min(delay, waited)
    return _driven(network, vehicle, route, opening + delay) if delay else visits


def _driven(network: Network, vehicle: int, route: Sequence[int], time: float) -> list[Visit]:
    home = network.size + vehicle
    site = int(network.first_site[home])
    visits = [Visit(home, site, 0.0, 0.0, 0.0, time, time, time)]
    for node, ahead in [*((int(network.stop_at[each]), each) for each in route), (home, site)]:
        last = visits[-1]
        leg = float(network.travel.between(last.site, ahead))
        arrival = last.departure + leg * network.pace
        start = max(arrival, float(network.ready[node]))
        load = last.load + network.demand[node]
        departure = start + float(network.service[node])
        visits.append(
            Visit(node, ahead, leg, last.distance + leg, float(load), arrival, start, departure)
        )
    return visits
