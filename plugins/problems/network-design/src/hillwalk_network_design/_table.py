"""The reader for a table of flows or of open arcs, which a planner may have edited."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from hillwalk import Array, note_breach, uncompiled, warn
from hillwalk_network_design import _solutions
from hillwalk_network_design._description import CONSERVATION, FLOW_COLUMNS
from hillwalk_network_design._flows import Flows, Router
from hillwalk_network_design._network import Network
from hillwalk_tables import Columns, read_table, require_columns


def read(path: Path, network: Network, surcharge: float) -> Array:
    """Return the values of the table's solution, or of the nearest one that conserves the flows."""
    columns = require_columns(read_table(path), FLOW_COLUMNS, ["arc"], may_be_empty=True)
    arcs = _indices(columns, "arc", network.arcs)
    _note_other_ends(columns, network, arcs)
    if "commodity" not in columns or "amount" not in columns:
        values, shortfall = _solutions.best_flows(network, arcs, surcharge)
        if shortfall:
            note_breach("capacity", shortfall)
        return values

    commodities = _indices(columns, "commodity", network.commodities)
    amounts = columns.numbers(["amount"])[:, 0]
    columns.require(amounts >= 0, "amount", "a number that is not negative")
    flows = Flows(network)
    np.add.at(flows.values, commodities * network.arcs + arcs, amounts)
    unbalanced = set()
    for commodity, sentence in _solutions.imbalances(network, flows.values):
        note_breach(CONSERVATION, sentence)
        unbalanced.add(commodity)
    if unbalanced:
        _repair(flows, sorted(unbalanced), surcharge)
    return flows.values


def _indices(columns: Columns, meaning: str, count: int) -> Array:
    """Read a column of numbers from 1 to ``count``, and return them counted from 0."""
    numbers = columns.numbers([meaning])[:, 0]
    is_valid = (numbers >= 1) & (numbers <= count) & (numbers % 1 == 0)
    columns.require(is_valid, meaning, f"a whole number from 1 to {count}")
    return numbers.astype(np.int64) - 1


def _note_other_ends(columns: Columns, network: Network, arcs: Array) -> None:
    """Tell a planner who has changed ``from`` or ``to`` that only the arc's number counts."""
    cells = zip(columns.rows, arcs.tolist(), *map(columns.cells, ("from", "to")), strict=True)
    for row, arc, start, end in cells:
        tail = str(network.tails[arc] + 1)
        head = str(network.heads[arc] + 1)
        if start not in ("", tail) or end not in ("", head):
            message = f'arc {arc + 1} leads from {tail} to {head}; only the column "arc" decides'
            warn(message, columns.table.path, row.line, calm=True)
            return


def _repair(flows: Flows, commodities: list[int], surcharge: float) -> None:
    """Keep the whole paths of some commodities, and send the rest of each the cheapest way."""
    network = flows.network
    table = flows.values.reshape(-1, network.arcs)
    missing = [_keep_whole_paths(network, each, table[each]) for each in commodities]
    router = Router(flows)
    router.penalty = surcharge
    with uncompiled():
        flows.recount()
        for commodity, amount in zip(commodities, missing, strict=True):
            router.route(commodity, amount)


def _keep_whole_paths(network: Network, commodity: int, amounts: Array) -> float:
    """Cut ``amounts`` down to paths from the origin to the destination. Returns what is missing."""
    unused = amounts.copy()
    amounts[:] = 0.0
    missing = float(network.demands[commodity])
    while missing > 0.0 and (path := _path(network, commodity, unused > 0)):
        sent = min(missing, float(unused[path].min()))
        unused[path] -= sent
        amounts[path] += sent
        missing -= sent
    return missing if missing > 1e-9 * network.demands[commodity] else 0.0


def _path(network: Network, commodity: int, is_usable: Array) -> list[int]:
    """Return the arcs of a path for a commodity, found breadth first, or [] if there is none."""
    origin = int(network.origins[commodity])
    paths: dict[int, list[int]] = {origin: []}
    reached = [origin]
    for node in reached:
        arcs = network.by_tail[network.starts[node] : network.starts[node + 1]]
        for arc in arcs[is_usable[arcs]].tolist():
            head = int(network.heads[arc])
            if head not in paths:
                paths[head] = [*paths[node], arc]
                reached.append(head)
    return paths.get(int(network.destinations[commodity]), [])
