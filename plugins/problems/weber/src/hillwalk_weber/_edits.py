"""A table of flows as a planner has left it, and the nearest solution to it."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, note_breach, quote, warn
from hillwalk_tables import Table, require_columns, tidy
from hillwalk_transportation import Basis, Transportation
from hillwalk_weber._plan import Plan

FLOW = ("facility", "customer", "amount")
_MARGIN = 1e-9  # for the rounding of amounts, as a share


def read_amounts(table: Table, facilities: list[str], customers: list[str]) -> Array:
    """Add up what a table ships from each facility to each customer."""
    columns = require_columns(table, FLOW, may_be_empty=True)
    edges = (
        columns.find("facility", facilities, "a facility"),
        columns.find("customer", customers, "a customer"),
    )
    listed = columns.optional("amount", np.nan)
    columns.require(np.isfinite(listed), "amount", "a number")
    amounts = np.zeros((len(facilities), len(customers)))
    np.add.at(amounts, edges, listed)
    return amounts


def nearest_vertex(problem: Transportation, written: Plan, path: Path) -> Array:
    """Return the solution with a plan's flows, or else the nearest. Say why it has to differ."""
    is_valid = _check_totals(problem, written)
    steps = written.amounts / problem.unit
    if is_valid and np.allclose(steps, np.round(steps), rtol=1e-12, atol=1e-6):
        try:
            return problem.from_amounts(written.amounts)
        except InputError:  # The flows form a cycle.
            pass
    # Keep as much as possible on the pairs that the plan uses, and of that the cheapest.
    surcharge = (2 * problem.sources + 2) * (written.unit_costs.max() or 1.0)
    costs = np.zeros((problem.sinks, problem.sources))
    costs[: len(written.customers)] = (written.unit_costs + surcharge * (written.amounts == 0)).T
    basis = Basis(problem.sources, problem.sinks)
    basis.values[:] = problem.blank()
    basis.optimize(costs, problem.sources, 1e-13 * surcharge)
    if is_valid:
        cost = tidy(float((written.amounts * written.unit_costs).sum()))
        message = (
            f"its flows cost {cost}, but split more than they need to; the objective counts the "
            "cheapest flows between the same facilities and customers"
        )
        warn(message, path)
    return basis.values


def _check_totals(problem: Transportation, written: Plan) -> bool:
    """Note each demand and supply that a plan breaks, and return whether it keeps them all."""
    demands = problem.demands[: len(written.customers)] * problem.unit
    received = written.amounts.sum(axis=0)
    shipped = written.amounts.sum(axis=1)
    unmet = np.flatnonzero(np.abs(received - demands) > _MARGIN * demands)
    overdrawn = np.flatnonzero(shipped > written.supplies * (1 + _MARGIN))
    for customer in unmet:
        totals = f"{received[customer]:.12g} of {demands[customer]:.12g}"
        note_breach("demand", f"the customer {quote(written.customers[customer])} gets {totals}")
    for facility in overdrawn:
        totals = f"{shipped[facility]:.12g}, above its supply of {written.supplies[facility]:.12g}"
        note_breach("supply", f"the facility {quote(written.facilities[facility])} ships {totals}")
    return not (len(unmet) or len(overdrawn))
