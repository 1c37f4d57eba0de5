"""Repairs: moves that insert the unserved stops into routes."""

from __future__ import annotations

import functools
import math

import numpy as np

from hillwalk import Array, InputError, Score, compiled, parameter
from hillwalk_routes._insertion import NOWHERE, Place
from hillwalk_routes._large_moves import LargeMoves
from hillwalk_routes._network import Network
from hillwalk_routes._request_insertion import new_inserter

# With `gaps`, some gap nearly always has room, so a stop would never look further. Tight packings
# need that, so this many repairs in ``size`` search far instead, and at most every second one.
_FAR_SEARCHES = 200


def insertion_orders(network: Network) -> tuple[Array, Array]:
    """Return a row of the stops' ranks for each order of insertion, and a weight for each order.

    The orders are: random, largest demand first, farthest from the depot first, and nearest first.
    Time windows add: narrowest window first, earliest ready time first, and latest due time first.
    Prizes add: greatest prize first. Unequal weights add: required stops first, at random.
    """
    stops = np.arange(network.size)
    depots = np.unique(network.first_site[network.size :][: None if network.has_kinds else 1])
    depot_distance = functools.reduce(np.minimum, (network.travel.pairs(x, stops) for x in depots))
    keys = [(4, 0 * stops), (4, -network.demand[stops]), (2, -depot_distance), (1, depot_distance)]
    if network.timed:
        ready = network.ready[stops]
        due = network.due[stops]
        keys += [(2, due - ready), (2, ready), (2, -due)]
    if network.demands.has_prizes:
        keys += [(4, -network.demands.prize)]
    # Whatever the order, stops that matter more go first.
    weights, levels = np.unique(network.demands.weight, return_inverse=True)
    ranks = [np.unique(key, return_inverse=True)[1] - network.size * levels for _, key in keys]
    shares = [share for share, _ in keys]
    if np.count_nonzero(weights) > 1:
        # Several light stops can outweigh a heavy one, so at times they get its place.
        ranks.append(-np.sign(network.demands.weight))
        shares.append(2)
    return np.array(ranks, float), np.array(shares, float)


class Greedy(LargeMoves):
    """Insert the unserved stops one by one, each at its cheapest feasible place.

    Each repair draws the order of the stops: random, by demand, by distance from the depot, or by
    time window. Now and then a stop skips its best place, which is called a blink.
    """

    blink: float = parameter(
        0.01, "The probability that a stop skips its best place.", at_least=0, below=1
    )
    neighbors: int | None = parameter(
        None,
        "Try the places beside this many nearest stops, and the others only if none is feasible; "
        "0 tries all. The default is 12, or 25 with time windows, or 0 if the vehicles differ and "
        "the problem does not sort them into kinds.",
        at_least=0,
        at_most=1000,
    )
    greed: float = parameter(
        0.5,
        "The probability that a repair also inserts optional stops that cost more than their "
        "prizes, since several together may pay for a trip that none does alone.",
        at_least=0,
        at_most=1,
    )
    gaps: bool = parameter(
        False,
        "Whether most repairs also try the gaps that the ruin has left. Fewer neighbors then do, "
        "and a large instance seldom searches all routes. It is ignored with time windows, where "
        "the best place is often far away.",
    )

    def setup(self) -> None:
        super().setup()
        nearest = self.problem.insertion_lists(self.neighbors)
        self.inserter = new_inserter(self.plan, self.dice, nearest, self.blink)
        self.ranks, self.shares = insertion_orders(self.problem.network)

    @compiled
    def leap(self) -> Score:
        ranks = self.ranks[self.dice.weighted(self.shares, len(self.shares))]
        network = self.problem.network
        # The repair ends early once its cost is beyond what the acceptance rule would accept.
        ceiling = self.solution.ceiling
        if network.is_penalized:
            penalty = (
                self.plan.rules.penalty() + self.plan.shortfall.markup * self.plan.shortfall.prize
            )
            ceiling = min(ceiling, self.plan.rules.ceiling - penalty)
        allowance = ceiling - self.solution.score.cost
        if network.has_requests and network.demands.has_prizes:
            # A rule without a ceiling may be taking its scale from the candidates.
            is_greedy = self.dice.uniform() < self.greed * (1.0 if ceiling < math.inf else 0.1)
            self.inserter.greed = 1.0 / (1.0 - self.dice.uniform()) ** 2 if is_greedy else 1.0
        if self.gaps and not network.timed:
            self._offer_gaps()
        self.inserter.refill(self.inserter.list_promising(self.solution.awake), ranks, allowance)
        return self.problem.as_change(self.plan.settle())

    @compiled
    def _offer_gaps(self) -> None:
        inserter = self.inserter
        inserter.searches_far = self.dice.uniform() < min(0.5, _FAR_SEARCHES / self.plan.size)
        inserter.gap_count = 0 if inserter.searches_far else self.plan.gap_count
        for index in range(inserter.gap_count):
            inserter.gaps[index] = self.plan.gaps[index]


class Regret(LargeMoves):
    """Insert first the stop that would lose most in its second-best route (regret-2 insertion).

    A stop's regret is the cost of its best place in its second-best route, minus that in its best
    route. The regrets are recomputed after each insertion, and ties go to the cheaper insertion.
    """

    def check(self) -> None:
        if self.problem.network.has_requests:
            raise InputError(
                'regret needs stops that are all required and independent; "greedy" fits'
            )

    def setup(self) -> None:
        super().setup()
        self.inserter = new_inserter(self.plan, self.dice, self.problem.insertion_lists(0))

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
        """Return a stop's best place and its regret, which is infinite if only one route fits."""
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
