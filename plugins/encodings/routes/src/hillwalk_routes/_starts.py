"""What can be kept of the routes that a user gives a search to start from."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk_routes._network import Network


def without_faults(network: Network, routes: Sequence[Sequence[int]]) -> list[list[int]]:
    """Return routes of sites without those faults that no move would mend.

    A stop is dropped if its vehicle does not suit it, if its shipment is split or reversed, or if
    an alternative to it comes earlier. Each route is made to begin with its fixed stops.
    """
    demands = network.demands
    stop_at = network.stop_at.tolist()
    leaders = demands.leader.tolist()
    served = {leaders[stop] for route in demands.fixed for stop in route}
    kept = []
    for vehicle in range(max(len(routes), len(demands.fixed))):
        route = list(demands.fixed[vehicle]) if vehicle < len(demands.fixed) else []
        for site in routes[vehicle] if vehicle < len(routes) else ():
            if network.suits(stop_at[site], vehicle) and leaders[stop_at[site]] not in served:
                served.add(leaders[stop_at[site]])
                route.append(site)
        kept.append(_with_whole_shipments(network, route) if demands.has_shipments else route)
    return kept


def _with_whole_shipments(network: Network, route: list[int]) -> list[int]:
    positions = {stop: position for position, stop in enumerate(route)}

    def is_whole(stop: int) -> bool:
        partner = int(network.demands.partner[stop])
        if partner < 0:
            return True
        return partner in positions and (positions[stop] < positions[partner]) == (stop < partner)

    return list(filter(is_whole, route))
