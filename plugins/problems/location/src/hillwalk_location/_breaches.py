"""The hard rules of an instance, and where a plan breaks them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from hillwalk import Array, quote
from hillwalk_location._obstacles import obstacles
from hillwalk_location._plan import Model, Plan
from hillwalk_location._rules import CLOSED, OPEN

Breaches: TypeAlias = Iterator[tuple[str, str]]
"""Pairs of a rule's name and a sentence."""

_MARGIN = 1e-9  # for the rounding of amounts, as a share


def hard_rules(plan: Plan, *, with_obstacles: bool = True) -> dict[str, list[str]]:
    """Map each hard rule of the instance to a solution's breaches of it, obstacles first.

    An obstacle is a cause in the instance, and so no breach to be counted.
    """
    model = plan.model
    instance = model.instance
    applies = {
        "demand": True,
        "number of sites": model.rules.is_counted,
        "must be open": (model.rules.must_be == OPEN).any(),
        "must be closed": (model.rules.must_be == CLOSED).any(),
        "max distance": model.has_max_distances(),
        "single source": model.single_source,
        "capacity": np.isfinite(instance.capacities).any(),
        "minimum": instance.minimums.any(),
    }
    rules: dict[str, list[str]] = {name: [] for name, does in applies.items() if does}
    found = list(breaches(plan, names_clients=model.single_source))
    for name, sentence in [*obstacles(model), *found] if found and with_obstacles else found:
        rules[name].append(sentence)
    return rules


def breaches(plan: Plan, *, names_clients: bool) -> Breaches:
    """Check any plan, even one that a person wrote.

    Where demand may split, a shortage of capacity is nobody's in particular. Without
    ``names_clients``, it gets one sentence for a period.
    """
    yield from _of_sites(plan)
    yield from _of_demands(plan, names_clients)
    yield from _of_legs(plan)
    yield from _of_loads(plan)


def _when(model: Model, period: int) -> str:
    return f"in period {period + 1}, " if model.instance.periods > 1 else ""


def _site(model: Model, site: int) -> str:
    return f"the site {quote(model.instance.site_names[site])}"


def _taker(model: Model, taker: int) -> str:
    instance = model.instance
    if taker >= instance.clients:
        return _site(model, taker - instance.clients)
    return f"the customer {quote(instance.client_names[taker])}"


def _of_sites(plan: Plan) -> Breaches:
    model = plan.model
    rules = model.rules
    for period, count in enumerate(plan.is_open.sum(axis=1).tolist()):
        if not rules.fewest <= count <= rules.most:
            operate = "1 site operates" if count == 1 else f"{count} sites operate"
            wanted = f"{'exactly' if rules.fewest else 'at most'} {rules.most}"
            yield "number of sites", f"{_when(model, period)}{operate}, instead of {wanted}"
    for period, site in np.argwhere(rules.must_be == 1 - plan.is_open):
        must, does = ("closed", "operates") if plan.is_open[period, site] else ("open", "is closed")
        sentence = f"{_site(model, site)} {does}, but must be {must}"
        yield f"must be {must}", _when(model, period) + sentence


def _of_demands(plan: Plan, names_clients: bool) -> Breaches:
    model = plan.model
    instance = model.instance
    lacking = plan.unserved.copy()
    for period, client in np.argwhere(_is_too_far(plan)):
        assert model.places is not None
        limit = f"{model.places.max_distances[client]:.6g} {model.unit('distance')}".strip()
        sentence = f"{_taker(model, client)} has no operating site within {limit}"
        yield "max distance", _when(model, period) + sentence
        lacking[period, client] = 0.0
    if names_clients:
        for period, client in np.argwhere(lacking):
            demand = instance.demands[period, client]
            gets = f"gets {demand - lacking[period, client]:.9g} of its demand of {demand:.9g}"
            yield "demand", f"{_when(model, period)}{_taker(model, client)} {gets}"
    else:
        for period in np.flatnonzero(lacking.any(axis=1)):
            total = lacking[period].sum()
            yield "demand", f"in period {period + 1}, a demand of {total:.9g} is not served"
    if model.single_source:
        counts = plan.by_taker(np.ones(len(plan.amounts)))
        for period, client in np.argwhere(counts > 1):
            sentence = f"{_taker(model, client)} is served by {counts[period, client]:.0f} sites"
            yield "single source", _when(model, period) + sentence


def _is_too_far(plan: Plan) -> Array:
    """Mark the clients that lack something, and have no operating site within their limit."""
    model = plan.model
    if not (model.places and plan.unserved.any()):
        return np.zeros(plan.unserved.shape, bool)
    is_reached = (np.isfinite(model.instance.costs) & (plan.is_open[:, :, None] == 1)).any(axis=1)
    return np.asarray((plan.unserved > 0) & ~is_reached & np.isfinite(model.places.max_distances))


def _of_legs(plan: Plan) -> Breaches:
    model = plan.model
    for leg in np.flatnonzero(np.isinf(plan.costs)):
        when = _when(model, plan.periods[leg])
        site = _site(model, plan.sites[leg])
        taker = _taker(model, plan.takers[leg])
        limits = model.places.max_distances if model.places and plan.to_client[leg] else None
        if limits is not None and plan.distances[leg] > (limit := limits[plan.takers[leg]]):
            distance = f"{plan.distances[leg]:.6g} {model.unit('distance')}".strip()
            sentence = f"{taker} is {distance} from {site}, above its limit of {limit:.6g}"
            yield "max distance", when + sentence
        else:
            yield "demand", f"{when}{site} cannot ship to {taker}"


def _of_loads(plan: Plan) -> Breaches:
    model = plan.model
    instance = model.instance
    loads = plan.loads
    for period, site in np.argwhere(loads > instance.capacities * (1 + _MARGIN)):
        ships = f"{_site(model, site)} ships {loads[period, site]:.9g}"
        limit = f"above its capacity of {instance.capacities[site]:.9g}"
        yield "capacity", f"{_when(model, period)}{ships}, {limit}"
    for period, site in np.argwhere(loads < plan.is_open * instance.minimums * (1 - _MARGIN)):
        ships = f"{_site(model, site)} ships {loads[period, site]:.9g}"
        limit = f"below its minimum of {instance.minimums[site]:.9g}"
        yield "minimum", f"in period {period + 1}, {ships}, {limit}"
    received = plan.by_taker(plan.amounts)[:, instance.clients :]
    for period, site in np.argwhere(~instance.is_top & (loads > received * (1 + _MARGIN))):
        ships = f"ships {loads[period, site]:.9g}, but gets {received[period, site]:.9g}"
        yield "demand", f"{_when(model, period)}{_site(model, site)} {ships}"
