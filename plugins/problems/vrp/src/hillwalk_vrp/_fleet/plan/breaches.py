"""The hard rules of a whole plan, each with its breaches."""

from __future__ import annotations

import collections
from collections.abc import Iterator, Sequence

from hillwalk_vrp._fleet.plan.omissions import Omission
from hillwalk_vrp._fleet.plan.route_breaches import DONE, Breach, route_breaches
from hillwalk_vrp._fleet.plan.runs import Run, Runner
from hillwalk_vrp._fleet.plan.words import listed

_SERVED = "all served"
_FLEET = "fleet size"
_SHIPMENTS = "shipments"
_GROUPS = "one of each group"


def hard_rules(
    runner: Runner, runs: Sequence[Run], omissions: Sequence[Omission]
) -> dict[str, list[str]]:
    """Return the sentences of each hard rule that the instance has, by its title.

    A user's rule that can have a cost is among them only if it is broken.
    """
    network = runner.day.network
    demands = network.demands
    own = {
        _SERVED: demands.weight.any(),
        _FLEET: network.fleet < network.pool,
        _SHIPMENTS: demands.has_shipments,
        _GROUPS: demands.has_groups,
    }
    titles = [title for title, applies in own.items() if applies]
    costly = {
        rule.title for rule in network.rules if rule.has_cost and rule in runner.day.named_rules
    }
    titles += [rule.title for rule in runner.day.named_rules if rule.title not in costly]
    rules: dict[str, list[str]] = {title: [] for title in titles}
    breaches = [
        *((_SERVED, each.sentence) for each in omissions if each.is_required),
        *_plan_breaches(runner, runs),
        *(each for run in runs for each in route_breaches(runner, run)),
    ]
    for title, sentence in breaches:
        rules.setdefault(title, []).append(sentence)
    return rules


def _plan_breaches(runner: Runner, runs: Sequence[Run]) -> Iterator[Breach]:
    """Yield the breaches that no route shows by itself."""
    words = runner.words
    network = runner.day.network
    places = {stop: (run.number, at) for run in runs for at, stop in enumerate(run.route)}
    if len(runs) > network.fleet:
        yield _FLEET, f"there are {len(runs)} routes for the fleet of {network.fleet}"
    for vehicle, stops in enumerate(runner.layout.fixed):
        for stop in (each for each in stops if each not in places):
            who = words.vehicle(vehicle)
            yield DONE, f"{who} has done or begun {words.stop(stop)}, which the plan lacks"
    for pickup, delivery in enumerate(network.demands.partner.tolist()):
        if pickup < delivery and (
            fault := _split(runner, places.get(pickup), places.get(delivery))
        ):
            yield _SHIPMENTS, f"{words.order(pickup)} is {fault}"
    groups = collections.defaultdict(list)
    for stop in sorted(places) if network.demands.has_groups else ():
        groups[network.demands.leader[stop]].append(stop)
    for stops in (each for each in groups.values() if len(each) > 1):
        served = listed(f"{words.order(x)} on {words.vehicle(places[x][0])}" for x in stops)
        yield _GROUPS, f"{served} are alternatives, of which only one may be served"


def _split(runner: Runner, pickup: tuple[int, int] | None, delivery: tuple[int, int] | None) -> str:
    """Say what is wrong with a shipment, given the vehicle and the position of each stop."""
    vehicle = runner.words.vehicle
    if pickup is None:
        return f"delivered by {vehicle(delivery[0])}, but never picked up" if delivery else ""
    if delivery is None:
        return f"picked up by {vehicle(pickup[0])}, but never delivered"
    if pickup[0] != delivery[0]:
        return f"picked up by {vehicle(pickup[0])}, but delivered by {vehicle(delivery[0])}"
    return f"delivered by {vehicle(pickup[0])} before it is picked up" if delivery < pickup else ""
