"""An acceptance rule that works toward serving every stop, and toward using fewer vehicles."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np

from hillwalk import Acceptance, Score, compiled, parameter, slot
from hillwalk_routes._penalties import Penalties
from hillwalk_routes._problem import Routing
from hillwalk_routes._reach import impossible_stops

# With `patience`, a unit of violation weighs this many times the mean cost per stop.
_UNSERVED_WEIGHT = 5.0
# The part of `share` that is spent where a smaller fleet need not pay, or penalties can take over.
_BRIEF = 0.25


class Absences(Acceptance):
    """While stops are unserved, accept candidates that leave out fewer stops, or easier ones.

    Each stop has an absence counter, which counts the candidates that left it unserved. While the
    current solution has unserved stops, a candidate is accepted if its violation is lower, or if
    the counters of its unserved stops add up to no more (Christiaens and Vanden Berghe, 2020).

    If vehicles have a fixed cost, the rule also minimizes the fleet: whenever all stops are served,
    it allows ruins and repairs one vehicle fewer. Once all stops are served and no vehicle is to be
    saved, or once ``share`` of the budget is spent, the rule ``of`` takes over.

    If the problem says that its fleet is tight, that comes sooner, and repairs may then overload a
    route or make it late, for penalties that adapt. Prizes count for more while the search is hot.
    Where each vehicle has a fixed cost of its own, a quarter of ``share`` goes to trying fewer.

    It suits searches that judge a finished candidate, such as ``ruin-recreate``.
    """

    problem: Routing
    of: Acceptance = slot(
        "acceptance",
        "The ordinary acceptance rule, which takes over afterward and judges by cost.",
        default="anneal:metropolis",
    )
    share: float = parameter(
        0.4,
        "The share of the budget after which the ordinary rule takes over in any case.",
        at_least=0,
        at_most=1,
    )
    patience: float = parameter(
        0.0,
        "If not 0, the ordinary rule also judges while stops are unserved, by cost plus "
        "penalties. This many absences then weigh as much as the mean cost per stop.",
        at_least=0,
        at_most=1e9,
    )

    __stored_as__: ClassVar = {
        "absences": "counts",
        "unserved": "missing",
        "unserved_count": "missed",
        "impossible_count": "hopeless",
        "fewest_vehicles": "fewest",
        "minimizes_fleet": "shrinks",
    }

    def setup(self) -> None:
        network = self.problem.network
        size = self.problem.size
        self.plan = self.problem.plan
        self.absences = np.zeros(size)
        # The unserved stops of the current solution. During `admits`, the plan holds the candidate.
        self.unserved = np.zeros(size, np.int64)
        self.unserved_count = 0
        self.left_out = np.zeros(size, np.int64)  # work space for those of the candidate
        impossible = list(impossible_stops(network, self.problem.barrier))
        demands = network.demands
        is_possible = np.bincount(np.delete(demands.leader, impossible), minlength=size) > 0
        is_required = (demands.weight > 0) & (demands.leader == np.arange(size))
        self.impossible_count = int((is_required & ~is_possible).sum())
        demand = network.demand[:size] @ (is_required & is_possible)
        self.fewest_vehicles = max(1, math.ceil(demand / network.capacity.max()))
        self.minimizes_fleet = network.vehicle_cost > 0 and network.may_idle
        self.until = self.share
        if not self.minimizes_fleet and (network.is_tight or network.fixed_cost.any()):
            self.minimizes_fleet = network.may_idle and not network.is_tight
            self.until *= _BRIEF
        self.penalties = Penalties(self.plan, self.of)
        # False once the rule `of` has taken over.
        self.active = True
        self.has_given_up = False

    @compiled
    def start(self, search: Any) -> None:
        self.of.start(search)
        if self.plan.network.is_penalized:
            self.penalties.reset()
        self.has_given_up = False
        self.plan.allowed = self.plan.network.fleet
        self.active = self.fewest_vehicles <= self.plan.allowed
        self._note_unserved()

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return self.of.accept(current, change, search)

    @compiled
    def ceiling(self) -> float:
        # Penalties set a ceiling of their own.
        return math.inf if self.active or self.plan.network.is_penalized else self.of.ceiling()

    @compiled
    def hear_best(self, search: Any) -> None:
        self.of.hear_best(search)

    @compiled
    def calls_for_best(self) -> bool:
        calls = self.has_given_up
        self.has_given_up = False
        return calls

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        plan = self.plan
        if not self.active and plan.network.is_penalized:
            return self.penalties.admits(current, change, search)
        if not self.active:
            return self.of.admits(current, change, search)
        if self.unserved_count > self.impossible_count:
            accepted = self._is_progress(current, change, search)
            self._count_absences()
        else:
            # Under a lowered fleet limit the ruin has emptied a route, and the candidate must
            # be accepted even if it leaves stops unserved.
            accepted = plan.allowed < plan.network.fleet or self.of.admits(current, change, search)
        if accepted:
            self._note_unserved()
        self._update_fleet_limit(search)
        return accepted

    @compiled
    def _update_fleet_limit(self, search: Any) -> None:
        """Allow one vehicle fewer if all stops are served, or hand over to the rule ``of``."""
        plan = self.plan
        is_complete = self.unserved_count <= self.impossible_count
        may_be_brief = plan.network.is_tight or plan.allowed < plan.network.fleet
        if (
            is_complete
            and self.minimizes_fleet
            and not self.problem.regions.is_partial
            and plan.used > self.fewest_vehicles
            and search.spent() < self.until
        ):
            plan.allowed = min(plan.allowed, plan.used - 1)
        elif is_complete or search.spent() >= (self.until if may_be_brief else self.share):
            # Serving the rest now could take more vehicles than the best solution has.
            self.has_given_up = plan.allowed < plan.network.fleet and not is_complete
            plan.allowed = plan.network.fleet
            self.active = False
            self.of.start(search)

    @compiled
    def _note_unserved(self) -> None:
        """Record the plan's unserved stops as those of the current solution."""
        self.unserved_count = self.plan.list_missing(self.unserved, self.plan.size)

    @compiled
    def _is_progress(self, current: Score, change: Score, search: Any) -> bool:
        """Return whether to accept the candidate, while the current solution has unserved stops."""
        if self.patience == 0.0:
            return change.violation < 0.0 or self._added_absences() <= 0.0
        stops = _UNSERVED_WEIGHT * change.violation + self._added_absences() / self.patience
        delta = change.cost + stops * current.cost / self.plan.size
        return self.of.accept(float(current.cost), delta, search)

    @compiled
    def _added_absences(self) -> float:
        """Return the change in the sum of the unserved stops' counters, if this is accepted."""
        plan = self.plan
        change = 0.0
        for stop in self.unserved[: self.unserved_count]:
            change -= self.absences[stop]
        for index in range(plan.list_missing(self.left_out, plan.size)):
            change += self.absences[self.left_out[index]]
        return change

    @compiled
    def _count_absences(self) -> None:
        """Raise the counter of each stop that the candidate leaves unserved."""
        for index in range(self.plan.list_missing(self.left_out, self.plan.size)):
            self.absences[self.left_out[index]] += 1.0
