"""How several workers share the routes of one solution, and how their changes are put together."""

from __future__ import annotations

import collections

import numpy as np

from hillwalk import Array, Random
from hillwalk_routes._network import Network
from hillwalk_routes._regions import Regions

Routes = list[list[int]]

# In a smaller territory too many stops lie at its border, and workers do better on the whole plan.
_LEAST_STOPS = 150
_LEAST_ROUTES = 8


def territories(regions: Regions, values: Array, count: int, rng: Random) -> list[Array]:
    """Share out the routes of a solution, and return for each worker a flag for each vehicle.

    There are none if the solution is small, or if routes depend on each other: through unserved
    stops, through requests, or through penalties that adapt to the whole plan.
    """
    plan = regions.plan
    network = plan.network
    plan.take(values)
    is_small = plan.size < count * _LEAST_STOPS or plan.used < count * _LEAST_ROUTES
    if is_small or network.has_requests or network.is_penalized or plan.missing():
        return []
    is_used = plan.count > 0
    found = []
    regions.is_owned[: plan.pool] = True
    for remaining in range(count, 0, -1):
        regions.narrow(int(plan.count[regions.is_owned].sum()) // remaining, rng)
        found.append(plan.may_change.copy())
        regions.is_owned &= ~(plan.may_change & is_used)
    return found


def merged(network: Network, base: Routes, changed: Routes, onto: Routes) -> Routes | None:
    """Repeat in ``onto`` the changes from ``base`` to ``changed``, or return None if they clash.

    Each solution is a list of sites for each vehicle. Vehicles of one kind can stand in for each
    other, so a route counts as unchanged if it has only moved to another of them.
    """
    before, after, present = (_keyed(network, each) for each in (base, changed, onto))
    if not before.keys() - after.keys() <= present.keys():
        return None
    routes = {key: vehicle for key, vehicle in present.items() if key in after or key not in before}
    added = {key: vehicle for key, vehicle in after.items() if key not in before}
    stops = network.stop_at[[site for _, route in routes | added for site in route]]
    if len(np.unique(stops)) < len(stops):
        return None
    result: Routes = [[] for _ in range(network.pool)]
    displaced = collections.defaultdict(list)
    for (kind, route), vehicle in (added | routes).items():
        if result[vehicle]:
            displaced[kind].append(list(route))
        else:
            result[vehicle] = list(route)
    for kind, waiting in displaced.items():
        members = network.kind_members[network.kind_starts[kind] : network.kind_starts[kind + 1]]
        for vehicle in members.tolist():
            if waiting and not result[vehicle]:
                result[vehicle] = waiting.pop()
        if waiting:
            return None
    return result


def _keyed(network: Network, routes: Routes) -> dict[tuple[int, tuple[int, ...]], int]:
    """Map the kind and the sites of each route that has stops to its vehicle."""
    kinds = network.kind_of.tolist()
    return {(kinds[each], tuple(route)): each for each, route in enumerate(routes) if route}
