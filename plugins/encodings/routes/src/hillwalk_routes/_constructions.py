"""Constructions that need no search: insertion, random routes, savings and nearest by regret."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, InputError, compiled, copy_values, parameter
from hillwalk_routes._building import RouteConstruction
from hillwalk_routes._exchange import new_exchange


class Insertion(RouteConstruction):
    """Insert the stops in random order, each at its cheapest feasible place."""

    @compiled
    def build(self, values: Array) -> None:
        self.begin()
        self.finish(values)


class RandomRoutes(RouteConstruction):
    """Append the stops in random order, and start a new route when the next one does not fit.

    When no vehicle is left, the stops that did not fit are inserted at their cheapest places.
    """

    cut: float = parameter(
        0.0,
        "The probability of starting a new route at a stop even though it fits.",
        at_least=0,
        at_most=1,
    )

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
    """Start with a route for each stop, and join routes end to end in order of savings.

    The saving of two stops i and j is d(i, depot) + d(depot, j) - d(i, j) (Clarke and Wright,
    1964). If more routes remain than there are vehicles, the stops of the surplus routes are
    inserted at their cheapest places.
    """

    neighbors: int = parameter(
        30, "How many of its nearest stops each stop may be joined to.", at_least=1, at_most=1000
    )
    noise: float = parameter(
        0.2,
        "The probability that a pair of stops is put off to a second pass. It varies every "
        "solution after the first.",
        at_least=0,
        at_most=1,
    )
    radial: float = parameter(
        0.0,
        "Adds this times the difference of the two stops' distances from the depot, less their "
        "leg, to each saving. Routes then point away from the depot (Paessens, 1988).",
        at_least=0,
        at_most=100,
    )

    __stored_as__: ClassVar = {"singletons": "alone"}

    def check(self) -> None:
        if not self.problem.network.has_spares:
            raise InputError('savings needs one depot; "insertion" fits')
        if self.problem.network.has_requests:
            raise InputError(
                'savings needs stops that are all required and independent; "insertion" fits'
            )

    def setup(self) -> None:
        super().setup()
        # Routes are joined in a second plan, since there may be more of them than vehicles.
        self.joined = self.problem.new_plan()
        self.exchange = self.problem.new_exchange(self.joined)
        travel = self.network.travel
        size = self.problem.size
        depot = self.network.first_site[-1]
        nearest = self.problem.nearest(self.neighbors)
        starts = np.repeat(np.arange(size), nearest.shape[1])
        ends = nearest.ravel()
        back = travel.pairs(starts, depot)
        out = travel.pairs(depot, ends)
        leg = travel.pairs(starts, ends)
        savings = back + out - leg + self.radial * (abs(back - out) - leg)
        order = np.argsort(-savings, kind="stable")
        self.starts = starts[order]
        self.ends = ends[order]
        # The solution in which vehicle k serves only stop k.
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
        # Putting some pairs off to a second pass varies the solution without sorting again.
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
        """Join the routes of two stops so that the stops become adjacent, if each ends its route.

        Of the up to four ways, it takes the cheapest that is feasible and does not raise the cost.
        """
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
    """In rounds, let each vehicle append its nearest unserved stop, in order of regret.

    A vehicle's regret is how much farther its second-nearest stop is than its nearest, and the
    greatest regret chooses first (Gronalt and Hirsch, 2007). A vehicle takes only stops that it may
    serve, but capacities, time windows and limits are ignored, so the result can be infeasible.
    """

    def check(self) -> None:
        if self.problem.network.alike:
            raise InputError("this needs vehicles with depots of their own")
        if self.problem.network.has_requests:
            raise InputError("this needs stops that are all required and independent")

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
        """Append at most one stop to each route, and return how many were appended."""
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
            # No regret is negative, so this vehicle is not chosen again in this round.
            regrets[chosen] = -1.0
            if stop >= 0:
                plan.put(stop, stop, plan.before(plan.home(chosen)))
                given += 1
        return given

    @compiled
    def _nearest(self, vehicle: int) -> tuple[int, float]:
        """Return the nearest unserved stop that a vehicle may serve, or -1, and its regret."""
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
