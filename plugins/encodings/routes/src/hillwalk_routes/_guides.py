"""Guides: penalties that steer a search over small moves."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import InputError, Move, Neighborhood, Score, after, compiled, parameter
from hillwalk_routes._cuts import CUT, JOINED, Cuts
from hillwalk_routes._exchange import Draft, ends
from hillwalk_routes._problem import Routing
from hillwalk_toolkit import Guide, memory_slots

_LARGEST_MEMORY = 2**22
_LEAST_WEIGHT = 1e-3
_GREATEST_WEIGHT = 1e5


class _RouteGuide(Guide):
    """A guide for exchanges. It reads the drafts that pricing the move has left in `Exchange`."""

    problem: Routing

    def check_moves(self, neighborhood: Neighborhood) -> None:
        if neighborhood.lacking("exchanges"):
            raise InputError("this guide needs small moves, such as relocate and swap")

    def setup(self) -> None:
        self.plan = self.problem.plan
        self.exchange = self.problem.exchange
        self.network = self.problem.network
        self.cuts = Cuts(self.plan)


class Legs(_RouteGuide):
    """Penalize long legs and unserved stops at each local optimum (guided local search).

    The leg with the greatest utility, length / (1 + times penalized), gets a further penalty of
    ``strength`` x its length. Each unserved stop gets a further penalty of the mean length per
    stop.

    With ``removal``, the route with the fewest stops also pays a penalty for each of its stops.
    That penalty grows at each local optimum, so that the route empties. A move that starts using an
    idle vehicle pays it too.
    """

    strength: float = parameter(
        0.2, "The size of one penalty, as a share of the leg's length.", above=0, at_most=100
    )
    removal: int = parameter(
        0,
        "If not 0, the route with the fewest stops is chosen for removal once in this many local "
        "optima.",
        at_least=0,
    )

    __stored_as__: ClassVar = {
        "penalties": "tolls",
        "unserved_penalties": "absent",
        "removal_target": "drained",
        "removal_penalty": "drain",
    }

    def setup(self) -> None:
        super().setup()
        # `penalties` and `counts` are indexed by a leg's number, masked to their size. On a large
        # instance, several legs therefore share a slot.
        slots = memory_slots((self.problem.size + 1) ** 2)
        self.penalties = np.zeros(slots)
        self.counts = np.zeros(slots, np.int32)
        self.unserved_penalties = np.zeros(self.problem.size)
        self.updates = 0
        self.removal_target = -1
        self.removal_penalty = 0.0

    @compiled
    def start(self) -> None:
        for slot in range(len(self.penalties) if self.updates else 0):
            self.penalties[slot] = 0.0
            self.counts[slot] = 0
        for stop in range(len(self.unserved_penalties)):
            self.unserved_penalties[stop] = 0.0
        self.updates = 0
        self.removal_target = -1
        self.removal_penalty = 0.0

    @compiled
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        penalty = self._penalty_change(move) if change.violation <= 0.0 else 0.0
        return Score(change.violation, change.cost + penalty)

    @compiled
    def _penalty_change(self, move: Move) -> float:
        """Return the change in the sum of all penalties that the move just priced would cause."""
        cuts = self.cuts
        mask = len(self.penalties) - 1
        penalty = 0.0
        cuts.find(move)
        for index in range(cuts.counts[JOINED]):
            penalty += self.penalties[cuts.legs[JOINED, index] & mask]
        for index in range(cuts.counts[CUT]):
            penalty -= self.penalties[cuts.legs[CUT, index] & mask]
        if self.exchange.drafts == 2:
            penalty += self._removal_change(self.exchange.one) + self._removal_change(
                self.exchange.other
            )
        if self.exchange.one.vehicle == self.plan.pool:
            # The first path is an unserved stop. It becomes served, and the second path unserved.
            node, last = ends(move.second)
            penalty -= self.unserved_penalties[ends(move.first)[1]]
            while node != last:
                node = self.plan.after(node)
                penalty += self.unserved_penalties[node]
        return penalty

    @compiled
    def _removal_change(self, draft: Draft) -> float:
        """Return the change in the removal penalty for one of the routes that a move changes."""
        count = self.plan.count[draft.vehicle]
        is_charged = draft.vehicle == self.removal_target or count == 0
        return float(self.removal_penalty * (draft.count - count) * is_charged)

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        plan = self.plan
        chosen = -1
        greatest = -1.0
        total = 0.0
        for node in range(plan.size + plan.span):
            if plan.vehicle_of(node) != plan.pool and plan.after(node) != node:
                utility = self._length(node) / (1.0 + self.counts[self._slot(node)])
                total += self._length(node)
                if utility > greatest:
                    chosen = node
                    greatest = utility
        if chosen >= 0:
            self.penalties[self._slot(chosen)] += self.strength * self._length(chosen)
            self.counts[self._slot(chosen)] += 1
            self._wake(chosen)
            self._wake(plan.after(chosen))
        mean = total / plan.size
        self._penalize_stops(plan.pool, mean)
        if self.removal > 0 and self.updates % self.removal == 0:
            self.removal_target = self._shortest()
            self.removal_penalty = 0.0
        if self.removal_target >= 0:
            self.removal_penalty += self.strength * mean
            self._penalize_stops(self.removal_target, 0.0)
        self.updates += 1

    @compiled
    def _slot(self, node: int) -> int:
        """Return the slot of the leg that leaves ``node``."""
        return self.cuts.number(node, self.plan.after(node)) & (len(self.penalties) - 1)

    @compiled
    def _length(self, node: int) -> float:
        """Return the leg that leaves ``node``, without the cost of serving the stop at its end."""
        plan = self.plan
        return float(max(0.0, plan.leg[node] - plan.travel.own[plan.site_of(plan.after(node))]))

    @compiled
    def _wake(self, node: int) -> None:
        if node < self.plan.size:
            self.solution.awake.add(node)

    @compiled
    def _penalize_stops(self, vehicle: int, charge: float) -> None:
        """Wake a vehicle's stops, and add ``charge`` to the penalty for leaving each unserved."""
        node = self.plan.after(self.plan.home(vehicle))
        while node < self.plan.size:
            self.unserved_penalties[node] += charge
            self.solution.awake.add(node)
            node = self.plan.after(node)

    @compiled
    def _shortest(self) -> int:
        """Return the vehicle in use that has the fewest stops, or -1."""
        count = self.plan.count
        found = -1
        for vehicle in range(self.plan.span):
            if count[vehicle] > 0 and (found < 0 or count[vehicle] < count[found]):
                found = vehicle
        return found


class Unified(_RouteGuide):
    """Let tabu search visit infeasible solutions, and steer it to rarely used assignments.

    This is unified tabu search (Cordeau, Laporte and Mercier, 2001). An assignment is a pair of a
    stop and its vehicle.

    Excess (of load, and of duration beyond a route's limit) and lateness are added to the cost,
    each with a weight. After each iteration, a weight is multiplied by 1 + ``adjustment`` if the
    solution has that violation, and divided by it otherwise.

    A move that does not lower this penalized cost also pays ``diversification`` x sqrt(stops x
    vehicles) x the new cost x the summed frequencies of the new solution's assignments. A tabu move
    is allowed if it gives a feasible solution that is cheaper than any seen with the assignment
    that it makes.
    """

    adjustment: float = parameter(
        0.5,
        "Each iteration multiplies or divides a penalty weight by 1 + this (delta).",
        at_least=0,
        at_most=10,
    )
    diversification: float = parameter(
        0.015,
        "The weight of the penalty on frequent assignments (lambda).",
        at_least=0,
        at_most=100,
    )
    relative: bool = parameter(
        True, "Whether an assignment's frequency is divided by the number of iterations so far."
    )

    __stored_as__: ClassVar = {
        "frequencies": "presences",
        "aspiration": "records",
        "frequency_sum": "present",
    }

    def check(self) -> None:
        if not self.problem.network.drafts_exactly:
            raise InputError(
                "this guide needs stops that are all required, and rules that can be joined"
            )
        if self.problem.size * self.problem.network.fleet > _LARGEST_MEMORY:
            raise InputError(f"this guide takes at most {_LARGEST_MEMORY:,} stops times vehicles")

    def setup(self) -> None:
        super().setup()
        assignments = self.problem.size * (self.network.fleet + 1)
        # For each assignment: the iterations in which the solution had it, and the cost of the best
        # feasible solution that had it.
        self.frequencies = np.zeros(assignments)
        self.aspiration = np.full(assignments, math.inf)
        self.excess_weight = self.lateness_weight = 1.0
        # The sum of the frequencies in the current solution, and the factor on that sum.
        self.frequency_sum = self.scale = 0.0
        self.updates = 0

    @compiled
    def start(self) -> None:
        for assignment in range(len(self.aspiration)):
            self.frequencies[assignment] = 0.0
            self.aspiration[assignment] = math.inf
        self.excess_weight = self.lateness_weight = 1.0
        self.frequency_sum = 0.0
        self.scale = 0.0
        self.updates = 0

    @compiled
    def _present_excess(self, vehicle: int) -> float:
        return self.plan.rules.excess_of_totals(self.plan.route(vehicle))

    @compiled
    def _penalty_change(self, draft: Draft) -> tuple[float, float]:
        """Return one drafted route's change in hard violations, and in weighted penalties.

        Unserved stops, and idle vehicles where those are forbidden, remain hard violations.
        """
        plan = self.plan
        vehicle = draft.vehicle
        if vehicle == plan.pool:
            return float(draft.count - plan.count[vehicle]), 0.0
        idled = int(draft.count == 0) - int(plan.count[vehicle] == 0)
        excess = plan.rules.excess_of_totals(draft.route()) - self._present_excess(vehicle)
        lateness = draft.warp - plan.rules.joined_excess(vehicle)
        penalty = self.excess_weight * excess + self.lateness_weight * lateness
        return 0.0 if self.network.may_idle else float(idled), penalty

    @compiled(inline=False)
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        hard, delta = self._penalty_change(self.exchange.one)
        if self.exchange.drafts == 2:
            other_hard, other_delta = self._penalty_change(self.exchange.other)
            hard += other_hard
            delta += other_delta
        delta += change.cost
        if delta >= 0.0:
            frequency_sum = (
                self.frequency_sum + self._frequency(move, JOINED) - self._frequency(move, CUT)
            )
            delta += self.scale * (self.solution.score.cost + change.cost) * frequency_sum
        return Score(hard, delta)

    @compiled
    def _frequency(self, move: Move, row: int) -> float:
        """Return the frequency of the assignments that a move ends (CUT) or makes (JOINED)."""
        one, other = self.cuts.two_assignments(move, row)
        return float(self.frequencies[one] + (self.frequencies[other] if other != one else 0.0))

    @compiled
    def excuses(self, neighborhood: Neighborhood, move: Move, change: Score) -> bool:
        score = after(self.solution.score, change)
        assignment = self.cuts.two_assignments(move, JOINED)[0]
        return bool(
            score.violation == 0.0 and score.cost < self.aspiration[assignment] * (1.0 - 1e-12)
        )

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        plan = self.plan
        score = self.solution.score
        self.frequency_sum = 0.0
        self.updates += 1
        for stop in range(plan.size):
            assignment = self.cuts.assignment(stop, plan.vehicle_of(stop))
            self.frequencies[assignment] += 1.0
            self.frequency_sum += self.frequencies[assignment]
            if score.violation == 0.0:
                self.aspiration[assignment] = min(self.aspiration[assignment], score.cost)
        vehicles = max(plan.used, 1) if self.network.alike else self.network.fleet
        self.scale = self.diversification * math.sqrt(plan.size * vehicles)
        self.scale /= self.updates if self.relative else 1
        excess = lateness = 0.0
        for each in range(plan.span):
            excess += self._present_excess(each)
            lateness += plan.rules.joined_excess(each)
        self.excess_weight = self._adjusted(self.excess_weight, excess)
        self.lateness_weight = self._adjusted(self.lateness_weight, lateness)

    @compiled
    def _adjusted(self, weight: float, violation: float) -> float:
        weight *= 1.0 + self.adjustment if violation > 0.0 else 1.0 / (1.0 + self.adjustment)
        return min(max(weight, _LEAST_WEIGHT), _GREATEST_WEIGHT)
