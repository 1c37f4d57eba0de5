"""Solutions as users see them: the open arcs and the flows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote, uncompiled
from hillwalk_network_design._flows import Flows, Router
from hillwalk_network_design._network import Network
from hillwalk_network_design._program import CLOSED, OPEN, FlowProgram
from hillwalk_tables import tidy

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
        arcs = _numbered(given["open"], "an arc", network.arcs)
        values, shortfall = best_flows(network, arcs, surcharge)
        if shortfall:
            raise InputError(shortfall)
        return values
    flows = given["flows"]
    if not (isinstance(flows, list) and all(isinstance(each, Mapping) for each in flows)):
        raise InputError(f"expected each flow with the keys {', '.join(_KEYS)}, got {quote(flows)}")
    commodities, numbers, amounts = ([each.get(key) for each in flows] for key in _KEYS)
    rows = _numbered(commodities, "a commodity", network.commodities)
    values = np.zeros(network.commodities * network.arcs)
    places = rows * network.arcs + _numbered(numbers, "an arc", network.arcs)
    np.add.at(values, places, as_numbers(amounts, "the amounts", 1))
    require_conserved(network, values)
    return values


def _numbered(given: Any, what: str, count: int) -> Array:
    numbers = as_numbers(given, f"the number of {what}", 1)
    for wrong in numbers[(numbers < 1) | (numbers > count) | (numbers % 1 != 0)]:
        raise InputError(f"expected {what} from 1 to {count}, got {quote(wrong)}")
    return numbers.astype(np.int64) - 1


def best_flows(network: Network, arcs: Array, surcharge: float) -> tuple[Array, str]:
    """Return the cheapest flows over some arcs, and a sentence if they need other arcs too."""
    design = np.full(network.arcs, CLOSED)
    router = Router(Flows(network))
    design[arcs] = OPEN
    with uncompiled():
        FlowProgram(network, surcharge).route(design, router, lambda: False)
    values = router.flows.values
    for arc in np.flatnonzero((router.flows.users > 0) & (design == CLOSED)):
        return values, f"these arcs cannot carry the demand; opening arc {arc + 1} would help"
    return values, ""


def require_conserved(network: Network, values: Array) -> None:
    if (values < 0).any():
        raise InputError(f"expected amounts that are not negative, got {values.min():g}")
    for _, sentence in imbalances(network, values):
        raise InputError(sentence)


def imbalances(network: Network, values: Array) -> Iterator[tuple[int, str]]:
    """Yield the commodity and a sentence for each node at which a flow is not conserved."""
    flows = values.reshape(-1, network.arcs)
    every = np.arange(network.commodities)
    surplus = np.zeros((network.commodities, network.nodes))
    surplus[every, network.origins] = network.demands
    surplus[every, network.destinations] = -network.demands
    commodities, arcs = np.nonzero(flows)
    np.add.at(surplus, (commodities, network.heads[arcs]), flows[commodities, arcs])
    np.add.at(surplus, (commodities, network.tails[arcs]), -flows[commodities, arcs])
    for commodity, node in np.argwhere(np.abs(surplus) > 1e-6 * network.demands[:, None]):
        sentence = (
            f"commodity {commodity + 1} is not conserved at node {node + 1}: "
            f"what comes in less what goes on is {surplus[commodity, node]:g}"
        )
        yield int(commodity), sentence
