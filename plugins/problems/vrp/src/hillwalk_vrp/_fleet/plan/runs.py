"""What one vehicle does on its route: its times, its loads and its distances."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Sequence

import numpy as np

from hillwalk import Array
from hillwalk_routes import slack
from hillwalk_vrp._fleet.day import Day, Schedule
from hillwalk_vrp._fleet.plan.words import Words
from hillwalk_vrp._fleet.rules.loads import amounts_of
from hillwalk_vrp._fleet.statement import Vehicle


@dataclasses.dataclass(frozen=True)
class Run:
    """A route that has been worked out.

    Attributes
    ----------
    number
        The vehicle's number.
    lengths, is_missing
        For the leg into each stop and then the last leg: its length, and whether it has no road.
        Such a leg has a length of 0 here.
    on_board
        A row for the start and for each stop, with what is on board afterward in each kind of load.
    trips
        The rows of ``on_board`` that belong to each trip. The first is its start or its reload.
    prices
        The cost and the excess under each of the network's rules.
    """

    number: int
    vehicle: Vehicle
    route: Sequence[int]
    schedule: Schedule
    lengths: Array
    is_missing: Array
    on_board: Array
    trips: list[range]
    prices: Array

    @property
    def stops(self) -> int:
        """The number of its stops, without reloads."""
        return len(self.route) + 1 - len(self.trips)

    @property
    def length(self) -> float:
        return float(self.lengths.sum())

    @property
    def driving(self) -> float:
        return sum(call.driving for call in self.schedule.calls) + self.schedule.driving

    @property
    def duration(self) -> float:
        return self.schedule.end - self.schedule.start

    @property
    def overtime(self) -> float:
        return max(0.0, self.duration - self.vehicle.regular_time)


class Runner:
    """Works out the routes of one instance.

    Attributes
    ----------
    amounts
        Each stop's delivery, pickup and change in shipments, each with a row for each stop and a
        column for each kind of load.
    barrier
        The length that stands for a missing road.
    slack
        A time by which a bound can be passed through rounding error alone.
    """

    def __init__(self, day: Day) -> None:
        self.day = day
        self.statement = day.statement
        self.layout = day.layout
        self.words = Words(day)
        self.amounts = amounts_of(day.layout).transpose(2, 1, 0)
        self.barrier: float = getattr(day.network.travel, "barrier", math.inf)
        self.slack = float(slack(day.network.horizon))

    def vehicle(self, number: int) -> Vehicle:
        vehicles = self.day.statement.vehicles
        return vehicles[min(number, len(vehicles) - 1)]

    def fixed(self, number: int) -> list[int]:
        """Return the stops with which a vehicle's route must begin."""
        fixed = self.day.layout.fixed
        return fixed[number] if number < len(fixed) else []

    def is_on_board(self, stop: int) -> bool:
        """Say whether a stop's goods were loaded before the plan was revised."""
        order = self.words.order_of(stop)
        if order is None:
            return False
        # A shipment whose pickup is done has lost its partner.
        is_shipped = len(order.stops) > 1 and self.day.network.demands.partner[stop] < 0
        return bool(order.is_on_board or is_shipped)

    def run(self, number: int, route: Sequence[int]) -> Run:
        day = self.day
        schedule = day.schedule(number, route)
        lengths = np.array([*(call.length for call in schedule.calls), schedule.length])
        is_missing = lengths >= self.barrier
        orders = len(day.layout.order_of)
        reloads = (row for row, stop in enumerate(route, 1) if stop >= orders)
        trips = list(itertools.starmap(range, itertools.pairwise([0, *reloads, len(route) + 1])))
        return Run(
            number,
            self.vehicle(number),
            route,
            schedule,
            np.where(is_missing, 0.0, lengths),
            is_missing,
            self._on_board(route, trips),
            trips,
            day.appraiser.prices(number, route),
        )

    def _on_board(self, route: Sequence[int], trips: Sequence[range]) -> Array:
        """A trip begins with all its deliveries. Only shipments stay on board through a reload."""
        amounts = np.zeros((3, len(route) + 1, self.amounts.shape[2]))
        amounts[:, 1:] = self.amounts[:, route]
        deliveries, pickups, shipped = amounts
        on_board = shipped.cumsum(axis=0)
        for trip in trips:
            changes = pickups[trip] - deliveries[trip]
            on_board[trip] += deliveries[trip].sum(axis=0) + changes.cumsum(axis=0)
        return np.asarray(on_board.round(9))
