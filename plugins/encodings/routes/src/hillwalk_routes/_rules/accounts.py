"""What a plan keeps for each rule: every route's excess, and the summaries of heads and tails."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, PluginError, Record, compiled, nonnegative, quote, tuple_at, uncompiled
from hillwalk_routes._rules.contract import JoinedRule, Leg, Price, Route, Summary

HARD = 1e200
"""The weight of a rule that no insertion may break. Infinity would make NaN of an excess of 0."""

FORBIDDEN = 1e100
"""A charge of this or more comes from a breach of a hard rule."""

_WIDEST_SUMMARY = 8


class Account(Record):
    """One rule in one plan.

    Attributes
    ----------
    is_counted, is_soft
        Whether an acceptance rule may set penalties, and whether this weight may be below `HARD`.
    weight, first_weight
        What a repair pays for a unit of excess, and what it paid when the rule began to bend.
    scale
        The rule's scale on the first vehicle that it limits.
    excess
        Each vehicle's excess when its route was last judged.
    total, broken
        If it is counted, the sum of the excesses, and the number of those above 0.
    current
        The total of the search's current solution, while the plan holds a candidate.
    """

    constants = frozenset({"is_counted", "is_soft", "has_cost"})

    def __init__(self, rule: Any, network: Any) -> None:
        self.rule = rule
        self.has_cost = bool(rule.has_cost)
        self.is_counted = network.is_penalized
        self.is_soft = network.is_tight and bool(rule.bends)
        self.weight = HARD
        self.first_weight = 0.0
        self.scale = _usual_scale(rule, network.fleet) if self.is_counted else 1.0
        self.excess = np.zeros(network.pool + 1)
        self.total = 0.0
        self.current = 0.0
        self.broken = 0

    @compiled
    def note(self, vehicle: int, price: Price) -> None:
        """Record the price of a vehicle's present route."""
        if self.is_counted:
            self.broken += int(price[1] > 0.0) - int(self.excess[vehicle] > 0.0)
            self.total = self.total + (price[1] - self.excess[vehicle]) if self.broken else 0.0
        self.excess[vehicle] = price[1]

    @compiled
    def add(self, total: Price, price: Price, vehicle: int) -> Price:
        """Add a price to a sum over rules, in which each excess is relative to its rule's scale."""
        if price[1] > 0.0:
            return total[0] + price[0], total[1] + price[1] / self.rule.scale(vehicle)
        return total[0] + price[0], total[1]

    @compiled
    def charge(self, charged: float, price: Price) -> float:
        """Add what a repair pays for a price to what it has been ``charged`` so far."""
        if self.has_cost:
            charged += price[0]
        if self.is_soft:
            return charged + self.weight * price[1]
        return math.inf if price[1] > 0.0 else charged

    @compiled
    def is_hard(self) -> bool:
        return not self.is_soft or self.weight >= HARD

    @compiled
    def penalty(self, excess: float) -> float:
        """Return what a present excess weighs. Mending a breach of a hard rule earns nothing."""
        return 0.0 if self.is_hard() else self.weight * excess


class Ledger(Account):
    """A joined rule in one plan.

    The methods that take ``rings`` are given the plan, which cannot be a field since it holds this.

    Attributes
    ----------
    heads, tails
        The summaries, row after row. Row n of ``heads`` is that of the route up to the node n, and
        row n of ``tails`` is that of the route from n on. For a depot node they are the route's
        start and end. After the nodes, ``heads`` has a row for each vehicle's whole route.
    is_first
        Whether no joined rule is asked before it. Later ones are spared a place that is forbidden.
    running
        The last row of ``heads``, which is work space for a head that is being drafted.
    """

    constants = Account.constants | {"has_bound", "is_first", "is_monotone"}
    __stored_as__: ClassVar = {"heads": None, "tails": None}

    def __init__(self, rule: JoinedRule, network: Any) -> None:
        super().__init__(rule, network)
        nodes = network.nodes
        self.blank = _blank_summary(rule)
        self.has_bound = type(rule).least_excess is not JoinedRule.least_excess
        self.is_monotone = bool(rule.is_monotone)
        self.is_first = True
        self.nodes = nodes
        self.running = nodes + len(self.excess)
        self.heads = np.zeros((self.running + 1) * len(self.blank))
        self.tails = np.zeros(nodes * len(self.blank))

    @compiled
    def head(self, row: int) -> Summary:
        return tuple_at(self.blank, self.heads, nonnegative(len(self.blank) * row))

    @compiled
    def tail(self, node: int) -> Summary:
        return tuple_at(self.blank, self.tails, nonnegative(len(self.blank) * node))

    @compiled(inline=True)
    def _write(self, table: Array, row: int, summary: Summary) -> bool:
        """Store a summary, and return whether it differs from the one that it replaces."""
        differs = False
        for index, number in enumerate(summary):
            at = nonnegative(len(self.blank) * row + index)
            differs |= table[at] != number
            table[at] = number
        return differs

    @compiled
    def refresh(self, rings: Any, vehicle: int) -> None:
        """Summarize every head and tail of a route."""
        depot = rings.home(vehicle)
        self._write(self.heads, depot, self.rule.start(vehicle))
        self._write(self.tails, depot, self.rule.end(vehicle))
        self._forward(rings, rings.after(depot), vehicle, False)
        self._backward(rings, rings.before(depot), vehicle, False)

    @compiled
    def follow(self, rings: Any, stop: int, vehicle: int) -> None:
        """Update the summaries of a route whose only change is that it has gained a stop."""
        # NaN equals nothing, so the new stop's own summaries count as changed.
        self.heads[len(self.blank) * stop] = self.tails[len(self.blank) * stop] = math.nan
        self._forward(rings, stop, vehicle, True)
        self._backward(rings, stop, vehicle, True)

    # A head depends only on the one before, and a tail only on the one after. So after a change
    # at one place, each pass may end at the first summary that stays the same.

    @compiled(inline=True)
    def _forward(self, rings: Any, node: int, vehicle: int, may_end: bool) -> None:
        previous = rings.before(node)
        head = self.head(previous)
        while node < rings.size:
            head = self.rule.join(head, self.rule.visit(node, vehicle), rings.leg_after(previous))
            if not self._write(self.heads, node, head) and may_end:
                return
            previous = node
            node = rings.after(node)

    @compiled(inline=True)
    def _backward(self, rings: Any, node: int, vehicle: int, may_end: bool) -> None:
        tail = self.tail(rings.after(node))
        while node < rings.size:
            tail = self.rule.join(self.rule.visit(node, vehicle), tail, rings.leg_after(node))
            if not self._write(self.tails, node, tail) and may_end:
                return
            node = rings.before(node)

    @compiled
    def present(self, rings: Any, route: Route) -> Price:
        """Return the price of a vehicle's present route, and keep its summary."""
        depot = rings.home(route.vehicle)
        last = rings.before(depot)
        whole = self.rule.join(self.head(last), self.tail(depot), rings.leg_after(last))
        self._write(self.heads, self.nodes + route.vehicle, whole)
        price: Price = self.rule.price(whole, route) if route.stops > 0 else (0.0, 0.0)
        return price

    @compiled
    def least_charge(self, charged: float, stop: int, vehicle: int) -> float:
        """Add a lower bound on the charge of a route with one more stop."""
        excess = self.rule.least_excess(self.head(self.nodes + vehicle), stop, vehicle)
        return self.charge(charged, (0.0, excess))

    @compiled
    def between(self, row: int, stop: int, tail: int, legs: tuple[Leg, Leg], route: Route) -> Price:
        """Return the price of the route that consists of a head, one stop and a tail."""
        rule = self.rule
        head = rule.join(self.head(row), rule.visit(stop, route.vehicle), legs[0])
        price: Price = rule.price(rule.join(head, self.tail(tail), legs[1]), route)
        return price

    # A draft is begun, extended by one stop after another, and priced with a tail.

    @compiled
    def begin(self, node: int) -> None:
        self._write(self.heads, self.running, self.head(node))

    @compiled
    def extend(self, stop: int, vehicle: int, leg: Leg) -> None:
        head = self.rule.join(self.head(self.running), self.rule.visit(stop, vehicle), leg)
        self._write(self.heads, self.running, head)

    @compiled
    def is_lost(self, vehicle: int) -> bool:
        """Say whether the drafted head breaks a hard rule, whatever follows."""
        return bool(self.is_hard() and self.rule.is_lost(self.head(self.running), vehicle))

    @compiled
    def finish(self, tail: int, leg: Leg, route: Route) -> Price:
        whole = self.rule.join(self.head(self.running), self.tail(tail), leg)
        price: Price = self.rule.price(whole, route)
        return price


def _usual_scale(rule: Any, vehicles: int) -> float:
    with uncompiled():
        return next((float(x) for x in map(rule.scale, range(vehicles)) if 0 < x < math.inf), 1.0)


def _blank_summary(rule: JoinedRule) -> Summary:
    """Return zeros in the form of a rule's summaries, after checking that they all have one."""
    start, *others = rule.start(0), rule.visit(0, 0), rule.end(0)
    is_tuple = isinstance(start, tuple) and 0 < len(start) <= _WIDEST_SUMMARY
    if not is_tuple or any(type(x) is not type(start) or len(x) != len(start) for x in others):
        raise PluginError(
            f"the rule {quote(rule.title)} must summarize the start, a stop and the end by tuples "
            f"of one class and of one length from 1 to {_WIDEST_SUMMARY}, got "
            + ", ".join(map(quote, (start, *others)))
        )
    return tuple.__new__(type(start), [0.0] * len(start))
