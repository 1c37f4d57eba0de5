"""Constructions that need no search: insertion, random routes, savings and regret."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, InputError, compiled, copy_values, parameter
from hillwalk_routes._building import RouteConstruction
from hillwalk_routes._exchange import new_exchange


class Insertion(RouteConstruction):
    """Insert the stops in a random order, each at its cheapest place."""

    @compiled
    def build(self, values: Array) -> None:
        self.begin()
        self.finish(values)


class RandomRoutes(RouteConstruction):
    """Shuffle the stops, and begin a new route where the next does not fit.

    Once no vehicle is left, the rest go to their cheapest places.
    """

    cut: float = parameter(0.0, "The chance of a new route at any stop.", at_least=0, at_most=1)

    def setup(self) -> None:
        super().setup()
        self.order: Array = np.arange(self.problem.size)

    @compiled
    def build(self, values: Array) -> None:
        plan = self.plan
        vehicle = 0
        self.begin()
        self.rng.shuffle(self.order)
        for stop in self.order:
            site = int(self.network.turned[stop]) if self.rng.below(2) else stop
            is_last = vehicle + 1 == self.network.fleet or plan.count[vehicle] == 0
            cut = not is_last and self.rng.uniform() < self.cut
            if (cut or not self.inserter.append(site, vehicle)) and not is_last:
                vehicle += 1
                self.inserter.append(site, vehicle)
        self.finish(values)


class Savings(RouteConstruction):
    """From a route for each stop, join routes end to end where that saves most.

    Clarke and Wright (1964). Routes beyond the fleet are taken apart and inserted.
    """

    neighbors: int = parameter(
        30, "How many near stops each can be joined to.", at_least=1, at_most=1000
    )
    noise: float = parameter(
        0.2,
        "How far the savings vary, as a share, after the first solution.",
        at_least=0,
        at_most=1,
    )

    __stored_as__: ClassVar = {"singletons": "alone"}

    def check(self) -> None:
        if not self.problem.network.has_spares:
            raise InputError('savings needs one depot; "insertion" fits')

    def setup(self) -> None:
        super().setup()
        self.joined = self.problem.new_plan()
        self.exchange = self.problem.new_exchange(self.joined)
        travel = self.network.travel
        size = self.problem.size
        depot = self.network.first_site[-1]
        nearest = self.problem.nearest(self.neighbors)
        starts = np.repeat(np.arange(size), nearest.shape[1])
        ends = nearest.ravel()
        savings = (
            travel.pairs(starts, depot) + travel.pairs(depot, ends) - travel.pairs(starts, ends)
        )
        order = np.argsort(-savings, kind="stable")
        self.starts = starts[order]
        self.ends = ends[order]
        self.singletons = self.problem.blank()
        following, vehicles, _ = self.singletons.reshape(3, -1)
        following[:size] = np.arange(size, 2 * size)
        following[size:-1] = np.arange(size)
        following[-1] = 2 * size
        vehicles[:size] = np.arange(size)
        self.built = False

    @compiled
    def build(self, values: Array) -> None:
        self.joined.take(self.singletons)
        # Putting some pairs off to a second pass varies the solution without another sort.
        for chance in (self.noise if self.built else 0.0, 0.0):
            for index in range(len(self.starts)):
                if chance == 0.0 or self.rng.uniform() >= chance:
                    self._join(self.starts[index], self.ends[index])
        self.built = True
        vehicle = self.begin()
        for source in range(self.joined.pool):
            if vehicle < self.network.fleet and self.joined.count[source] > 0:
                self.copy_route(self.joined.values, source, vehicle)
                vehicle += int(self.plan.count[vehicle] > 0)
        self.finish(values)

    @compiled
    def _join(self, stop: int, other: int) -> None:
        """Join two routes at two of their ends in the cheapest feasible way, if one gains."""
        plan = self.joined
        depot, other_depot = plan.home(plan.vehicle_of(stop)), plan.home(plan.vehicle_of(other))
        chosen = new_exchange(0, 0, 0, 0, -1)
        least = 0.0
        for variant in range(4 if depot != other_depot else 0):
            side = variant & 1
            reverse = variant >> 1
            place = other_depot if side else other
            at_ends = stop == (plan.after(depot) if side == reverse else plan.before(depot))
            if at_ends and other == (plan.after(other_depot) if side else plan.before(other_depot)):
                move = new_exchange(depot, plan.before(depot), place, place, reverse)
                cost, violation = self.exchange.price(move)
                present_violation = (
                    plan.violation[depot - plan.size] + plan.violation[other_depot - plan.size]
                )
                if cost <= least and violation + present_violation <= 0.0:
                    chosen = move
                    least = cost
        if chosen.third >= 0:
            self.exchange.apply(chosen)


class NearestByRegret(RouteConstruction):
    """In rounds, each vehicle appends its nearest free stop, whether or not that is feasible.

    The vehicle whose second-nearest stop is worst chooses first (Gronalt and Hirsch, 2007).
    """

    def check(self) -> None:
        if self.problem.network.alike:
            raise InputError("this needs vehicles with depots of their own")

    def setup(self) -> None:
        super().setup()
        self.regrets = np.zeros(self.network.fleet)

    @compiled
    def build(self, values: Array) -> None:
        self.plan.clear()
        while self._round() > 0:
            pass
        self.plan.settle()
        copy_values(self.plan.values, values)

    @compiled
    def _round(self) -> int:
        """Give each vehicle one more stop, and count those given."""
        plan = self.plan
        regrets = self.regrets
        given = 0
        for vehicle in range(len(regrets)):
            regrets[vehicle] = self._nearest(vehicle)[1]
        for _ in range(len(regrets)):
            chosen = 0
            for vehicle in range(len(regrets)):
                chosen = vehicle if regrets[vehicle] > regrets[chosen] else chosen
            stop = self._nearest(chosen)[0]
            regrets[chosen] = -1.0
            if stop >= 0:
                plan.put(stop, stop, plan.before(plan.home(chosen)))
                given += 1
        return given

    @compiled
    def _nearest(self, vehicle: int) -> tuple[int, float]:
        """Give a vehicle's nearest free stop or -1, and how much farther the next is."""
        plan = self.plan
        found = -1
        first = math.inf
        second = math.inf
        site = plan.site_of(plan.before(plan.home(vehicle)))
        stop = plan.after(plan.home(plan.pool))
        while stop < plan.size:
            if self.network.suits(stop, vehicle):
                leg = plan.travel.between(site, stop)
                second = min(second, max(first, leg))
                if leg < first:
                    found = stop
                    first = leg
            stop = plan.after(stop)
        return found, second - first if found >= 0 else 0.0
