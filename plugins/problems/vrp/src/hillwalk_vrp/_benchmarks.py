"""Readers for the two formats of the published instances: CVRPLIB's and Solomon's."""

from __future__ import annotations

import math
import re
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, Numbers, note_unread, quote, read_text
from hillwalk_places import Places, places_from_tsplib
from hillwalk_tables import peek_text
from hillwalk_tsplib import MOST_NODES, Distances, Document, Metric
from hillwalk_vrp._instance import Instance, Rounding, numbered

_SECTIONS = ("DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "DEPOT_SECTION")
_UNSUPPORTED = ("VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_RELOADS")
_SOLOMON = re.compile(
    r"^[^\S\n]*+(VEHICLE\s++NUMBER\s++CAPACITY|CUST\s*+NO\.?\s++XCOORD)", re.I | re.M
)
_HEADING = re.compile(r"^[^\S\n]*+(VEHICLE|NUMBER|CUSTOMER|CUST\s*+NO)\b.*$", re.I | re.M)
_SOLOMON_COLUMNS = ("XCOORD", "YCOORD", "DEMAND", "READY", "DUE", "SERVICE")


def from_cvrplib(document: Document) -> Instance:
    """Read a CVRPLIB file, with or without time windows."""
    kind = document.word("TYPE", ["CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW", "VRP"], "CVRP")
    for key in filter(document.__contains__, _UNSUPPORTED):
        raise document.error(key, f"{key} is not supported; DISTANCE limits a route")
    _refuse_distance_cost(document)
    places = places_from_tsplib(document, *_SECTIONS)
    ids = list(places.labels)
    count = len(places.labels)
    windows = np.tile([0.0, math.inf], (count, 1))
    if "TIME_WINDOW_SECTION" in document:
        windows = _by_node(document, "TIME_WINDOW_SECTION", ids, "a ready and a due time", 2)
    elif kind.endswith("TW"):
        raise document.error("TYPE", f"{kind} needs a TIME_WINDOW_SECTION")
    depot = _depot(document, ids)
    demand = _by_node(document, "DEMAND_SECTION", ids, "a demand", 1)[:, 0]
    if "SERVICE_TIME_SECTION" in document:
        service = _by_node(document, "SERVICE_TIME_SECTION", ids, "a service time", 1)[:, 0]
    else:
        service = np.full(count, _number(document, "SERVICE_TIME") or 0.0)
        service[depot] = 0.0  # the key is for the customers alone
    _clear_depot(demand, service, depot, f"node {ids[depot]}", document.path)
    rounding: Rounding = "none"
    if places.distances.metric in (Metric.EUC_2D, Metric.EUC_3D):
        rounding = "one-decimal" if "TIME_WINDOW_SECTION" in document else "nearest"
        # Start from exact distances, so that the problem's `rounding` alone rounds them.
        places = places._replace(distances=Distances(places.distances.points, Metric.EUCLIDEAN))
    return Instance(
        places._replace(labels=numbered(count)),
        depot,
        demand,
        service,
        windows[:, 0],
        windows[:, 1],
        capacity=_number(document, "CAPACITY"),
        vehicles=_fleet_size(document),
        limit=_number(document, "DISTANCE") or None,
        rounding=rounding,
        vehicle_cost=_number(document, "VEHICLES_FIXED_COST") or 0.0,
    )


def _refuse_distance_cost(document: Document) -> None:
    key = "VEHICLES_UNIT_DISTANCE_COST"
    if (rate := _number(document, key)) not in (None, 1):
        advice = f"for the same routes, remove it and divide any VEHICLES_FIXED_COST by {rate:g}"
        message = f"{key} is supported only as 1"
        raise document.error(key, f"{message}; {advice}" if rate else message)


def _fleet_size(document: Document) -> int | None:
    """Return the size of the fleet, which LKH's files give as VEHICLES or as SALESMEN."""
    keys = filter(document.__contains__, ("VEHICLES", "SALESMEN"))
    sizes = {document.integer(key, 1, MOST_NODES) for key in keys}
    if len(sizes) > 1:
        raise document.error("SALESMEN", "SALESMEN and VEHICLES mean the same, but they differ")
    return sizes.pop() if sizes else None


def _clear_depot(demand: Array, service: Array, depot: int, name: str, path: Path) -> None:
    """Set the depot's demand and service time to 0, as both formats define them.

    Any other value is reported, since it suggests that the wrong node is the depot.
    """
    for what, amounts in (("demand", demand), ("service time", service)):
        if amounts[depot]:
            why = f"{name} is the depot, whose {what} should be 0"
            note_unread(f"the {what} {amounts[depot]:g} of {name}", path, why=why)
            amounts[depot] = 0.0


def _number(document: Document, key: str) -> float | None:
    """Return the non-negative number under a key, or None if the key is absent."""
    if key not in document:
        return None
    numbers = document.numbers(key)
    value = numbers.array(1, key)
    numbers.require(value >= 0, f"{key} not to be negative")
    numbers.finish()
    return float(value[0])


def _by_node(
    document: Document, section: str, ids: list[str | int], what: str, width: int
) -> Array:
    """Read a section that has a line for each node, in any order: an id and ``width`` numbers.

    Returns the numbers in the order of ``ids``. ``what`` describes them in messages.
    """
    places = {node: place for place, node in enumerate(ids)}
    found = {}
    for line, words in document.rows(section):
        if len(words) != 1 + width:
            message = f"expected an id and {what}, got {quote(' '.join(words))}"
            raise InputError(message, document.path, line)
    table = document.numbers(section).array((1 + width) * len(document.rows(section)), what)
    for (line, words), (node, *values) in zip(
        document.rows(section), table.reshape(-1, 1 + width).tolist(), strict=True
    ):
        if node not in places or node in found:
            fault = "appears again" if node in found else "is not in the instance"
            raise InputError(f"node {words[0]} {fault}", document.path, line)
        if values[0] < 0 or values != sorted(values):
            wanted = f"{what}, not negative" + " and in that order" * (width > 1)
            raise InputError(
                f"expected {wanted}, got {quote(' '.join(words[1:]))}", document.path, line
            )
        found[node] = values
    for node in (each for each in ids if each not in found):
        raise document.error(section, f"{section} has no line for node {node}")
    return np.array([found[node] for node in ids], float)


def _depot(document: Document, ids: list[str | int]) -> int:
    """Return the depot's index in ``ids``. Without a DEPOT_SECTION, it is the first node."""
    if "DEPOT_SECTION" not in document:
        return 0
    numbers = document.numbers("DEPOT_SECTION")
    depot = numbers.integer("the depot's id", 0, 2**53)
    if depot not in ids:
        raise numbers.error(f"the depot {depot} is not in the instance")
    if numbers.remaining and numbers.integer("-1", -1, 2**53) != -1:
        raise numbers.error("expected one depot and then -1; several are not supported")
    numbers.finish()
    return ids.index(depot)


def looks_like_solomon(path: Path) -> bool:
    return bool(_SOLOMON.search(peek_text(path)))


def from_solomon(path: Path) -> Instance:
    """Read a Solomon file: the fleet and its capacity, then the depot, then the customers."""
    text = read_text(path, "latin-1")
    first = _HEADING.search(text)
    start = first.start() if first else 0
    _check_headings(text, start, path)
    # The headings become blank lines, which keeps the line numbers for messages.
    body = _HEADING.sub("", text[start:])
    line = 1 + text.count("\n", 0, start)
    rows = [
        (index, each.split()) for index, each in enumerate(body.split("\n"), line) if each.strip()
    ]
    for index, (number, words) in enumerate(rows):
        if len(words) != (7 if index else 2):
            wanted = (
                "an id, x, y, demand, ready, due and service"
                if index
                else "the fleet and its capacity"
            )
            raise InputError(f"expected {wanted}, got {quote(' '.join(words))}", path, number)
    numbers = Numbers(body, path, line)
    vehicles = numbers.integer("the number of vehicles", 1, MOST_NODES)
    capacity = numbers.array(1, "the capacity")
    numbers.require(capacity >= 0, "a capacity that is not negative")
    table = numbers.array(7 * max(1, len(rows) - 1), "the customers").reshape(-1, 7).astype(float)
    valid = table >= (0, -math.inf, -math.inf, 0, 0, 0, 0)
    valid[:, 5] &= table[:, 5] >= table[:, 4]
    numbers.require(valid.ravel(), "no negative number, and no due time before its ready time")
    valid[:, 0] = np.diff(table[:, 0], prepend=table[0, 0] - 1) == 1
    numbers.require(valid.ravel(), "the customers' numbers to count up")
    places = Places(numbered(len(table)), Distances(table[:, 1:3], Metric.EUCLIDEAN), table[:, 1:3])
    demand, ready, due, service = table[:, 3:].T
    _clear_depot(demand, service, 0, "the first row", path)
    return Instance(
        places, 0, demand, service, ready, due, float(capacity[0]), vehicles, rounding="one-decimal"
    )


def _check_headings(text: str, start: int, path: Path) -> None:
    """Check the title and the headings, which the reader otherwise skips.

    Columns are read by position, so headings in another order are an error. Further text below the
    title, and numbers in a heading, are reported as unread.
    """
    if remark := text[:start].strip().partition("\n")[2].strip():
        note_unread(f"the text {quote(remark)} below the title", path)
    for heading in _HEADING.finditer(text, start):
        words = heading[0].upper()
        places = [words.find(each) for each in _SOLOMON_COLUMNS if each in words]
        if places != sorted(places):
            line = 1 + text.count("\n", 0, heading.start())
            wanted = f"the columns in the order {', '.join(_SOLOMON_COLUMNS)}"
            raise InputError(f"expected {wanted}", path, line)
        if re.search(r"\s\d", words):
            why = "it is taken for a heading, so its numbers do not count"
            note_unread(f"the line {quote(heading[0].strip())}", path, why=why)
