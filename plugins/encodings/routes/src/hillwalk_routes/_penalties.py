"""An acceptance rule that lets a search pass through routes which break a rule."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import Acceptance, Score, compiled, parameter, slot
from hillwalk_routes._problem import Routing
from hillwalk_routes._rules.accounts import HARD

_PERIOD = 64  # candidates between two adaptations of the weights
_RANGE = 1e4  # the factor by which a weight can exceed its first value


class Penalties(Acceptance):
    """Let repairs break the rules that bend, for a penalty that adapts, and judge by the sum.

    Each such rule has a weight, which a repair pays for each unit of excess. The weight rises while
    the current solution breaks the rule and falls while it keeps it. A weight that has risen
    10,000-fold before all stops were ever served makes its rule hard again, so that stops are left
    out instead. Unserved stops and breaches of hard rules count before any cost.

    It suits searches that judge a finished candidate, such as ``ruin-recreate``. It has no effect
    unless the problem says that its fleet is tight.
    """

    problem: Routing
    of: Acceptance = slot(
        "acceptance", "The rule that judges the penalized cost.", default="anneal:metropolis"
    )
    feasible_share: float = parameter(
        0.5, "The share of the time in which each rule is to be kept.", above=0, below=1
    )
    speed: float = parameter(
        0.01, "The greatest relative change of a weight in 64 iterations.", above=0, at_most=1
    )

    def setup(self) -> None:
        self.plan = self.problem.plan
        self.rules = self.plan.rules
        # For each rule: the current solution's excess, and the first weight.
        self.excesses, self.first_weights = np.zeros((2, len(self.rules.accounts)))
        self.hard_violation = 0.0
        self.candidates = 0

    @compiled
    def start(self, search: Any) -> None:
        self.of.start(search)
        self.candidates = 0
        self.rules.ceiling = math.inf
        for account in self.rules.accounts:
            account.weight = HARD

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return self.of.accept(current, change, search)

    @compiled
    def ceiling(self) -> float:
        return math.inf if self.candidates > _PERIOD else self.of.ceiling()

    @compiled
    def hear_best(self, search: Any) -> None:
        self.of.hear_best(search)

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        if not self.plan.network.is_tight:
            return self.of.admits(current, change, search)
        hard_violation = self._hard_violation()
        if self.candidates <= _PERIOD:  # no rule bends until the current solution is known
            accepted = self.of.admits(current, change, search)
            self.candidates += int(accepted or self.candidates > 0)
        else:
            self.candidates += 1
            if abs(hard_violation - self.hard_violation) > 1e-9:
                accepted = hard_violation < self.hard_violation
            else:
                accepted = self.of.accept(float(current.cost), change.cost + self._rise(), search)
        if accepted:
            self.hard_violation = hard_violation
            for number, account in enumerate(self.rules.accounts):
                self.excesses[number] = account.total
        if self.candidates > 0 and self.candidates % _PERIOD == 0:
            self._adapt(float(current.cost), search.best_score.violation == 0.0)
        if self.candidates > _PERIOD:
            self._set_ceiling(float(current.cost + change.cost if accepted else current.cost))
        return accepted

    @compiled(inline=True)
    def _set_ceiling(self, cost: float) -> None:
        """Tell the next repair when to give up, given the current solution's cost."""
        for number, account in enumerate(self.rules.accounts):
            cost += account.penalty(self.excesses[number])
        self.rules.ceiling = cost + self.of.ceiling() if self.hard_violation == 0.0 else math.inf

    @compiled(inline=True)
    def _hard_violation(self) -> float:
        """Return the candidate's violation from unserved stops and from rules that are hard."""
        plan = self.plan
        violation = plan.violation[plan.pool]
        for account in self.rules.accounts:
            if account.weight == HARD and account.broken > 0:
                violation += (
                    plan.network.breach * account.broken + account.total / account.rule.scale(0)
                )
        return float(violation)

    @compiled(inline=True)
    def _rise(self) -> float:
        """Return the candidate's penalties less those of the current solution."""
        rise = 0.0
        for number, account in enumerate(self.rules.accounts):
            rise += account.penalty(account.total - self.excesses[number])
        return rise

    @compiled(inline=False)
    def _adapt(self, cost: float, has_served_all: bool) -> None:
        for number, account in enumerate(self.rules.accounts):
            if account.is_soft and self.candidates == _PERIOD and self.excesses[number] == 0.0:
                route_cost = max(
                    abs(cost) / max(1, self.plan.used) - self.plan.network.vehicle_cost, 1e-9
                )
                account.weight = self.first_weights[number] = (
                    3.0 * route_cost / self._scale(account)
                )
            elif account.weight < HARD:
                is_kept = 1.0 if self.excesses[number] == 0.0 else 0.0
                weight = account.weight * math.exp(self.speed * (self.feasible_share - is_kept))
                account.weight = max(weight, self.first_weights[number] / _RANGE)
                if weight > _RANGE * self.first_weights[number]:
                    account.weight = self.first_weights[number] if has_served_all else HARD
                    self.hard_violation = self.hard_violation if has_served_all else math.inf

    @compiled
    def _scale(self, account: Any) -> float:
        """Return a rule's scale on some vehicle that it limits."""
        for vehicle in range(self.plan.network.fleet):
            if account.rule.scale(vehicle) < math.inf:
                return float(account.rule.scale(vehicle))
        return 1.0
