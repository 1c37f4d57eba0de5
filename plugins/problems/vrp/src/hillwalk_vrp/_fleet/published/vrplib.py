"""VRPLIB files, in the dialects of CVRPLIB, PyVRP and LKH-3."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, InputError, note_unread, warn
from hillwalk_places import Places, places_from_tsplib
from hillwalk_tsplib import MOST_NODES, Distances, Document, Metric
from hillwalk_vrp._fleet.published.nodes import Nodes, orders_of, window_of
from hillwalk_vrp._fleet.published.sections import Sections, number_of, rows_of
from hillwalk_vrp._fleet.statement import Depot, FleetRounding, Profile, Statement, Vehicle

_TYPES = """
    VRP CVRP ACVRP DCVRP OVRP VRPTW CVRPTW HFVRP HVRP MDVRP MDVRPTW SDVRPTW PCVRP PCVRPTW MTVRP
    MTVRPTW MTVRPTWR GVRP VRPB VRPBTW VRPSPD VRPSPDTW VRPMPD PDPTW
"""
_SECTIONS = """
    DEMAND LINEHAUL BACKHAUL TIME_WINDOW SERVICE_TIME RELEASE_TIME PRIZE DEPOT PICKUP_AND_DELIVERY
    MUTUALLY_EXCLUSIVE_GROUP CAPACITY VEHICLES_DEPOT VEHICLES_RELOAD_DEPOT VEHICLES_ALLOWED_CLIENTS
    VEHICLES_FIXED_COST VEHICLES_UNIT_DISTANCE_COST VEHICLES_MAX_DISTANCE VEHICLES_MAX_DURATION
    VEHICLES_MAX_RELOADS
"""
# The roundings with which the values of some families were published.
_ROUNDINGS: dict[str, FleetRounding] = {
    "HFVRP": "none",
    "HVRP": "none",
    "MDVRPTW": "three-decimals",
    "SDVRPTW": "three-decimals",
}
# The types that begin so would be another problem without one of these, as in a file cut short.
_NEEDS = {
    "PCVRP": ("PRIZE_SECTION",),
    "VRPB": ("BACKHAUL_SECTION",),
    "SDVRP": ("VEHICLES_ALLOWED_CLIENTS_SECTION",),
    "MTVRP": ("VEHICLES_RELOAD_DEPOT_SECTION",),
    "MTVRPTWR": ("RELEASE_TIME_SECTION",),
    "GVRP": ("MUTUALLY_EXCLUSIVE_GROUP_SECTION",),
    "VRPSPD": ("PICKUP_AND_DELIVERY_SECTION", "BACKHAUL_SECTION"),
    "PDPTW": ("PICKUP_AND_DELIVERY_SECTION",),
}
_NO_DUE_TIME = 10**7  # LKH-3's files without time windows have this in their place


def read_vrplib(document: Document) -> Statement:
    """Read a file in TSPLIB's layout. Its nodes are named by their positions, from 0."""
    kind = document.word("TYPE", _TYPES.split(), "VRP")
    places, rounding = _places(document, kind)
    for prefix, needs in _NEEDS.items():
        if kind.startswith(prefix) and not any(map(document.__contains__, needs)):
            raise document.error("TYPE", f"{kind} needs a {needs[0]}")
    sections = Sections(document, places.labels, "node")
    depots = _depots(document, sections)
    nodes = _nodes(document, sections, kind, depots)
    fleet = Sections(document, range(1, _fleet_size(document, nodes, depots) + 1), "vehicle")
    _take_lists(nodes, sections, fleet)
    is_pickup = nodes.pickups.any(axis=1)
    if kind.startswith("VRPB") and (is_pickup & nodes.deliveries.any(axis=1)).any():
        raise document.error("TYPE", f"in {kind} no node has both a delivery and a pickup")
    return Statement(
        places=range(len(places.labels)),
        profiles=[Profile(lengths=places.distances)],
        depots=[
            Depot(name=x, place=x, hours=window_of(nodes, x), loading=float(nodes.service[x]))
            for x in depots
        ],
        vehicles=_vehicles(fleet, sections, depots, nodes, is_open=kind == "OVRP"),
        orders=orders_of(nodes, depots),
        loads=[f"load {each + 1}" for each in range(nodes.deliveries.shape[1])],
        points=places.picture,
        on_sphere=places.on_sphere,
        is_numbered=True,
        backhauls="strict" if kind.startswith("VRPB") else "mixed",
        rounding=rounding,
    )


def _places(document: Document, kind: str) -> tuple[Places, FleetRounding]:
    """Return the places with exact distances, and the rounding that is customary for the file."""
    allowed = [f"{name}_SECTION" for name in _SECTIONS.split()]
    metrics = [*(each.name for each in Metric if each < Metric.EUCLIDEAN), "EXACT_2D"]
    if document.word("EDGE_WEIGHT_TYPE", metrics, "") == "EXACT_2D":
        document.allow_sections("NODE_COORD_SECTION", *allowed)
        number_of(document, "SCALE", 1)  # it is only the precision that LKH-3 computes in
        ids = range(1, document.integer("DIMENSION", 1, MOST_NODES) + 1)
        points = Sections(document, ids, "node").table(
            "NODE_COORD_SECTION", "2 coordinates", 2, (0, 1)
        )
        return Places(ids, Distances(points, Metric.EUCLIDEAN), points), "none"
    places = places_from_tsplib(document, *allowed)
    if (places.distances.matrix < 0).any():
        raise InputError("expected a distance that is not negative between any two places")
    if places.distances.metric not in (Metric.EUC_2D, Metric.EUC_3D):
        return places, "none"
    usual: FleetRounding = "one-decimal" if "TIME_WINDOW_SECTION" in document else "nearest"
    exact = Distances(places.distances.points, Metric.EUCLIDEAN)
    return places._replace(distances=exact), _ROUNDINGS.get(kind, usual)


def _listed(document: Document, section: str, sections: Sections) -> list[int]:
    """Return the indexes of the nodes in a section that is a list of ids, perhaps ending in -1."""
    numbers = [(line, each) for line, row in rows_of(document, section) for each in row]
    numbers = numbers[:-1] if numbers and numbers[-1][1] == -1 else numbers
    return list(dict.fromkeys(sections.index(each, line) for line, each in numbers))


def _depots(document: Document, sections: Sections) -> list[int]:
    depots = _listed(document, "DEPOT_SECTION", sections) if "DEPOT_SECTION" in document else [0]
    if not 0 < len(depots) < len(sections.ids):
        raise document.error("DEPOT_SECTION", "expected a depot and at least one stop")
    return depots


def _nodes(document: Document, sections: Sections, kind: str, depots: Sequence[int]) -> Nodes:
    count = len(sections.ids)
    nodes = Nodes.plain(count)
    demands = [each for each in ("DEMAND_SECTION", "LINEHAUL_SECTION") if each in document]
    if len(demands) + ("PICKUP_AND_DELIVERY_SECTION" in document) > 1:
        raise document.error(demands[-1], "expected only one section with the demands")
    if demands:
        width = int(number_of(document, "DEMAND_DIMENSION", 0))
        nodes.deliveries = sections.table(demands[0], "a demand for each kind of load", width)
        nodes.pickups = np.zeros_like(nodes.deliveries)
    nodes.service = sections.column("SERVICE_TIME", "a service time", 0.0)
    if "SERVICE_TIME" in document:
        nodes.service[depots] = 0.0  # the key is for the customers alone
    nodes.release = sections.column("RELEASE_TIME", "a release time", 0.0)
    if "PRIZE_SECTION" in document:
        nodes.prizes = sections.table("PRIZE_SECTION", "a prize", 1)[:, 0]
    if "BACKHAUL_SECTION" in document:
        _take_backhauls(nodes, sections)
    if "PICKUP_AND_DELIVERY_SECTION" in document:
        _take_pickups_and_deliveries(nodes, sections, kind)
    elif "TIME_WINDOW_SECTION" in document:
        nodes.windows = sections.table("TIME_WINDOW_SECTION", "a ready and a due time", 2)
        nodes.check_windows(_lines(sections, "TIME_WINDOW_SECTION"), document.path)
    elif "TW" in kind:
        raise document.error("TYPE", f"{kind} needs a TIME_WINDOW_SECTION")
    for depot in depots:
        if nodes.deliveries[depot].any() or nodes.pickups[depot].any():
            why = "it is a depot, whose demand should be 0"
            note_unread(f"the demand of node {sections.ids[depot]}", document.path, why=why)
    return nodes


def _lines(sections: Sections, section: str) -> list[int]:
    return [line for _, (line, _) in sorted(sections.lines(section).items())]


def _take_backhauls(nodes: Nodes, sections: Sections) -> None:
    """PyVRP's files give each node's pickup. LKH-3's list the nodes whose demand is one."""
    rows = rows_of(sections.document, "BACKHAUL_SECTION")
    if rows and rows[-1][1][-1] == -1:
        listed = _listed(sections.document, "BACKHAUL_SECTION", sections)
        nodes.pickups[listed] = nodes.deliveries[listed]
        nodes.deliveries[listed] = 0.0
    else:
        width = nodes.deliveries.shape[1]
        nodes.pickups = sections.table("BACKHAUL_SECTION", "a pickup for each kind of load", width)


def _take_pickups_and_deliveries(nodes: Nodes, sections: Sections, kind: str) -> None:
    section = "PICKUP_AND_DELIVERY_SECTION"
    what = "a demand, a ready, a due and a service time, a pickup and a delivery"
    table = sections.table(section, what, 6, (0,))
    lines = _lines(sections, section)
    nodes.service = np.where(table[:, 3] > 0, table[:, 3], nodes.service)
    nodes.windows = table[:, 1:3]
    nodes.check_windows(lines, sections.document.path)
    if "TW" not in kind:
        nodes.windows[nodes.windows[:, 1] >= _NO_DUE_TIME, 1] = math.inf
    if kind != "PDPTW":
        nodes.pickups = table[:, 4:5]
        nodes.deliveries = table[:, 5:6]
        return
    partners = [
        [sections.index(each, line) if each else -1 for each in row]
        for line, row in zip(lines, table[:, 4:].tolist(), strict=True)
    ]
    nodes.take_shipments(table[:, 0], np.array(partners), lines, sections.document.path)


def _fleet_size(document: Document, nodes: Nodes, depots: Sequence[int]) -> int:
    """Return the size of the fleet. Unless it is stated, each depot has a vehicle per stop."""
    keys = filter(document.__contains__, ("VEHICLES", "SALESMEN"))
    sizes = {document.integer(key, 1, MOST_NODES) for key in keys}
    if len(sizes) > 1:
        raise document.error("SALESMEN", "SALESMEN and VEHICLES mean the same, but they differ")
    return sizes.pop() if sizes else (len(nodes.service) - len(depots)) * len(depots)


def _take_lists(nodes: Nodes, sections: Sections, fleet: Sections) -> None:
    """Read the sections that list nodes: each vehicle's allowed clients, and the groups."""
    document = sections.document
    if "VEHICLES_ALLOWED_CLIENTS_SECTION" in document:
        lines = fleet.whole_lines("VEHICLES_ALLOWED_CLIENTS_SECTION")
        allowed = np.ones((len(sections.ids), len(fleet.ids)), bool)
        for vehicle, (line, clients) in lines.items():
            allowed[:, vehicle] = False
            allowed[[sections.index(each, line) for each in clients], vehicle] = True
        nodes.vehicles = [frozenset(np.flatnonzero(row).tolist()) for row in allowed]
    if "MUTUALLY_EXCLUSIVE_GROUP_SECTION" in document:
        for line, (_, *members) in rows_of(document, "MUTUALLY_EXCLUSIVE_GROUP_SECTION"):
            for member in members:
                if nodes.groups.setdefault(sections.index(member, line), line) != line:
                    raise InputError(f"node {member:g} is in two groups", document.path, line)


def _depot_lists(
    fleet: Sections, section: str, sections: Sections, depots: Sequence[int]
) -> list[tuple[int, ...]]:
    """Return the indexes among the depots that a section lists for each vehicle."""
    found: list[tuple[int, ...]] = [()] * len(fleet.ids)
    lines = fleet.whole_lines(section) if section in fleet.document else {}
    for vehicle, (line, ids) in lines.items():
        nodes = [sections.index(each, line) for each in ids]
        for node in (each for each in nodes if each not in depots):
            raise InputError(f"node {sections.ids[node]} is not a depot", fleet.document.path, line)
        found[vehicle] = tuple(dict.fromkeys(map(depots.index, nodes)))
    return found


def _homes(fleet: Sections, sections: Sections, depots: Sequence[int]) -> list[int]:
    document = fleet.document
    section = "VEHICLES_DEPOT_SECTION"
    if section in document:
        fleet.table(section, "one depot", 1)
        return [each[0] for each in _depot_lists(fleet, section, sections, depots)]
    if len(depots) > 1 and ("VEHICLES" in document or "SALESMEN" in document):
        warn(
            f"there is no {section}, so the vehicles are dealt out to the depots in turn",
            document.path,
        )
    return [vehicle % len(depots) for vehicle in range(len(fleet.ids))]


def _capacities(fleet: Sections, nodes: Nodes) -> Array:
    document = fleet.document
    width = nodes.deliveries.shape[1]
    if "CAPACITY_SECTION" in document and "CAPACITY" not in document:
        return fleet.table("CAPACITY_SECTION", "a capacity for each kind of load", width)
    if "CAPACITY" not in document and (nodes.deliveries.any() or nodes.pickups.any()):
        raise InputError("the nodes have demands, so expected CAPACITY in the file", document.path)
    return np.tile(fleet.column("CAPACITY", "a capacity", math.inf)[:, None], width)


def _vehicles(
    fleet: Sections, sections: Sections, depots: Sequence[int], nodes: Nodes, *, is_open: bool
) -> list[Vehicle]:
    figures = {
        "fixed_cost": fleet.column("VEHICLES_FIXED_COST", "a fixed cost", 0.0),
        "length_cost": fleet.column("VEHICLES_UNIT_DISTANCE_COST", "a cost", 1.0),
        "max_length": fleet.column("VEHICLES_MAX_DISTANCE", "a distance", math.inf),
        "max_duration": fleet.column("VEHICLES_MAX_DURATION", "a duration", math.inf),
        "max_reloads": fleet.column("VEHICLES_MAX_RELOADS", "a number of reloads", math.inf),
    }
    columns = {name: values.tolist() for name, values in figures.items()}
    max_work = number_of(fleet.document, "DISTANCE", 0.0) or math.inf
    capacities = _capacities(fleet, nodes).tolist()
    reloads = _depot_lists(fleet, "VEHICLES_RELOAD_DEPOT_SECTION", sections, depots)
    return [
        Vehicle(
            name=index + 1,
            start=depots[home],
            end=None if is_open else depots[home],
            start_depot=home,
            end_depot=None if is_open else home,
            capacity=tuple(capacities[index]),
            max_work=max_work,
            reload_depots=reloads[index],
            **{name: values[index] for name, values in columns.items()},
        )
        for index, home in enumerate(_homes(fleet, sections, depots))
    ]
