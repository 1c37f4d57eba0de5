"""Building the network, with only the rules that a statement needs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_routes import Fleet, Network, Rates, Requests, RouteRule, Stops, Travel
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.rules.loads import amounts_of, load_rules
from hillwalk_vrp._fleet.rules.openings import Openings
from hillwalk_vrp._fleet.rules.sequence import sequence_rules, suitability_rules
from hillwalk_vrp._fleet.rules.shifts import Releases, shared_parking, shifts_of
from hillwalk_vrp._fleet.rules.sums import MostOf, cost_rules, limit_rules
from hillwalk_vrp._fleet.rules.timetable import Timetable, needs_timetable
from hillwalk_vrp._fleet.scales import Scales
from hillwalk_vrp._fleet.statement import Stop
from hillwalk_vrp._packing import packs_tightly


class Aims(NamedTuple):
    """What is minimized beside the stated costs.

    Attributes
    ----------
    vehicle_cost
        A further cost of each vehicle in use, which is large enough to put vehicles first.
    balance
        The cost of the square of each route's driving plus service.
    """

    vehicle_cost: float = 0.0
    balance: float = 0.0


def build(
    layout: Layout,
    travel: Travel,
    pace: float,
    aims: Aims,
    own_rules: Sequence[RouteRule] = (),
    distinctions: Sequence[Array] = (),
) -> tuple[Network, list[RouteRule]]:
    """Return the network of a statement, and the rules for `Day.named_rules`.

    ``own_rules`` are the user's, and ``distinctions`` the figures by vehicle that they have read.
    """
    suitability = list(suitability_rules(layout))
    loads = load_rules(layout)
    limits = list(limit_rules(layout, getattr(travel, "barrier", math.inf)))
    others = [*limits, *sequence_rules(layout)]
    costs = list(cost_rules(layout, aims.balance))
    times = _time_rules(layout)
    # The network keeps one sum of loads by itself, which is faster than any joined rule.
    plain = next((rule for rule in loads if isinstance(rule, MostOf)), None)
    rules = [
        *suitability,
        *(x for x in loads if x is not plain),
        *others,
        *times,
        *costs,
        *own_rules,
    ]
    kinds = _kinds(layout, [*(rule.table for rule in suitability), *distinctions])
    # Identical vehicles are renumbered at will, which an earlier plan forbids.
    is_alike = layout.statement.is_numbered and not (kinds.any() or layout.statement.revision)
    service = layout.by_stop(lambda stop: stop.service + stop.parking) - shared_parking(layout)
    stops = Stops(
        layout.size,
        demand=plain.amounts if plain else 0.0,
        work=layout.by_stop(lambda stop: stop.service) * ~layout.is_reload(),
        service=service,
        ready=layout.by_stop(lambda stop: stop.windows[0].ready if stop.windows else 0.0),
        due=layout.by_stop(_last_due) + shared_parking(layout),
        requests=_requests(
            layout, travel, has_releases=any(isinstance(x, Releases) for x in times)
        ),
    )
    fleet = Fleet(
        len(kinds),
        layout.homes[0] if is_alike else layout.homes,
        capacity=plain.most if plain else math.inf,
        start=layout.by_vehicle(lambda x: layout.shift_of(x).ready + layout.loading_of(x)),
        end=layout.by_vehicle(lambda vehicle: layout.shift_of(vehicle).due),
        cost=aims.vehicle_cost,
        kinds=kinds,
        rates=_rates(layout),
        is_tight=_is_tight(layout),
    )
    network = Network(travel, stops, fleet, pace, rules)
    named = [*suitability, *loads, *others, *_named_time_rules(layout, network), *own_rules]
    for rule in named:
        rule.bind(network)
    return network, named


def _is_tight(layout: Layout) -> bool:
    """Say whether the required deliveries, or pickups, fill the fleet in some kind of load."""
    if layout.reloads:
        return False
    statement = layout.statement
    is_required = ~layout.by_order(lambda order: order.is_optional)
    unlimited = (math.inf,) * len(statement.loads)
    capacities = np.array([each.capacity or unlimited for each in statement.vehicles], float)
    return any(
        packs_tightly(amounts[is_required, side], capacity)
        for amounts, capacity in zip(amounts_of(layout), capacities.T, strict=True)
        for side in (0, 1)
    )


def _last_due(stop: Stop) -> float:
    return stop.windows[-1].due if stop.windows and stop.late_cost is None else math.inf


def _minds_duration(layout: Layout) -> bool:
    return any(
        each.max_duration < math.inf or each.time_cost or each.overtime_cost
        for each in layout.statement.vehicles
    )


def _time_rules(layout: Layout) -> list[RouteRule]:
    """Return the rules for time, or none if the network's own windows are enough."""
    shifts = shifts_of(layout)
    if needs_timetable(layout):
        timetable = Timetable(layout, shifts)
        openings = Openings(timetable)
        return [shifts, openings] if openings.is_exact else [shifts, openings, timetable]
    return [shifts] if _minds_duration(layout) or isinstance(shifts, Releases) else []


def _named_time_rules(layout: Layout, network: Network) -> list[RouteRule]:
    """Return the rules for the windows, for those with the breaks, and for both with duration."""
    vehicles = layout.statement.vehicles
    stages = [
        ("time windows", False, False, network.timed),
        ("breaks", True, False, any(each.breaks for each in vehicles)),
        ("most duration", True, True, any(each.max_duration < math.inf for each in vehicles)),
    ]
    rules: list[RouteRule] = []
    for name, has_breaks, minds_duration, applies in stages:
        if applies:
            shifts = shifts_of(layout, minds_duration=minds_duration)
            walks = needs_timetable(layout)
            rules.append(Timetable(layout, shifts, has_breaks=has_breaks) if walks else shifts)
            rules[-1].name = name
    return rules


def _kinds(layout: Layout, distinctions: Sequence[Array]) -> Array:
    """Number the vehicles so that those which no rule can tell apart have the same number."""
    statement = layout.statement
    if statement.change_cost:
        return np.arange(len(statement.vehicles))
    numbers: dict[object, int] = {}
    keys = (
        (vehicle, *(each[index].tobytes() for each in distinctions))
        for index, vehicle in enumerate(statement.vehicles)
    )
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])


def _rates(layout: Layout) -> Rates | None:
    fixed = layout.by_vehicle(lambda vehicle: vehicle.fixed_cost)
    length = layout.by_vehicle(lambda vehicle: vehicle.length_cost)
    time = layout.by_vehicle(lambda vehicle: vehicle.driving_cost + vehicle.time_cost)
    return Rates(fixed, length, time) if fixed.any() or (length != 1).any() or time.any() else None


def _requests(layout: Layout, travel: Travel, *, has_releases: bool) -> Requests | None:
    """Return what serving the stops means, or None if each is required and stands alone."""
    statement = layout.statement
    orders = statement.orders
    is_special = (
        len(x.stops) > 1 or x.is_optional or x.priority or x.group is not None for x in orders
    )
    # Release times are not joined exactly on a route that is late, which requests make known.
    is_plain = not (any(is_special) or layout.reloads or has_releases or statement.revision)
    if statement.is_numbered and is_plain:
        return None
    numbers: dict[object, int] = {None: -1}
    groups = layout.by_order(lambda order: numbers.setdefault(order.group, len(numbers)), -1)
    is_fixed = np.isin(np.arange(layout.size), [stop for route in layout.fixed for stop in route])
    is_second = layout.is_second()
    is_required = ~layout.by_order(lambda order: order.is_optional, True)
    priorities = layout.by_order(lambda order: order.priority)
    skip_costs = layout.by_order(lambda x: math.nan if x.skip_cost is None else float(x.skip_cost))
    if (is_unpriced := np.isnan(skip_costs) & ~is_required).any():
        usual = Scales(layout, travel).usual_skip_cost()
        skip_costs[is_unpriced] = usual * (1 + priorities[is_unpriced])
    priorities = _greatest_in_group(priorities, groups)
    weights = _greatest_in_group(is_required * (1 + priorities * layout.size), groups)
    skip_costs = _greatest_in_group(np.nan_to_num(skip_costs) * ~is_second, groups) * (weights == 0)
    partners = np.full(layout.size, -1)
    # Once a shipment is on board, its delivery is a stop like any other.
    seconds = np.flatnonzero(is_second & ~np.roll(is_fixed, 1))
    partners[seconds] = seconds - 1
    partners[seconds - 1] = seconds
    reloads = list(map(len, layout.reloads.values()))
    return Requests(
        weights, skip_costs, partners, groups, reloads, layout.fixed if is_fixed.any() else ()
    )


def _greatest_in_group(figures: Array, groups: Array) -> Array:
    greatest = np.zeros(groups.max() + 2)
    np.maximum.at(greatest, groups, figures)
    return np.where(groups >= 0, greatest[groups], figures)
