"""Districts: the required links shared among vehicles, at low cost, evenly and compactly."""

from __future__ import annotations

import math
from pathlib import Path
from typing import cast

import numpy as np

from hillwalk import Array, Description, InputError, Move, compiled, parameter
from hillwalk_postman import _description
from hillwalk_postman._problem import ClosedWalks
from hillwalk_routes import Exchange, Fleet, Network, Plan, Stops
from hillwalk_streets import Link


class Districts(ClosedWalks):
    """Share the required links among vehicles, each of which drives a closed walk of its own.

    It minimizes the walks' cost, plus S (balance x the mean squared relative deviation of the loads
    + compactness x the mean of 1 - q), where S is the cost of the required links. A district's q is
    its links over the required links that touch them, counted at each end. It reads what
    ``postman`` reads; a link's load is its demand, or without demands its cost.
    """

    vehicles: int = parameter(2, "How many districts there are.", at_least=1, at_most=1000)
    workload: float | None = parameter(
        None, "If given, there are as many districts as this load each needs.", above=0
    )
    balance: float = parameter(10.0, "The weight of uneven loads.", at_least=0, at_most=1e6)
    compactness: float = parameter(1.0, "The weight of ragged shapes.", at_least=0, at_most=1e6)

    full_example = Path(__file__).with_name("examples") / "mail-rounds"

    def demands(self, served: list[Link]) -> list[float]:
        has_demands = any(link.demand for link in served)
        return [link.demand if has_demands else link.cost for link in served]

    def fleet(self, stops: Stops, home: int) -> Fleet:
        count = self.vehicles
        if self.workload:
            self.refuse_unused("vehicles", because="problem.workload decides how many there are")
            count = max(1, math.ceil(min(sum(stops.demand) / self.workload, stops.count + 1)))
        if count > min(stops.count, 1000):
            raise InputError(f"{count} districts are too many for {stops.count} required links")
        return Fleet(count, home, may_idle=False, looped=True, has_extras=True)

    def new_plan(self) -> Plan:
        ends = [self.streets.ends(way) for way in self.ways[: self.size]]
        junctions = np.unique(ends, return_inverse=True)[1].reshape(-1, 2)
        scale = self.network.travel.own[: self.size].sum() / self.network.fleet
        return DistrictPlan(self.network, junctions, scale * self.balance, scale * self.compactness)

    def new_exchange(self, plan: Plan) -> Exchange:
        return TriedExchange(plan)

    def describe_solution(self, values: Array) -> Description:
        walks = super().describe_solution(values)
        routes = [self.network.stop_at[route] for route in self.routes(values)]
        return _description.describe(walks, cast("DistrictPlan", self.judge), routes)


class DistrictPlan(Plan):
    """``held`` counts a vehicle's links at each junction; ``reach`` sums its junctions' degrees."""

    def __init__(self, network: Network, junctions: Array, uneven: float, ragged: float) -> None:
        super().__init__(network)
        self.junctions = junctions
        self.degrees = np.bincount(junctions.ravel())
        self.uneven = float(uneven)
        self.ragged = float(ragged)
        self.mean_load = float(network.demand.sum() / network.fleet)
        self.held = np.zeros((self.pool + 1, len(self.degrees)), np.int32)
        self.reach = np.zeros(self.pool + 1, np.int64)

    @compiled
    def forget(self) -> None:
        for vehicle in range(len(self.reach)):
            self.reach[vehicle] = 0
            for junction in range(len(self.degrees)):
                self.held[vehicle, junction] = 0

    @compiled
    def hear(self, stop: int, vehicle: int, sign: int) -> None:
        for junction in self.junctions[stop]:
            self.held[vehicle, junction] += sign
            if self.held[vehicle, junction] == (sign > 0):
                self.reach[vehicle] += sign * self.degrees[junction]

    @compiled
    def _extra(self, count: int, load: float, reach: int) -> float:
        deviation = load / self.mean_load - 1.0 if self.mean_load > 0.0 else 0.0
        compactness = count / (reach - count) if count > 0 else 1.0
        return self.uneven * deviation * deviation + self.ragged * (1.0 - compactness)

    @compiled
    def extra(self, vehicle: int) -> float:
        return self._extra(self.count[vehicle], self.load[vehicle], self.reach[vehicle])

    @compiled
    def surcharge(self, stop: int, behind: int) -> float:
        vehicle = self.vehicle_of(behind)
        start, end = self.junctions[stop]
        reach = self.reach[vehicle] + self.degrees[start] * (self.held[vehicle, start] == 0)
        reach += self.degrees[end] * ((self.held[vehicle, end] == 0) & (end != start))
        load = self.load[vehicle] + self.network.demand[stop]
        return self._extra(self.count[vehicle] + 1, load, reach) - self.extra(vehicle)


class TriedExchange(Exchange):
    """A district's shape is no sum over paths, so a trade is priced by making it and going back."""

    @compiled(inline=False)
    def price(self, move: Move) -> tuple[float, float]:
        cost, violation = self.draft(move)
        if self.drafts == 1 and self.one.vehicle != self.plan.pool:
            cost += self.plan.extra(self.one.vehicle)
            return self.plan.without_noise(cost, self.one.length), violation
        return self.tried(move)
