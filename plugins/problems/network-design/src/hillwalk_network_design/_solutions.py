"""Solutions as users see them: the open arcs and the flows, a table of those, and a picture."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote, uncompiled
from hillwalk_network_design._flows import Flows, Router
from hillwalk_network_design._network import Network
from hillwalk_network_design._program import CLOSED, OPEN, FlowProgram
from hillwalk_tables import read_table, require_columns, tidy

_KEYS = ("commodity", "arc", "amount")


def direct_flows(network: Network) -> Array:
    """Send each commodity along a path of the fewest arcs, whatever the capacities."""
    steps = network.distances(np.ones(network.arcs))
    flows = np.zeros((network.commodities, network.arcs))
    for commodity, destination in enumerate(network.destinations):
        node = network.origins[commodity]
        while node != destination:
            arcs = network.by_tail[network.starts[node] : network.starts[node + 1]]
            arc = arcs[steps[network.heads[arcs], destination].argmin()]
            flows[commodity, arc] = network.demands[commodity]
            node = network.heads[arc]
    return flows.ravel()


def export(network: Network, values: Array) -> dict[str, Any]:
    table = values.reshape(-1, network.arcs)
    flows = [
        {
            "commodity": commodity + 1,
            "arc": arc + 1,
            "from": int(network.tails[arc]) + 1,
            "to": int(network.heads[arc]) + 1,
            "amount": tidy(float(table[commodity, arc]), 17),
        }
        for commodity, arc in np.argwhere(table > 0).tolist()
    ]
    return {"open": (np.flatnonzero(table.any(axis=0)) + 1).tolist(), "flows": flows}


def parse(network: Network, solution: Any, surcharge: float) -> Array:
    given = {"open": solution} if isinstance(solution, list) else solution
    if not (isinstance(given, Mapping) and given.keys() & {"open", "flows"}):
        raise InputError(f'expected a list of open arcs, or "flows", got {quote(solution)}')
    if "flows" not in given:
        return _best_flows(network, _numbered(given["open"], "an arc", network.arcs), surcharge)
    flows = given["flows"]
    if not (isinstance(flows, list) and all(isinstance(each, Mapping) for each in flows)):
        raise InputError(f"expected each flow with the keys {', '.join(_KEYS)}, got {quote(flows)}")
    commodities, arcs, amounts = ([each.get(key) for each in flows] for key in _KEYS)
    rows = _numbered(commodities, "a commodity", network.commodities)
    values = np.zeros(network.commodities * network.arcs)
    places = rows * network.arcs + _numbered(arcs, "an arc", network.arcs)
    np.add.at(values, places, as_numbers(amounts, "the amounts", 1))
    require_conserved(network, values)
    return values


def _numbered(given: Any, what: str, count: int) -> Array:
    numbers = as_numbers(given, f"the number of {what}", 1)
    for wrong in numbers[(numbers < 1) | (numbers > count) | (numbers % 1 != 0)]:
        raise InputError(f"expected {what} from 1 to {count}, got {quote(wrong)}")
    return numbers.astype(np.int64) - 1


def _best_flows(network: Network, arcs: Array, surcharge: float) -> Array:
    design = np.full(network.arcs, CLOSED)
    router = Router(Flows(network))
    design[arcs] = OPEN
    with uncompiled():
        FlowProgram(network, surcharge).route(design, router, lambda: False)
    for arc in np.flatnonzero((router.flows.users > 0) & (design == CLOSED)):
        raise InputError(f"these arcs cannot carry the demand; opening arc {arc + 1} would help")
    return router.flows.values


def require_conserved(network: Network, values: Array) -> None:
    flows = values.reshape(-1, network.arcs)
    every = np.arange(network.commodities)
    if (flows < 0).any():
        raise InputError(f"expected amounts that are not negative, got {flows.min():g}")
    surplus = np.zeros((network.commodities, network.nodes))
    surplus[every, network.origins] = network.demands
    surplus[every, network.destinations] = -network.demands
    commodities, arcs = np.nonzero(flows)
    np.add.at(surplus, (commodities, network.heads[arcs]), flows[commodities, arcs])
    np.add.at(surplus, (commodities, network.tails[arcs]), -flows[commodities, arcs])
    for commodity, node in np.argwhere(np.abs(surplus) > 1e-6 * network.demands[:, None]):
        raise InputError(
            f"commodity {commodity + 1} is not conserved at node {node + 1}: "
            f"what comes in less what goes on is {surplus[commodity, node]:g}"
        )


def read(path: Path) -> Any:
    table = read_table(path)
    columns = require_columns(table, _KEYS, _KEYS, ["arc"])
    if not all(key in columns for key in _KEYS):
        return columns.numbers(["arc"])[:, 0].tolist()
    return {
        "flows": [dict(zip(_KEYS, row, strict=True)) for row in columns.numbers(_KEYS).tolist()]
    }


def plot(network: Network, loads: Array, axes: Any) -> None:
    """The file has no positions, so the nodes go on a circle."""
    angles = 2 * np.pi * np.arange(network.nodes) / network.nodes
    points = np.column_stack([np.sin(angles), np.cos(angles)])
    for arc in np.flatnonzero(loads):
        is_full = loads[arc] >= network.capacities[arc] - network.trace
        arrow = {
            "arrowstyle": "-|>",
            "connectionstyle": "arc3,rad=0.08",
            "color": "#d1495b" if is_full else "#2a6f97",
            "linewidth": 0.4 + 3 * loads[arc] / loads.max(),
            "shrinkA": 8,
            "shrinkB": 8,
        }
        axes.annotate("", points[network.heads[arc]], points[network.tails[arc]], arrowprops=arrow)
    for node, point in enumerate(points):
        axes.text(*point, node + 1, ha="center", va="center", size=min(10, 600 / network.nodes))
    axes.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect="equal", xticks=[], yticks=[])
    axes.set_xlabel("open arcs, as wide as their load; red if full")
