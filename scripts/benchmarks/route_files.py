"""The published routing files, read without Hillwalk for the checker and for the peer."""

import math
from pathlib import Path
from typing import NamedTuple

Rows = list[list[float]]


class Node(NamedTuple):
    """A depot or a customer. A shipment's two nodes name each other, and carry opposite loads."""

    delivery: float = 0
    pickup: float = 0
    ready: float = 0
    due: float = math.inf
    service: float = 0
    release: float = 0
    prize: float = 0
    carried: float = 0
    partner: int | None = None


class Vehicle(NamedTuple):
    capacity: float
    depot: int = 0
    fixed_cost: float = 0
    unit_cost: float = 1
    max_duration: float = math.inf
    allowed: frozenset[int] | None = None
    reloads: bool = False


class Instance(NamedTuple):
    """A file of the type ``kind``. Its nodes count from 0, and the first ``depots`` are those."""

    kind: str
    nodes: list[Node]
    vehicles: list[Vehicle]
    depots: int
    points: Rows
    matrix: Rows

    def leg(self, start: int, end: int) -> float:
        """Return a leg's length, rounded as for the published values. It is also its time."""
        if self.matrix:
            return self.matrix[start][end]
        length = math.dist(self.points[start], self.points[end])
        if self.kind in ("MDVRPTW", "SDVRPTW"):
            return round(1000 * length) / 1000
        if self.kind in ("PCVRPTW", "MTVRPTWR", "VRPTW"):
            return math.floor(10 * length) / 10
        return round(length) if self.kind in ("CVRP", "VRPB") else length


def read_instance(path: Path) -> Instance:
    lines = [line.strip() for line in path.read_text().splitlines()]
    lines = [line for line in lines if line and not line.startswith("#")]
    return _li_and_lim(lines) if lines[0][0].isdigit() else _vrplib(lines)


def _li_and_lim(lines: list[str]) -> Instance:
    (count, capacity, _), *rows = ([float(word) for word in line.split()] for line in lines)
    nodes = [
        Node(0, 0, ready, due, service, carried=load, partner=int(pickup + delivery) or None)
        for _, _, _, load, ready, due, service, pickup, delivery in rows
    ]
    return Instance("PDPTW", nodes, [Vehicle(capacity)] * int(count), 1, [x[1:3] for x in rows], [])


class _Vrplib:
    """The keys and the sections of a file, the latter without the suffix _SECTION."""

    def __init__(self, lines: list[str]) -> None:
        self.keys: dict[str, str] = {}
        self.sections: dict[str, Rows] = {}
        rows: Rows = []
        for line in lines:
            if line.endswith("_SECTION"):
                rows = self.sections.setdefault(line.removesuffix("_SECTION"), [])
            elif ":" in line:
                key, _, value = line.partition(":")
                self.keys[key.strip()] = value.strip()
            elif line != "EOF":
                rows.append([float(word) for word in line.split()])

    def row(self, name: str, index: int, *default: float) -> list[float]:
        """Return the numbers of a node or a vehicle: from a section, a key, or the default."""
        if name in self.sections:
            number, *numbers = self.sections[name][index]
            assert number == index + 1, f"{name} is not in order"
            return numbers
        return [float(self.keys[name])] if name in self.keys else list(default)

    def node(self, index: int, is_depot: bool) -> Node:
        if row := self.row("PICKUP_AND_DELIVERY", index):
            _, ready, due, service, pickup, delivery = row
            # LKH-3's files have this due time where they mean none.
            return Node(delivery, pickup, ready, math.inf if due == 10**7 else due, service)
        ready, due = self.row("TIME_WINDOW", index, 0, math.inf)
        return Node(
            self.row("DEMAND", index)[0],
            self.row("BACKHAUL", index, 0)[0],
            ready,
            due,
            0 if is_depot else self.row("SERVICE_TIME", index, 0)[0],
            self.row("RELEASE_TIME", index, 0)[0],
            self.row("PRIZE", index, 0)[0],
        )

    def vehicle(self, index: int) -> Vehicle:
        allowed = self.row("VEHICLES_ALLOWED_CLIENTS", index)
        return Vehicle(
            self.row("CAPACITY", index)[0],
            int(self.row("VEHICLES_DEPOT", index, 1)[0]) - 1,
            self.row("VEHICLES_FIXED_COST", index, 0)[0],
            self.row("VEHICLES_UNIT_DISTANCE_COST", index, 1)[0],
            self.row("VEHICLES_MAX_DURATION", index, math.inf)[0],
            frozenset(int(each) - 1 for each in allowed) if allowed else None,
            bool(self.row("VEHICLES_RELOAD_DEPOT", index)),
        )


def _vrplib(lines: list[str]) -> Instance:
    file = _Vrplib(lines)
    size = int(file.keys["DIMENSION"])
    depots = sum(row[0] > 0 for row in file.sections.get("DEPOT", [[1]]))
    weights = [number for row in file.sections.get("EDGE_WEIGHT", []) for number in row]
    return Instance(
        file.keys["TYPE"],
        [file.node(index, index < depots) for index in range(size)],
        [file.vehicle(index) for index in range(int(file.keys.get("VEHICLES", size - depots)))],
        depots,
        [row[1:] for row in file.sections.get("NODE_COORD", [])],
        [weights[first : first + size] for first in range(0, len(weights), size)],
    )
