"""An adaptive penalty for annealing, which can be far from feasible at high temperatures."""

from __future__ import annotations

import math
from typing import Any, ClassVar

from hillwalk import Acceptance, Score, compiled, parameter, slot

# The limits of the weight, as multiples of the mean change of cost per unit of change in violation.
# The upper limit is twice `refused_at` if that is more.
_LEAST_WEIGHT = 1e-6
_MOST_WEIGHT = 30.0
_DOUBLING = 10.0  # at a violation of this many mean changes, the penalty is twice its linear term
_EXTRA_SPEED = 0.04  # added to the speed at first
_EXTRA_SPAN = 500.0  # the candidates after which that addition has halved
_INFEASIBLE_SPEEDUP = 10.0  # multiplies the speed until the first feasible solution
_PATIENCE = 10  # the violation counts as frozen when `frozen_steps` exceeds this


class BalancedPenalty(Acceptance):
    """Add to the cost an adaptive penalty for violation, kept in proportion to the cost changes.

    Another acceptance rule judges the penalized cost. The penalty's weight falls while the current
    solution is feasible and rises while it is not, as in ``adaptive-penalty``. But it stops rising
    once it far outweighs the changes of cost. It also falls when the violation is frozen, that is,
    when the rule accepts worse costs but no more violation. So constraints that are hard to satisfy
    are annealed too.

    The penalty is slightly convex in the violation, so that a low weight cannot let the search
    drift far from feasibility.
    """

    of: Acceptance = slot(
        "acceptance",
        "The acceptance rule that judges the penalized cost.",
        default="anneal:steered-cooling",
    )
    feasible_share: float = parameter(
        0.2,
        "The target share of candidates for which the current solution is feasible.",
        above=0,
        below=1,
    )
    speed: float = parameter(
        0.001,
        "The step of the penalty weight's logarithm for each candidate; larger adapts faster.",
        above=0,
        at_most=1,
    )

    __stored_as__: ClassVar = {"weight": "price", "frozen_steps": "calm"}

    def setup(self) -> None:
        # Unless the problem has a penalty, the weight is 0 until a candidate changes the violation.
        # It is kept when a nested search begins again.
        self.weight = float(self.problem.penalty) if self.problem.penalty < math.inf else 0.0
        self.refused_at = 0.0  # the highest weight at which a decrease in violation was rejected
        self.has_been_feasible = False
        # The worsenings accepted since the solution was feasible, an increase in violation was
        # accepted, or a decrease was rejected.
        self.frozen_steps = 0
        self.candidates = 0  # counted from the first one that changed the violation
        self.violating = 0  # the candidates that change the violation
        self.cost_changes = 0.0  # the sum of the candidates' absolute changes of cost
        self.violation_changes = 0.0  # the same for their changes of violation

    def gauges(self) -> dict[str, float]:
        return {"penalty": self.weight}

    @compiled
    def start(self, search: Any) -> None:
        self.of.start(search)

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        cost = float(current.cost)
        delta = float(change.cost)
        if change.violation != 0.0:
            self.violating += 1
            self.violation_changes += abs(change.violation)
            if self.weight == 0.0:
                self.weight = (abs(delta) or 1.0) / abs(change.violation)
        if self.violating == 0:  # as far as is known, the problem has no constraints
            return self.accept(cost, delta, search)
        self.candidates += 1
        self.cost_changes += abs(delta)
        # The penalty for a violation v is weight * (v + curvature * v^2).
        curvature = self.violating / (_DOUBLING * self.violation_changes)
        violation = current.violation
        cost += self.weight * violation * (1.0 + curvature * violation)
        slope = 1.0 + curvature * (2.0 * violation + change.violation)
        delta += self.weight * slope * change.violation
        accepted = self.accept(cost, delta, search)
        self._observe(change.violation, delta, accepted)
        if self.cost_changes > 0.0:  # otherwise any weight is as good as another
            self._adapt(violation == 0.0)
        return accepted

    @compiled
    def _observe(self, violation_change: float, delta: float, accepted: bool) -> None:
        """Update the evidence on whether the weight is too low, or has frozen the violation."""
        if violation_change < 0.0 and not accepted:
            self.refused_at = max(self.refused_at, self.weight)
            self.frozen_steps = 0
        elif violation_change > 0.0 and accepted:
            self.frozen_steps = 0
        elif delta > 0.0 and accepted:
            self.frozen_steps += 1

    @compiled
    def _adapt(self, is_feasible: bool) -> None:
        """Raise or lower the weight by one step."""
        if is_feasible:
            self.frozen_steps = 0
            self.has_been_feasible = True
        speed = self.speed + _EXTRA_SPEED * _EXTRA_SPAN / (self.candidates + _EXTRA_SPAN)
        if not self.has_been_feasible:
            speed *= _INFEASIBLE_SPEEDUP
        cost_per_violation = self.cost_changes / self.violation_changes
        # The steps up and down cancel when the wanted share is feasible.
        if is_feasible or self.frozen_steps > _PATIENCE:
            lowered = self.weight / (1.0 + speed * (1.0 - self.feasible_share))
            self.weight = max(lowered, _LEAST_WEIGHT * cost_per_violation)
        else:
            raised = self.weight * (1.0 + speed * self.feasible_share)
            self.weight = min(raised, max(_MOST_WEIGHT * cost_per_violation, 2.0 * self.refused_at))
        self.solution.penalty = self.weight

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return self.of.accept(current, change, search)

    @compiled
    def hear_best(self, search: Any) -> None:
        self.of.hear_best(search)
