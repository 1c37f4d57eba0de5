"""PyVRP on the published routing files, with its default search.

It reads the files of its own collection itself, with the scaling that it publishes results for.
"""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.process import Outcome
from benchmarks.route_files import Instance, read_instance

_ROUNDINGS = {
    "HFVRP": ("exact", 1000),
    "MDVRPTW": ("exact", 1000),
    "SDVRPTW": ("exact", 1000),
    "PCVRPTW": ("dimacs", 10),
    "MTVRPTWR": ("dimacs", 10),
    "VRPB": ("round", 1),
}
# PyVRP computes in integers. This is the scale for files whose distances are not rounded.
_FINE_SCALE = 100_000
# The cost of a vehicle where vehicles come first. It is many times the length of a route.
_VEHICLE_COST = 10_000


def solve(path: Path, seconds: float, seed: int) -> Outcome:
    """Solve a file. The clock starts after it has been read, and the objective omits the fleet."""
    import pyvrp

    warnings.simplefilter("ignore", pyvrp.exceptions.PenaltyBoundWarning)
    instance = read_instance(path)
    if instance.kind in _ROUNDINGS:
        rounding, scale = _ROUNDINGS[instance.kind]
        data = pyvrp.read(path, rounding)
    else:
        scale = 1 if instance.matrix else _FINE_SCALE
        data = _built(instance, scale)
    if instance.kind == "SDVRPTW":
        data = _with_lower_barriers(data)
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=seed, collect_stats=False).best
    cost = best.distance_cost() + best.uncollected_prizes()
    cost += 0 if instance.kind == "PDPTW" else best.fixed_vehicle_cost()
    # It forbids a leg by a great length, and calls a solution that has such a leg feasible.
    is_feasible = best.is_feasible() and best.distance() < pyvrp.constants.MAX_VALUE
    return Outcome(_routes(data, best), cost / scale, is_feasible)


def _with_lower_barriers(data: Any) -> Any:
    """Shorten the forbidden legs to twice the horizon, which still forbids them.

    As PyVRP reads them, their penalties overflow, and its search may then never return.
    """
    barrier = 2 * max(kind.tw_late for kind in data.vehicle_types())
    durations = [np.minimum(each, barrier) for each in data.duration_matrices()]
    distances = [np.minimum(each, 100 * barrier) for each in data.distance_matrices()]
    return data.replace(distance_matrices=distances, duration_matrices=durations)


def _built(instance: Instance, scale: int) -> Any:
    """State a file of LKH-3, or of Li and Lim. Times are rounded up, so that windows hold."""
    import pyvrp

    def call(number: int) -> tuple[int, int, int]:
        node = instance.nodes[number]
        return int(scale * node.ready), int(scale * node.due), int(scale * node.service)

    places = range(len(instance.nodes))
    legs = scale * np.array([[instance.leg(start, end) for end in places] for start in places])
    nodes = list(enumerate(instance.nodes))[1:]
    clients = [
        pyvrp.Client(number, [int(scale * node.delivery)], [int(scale * node.pickup)])
        for number, node in nodes
        if node.partner is None
    ]
    shipments = [
        pyvrp.Shipment(
            number, node.partner, *call(number), *call(node.partner), [int(scale * node.carried)]
        )
        for number, node in nodes
        if node.partner is not None and node.carried > 0
    ]
    count = len(instance.vehicles)
    terms = {"tw_late": call(0)[1], "fixed_cost": scale * _VEHICLE_COST} if shipments else {}
    capacity = [int(scale * instance.vehicles[0].capacity)]
    fleet = pyvrp.VehicleType(count, capacity, name=",".join(map(str, range(count))), **terms)
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in places],
        clients,
        [pyvrp.Depot(0)],
        [fleet],
        [np.round(legs).astype(np.int64)],
        [np.ceil(legs).astype(np.int64)],
        shipments=shipments,
    )


def _routes(data: Any, solution: Any) -> list[list[int]]:
    """Return a route of nodes for each vehicle. A vehicle type's name lists its vehicles."""

    def node(activity: Any) -> int:
        if activity.is_shipment():
            shipment = data.shipment(activity.idx)
            return int((shipment.pickup if activity.is_pickup() else shipment.delivery).location)
        return int((data.client if activity.is_client() else data.depot)(activity.idx).location)

    unused = [map(int, kind.name.split(",")) for kind in data.vehicle_types()]
    routes: list[list[int]] = [[] for _ in range(data.num_vehicles)]
    for route in solution.routes():
        routes[next(unused[route.vehicle_type()])] = list(map(node, route.schedule()))[1:-1]
    return routes
