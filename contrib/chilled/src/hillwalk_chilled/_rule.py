"""The rule ``chilled-ride``."""

from __future__ import annotations

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import InputError, compiled, parameter
from hillwalk_routes import JoinedRule, Leg, Network, Route
from hillwalk_vrp import Vrp

_NONE = -math.inf  # it stays so in a sum, and loses in a maximum
_ROUNDING_ERROR = 1e-9


class Rides(NamedTuple):
    """The times within a piece of a route. Each is `_NONE` if the piece has no such stretch.

    Attributes
    ----------
    through
        From its beginning to its end, if it has no depot.
    to_delivery, to_depot
        From its beginning to the last chilled delivery before any depot, and to its first depot.
    from_depot, from_pickup
        To its end from its last depot, and from the first chilled pickup after every depot.
    longest
        The longest ride that begins and ends within it.
    """

    through: float
    to_delivery: float
    to_depot: float
    from_depot: float
    from_pickup: float
    longest: float


class ChilledRide(JoinedRule):
    """Limit the time that chilled goods ride, from a depot to their stop or from there to a depot.

    Driving and the service of other stops count. Waiting and breaks do not.
    """

    most: float = parameter(120.0, "The longest ride, which for tables is in minutes.", above=0)
    column: str = parameter("chilled", "The column or the skill that marks the chilled orders.")

    has_cost = False
    example = Path(__file__).with_name("examples") / "dairy"

    def read(self, problem: Vrp) -> None:
        is_chilled = problem.order_figures(self.column) > 0
        kinds = np.array(problem.stop_kinds())
        if (is_chilled & (kinds == "shipment")).any():
            raise InputError("chilled-ride cannot limit the ride of a shipment, and one is chilled")
        self.is_reload = kinds == "reload"
        self.delivery = np.where(is_chilled & (kinds != "pickup"), 0.0, _NONE)
        self.pickup = np.where(is_chilled & (kinds != "delivery"), 0.0, _NONE)

    def bind(self, network: Network) -> None:
        self.service = network.service

    @compiled
    def scale(self, vehicle: int) -> float:
        return self.most

    @compiled
    def start(self, vehicle: int) -> Rides:
        return Rides(_NONE, _NONE, 0.0, 0.0, _NONE, 0.0)

    @compiled
    def end(self, vehicle: int) -> Rides:
        return self.start(vehicle)

    @compiled
    def visit(self, stop: int, vehicle: int) -> Rides:
        if self.is_reload[stop]:
            return self.start(vehicle)
        return Rides(self.service[stop], self.delivery[stop], _NONE, _NONE, self.pickup[stop], 0.0)

    @compiled
    def join(self, first: Rides, second: Rides, leg: Leg) -> Rides:
        before = first.through + leg.time
        after = leg.time + second.through
        across = max(first.from_depot + second.to_delivery, first.from_pickup + second.to_depot)
        return Rides(
            before + second.through,
            max(first.to_delivery, before + second.to_delivery),
            max(first.to_depot, before + second.to_depot),
            max(first.from_depot + after, second.from_depot),
            max(first.from_pickup + after, second.from_pickup),
            max(first.longest, second.longest, across + leg.time),
        )

    @compiled
    def price(self, summary: Rides, route: Route) -> tuple[float, float]:
        return 0.0, max(0.0, summary.longest - self.most - _ROUNDING_ERROR)
