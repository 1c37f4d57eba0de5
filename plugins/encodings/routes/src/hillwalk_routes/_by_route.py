"""Sequential insertion: fill one route after another, by cost or by Solomon's criteria."""

from __future__ import annotations

import math
from typing import ClassVar, Literal

import numpy as np

from hillwalk import Array, Search, compiled, copy_values, parameter, slot
from hillwalk_routes._building import RouteConstruction
from hillwalk_routes._rules.contract import Leg

_NO_EVALUATION_LIMIT = 2**62


class ByRoute(RouteConstruction):
    """Open a route with a seed stop, insert stops until none fits, and go on to the next route.

    Each stop's best place is the one with the least c1 = (1 - delay) x detour + delay x push, where
    push is how much later service starts at the following stop. The stop that is inserted is the
    one with the greatest c2 = remoteness x (distance from the depot) - c1.

    Solomon's I1 heuristic (1987) has a remoteness of 1 or 2. With a remoteness and a delay of 0,
    this is cheapest insertion.
    """

    opener: Literal["farthest", "earliest", "narrowest"] = parameter(
        "farthest",
        "The seed stop of a route: the farthest from the depot, the one with the earliest due "
        "time, or the one with the narrowest time window.",
    )
    remoteness: float = parameter(
        1.0, "How strongly stops far from the depot are preferred (in c2).", at_least=0, at_most=10
    )
    delay: float = parameter(
        0.0,
        "The weight of the delay to the following stop; the detour has 1 minus this (in c1).",
        at_least=0,
        at_most=1,
    )
    improver: Search = slot(
        "search",
        "A search that improves the partial solution after each new route.",
        default="core:none",
    )

    __stored_as__: ClassVar = {"depot_distance": "away"}

    def setup(self) -> None:
        super().setup()
        network = self.network
        stops = np.arange(self.problem.size)
        self.depot_distance = network.travel.pairs(network.first_site[-1], stops)
        due = network.due[stops]
        key = {
            "farthest": -self.depot_distance,
            "earliest": due,
            "narrowest": due - network.ready[stops],
        }
        self.openers = np.lexsort((-self.depot_distance, key[self.opener]))
        self.kept = self.problem.blank()
        self.improves = not self.improver.idle

    @compiled
    def build(self, values: Array) -> None:
        plan = self.plan
        plan.clear()
        for index in range(self.network.fleet):
            vehicle = plan.spare() if self.network.alike else index
            if plan.count[plan.pool] == 0 or vehicle < 0 or self.clock.expired():
                break
            self._open(vehicle)
            while not self.clock.expired() and self._extend(vehicle):
                pass
            plan.settle()
            if self.improves:
                self._improve()
        self.finish(values)

    @compiled
    def _open(self, vehicle: int) -> None:
        """Start an empty route with the first seed stop that is unserved and fits."""
        for stop in self.openers:
            if self.plan.count[vehicle] > 0 or self.inserter.append(stop, vehicle):
                return

    @compiled
    def _extend(self, vehicle: int) -> bool:
        """Insert the stop with the greatest c2, and return whether any stop fitted."""
        inserter = self.inserter
        chosen = -1
        place = (0.0, -1, -1)
        greatest = -math.inf
        for stop in inserter.unserved[: inserter.list_unserved()]:
            if inserter.has_room(stop, vehicle):
                cheapest = self._cheapest_place(stop, vehicle)
                if self.remoteness * self.depot_distance[stop] - cheapest[0] > greatest:
                    chosen = stop
                    place = cheapest
                    greatest = self.remoteness * self.depot_distance[stop] - cheapest[0]
        inserter.serve(chosen, place)
        return chosen >= 0

    @compiled
    def _cheapest_place(self, stop: int, vehicle: int) -> tuple[float, int, int]:
        """Return a stop's least c1 in a route, with the node to follow (or -1) and the site."""
        plan = self.plan
        node = plan.home(vehicle)
        best = (math.inf, -1, -1)
        for _ in range(plan.count[vehicle] + 1):
            for site in (stop, int(self.network.turned[stop])):
                if self.inserter.fits(stop, site, node):
                    legs, added, _ = self.inserter.detour(site, node)
                    c1 = added + self.delay * (self._push_forward(stop, node, legs) - added)
                    best = (c1, node, site) if c1 < best[0] else best
            node = plan.after(node)
        return best

    @compiled
    def _push_forward(self, stop: int, node: int, legs: tuple[Leg, Leg]) -> float:
        """Return how much an insertion delays service at the next node, in units of travel."""
        plan = self.plan
        pace = self.network.pace
        ready = self.network.ready[plan.after(node)]
        leave = plan.departure(stop, plan.leave[node] + legs[0].time)[0]
        now = max(ready, plan.leave[node] + plan.leg_after(node).time)
        return float((max(ready, leave + legs[1].time) - now) / pace)

    @compiled
    def _improve(self) -> None:
        """Run the improver on the partial solution.

        A search works only on the working solution, so that is saved, replaced by the plan, and
        restored afterward.
        """
        solution = self.solution
        improver = self.improver
        score = solution.score
        copy_values(solution.values, self.kept)
        copy_values(self.plan.values, solution.values)
        solution.evaluate()
        improver.begin(self.clock.seconds, math.inf, _NO_EVALUATION_LIMIT, improver.own_goal)
        while not (improver.advance() or self.clock.expired()):
            pass
        improver.save()
        self.plan.take(improver.best)
        solution.restore(self.kept, score)
