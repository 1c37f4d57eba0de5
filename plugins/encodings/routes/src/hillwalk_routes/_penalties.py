"""Penalties that let a search pass through routes which break a rule."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk import Acceptance, Record, Score, compiled
from hillwalk_routes._plan import Plan
from hillwalk_routes._rules.accounts import HARD

_PERIOD = 64  # candidates between two adaptations of the weights
_SPEED = 0.005  # the greatest relative change of a weight in one adaptation
_FEASIBLE_SHARE = 0.3  # of the time, in which each rule is to be kept
_RANGE = 1e4  # the factor by which a weight can differ from its first value
_FIRST_WEIGHT = 10.0  # in mean costs of a route, for an excess as large as the rule's scale
_MARKUP = 0.5  # what is added to the mean prize at first, in mean tolerances
_SMOOTHING = 0.001  # the weight of one candidate in the mean tolerance
_UNTIL = 0.85  # the share of the budget from which only true costs count


class Penalties(Record):
    """Has an acceptance rule judge by cost plus penalties, which the repairs pay too.

    If the fleet is tight, each rule that bends has a weight for a unit of its excess. The weight
    rises while the current solution breaks the rule, and falls while it keeps it. Near the end of
    the budget a rule is hard again as soon as it is kept. If no feasible solution is known by then,
    it is hard at once, so that stops are left out instead. Unserved stops and breaches of hard
    rules count before any cost.

    Prizes are raised too, by a share that falls to 0 with the temperature. Otherwise a hot search
    drops optional stops until whole routes vanish, and no repair is large enough to rebuild those.

    Attributes
    ----------
    hard_violation, lost_prizes
        Those of the current solution. During `admits`, the plan holds the candidate.
    mean_tolerance
        A moving mean of the worsening that the rule would accept. That of annealing is its
        temperature.
    candidates
        How many have been judged since the first was accepted. Only then is the current one known.
    """

    def __init__(self, plan: Plan, rule: Acceptance) -> None:
        self.plan = plan
        self.rules = plan.rules
        self.rule = rule
        prizes = plan.network.demands.prize
        self.mean_prize = float(prizes.sum() / np.count_nonzero(prizes)) if prizes.any() else 1.0
        self.mean_tolerance = self.mean_prize
        self.hard_violation = 0.0
        self.lost_prizes = 0.0
        self.candidates = 0

    @compiled
    def reset(self) -> None:
        self.candidates = 0
        self.rules.ceiling = math.inf
        self.plan.shortfall.markup = 0.0
        for account in self.rules.accounts:
            account.weight = HARD
            account.first_weight = 0.0

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        if self.candidates == 0:
            accepted = self.rule.admits(current, change, search)
        elif abs(self._hard_violation() - self.hard_violation) > 1e-9:
            accepted = self._hard_violation() < self.hard_violation
        else:
            accepted = self.rule.accept(float(current.cost), change.cost + self._rise(), search)
        if accepted:
            self._note_current()
        if accepted or self.candidates > 0:
            self.candidates += 1
            cost = float(current.cost + change.cost if accepted else current.cost)
            if self.candidates % _PERIOD == 0:
                self._adapt(cost, search.spent(), search.best_score.violation == 0.0)
            self._set_ceiling(cost)
        return accepted

    @compiled(inline=True)
    def _note_current(self) -> None:
        self.hard_violation = self._hard_violation()
        self.lost_prizes = self.plan.shortfall.prize
        for account in self.rules.accounts:
            account.current = account.total

    @compiled(inline=True)
    def _hard_violation(self) -> float:
        """Return the candidate's violation from unserved stops and from rules that are hard."""
        plan = self.plan
        violation = plan.violation[plan.pool]
        for account in self.rules.accounts:
            if account.is_hard() and account.broken > 0:
                violation += plan.network.breach * account.broken + account.total / account.scale
        return float(violation)

    @compiled(inline=True)
    def _rise(self) -> float:
        """Return the candidate's penalties less those of the current solution."""
        shortfall = self.plan.shortfall
        rise = shortfall.markup * (shortfall.prize - self.lost_prizes)
        for account in self.rules.accounts:
            rise += account.penalty(account.total - account.current)
        return float(rise)

    @compiled(inline=True)
    def _set_ceiling(self, cost: float) -> None:
        """Tell the next repair when to give up, given the current solution's cost."""
        tolerance = self.rule.ceiling()
        if tolerance < math.inf:
            self.mean_tolerance += _SMOOTHING * (tolerance - self.mean_tolerance)
        cost += self.plan.shortfall.markup * self.lost_prizes
        for account in self.rules.accounts:
            cost += account.penalty(account.current)
        self.rules.ceiling = cost + tolerance if self.hard_violation == 0.0 else math.inf

    @compiled(inline=False)
    def _adapt(self, cost: float, spent: float, knows_feasible: bool) -> None:
        plan = self.plan
        markup = _MARKUP * self.mean_tolerance / self.mean_prize
        plan.shortfall.markup = markup * max(0.0, 1.0 - spent / _UNTIL)
        route_cost = max(abs(cost) / max(1, plan.used) - plan.network.vehicle_cost, 1e-9)
        for account in self.rules.accounts:
            is_kept = account.current == 0.0
            if account.is_soft and account.first_weight == 0.0 and is_kept:
                account.weight = account.first_weight = _FIRST_WEIGHT * route_cost / account.scale
            if not account.is_hard():
                weight = account.weight * math.exp(_SPEED * (_FEASIBLE_SHARE - is_kept))
                first = account.first_weight
                account.weight = min(max(weight, first / _RANGE), first * _RANGE)
                if spent > _UNTIL and (is_kept or not knows_feasible):
                    account.weight = HARD
                    self.hard_violation = self.hard_violation if is_kept else math.inf
