"""A price on violation for an annealer, which may be far from feasible while it is hot."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Acceptance, Score, compiled, parameter, slot

# The price stays within these multiples of the mean change of cost for a unit of violation.
_CHEAPEST = 1e-6
_DEAREST = 30.0
_DOUBLING = 10.0  # a violation of this many mean changes costs twice its linear price
_HASTE, _HASTE_SPAN = 0.04, 500.0  # the extra speed at first, and the candidates that halve it
_URGENCY = 10.0  # a factor on the speed until the first feasible solution
_PATIENCE = 10  # worsenings accepted, none of them in violation, after which that counts as frozen


class BalancedPenalty(Acceptance):
    """Show another rule each cost plus a price on violation, kept in proportion to the costs.

    The price falls while the solution is feasible and rises while it is not, as in
    ``adaptive-penalty``. But it stops rising once it outweighs the costs, and falls when the
    violation is frozen, so that constraints that are hard to meet are annealed too. The penalty is
    slightly convex, so that a low price cannot let the search run far from what is feasible.
    """

    of: Acceptance = slot("acceptance", "Judges the sum.", default="anneal:steered-cooling")
    feasible_share: float = parameter(
        0.2, "The share of candidates that should meet a feasible solution.", above=0, below=1
    )
    speed: float = parameter(
        0.001, "How fast the price's logarithm moves with a candidate.", above=0, at_most=1
    )

    def setup(self) -> None:
        # The price is 0 until a candidate changes the violation, and lasts through nested searches.
        self.price = float(self.problem.penalty) if self.problem.penalty < math.inf else 0.0
        self.refused_at = 0.0  # the highest price at which a fall in violation was refused
        self.has_been_feasible = False
        self.calm = 0  # counts toward _PATIENCE
        self.candidates = 0
        self.violating = 0  # the candidates that change the violation
        self.cost_changes = self.violation_changes = 0.0  # sums of absolute values

    def gauges(self) -> dict[str, float]:
        return {"penalty": self.price}

    @compiled
    def start(self, search: Any) -> None:
        self.of.start(search)

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        level = float(current.cost)
        rise = float(change.cost)
        if change.violation != 0.0:
            self.violating += 1
            self.violation_changes += abs(change.violation)
            if self.price == 0.0:
                self.price = (abs(rise) or 1.0) / abs(change.violation)
        if self.violating == 0:  # as far as is known, the problem has no constraints
            return self.accept(level, rise, search)
        self.candidates += 1
        self.cost_changes += abs(rise)
        # The penalty for a violation v is price * (v + curvature * v^2).
        curvature = self.violating / (_DOUBLING * self.violation_changes)
        violation = current.violation
        level += self.price * violation * (1.0 + curvature * violation)
        slope = 1.0 + curvature * (2.0 * violation + change.violation)
        rise += self.price * slope * change.violation
        accepted = self.accept(level, rise, search)
        self._observe(change.violation, rise, accepted)
        if self.cost_changes > 0.0:  # otherwise any price is as good as another
            self._adapt(violation == 0.0)
        return accepted

    @compiled
    def _observe(self, violation_change: float, rise: float, accepted: bool) -> None:
        if violation_change < 0.0 and not accepted:
            self.refused_at = max(self.refused_at, self.price)
            self.calm = 0
        elif violation_change > 0.0 and accepted:
            self.calm = 0
        elif rise > 0.0 and accepted:
            self.calm += 1

    @compiled
    def _adapt(self, is_feasible: bool) -> None:
        if is_feasible:
            self.calm = 0
            self.has_been_feasible = True
        speed = self.speed + _HASTE * _HASTE_SPAN / (self.candidates + _HASTE_SPAN)
        if not self.has_been_feasible:
            speed *= _URGENCY
        usual = self.cost_changes / self.violation_changes
        # The steps up and down cancel when the wanted share is feasible.
        if is_feasible or self.calm > _PATIENCE:
            lowered = self.price / (1.0 + speed * (1.0 - self.feasible_share))
            self.price = max(lowered, _CHEAPEST * usual)
        else:
            raised = self.price * (1.0 + speed * self.feasible_share)
            self.price = min(raised, max(_DEAREST * usual, 2.0 * self.refused_at))
        self.solution.penalty = self.price

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return self.of.accept(current, change, search)

    @compiled
    def hear_best(self, search: Any) -> None:
        self.of.hear_best(search)
