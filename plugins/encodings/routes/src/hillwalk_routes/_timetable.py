"""A route driven stop by stop, for what users read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hillwalk_routes._network import Network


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
    """Give a route's visits from home to home. It leaves no earlier than its first stop needs."""
    home = network.size + vehicle
    site, time = int(network.first_site[home]), float(network.ready[home])
    if route:
        first = network.travel.between(site, route[0]) * network.pace
        time = max(time, float(network.ready[network.stop_at[route[0]]] - first))
    visits = [Visit(home, site, 0.0, 0.0, 0.0, time, time, time)]
    for node, ahead in [*((int(network.stop_at[each]), each) for each in route), (home, site)]:
        last = visits[-1]
        leg = float(network.travel.between(last.site, ahead))
        arrival = last.departure + leg * network.pace
        start, load = max(arrival, float(network.ready[node])), last.load + network.demand[node]
        departure = start + float(network.service[node])
        visits.append(
            Visit(node, ahead, leg, last.distance + leg, float(load), arrival, start, departure)
        )
    return visits
