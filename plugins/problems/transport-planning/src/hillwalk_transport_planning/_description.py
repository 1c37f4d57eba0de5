"""A plan in a dispatcher's words: the requests that are served, and each vehicle's duties."""

from __future__ import annotations

import datetime
import heapq

import numpy as np

from hillwalk import Array, Cell, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_tables import tidy
from hillwalk_transport_planning._table import HEADINGS, REQUESTS, Requests

_MOST_DUTIES = 50_000  # A request can ask for a billion vehicles, and each would be a row.


def describe(requests: Requests, wanted: int, values: Array) -> Description:
    is_served = values.astype(bool)
    times, loads = requests.loads(values)
    fleet = int(loads.max())
    needed = _fleet_if_served(requests, times, loads)
    tables = [request_table(requests, values)]
    if 0 < requests.demands[is_served].sum() <= _MOST_DUTIES:
        tables.append(_duty_table(requests, np.flatnonzero(is_served)))
    figures = [
        KeyFigure("fleet", fleet, "vehicles"),
        KeyFigure("requests served", is_served.sum()),
        KeyFigure("requests to serve", wanted),
        KeyFigure("fleet to serve all", requests.loads(np.ones_like(values))[1].max(), "vehicles"),
    ]
    if fleet:
        figures.append(KeyFigure("all first in use at", _moment(requests, times[loads.argmax()])))
    return Description(
        key_figures=figures,
        tables=tables,
        rules=[Rule("fleet", fleet), Rule("requests to serve", None, shortfall(wanted, values))],
        left_out=[
            _why_declined(requests.names[request], needed[request], fleet)
            for request in np.flatnonzero(~is_served).tolist()
        ],
    )


def shortfall(wanted: int, values: Array) -> list[str]:
    """Say so if too few requests are served."""
    served = int(values.sum())
    return [f"{served} requests are served, and {wanted} must be"] * (served < wanted)


def request_table(requests: Requests, values: Array) -> PlanTable:
    """Give the editable table, whose column ``served`` decides."""
    cells = zip(requests.names, _spans(requests), requests.demands.tolist(), values, strict=True)
    return PlanTable(
        "requests",
        [*HEADINGS, "served"],
        [(name, *span, demand, bool(bit)) for name, span, demand, bit in cells],
        sources={REQUESTS.name: range(len(values))},
        editable=True,
    )


def _duty_table(requests: Requests, served: Array) -> PlanTable:
    """Give each request the lowest vehicles that are back, which never takes more than the peak."""
    free: list[int] = []
    away: list[tuple[float, int]] = []
    duties: list[list[int]] = []
    for request in served[np.argsort(requests.starts[served], kind="stable")].tolist():
        while away and away[0][0] <= requests.starts[request]:
            heapq.heappush(free, heapq.heappop(away)[1])
        for _ in range(requests.demands[request]):
            if not free:
                free.append(len(duties))
                duties.append([])
            vehicle = heapq.heappop(free)
            duties[vehicle].append(request)
            heapq.heappush(away, (float(requests.ends[request]), vehicle))
    spans = _spans(requests)
    pairs = [(vehicle, request) for vehicle, own in enumerate(duties, 1) for request in own]
    return PlanTable(
        "duties",
        ["vehicle", "request", "start", "end"],
        [(vehicle, requests.names[request], *spans[request]) for vehicle, request in pairs],
        by=["vehicle"],
        sources={REQUESTS.name: [request for _, request in pairs]},
    )


def _fleet_if_served(requests: Requests, times: Array, loads: Array) -> list[int]:
    """Give the peak during each request if it were added to those that are served."""
    bounds = np.searchsorted(times, np.column_stack([requests.starts, requests.ends]))
    peaks = np.maximum.reduceat(loads, bounds.ravel())[::2]
    return list(map(int, peaks + requests.demands))


def _why_declined(name: str, needed: int, fleet: int) -> str:
    if needed > fleet:
        return f"request {quote(name)} is not served: it would take a fleet of {needed:,}"
    return f"request {quote(name)} is not served, though the fleet has room for it"


def _spans(requests: Requests) -> list[tuple[Cell, Cell]]:
    pairs = zip(requests.starts.tolist(), requests.ends.tolist(), strict=True)
    return [(_moment(requests, start), _moment(requests, end)) for start, end in pairs]


def _moment(requests: Requests, time: float) -> Cell:
    if requests.scale == "number":
        return tidy(time, 15)
    elapsed = datetime.timedelta(seconds=round(60 * time))
    return datetime.datetime(1970, 1, 1) + elapsed if requests.scale == "date" else elapsed
