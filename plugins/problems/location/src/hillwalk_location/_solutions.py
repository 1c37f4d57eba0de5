"""Solutions as users give and get them: spells and shipments, in JSON or in a table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, InputError, note_breach, quote, warn
from hillwalk_location._breaches import breaches
from hillwalk_location._instance import Instance
from hillwalk_location._plan import Model, Plan
from hillwalk_tables import Columns, Table, require_columns, tidy

SHIPMENT = ("period", "site", "to", "amount")


def shipments(plan: Plan) -> list[tuple[int, Any, Any, float]]:
    instance = plan.model.instance
    takers = instance.client_names + instance.site_names
    columns = (each.tolist() for each in (plan.periods, plan.sites, plan.takers, plan.amounts))
    return [
        (period + 1, instance.site_names[site], takers[taker], tidy(amount, 14))
        for period, site, taker, amount in zip(*columns, strict=True)
    ]


def export(plan: Plan) -> dict[str, Any]:
    instance = plan.model.instance
    spells = [
        {"site": name, "from": start + 1, "until": end + 1}
        for site, name in enumerate(instance.site_names)
        for start, end in instance.spells(plan.is_open.ravel(), site)
    ]
    listed = [dict(zip(SHIPMENT, each, strict=True)) for each in shipments(plan)]
    return {"spells": spells, "shipments": listed}


def parse_spells(instance: Instance, solution: Any) -> Array:
    """Return which sites operate in each period."""
    spells = solution.get("spells") if isinstance(solution, Mapping) else solution
    if not isinstance(spells, list):
        raise InputError(f"expected a list of sites or of spells, got {quote(solution)}")
    sites = _indices(instance.site_names)
    is_open = np.zeros((instance.periods, instance.sites), np.int64)
    for each in spells:
        spell: Any = each if isinstance(each, Mapping) else {"site": each}
        site = _find(sites, spell.get("site"), "site")
        start, end = spell.get("from", 1), spell.get("until", instance.periods)
        if start not in range(1, instance.periods + 1) or end not in range(
            int(start), instance.periods + 1
        ):
            raise InputError(
                f"expected periods from 1 to {instance.periods}, in order, got {quote(each)}"
            )
        is_open[int(start) - 1 : int(end), site] = 1
    return is_open


def parse_assignment(instance: Instance, solution: Any, is_open: Array) -> dict[Any, int]:
    """Map each pair of period and client that a solution's shipments name to its single site."""
    listed = solution.get("shipments", []) if isinstance(solution, Mapping) else []
    if not (isinstance(listed, list) and all(isinstance(each, Mapping) for each in listed)):
        raise InputError(
            f"expected shipments with the keys period, site and to, got {quote(listed)}"
        )
    sites = _indices(instance.site_names)
    clients = _indices(instance.client_names)
    site_of: dict[Any, int] = {}
    for each in listed:
        if each.get("period", 1) not in range(1, instance.periods + 1):
            raise InputError(f"expected a period from 1 to {instance.periods}, got {quote(each)}")
        period = int(each.get("period", 1)) - 1
        site = _find(sites, each.get("site"), "site")
        client = _find(clients, each.get("to"), "customer")
        if not is_open[period, site] or np.isinf(instance.costs[period, site, client]):
            raise InputError(f"expected an operating site that can serve it, got {quote(each)}")
        if site_of.setdefault((period, client), site) != site:
            raise InputError(f"expected one site for the customer {quote(each['to'])}, got two")
    return site_of


def _indices(names: list[Any]) -> dict[str, int]:
    return {str(name): index for index, name in enumerate(names)}


def _find(indices: Mapping[str, int], name: Any, what: str) -> int:
    if str(name) not in indices:
        raise InputError(f"the {what} {quote(name)} is not in the instance")
    return indices[str(name)]


def read_plan(model: Model, table: Table) -> tuple[Plan, bool]:
    """Read a table as it is written. Also say whether it has shipments, or only lists sites."""
    instance = model.instance
    columns = require_columns(table, SHIPMENT, ["site"], may_be_empty=True)
    columns.text("site")  # which refuses a blank
    sites = columns.find("site", instance.site_names, "a site")
    periods = _periods(columns, instance.periods)
    is_open = np.zeros((instance.periods, instance.sites), np.int64)
    is_open[periods if "period" in columns else slice(None), sites] = 1
    names = instance.client_names + instance.site_names * instance.is_layered
    # With levels, a client and a site that have one number cannot be told apart.
    is_clear = len(_indices(names)) == len(names) and ("period" in columns or instance.periods == 1)
    is_shipment = np.array([is_clear and bool(cell) for cell in columns.cells("to")], bool)
    rows = columns.where(is_shipment)
    takers = rows.find("to", names, "a customer")
    whole = np.pad(instance.demands, ((0, 0), (0, instance.sites)))[periods[is_shipment], takers]
    given = rows.optional("amount", -1)
    amounts = np.zeros((instance.periods, instance.sites, len(names)))
    legs = periods[is_shipment], sites[is_shipment], takers
    np.add.at(amounts, legs, np.where(given < 0, whole, given))
    periods, sites, takers = np.nonzero(amounts)
    plan = Plan(model, is_open, periods, sites, takers, amounts[periods, sites, takers])
    return plan, bool(is_shipment.any())


def _periods(columns: Columns, count: int) -> Array:
    if count == 1:  # A row that is added to the only period need not name it.
        periods = columns.optional("period", 1)
    elif "period" in columns:
        periods = columns.optional("period", 0)
    else:
        return np.zeros(len(columns.rows), np.int64)
    columns.require(np.isin(periods, range(1, count + 1)), "period", f"a period from 1 to {count}")
    return periods.astype(np.int64) - 1


def nearest_solution(written: Plan) -> dict[str, Any]:
    """Return a plan's solution. A client keeps the allowed site from which it gets the most."""
    solution = export(written)
    chosen = {}
    for leg in np.argsort(written.amounts, kind="stable"):
        if np.isfinite(written.costs[leg]):
            chosen[written.periods[leg], written.takers[leg]] = solution["shipments"][leg]
    return solution | {"shipments": list(chosen.values())}


def report_differences(written: Plan, kept: Plan, table: Table) -> None:
    """Say what a table's shipments break or cost, where its solution has other shipments."""
    known = set(breaches(kept, names_clients=True))
    found = [each for each in breaches(written, names_clients=True) if each not in known]
    for rule, sentence in found:
        note_breach(rule, sentence)
    extra = written.costs.sum() - kept.costs.sum()
    if not found and extra > 1e-9 * kept.costs.sum():
        message = (
            f"its shipments cost {tidy(float(extra))} more than the cheapest from its sites, which "
            "the objective counts instead"
        )
        advice = "; with problem.single_source=true, each customer keeps the site that it is given"
        warn(message + advice * (not written.model.instance.is_layered), table.path)
