"""The two formats that are columns of numbers: Solomon's, and Li and Lim's for shipments."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, Numbers, quote, read_text
from hillwalk_tables import peek_text
from hillwalk_tsplib import MOST_NODES, Distances, Metric
from hillwalk_vrp._benchmarks import from_solomon
from hillwalk_vrp._fleet.published.nodes import Nodes, orders_of, window_of
from hillwalk_vrp._fleet.statement import Depot, FleetRounding, Profile, Statement, Vehicle

_NUMBER = r"[-+]?[\d.]++"
_LI_AND_LIM = re.compile(rf"\s*+\d++([ \t]++{_NUMBER}){{2}}\s*?\n\s*+0([ \t]++{_NUMBER}){{8}}\s")


def _statement(
    points: Array, nodes: Nodes, vehicles: int, capacity: float, rounding: FleetRounding
) -> Statement:
    """State an instance with identical vehicles, whose first node is the depot."""
    if len(points) < 2:
        raise InputError("expected a depot and at least one stop")
    return Statement(
        places=range(len(points)),
        profiles=[Profile(lengths=Distances(points, Metric.EUCLIDEAN))],
        depots=[Depot(name=0, place=0, hours=window_of(nodes, 0), loading=float(nodes.service[0]))],
        vehicles=[
            Vehicle(name=each + 1, start=0, end=0, start_depot=0, end_depot=0, capacity=(capacity,))
            for each in range(min(vehicles, len(points)))
        ],
        orders=orders_of(nodes, [0]),
        loads=["load"],
        points=points,
        is_numbered=True,
        rounding=rounding,
    )


def read_solomon(path: Path) -> Statement:
    instance = from_solomon(path)
    assert instance.places.picture is not None
    assert instance.vehicles is not None
    nodes = Nodes.plain(len(instance.demand))
    nodes.deliveries = instance.demand[:, None]
    nodes.windows = np.column_stack([instance.ready, instance.due])
    nodes.service = instance.service
    capacity = instance.capacity or 0.0
    return _statement(instance.places.picture, nodes, instance.vehicles, capacity, "one-decimal")


def looks_like_li_and_lim(path: Path) -> bool:
    return bool(_LI_AND_LIM.match(peek_text(path)))


def read_li_and_lim(path: Path) -> Statement:
    """Read the fleet, its capacity and its speed, and then a line for each node, depot first."""
    text = read_text(path, "latin-1")
    rows = [(line, each.split()) for line, each in enumerate(text.split("\n"), 1) if each.strip()]
    for line, words in rows[1:]:
        if len(words) != 9:
            wanted = (
                "an id, x, y, a load, a ready, a due and a service time, a pickup and a delivery"
            )
            raise InputError(f"expected {wanted}, got {quote(' '.join(words))}", path, line)
    numbers = Numbers(text, path, 1)
    vehicles = numbers.integer("the number of vehicles", 1, MOST_NODES)
    fleet = numbers.array(2, "the capacity and the speed")
    # Some of the published files give the speed as 0, and all of them mean 1.
    numbers.require(np.array([fleet[0] >= 0, fleet[1] in (0, 1)]), "a capacity, and a speed of 1")
    table = numbers.array(9 * (len(rows) - 1), "the nodes").reshape(-1, 9).astype(float)
    valid = np.ones(table.shape, bool)
    valid[:, 0] = table[:, 0] == np.arange(len(table))
    numbers.require(valid.ravel(), "the nodes' numbers to count up from 0")
    valid[:, 4:7] = table[:, 4:7] >= 0
    numbers.require(valid.ravel(), "a time that is not negative")
    valid[:, 7:] = np.isin(table[:, 7:], table[:, 0])
    numbers.require(valid.ravel(), "the number of a node, or 0")
    lines = [line for line, _ in rows[1:]]
    nodes = Nodes.plain(len(table))
    nodes.windows = table[:, 4:6]
    nodes.service = table[:, 6]
    nodes.check_windows(lines, path)
    nodes.take_shipments(
        table[:, 3], np.where(table[:, 7:] > 0, table[:, 7:], -1).astype(int), lines, path
    )
    return _statement(table[:, 1:3], nodes, vehicles, float(fleet[0]), "none")
