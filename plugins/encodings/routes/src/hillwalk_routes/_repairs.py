"""Repairs: moves that serve the unserved stops again."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Score, compiled, parameter
from hillwalk_routes._insertion import NOWHERE, Inserter, Place
from hillwalk_routes._large_moves import LargeMoves
from hillwalk_routes._network import Network


def insertion_orders(network: Network) -> tuple[Array, Array]:
    """Give a row of ranks for each order of insertion, and how often to use it."""
    stops = np.arange(network.size)
    depot_distance = network.travel.pairs(network.first_site[network.size], stops)
    keys = [(4, 0 * stops), (4, -network.demand[stops]), (2, -depot_distance), (1, depot_distance)]
    if network.timed:
        ready = network.ready[stops]
        due = network.due[stops]
        keys += [(2, due - ready), (2, ready), (2, -due)]
    ranks = [np.unique(key, return_inverse=True)[1] for _, key in keys]
    return np.array(ranks, float), np.array([weight for weight, _ in keys], float)


class Greedy(LargeMoves):
    """Serve the unserved stops one by one, each at its cheapest place that is not overlooked.

    Their order is drawn: at random, by demand, by distance from home, or by window.
    """

    blink: float = parameter(
        0.01, "The chance that the best place is overlooked.", at_least=0, below=1
    )
    neighbors: int | None = parameter(
        None,
        "Try only the places beside this many near stops, if one fits; 0 tries all. By default 12, "
        "or 25 with windows.",
        at_least=0,
        at_most=1000,
    )

    def setup(self) -> None:
        super().setup()
        nearest = self.problem.insertion_lists(self.neighbors)
        self.inserter = Inserter(self.plan, self.dice, nearest, self.blink)
        self.ranks, self.shares = insertion_orders(self.problem.network)

    @compiled
    def leap(self) -> Score:
        ranks = self.ranks[self.dice.weighted(self.shares, len(self.shares))]
        self.inserter.refill(ranks, self.solution.ceiling - self.solution.score.cost)
        return self.problem.as_change(self.plan.settle())


class Regret(LargeMoves):
    """Serve first the stop that would lose most if it had to take its second-best route."""

    def setup(self) -> None:
        super().setup()
        self.inserter = Inserter(self.plan, self.dice, self.problem.insertion_lists(0))

    @compiled
    def leap(self) -> Score:
        inserter = self.inserter
        while True:
            chosen = -1
            place = NOWHERE
            greatest = -1.0
            for stop in inserter.unserved[: inserter.list_unserved()]:
                best, regret = self._two_best(stop)
                if best[1] >= 0 and (regret, -best[0]) > (greatest, -place[0]):
                    chosen = stop
                    place = best
                    greatest = regret
            if chosen < 0 or self.clock.expired():
                return self.problem.as_change(self.plan.settle())
            inserter.serve(chosen, place)

    @compiled
    def _two_best(self, stop: int) -> tuple[Place, float]:
        plan = self.plan
        inserter = self.inserter
        best = NOWHERE
        second = math.inf
        spare = plan.spare()
        alike = plan.network.alike
        for vehicle in range(max(plan.span, spare + 1) if alike else plan.network.fleet):
            usable = plan.count[vehicle] > 0 or (vehicle == spare if alike else spare >= 0)
            if usable and inserter.has_room(stop, vehicle):
                place = inserter.in_route(stop, vehicle)
                second = min(second, max(place[0], best[0]))
                best = place if place[0] < best[0] else best
        return best, second - best[0] if best[1] >= 0 else 0.0
