"""Simple reasons why no plan for an instance can be feasible."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hillwalk import Array, quote
from hillwalk_location._plan import Model
from hillwalk_location._rules import CLOSED, FREE, OPEN


def obstacles(model: Model) -> Iterator[tuple[str, str]]:
    """Yield the name of a rule that cannot be kept and the reason, for each that is found."""
    instance = model.instance
    is_needy = instance.demands > 0
    can_serve = np.isfinite(instance.costs) & (model.rules.must_be != CLOSED)[:, None]
    is_cut_off = is_needy & ~can_serve.any(axis=1)
    for client in np.flatnonzero(is_cut_off.any(axis=0)).tolist():
        yield _out_of_reach(model, client)
    if model.single_source:
        largest = np.where(can_serve, instance.capacities[:, None], 0).max(axis=1)
        is_too_large = (instance.demands > largest) & ~is_cut_off
        for client in np.flatnonzero(is_too_large.any(axis=0)).tolist():
            period = is_too_large[:, client].argmax()
            demand = f"its demand is {instance.demands[period, client]:.9g}"
            limit = f"the largest site for it has a capacity of {largest[period, client]:.9g}"
            yield "single source", f"{_impossible(model, client)} {demand}, and {limit}"
    yield from _totals(model, can_serve.any(axis=(0, 2)))
    if model.rules.is_counted and model.has_max_distances():
        busiest = is_needy.sum(axis=1).argmax()
        needed = _fewest_sites(can_serve[busiest][:, is_needy[busiest] & ~is_cut_off[busiest]])
        if needed > model.rules.most:
            reason = f"at least {needed} sites are needed to be near enough to all customers"
            yield (
                "max distance",
                f"no plan is feasible: {reason}, and {model.rules.most} may operate",
            )


def _impossible(model: Model, client: int) -> str:
    return f"the customer {quote(model.instance.client_names[client])} is impossible:"


def _out_of_reach(model: Model, client: int) -> tuple[str, str]:
    places = model.places
    levels = model.instance.levels
    is_candidate = (model.rules.must_be != CLOSED) & (levels == levels.min())
    if not (places and is_candidate.any()):
        return "demand", f"{_impossible(model, client)} no site that may operate can serve it"
    nearest = places.distances(places.sites[is_candidate], places.clients[client]).min()
    distance = f"{nearest:.6g} {model.unit('distance')}".strip()
    reason = f"the nearest site that may operate is {distance} away"
    limit = f"{places.max_distances[client]:.6g}"
    return "max distance", f"{_impossible(model, client)} {reason}, and its limit is {limit}"


def _totals(model: Model, serves: Array) -> Iterator[tuple[str, str]]:
    """Compare the demand with the most, and the least, that sites within the rules can ship."""
    instance = model.instance
    rules = model.rules
    totals = instance.demands.sum(axis=1)
    is_kept = rules.must_be == OPEN
    is_free = rules.must_be == FREE
    largest = np.sort(instance.capacities[is_free & serves])[::-1][: rules.most - is_kept.sum()]
    most = instance.capacities[is_kept & serves].sum() + largest.sum()
    if serves.any() and totals.max() > most * (1 + 1e-12):
        when = f" in period {totals.argmax() + 1}" * (instance.periods > 1)
        reason = f"the sites that may operate together have a capacity of at most {most:.9g}"
        yield (
            "capacity",
            f"no plan is feasible: the demand{when} is {totals.max():.9g}, and {reason}",
        )
    smallest = np.sort(instance.minimums[is_free])[: max(0, rules.fewest - is_kept.sum())]
    least = instance.minimums[is_kept].sum() + smallest.sum()
    if not instance.is_layered and totals.min() < least * (1 - 1e-12):
        when = f" in period {totals.argmin() + 1}" * (instance.periods > 1)
        reason = f"the sites that must operate have minimums of at least {least:.9g}"
        yield (
            "minimum",
            f"no plan is feasible: the demand{when} is {totals.min():.9g}, and {reason}",
        )


def _fewest_sites(can_serve: Array) -> int:
    """Bound the sites that a cover needs, by counting clients of which no two share a site."""
    is_taken = np.zeros(len(can_serve), bool)
    count = 0
    for client in np.argsort(can_serve.sum(axis=0), kind="stable"):
        if not (is_taken & can_serve[:, client]).any():
            is_taken |= can_serve[:, client]
            count += 1
    return count
