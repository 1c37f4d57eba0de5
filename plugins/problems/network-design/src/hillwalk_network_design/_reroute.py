"""Parts that work on the flows themselves, and need no LP."""

from __future__ import annotations

import numpy as np

from hillwalk import (
    Array,
    Construction,
    Recombination,
    Score,
    compiled,
    copy_values,
    difference,
    parameter,
)
from hillwalk_network_design._problem import NetworkDesign
from hillwalk_toolkit import Leap

_DRAWS = 30
_TICKETS = 30  # for an arc that the bound always opens; every arc has at least one


class CheapestPaths(Construction):
    """Route the commodities in random order, each at the least added cost."""

    problem: NetworkDesign

    def setup(self) -> None:
        self.order = np.arange(self.problem.network.commodities)

    @compiled
    def build(self, values: Array) -> None:
        flows = self.problem.flows
        router = self.problem.router
        for index in range(len(values)):
            flows.values[index] = 0.0
        flows.recount()
        router.barred = router.free = -1
        router.discount = 0.5
        router.penalty = self.problem.surcharge
        router.splits = True
        self.rng.shuffle(self.order)
        for commodity in self.order:
            router.route(int(commodity), flows.network.demands[commodity])
        copy_values(flows.values, values)


class ByCommodity(Recombination):
    """Take the flows of the commodities from each origin from a random parent."""

    problem: NetworkDesign

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        network = self.problem.network
        coins = self.rng.bits()
        for commodity in range(network.commodities):
            parent = coins >> network.origins[commodity] % 63 & 1
            for index in range(commodity * network.arcs, (commodity + 1) * network.arcs):
                child[index] = parents[parent, index]


class Reroute(Leap):
    """Close an arc, open one or do both, and route the commodities that this concerns anew.

    It trades overload against cost at the search's penalty. Arcs that the lower bound opens are
    tried more often.
    """

    problem: NetworkDesign
    lone: float = parameter(
        0.35, "The share of moves that only reroute a few commodities.", at_least=0, at_most=1
    )

    def setup(self) -> None:
        problem = self.problem
        self.network = problem.network
        self.flows = problem.flows
        self.router = problem.router
        counts = 1 + (_TICKETS * np.sqrt(problem.promise)).astype(int)
        self.tickets = np.repeat(np.arange(self.network.arcs), counts)
        self.lifted = np.zeros(self.network.commodities, np.int64)
        self.count = 0
        self.is_lifted = np.zeros(self.network.commodities, np.bool_)

    @compiled
    def leap(self) -> Score:
        before = self.flows.score()
        dice = self.dice
        router = self.router
        self.count = 0
        router.barred = -1
        router.free = -1
        router.penalty = min(self.solution.penalty, self.problem.surcharge)
        router.splits = dice.below(2) == 0
        router.discount = min(1.0, 0.2 + 1.6 * dice.uniform())
        if dice.uniform() < self.lone:
            self._lift_a_few()
        else:
            self._change_design()
        self._order()
        for commodity in self.lifted[: self.count]:
            router.route(commodity, self.network.demands[commodity])
            self.is_lifted[commodity] = False
        return difference(self.flows.score(), before)

    @compiled
    def _lift(self, commodity: int) -> None:
        if not self.is_lifted[commodity]:
            self.is_lifted[commodity] = True
            self.lifted[self.count] = commodity
            self.count += 1
            self.flows.lift(commodity)

    @compiled
    def _lift_a_few(self) -> None:
        self._lift(self.dice.below(self.network.commodities))
        self._lift_users(self._open_arc(-1), 0.3 * self.dice.uniform())

    @compiled
    def _change_design(self) -> None:
        kind = self.dice.below(5)
        closing = -1
        if kind > 0:
            closing = self._open_arc(-1)
        if kind in (0, 1, 2):
            self.router.free = self._closed_arc(closing)
            self._lift_attracted(self.router.free)
        if kind in (2, 3):
            self._lift_users(self._open_arc(closing), 1.0)
        self._lift_users(closing, 1.0)
        self.router.barred = closing if self.dice.below(4) else -1

    @compiled
    def _touches(self, arc: int, other: int) -> bool:
        tails = self.network.tails
        heads = self.network.heads
        if other < 0:
            return True
        return tails[arc] in (tails[other], heads[other]) or heads[arc] in (
            tails[other],
            heads[other],
        )

    @compiled
    def _open_arc(self, beside: int) -> int:
        """Draw an open arc that shares a node with another, if one is given and soon found."""
        for _ in range(_DRAWS * (1 if beside < 0 else 4)):
            arc = self.dice.below(self.network.arcs)
            if self.flows.users[arc] > 0 and arc != beside and self._touches(arc, beside):
                return arc
        return -1

    @compiled
    def _closed_arc(self, beside: int) -> int:
        for _ in range(_DRAWS):
            arc = int(self.tickets[self.dice.below(len(self.tickets))])
            if self.flows.users[arc] == 0 and self._touches(arc, beside):
                return arc
        return -1

    @compiled
    def _lift_users(self, arc: int, chance: float) -> None:
        for commodity in range(self.network.commodities if arc >= 0 else 0):
            if self.flows.of(commodity, arc) > 0.0 and self.dice.uniform() < chance:
                self._lift(commodity)

    @compiled
    def _lift_attracted(self, arc: int) -> None:
        """Lift the commodities whose way through an arc might be shorter than their own."""
        network = self.network
        margin = 0.8 + 0.3 * self.dice.uniform()
        for commodity in range(network.commodities if arc >= 0 else 0):
            to_arc = network.nearest[network.tails[arc], network.origins[commodity]]
            onward = network.nearest[network.destinations[commodity], network.heads[arc]]
            through = (to_arc + network.unit_costs[arc] + onward) * network.demands[commodity]
            if through < margin * self.flows.spent[commodity]:
                self._lift(commodity)

    @compiled
    def _order(self) -> None:
        """Shuffle the lifted commodities. Half the time, then put the largest first."""
        lifted = self.lifted
        demands = self.network.demands
        self.dice.shuffle(lifted[: self.count])
        for index in range(1, self.count if self.dice.below(2) else 0):
            commodity = lifted[index]
            place = index
            while place > 0 and demands[lifted[place - 1]] < demands[commodity]:
                lifted[place] = lifted[place - 1]
                place -= 1
            lifted[place] = commodity
