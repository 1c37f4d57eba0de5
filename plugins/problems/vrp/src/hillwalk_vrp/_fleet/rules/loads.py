"""Capacities: what is on board at any moment, with pickups, shipments and reloads."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, compiled, nonnegative
from hillwalk_routes import JoinedRule, Leg, Route, RouteRule
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.rules.sums import MostOf, with_slack


class Cargo(NamedTuple):
    """One kind of load on a piece of a route.

    Attributes
    ----------
    delivery
        What must be on board at its beginning, to be delivered in it.
    gain
        What it leaves on board: its pickups, and those of shipments less their deliveries.
    peak
        The most that is on board within it.
    """

    delivery: float
    gain: float
    peak: float


class TripCargo(NamedTuple):
    """The same with reloads. The first three describe a head's last trip, or a tail's first.

    Attributes
    ----------
    carried
        The net load of the shipments of the whole piece, which stay on board through a reload.
    other_peak
        The most that is on board on its other trips.
    is_reload
        1 for a reload by itself, and otherwise 0.
    """

    delivery: float
    pickup: float
    peak: float
    carried: float
    other_peak: float
    is_reload: float


class _Load(JoinedRule):
    """The base of the rules that keep one kind of load within each vehicle's capacity.

    ``amounts`` has a row for each stop: its delivery, its pickup, and its change in shipments.
    """

    has_cost = False
    bends = True

    def __init__(self, name: str, amounts: Array, most: Array) -> None:
        self.name = name
        self.amounts = np.ascontiguousarray(amounts)
        self.most = most

    def bind(self, network: Any) -> None:
        self.capacity = with_slack(network.by_vehicle(self.most))

    @compiled
    def scale(self, vehicle: int) -> float:
        return float(self.capacity[vehicle])

    @compiled
    def end(self, vehicle: int) -> Any:
        return self.start(vehicle)

    @compiled
    def is_lost(self, head: Any, vehicle: int) -> bool:
        return bool(head.peak > self.capacity[vehicle])


class Load(_Load):
    """Keep a load within the capacity, on routes of one trip."""

    @compiled
    def start(self, vehicle: int) -> Cargo:
        return Cargo(0.0, 0.0, 0.0)

    @compiled
    def visit(self, stop: int, vehicle: int) -> Cargo:
        stop = nonnegative(stop)
        delivery = self.amounts[stop, 0]
        gain = self.amounts[stop, 1] + self.amounts[stop, 2]
        return Cargo(delivery, gain, max(delivery, gain))

    @compiled
    def join(self, first: Cargo, second: Cargo, leg: Leg) -> Cargo:
        peak = max(first.peak + second.delivery, first.gain + second.peak)
        return Cargo(first.delivery + second.delivery, first.gain + second.gain, peak)

    @compiled
    def price(self, summary: Cargo, route: Route) -> tuple[float, float]:
        return 0.0, max(0.0, summary.peak - self.capacity[route.vehicle])

    @compiled
    def least_excess(self, summary: Cargo, stop: int, vehicle: int) -> float:
        at_ends = max(
            summary.delivery + self.amounts[stop, 0], summary.gain + self.amounts[stop, 1]
        )
        return float(max(0.0, at_ends - self.capacity[vehicle]))


class TripLoad(_Load):
    """Keep a load within the capacity, on routes with reloads. Those follow ``orders`` stops."""

    def __init__(self, name: str, amounts: Array, most: Array, orders: int) -> None:
        super().__init__(name, amounts, most)
        self.orders = orders

    @compiled
    def start(self, vehicle: int) -> TripCargo:
        return TripCargo(0.0, 0.0, 0.0, 0.0, -math.inf, 0.0)

    @compiled
    def visit(self, stop: int, vehicle: int) -> TripCargo:
        stop = nonnegative(stop)
        delivery = self.amounts[stop, 0]
        pickup = self.amounts[stop, 1]
        carried = self.amounts[stop, 2]
        is_reload = 1.0 if stop >= self.orders else 0.0
        return TripCargo(
            delivery, pickup, max(delivery, pickup + carried), carried, -math.inf, is_reload
        )

    @compiled
    def join(self, first: TripCargo, second: TripCargo, leg: Leg) -> TripCargo:
        carried = first.carried + second.carried
        other_peak = max(first.other_peak, first.carried + second.other_peak)
        if second.is_reload > 0.0:
            return TripCargo(0.0, 0.0, carried, carried, max(other_peak, first.peak), 0.0)
        if first.is_reload > 0.0:
            return TripCargo(0.0, 0.0, 0.0, carried, max(other_peak, second.peak), 0.0)
        delivery = first.delivery + second.delivery
        peak = max(first.peak + second.delivery, first.pickup + first.carried + second.peak)
        return TripCargo(delivery, first.pickup + second.pickup, peak, carried, other_peak, 0.0)

    @compiled
    def price(self, summary: TripCargo, route: Route) -> tuple[float, float]:
        return 0.0, max(0.0, max(summary.peak, summary.other_peak) - self.capacity[route.vehicle])


def amounts_of(layout: Layout) -> Array:
    """Return the stops' amounts, by kind of load, by stop, and then as `_Load` has them."""
    signs = np.where(layout.is_second(), -1.0, 1.0)[:, None]
    carried = signs * layout.loads(lambda order: order.carried)
    columns = layout.loads(lambda x: x.delivery), layout.loads(lambda x: x.pickup), carried
    return np.array(columns).transpose(2, 1, 0)


def capacity_title(loads: Sequence[str], kind: int) -> str:
    return f"capacity for {loads[kind]}" if len(loads) > 1 else "capacity"


def load_rules(layout: Layout) -> list[RouteRule]:
    """Return the cheapest rules that hold each kind of load which some vehicle limits."""
    statement = layout.statement
    rules: list[RouteRule] = []
    for index, amounts in enumerate(amounts_of(layout)):
        name = capacity_title(statement.loads, index)
        most = np.array(
            [x.capacity[index] if x.capacity else math.inf for x in statement.vehicles], float
        )
        delivers, picks_up, ships = amounts.any(axis=0)
        if not (np.isfinite(most).any() and amounts.any()):
            continue
        is_apart = statement.backhauls != "mixed" and not amounts[:, :2].all(axis=1).any()
        if layout.reloads:
            rules.append(TripLoad(name, amounts, most, len(layout.order_of)))
        elif ships or (delivers and picks_up and not is_apart):
            rules.append(Load(name, amounts, most))
        else:  # the load is greatest at the start or at the end
            rules += [MostOf(name, x, most, bends=True) for x in amounts.T if x.any()]
    return rules
