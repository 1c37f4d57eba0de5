"""Rules on who serves a stop, and on what may come before it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, compiled, nonnegative
from hillwalk_routes import JoinedRule, Leg, Route, RouteRule
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.rules.sums import Sum, Summed
from hillwalk_vrp._fleet.statement import Vehicle

_DEPOT, _DELIVERY, _PICKUP = range(3)
_LEFT = 1.0
_AT_DEPOT = 2.0
_NOWHERE = -1


class Allowed(RouteRule):
    """Let only some vehicles serve a stop.

    Stops with the same needs are of one class, and ``table`` has a row for each vehicle and a
    column for each class.
    """

    has_cost = False

    def __init__(self, name: str, classes: Array, table: Array) -> None:
        self.name = name
        self.classes = classes
        self.table = table

    @compiled
    def suits(self, stop: int, vehicle: int) -> bool:
        # Identical vehicles are numbered beyond the fleet.
        row = nonnegative(min(vehicle, len(self.table) - 1))
        return bool(self.table[row, nonnegative(self.classes[nonnegative(stop)])])


def suitability_rules(layout: Layout) -> Iterator[Allowed]:
    """Yield the rules that bar some stop from some vehicle."""
    statement = layout.statement
    orders = [statement.orders[each] for each in layout.order_of.tolist()]
    depots = [depot for depot, stops in layout.reloads.items() for _ in stops]
    no_order = [None] * len(depots)
    owners = {stop: vehicle for vehicle, stops in enumerate(layout.fixed) for stop in stops}

    def rule(name: str, needs: list[Any], meets: Callable[[int, Vehicle, Any], bool]) -> Allowed:
        numbers: dict[Hashable, int] = {}
        classes = np.array([numbers.setdefault(each, len(numbers)) for each in needs])
        table = [[meets(*pair, each) for each in numbers] for pair in enumerate(statement.vehicles)]
        return Allowed(name, classes, np.array(table, bool))

    rules = [
        rule(
            "skills",
            [each.skills for each in orders] + no_order,
            lambda _, vehicle, skills: not skills or skills <= vehicle.skills,
        ),
        rule(
            "allowed vehicles",
            [each.vehicles for each in orders] + no_order,
            lambda number, _, allowed: allowed is None or number in allowed,
        ),
        rule(
            "reloading",
            [None] * len(orders) + depots,
            lambda _, vehicle, depot: depot is None or depot in vehicle.reload_depots,
        ),
        rule(
            "what is done",
            [owners.get(stop) for stop in range(layout.size)],
            lambda number, vehicle, owner: (
                not vehicle.is_finished if owner is None else number == owner
            ),
        ),
    ]
    return (each for each in rules if not each.table.all())


class Backhauls(Summed):
    """On each trip, let no delivery follow a pickup. The sum counts the legs that are forbidden."""

    name = "deliveries before pickups"

    def __init__(self, layout: Layout) -> None:
        picks_up = layout.by_order(lambda order: any(order.pickup) and not any(order.delivery))
        self.classes = np.full(len(layout.origins), _DEPOT)
        self.classes[: len(layout.order_of)] = _DELIVERY + picks_up[: len(layout.order_of)]
        self.forbidden = np.zeros((3, 3))
        self.forbidden[_PICKUP, _DELIVERY] = 1.0
        self.forbidden[_DEPOT, _PICKUP] = layout.statement.backhauls == "strict"

    @compiled
    def join(self, first: Sum, second: Sum, leg: Leg) -> Sum:
        start = nonnegative(self.classes[nonnegative(leg.start)])
        end = nonnegative(self.classes[nonnegative(leg.end)])
        return (first[0] + second[0] + self.forbidden[start, end],)


class Progress(NamedTuple):
    """What a piece of a route means for a day that is under way.

    Attributes
    ----------
    trip
        Whether its last trip has left (`_LEFT`) or is yet to load (`_AT_DEPOT`), or 0 if the piece
        does not show that.
    on_board, at_depot
        Of the deliveries on its first trip, if it has no start: how many have been loaded, and how
        many have not.
    faults
        The stops that are out of turn, or on a trip that cannot have their goods.
    """

    trip: float
    on_board: float
    at_depot: float
    faults: float


class UnderWay(JoinedRule):
    """Keep what is done at the front of each route, and each delivery on a trip with its goods."""

    name = "what is done"
    has_cost = False

    def __init__(self, layout: Layout) -> None:
        self.size = layout.size
        vehicles = layout.statement.vehicles
        self.left = layout.by_vehicle(lambda vehicle: _LEFT if vehicle.has_left else _AT_DEPOT)
        # The stop that each site must follow, which is `size` for a route's start, or else -1.
        self.follows = np.full(len(layout.origins), -1)
        # For the last stop of a vehicle that is returning: the place that it is bound for.
        self.bound_for = np.full(len(layout.origins), _NOWHERE)
        # For each site that is a reload or an end: its place.
        self.homes = layout.destinations.copy()
        self.homes[: len(layout.order_of)] = _NOWHERE
        is_on_board = layout.by_order(lambda order: order.is_on_board)
        needs_loading = layout.by_order(lambda order: any(order.delivery)) & ~is_on_board
        self.visits = np.column_stack([_AT_DEPOT * layout.is_reload(), is_on_board, needs_loading])
        for vehicle, stops in zip(vehicles, layout.fixed, strict=True):
            self.follows[stops] = [self.size, *stops][:-1]
            self.visits[stops] = 0.0
            self.visits[stops[-1:], 0] = _LEFT if vehicle.has_left else _AT_DEPOT
            if vehicle.is_returning and vehicle.end is not None:
                self.bound_for[stops[-1:]] = vehicle.end

    def bind(self, network: Any) -> None:
        self.first_trips = network.by_vehicle(self.left)

    @compiled
    def start(self, vehicle: int) -> Progress:
        return Progress(self.first_trips[vehicle], 0.0, 0.0, 0.0)

    @compiled
    def end(self, vehicle: int) -> Progress:
        return Progress(0.0, 0.0, 0.0, 0.0)

    @compiled
    def visit(self, stop: int, vehicle: int) -> Progress:
        return Progress(self.visits[stop, 0], self.visits[stop, 1], self.visits[stop, 2], 0.0)

    @compiled
    def join(self, first: Progress, second: Progress, leg: Leg) -> Progress:
        is_out_of_turn = 0 <= self.follows[leg.end] != min(leg.start, self.size)
        turns_back = _NOWHERE != self.bound_for[leg.start] != self.homes[leg.end]
        faults = first.faults + second.faults + (1.0 if is_out_of_turn or turns_back else 0.0)
        trip = second.trip if second.trip > 0.0 else first.trip
        if first.trip > 0.0:
            faults += second.at_depot if first.trip == _LEFT else second.on_board
            return Progress(trip, 0.0, 0.0, faults)
        return Progress(
            trip, first.on_board + second.on_board, first.at_depot + second.at_depot, faults
        )

    @compiled
    def price(self, summary: Progress, route: Route) -> tuple[float, float]:
        return 0.0, summary.faults


def sequence_rules(layout: Layout) -> Iterator[RouteRule]:
    """Yield the rules on the order of stops that a statement needs."""
    if any(vehicle.done or vehicle.has_left for vehicle in layout.statement.vehicles):
        yield UnderWay(layout)
    if layout.statement.backhauls != "mixed":
        yield Backhauls(layout)
