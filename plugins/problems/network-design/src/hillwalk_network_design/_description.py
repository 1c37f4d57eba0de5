"""A design in its users' words: the flows, the open arcs, and what each commodity costs."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_network_design._network import Network
from hillwalk_tables import tidy

CONSERVATION = "flow conservation"
FLOW_COLUMNS = ("commodity", "arc", "from", "to", "amount")


def overloads(network: Network, loads: Array) -> list[str]:
    """Return a sentence for each arc that carries more than its capacity."""
    return [
        f"arc {arc + 1}, from {network.tails[arc] + 1} to {network.heads[arc] + 1}, carries "
        f"{loads[arc]:g}, above its capacity of {network.capacities[arc]:g}"
        for arc in np.flatnonzero(loads > network.capacities + network.trace)
    ]


def describe(network: Network, values: Array) -> Description:
    flows = values.reshape(-1, network.arcs)
    loads = flows.sum(axis=0)
    is_open = loads > 0
    fixed_cost = float(network.fixed_costs[is_open].sum())
    flow_cost = float(network.unit_costs @ loads)
    is_full = is_open & (loads >= network.capacities - network.trace)
    utilization = 100 * loads.sum() / network.capacities[is_open].sum()
    return Description(
        key_figures=[
            KeyFigure("open arcs", is_open.sum()),
            KeyFigure("full arcs", is_full.sum()),
            KeyFigure("use of the open capacity", round(utilization, 1), "%"),
            KeyFigure("fixed cost", tidy(fixed_cost)),
        ],
        tables=[
            _arc_table(network, flows),
            flow_table(network, values),
            _commodity_table(network, flows),
        ],
        rules=[
            Rule("fixed costs", fixed_cost),
            Rule("flow costs", flow_cost),
            Rule("capacity", breaches=overloads(network, loads)),
            Rule(CONSERVATION),  # every solution keeps it, but an edited table may not
        ],
    )


def flow_table(network: Network, values: Array) -> PlanTable:
    """Return the editable table. Its amounts keep all digits, so that they read back exactly."""
    commodities, arcs = np.divmod(np.flatnonzero(values > 0), network.arcs)
    amounts = values[values > 0]
    numbers = np.column_stack([commodities, arcs, network.tails[arcs], network.heads[arcs]]) + 1
    costs = amounts * network.unit_costs[arcs]
    rows = [
        [*own, tidy(amount, 17), tidy(cost)]
        for own, amount, cost in zip(
            numbers.tolist(), amounts.tolist(), costs.tolist(), strict=True
        )
    ]
    return PlanTable("flows", [*FLOW_COLUMNS, "flow cost"], rows, by=["commodity"], editable=True)


def _arc_table(network: Network, flows: Array) -> PlanTable:
    loads = flows.sum(axis=0)
    cells = {
        "arc": np.arange(network.arcs) + 1,
        "from": network.tails + 1,
        "to": network.heads + 1,
        "load": loads,
        "capacity": network.capacities,
        "use": np.round(100 * loads / network.capacities, 1),
        "commodities": np.count_nonzero(flows, axis=0),
        "fixed cost": network.fixed_costs,
        "flow cost": loads * network.unit_costs,
    }
    rows = np.column_stack(list(cells.values()))[loads > 0].tolist()
    return PlanTable("open arcs", list(cells), [map(tidy, x) for x in rows], units={"use": "%"})


def _commodity_table(network: Network, flows: Array) -> PlanTable:
    cells = {
        "commodity": np.arange(network.commodities) + 1,
        "origin": network.origins + 1,
        "destination": network.destinations + 1,
        "demand": network.demands,
        "arcs used": np.count_nonzero(flows, axis=1),
        "flow cost": flows @ network.unit_costs,
    }
    rows = np.column_stack(list(cells.values())).tolist()
    return PlanTable("commodities", list(cells), [map(tidy, x) for x in rows], by=["commodity"])
