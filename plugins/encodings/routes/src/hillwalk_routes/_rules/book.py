"""All the rules of one plan, asked together."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_routes._rules.accounts import FORBIDDEN, Account, Ledger
from hillwalk_routes._rules.contract import JoinedRule, Leg, Price, Route, TotalRule, WalkedRule


class Rulebook(Record):
    """The accounts of a network's rules, sorted by how early in an insertion they can be asked.

    Loops over the accounts are unrolled in machine code, so a kind of rule that the instance lacks
    leaves no trace there. A method that takes ``rings`` is given the plan.

    A *charge* is what a repair pays for a route: the rules' costs, plus a penalty for each excess.
    It is at least `FORBIDDEN` if a hard rule is broken.

    Attributes
    ----------
    by_vehicle, by_place
        The rules on totals: those that the choice of a vehicle decides, and those that read legs.
    ledgers, walkers
        The joined rules, and the walked ones.
    accounts
        All of them.
    has_tolls
        Whether a charge can be anything but 0 or infinite.
    reads_places
        Whether any rule depends on where in a route a stop is put.
    cost, walked_cost
        For each vehicle, its route's cost under the rules that do, and under the walked ones alone.
    ceiling
        While rules bend, the greatest cost plus penalties at which the next candidate is accepted.
    stops, times
        Work space: a route as the walked rules see it.
    """

    constants = frozenset({"has_tolls", "reads_places", "walks"})
    __stored_as__: ClassVar = {"stops": None, "times": None}

    def __init__(self, network: Any) -> None:
        vehicles = network.pool + 1
        rules = network.rules
        totals = [Account(x, network) for x in rules if isinstance(x, TotalRule)]
        self.by_vehicle = tuple(each for each in totals if not each.rule.reads_legs)
        self.by_place = tuple(each for each in totals if each.rule.reads_legs)
        self.ledgers = tuple(Ledger(x, network) for x in rules if isinstance(x, JoinedRule))
        for ledger in self.ledgers[1:]:
            ledger.is_first = False
        self.walkers = tuple(Account(x, network) for x in rules if isinstance(x, WalkedRule))
        self.placed = (*self.by_place, *self.ledgers, *self.walkers)
        self.accounts = (*self.by_vehicle, *self.placed)
        self.has_tolls = any(each.has_cost or each.is_soft for each in self.accounts)
        self.reads_places = network.reads_places
        self.walks = network.walks
        self.cost, self.walked_cost = np.zeros((2, vehicles))
        self.ceiling = math.inf
        self.stops: Array = np.zeros((network.size + 1) * self.walks, np.int64)
        self.times: Array = np.zeros(len(self.stops))

    # The present routes.

    @compiled(inline=True)
    def refresh(self, rings: Any, vehicle: int) -> None:
        for ledger in self.ledgers:
            ledger.refresh(rings, vehicle)

    @compiled(inline=True)
    def follow(self, rings: Any, stop: int, vehicle: int) -> None:
        for ledger in self.ledgers:
            ledger.follow(rings, stop, vehicle)

    @compiled(inline=True)
    def judge_totals(self, total: Price, route: Route) -> Price:
        """Add a present route's prices under the rules ``by_vehicle``, and record them."""
        for account in self.by_vehicle:
            price = account.rule.price(route) if route.stops > 0 else (0.0, 0.0)
            account.note(route.vehicle, price)
            total = account.add(total, price, route.vehicle)
        return total

    @compiled(inline=True)
    def judge_places(self, rings: Any, route: Route) -> Price:
        """Return a present route's price under the other rules. Its summaries must be fresh."""
        total = (0.0, 0.0)
        vehicle = route.vehicle
        for account in self.by_place:
            price = account.rule.price(route) if route.stops > 0 else (0.0, 0.0)
            account.note(vehicle, price)
            total = account.add(total, price, vehicle)
        for ledger in self.ledgers:
            price = ledger.present(rings, route)
            ledger.note(vehicle, price)
            total = ledger.add(total, price, vehicle)
        before_walks = total[0]
        if self.walks:
            self._list_route(rings, vehicle)
        for walker in self.walkers:
            price = self._walk(walker, route) if route.stops > 0 else (0.0, 0.0)
            walker.note(vehicle, price)
            total = walker.add(total, price, vehicle)
        self.cost[vehicle] = total[0]
        if self.walks:
            self.walked_cost[vehicle] = total[0] - before_walks
        return total

    @compiled
    def _list_route(self, rings: Any, vehicle: int) -> None:
        node = rings.home(vehicle)
        for index in range(rings.count[vehicle] + 1):
            self.times[index] = rings.leg_after(node).time
            self.stops[index] = node = rings.after(node)

    @compiled
    def _walk(self, walker: Any, route: Route) -> Price:
        price: Price = walker.rule.price(
            self.stops[: route.stops], self.times[: route.stops + 1], route
        )
        return price

    # Insertions.

    @compiled(inline=True)
    def toll(self, old: Route, new: Route) -> float:
        """Return the part of an insertion's charge that does not depend on the place.

        That is the new charge of the rules ``by_vehicle``, less the old charge of all rules.
        The old cost of the walked rules stands in for their new one.
        """
        toll = 0.0
        for account in self.by_vehicle:
            toll = account.charge(toll, account.rule.price(new))
            if self.has_tolls and old.stops > 0:
                cost, excess = account.rule.price(old)
                toll -= cost + account.penalty(excess)
        if self.has_tolls and self.reads_places:
            toll -= self.cost[old.vehicle] - (self.walked_cost[old.vehicle] if self.walks else 0.0)
            for each in self.placed:
                toll -= each.penalty(each.excess[old.vehicle])
        return toll

    @compiled(inline=True)
    def least_charge(self, charged: float, stop: int, vehicle: int) -> float:
        """Add a lower bound on the charge of the joined rules, for a route with one more stop."""
        for ledger in self.ledgers:
            if ledger.has_bound:
                charged = ledger.least_charge(charged, stop, vehicle)
        return charged

    @compiled(inline=True)
    def charge(
        self, charged: float, head: int, stop: int, tail: int, legs: tuple[Leg, Leg], route: Route
    ) -> float:
        """Add the charge of the rules that read places, but need no walk, for one insertion.

        The stop comes between the head up to one node and the tail from another. A ``head`` of -1
        is the one that has been drafted.
        """
        for account in self.by_place:
            charged = account.charge(charged, account.rule.price(route))
        for ledger in self.ledgers:
            row = head if head >= 0 else ledger.running
            if ledger.is_first or charged < FORBIDDEN:
                charged = ledger.charge(charged, ledger.between(row, stop, tail, legs, route))
        return charged

    @compiled(inline=True)
    def rule_out(
        self, head: int, stop: int, tail: int, legs: tuple[Leg, Leg], route: Route
    ) -> bool:
        """Say whether an insertion breaks a hard rule, whichever further stop may come with it."""
        for ledger in self.ledgers:
            if ledger.is_monotone and ledger.is_hard():
                excess = ledger.between(head, stop, tail, legs, route)[1]
                if excess > 0.0:
                    return True
        return False

    @compiled(inline=True)
    def is_too_late(self, head: int, stop: int, leg: Leg, vehicle: int) -> bool:
        """Say whether a stop breaks a hard rule after some head, and so after any longer one."""
        for ledger in self.ledgers:
            if ledger.is_monotone and ledger.is_hard():
                summary = ledger.rule.join(ledger.head(head), ledger.rule.visit(stop, vehicle), leg)
                if ledger.rule.is_lost(summary, vehicle):
                    return True
        return False

    @compiled(inline=True)
    def charge_walked(self, charged: float, route: Route) -> float:
        """Add the charge of the walked rules for the route in ``stops`` and ``times``."""
        charged -= self.walked_cost[route.vehicle]
        for walker in self.walkers:
            if charged < math.inf:
                charged = walker.charge(charged, self._walk(walker, route))
        return charged

    # Drafts: a head that is extended stop by stop.

    @compiled(inline=True)
    def begin(self, node: int) -> None:
        for ledger in self.ledgers:
            ledger.begin(node)

    @compiled(inline=True)
    def extend(self, stop: int, vehicle: int, leg: Leg) -> None:
        for ledger in self.ledgers:
            ledger.extend(stop, vehicle, leg)

    @compiled(inline=True)
    def is_lost(self, vehicle: int) -> bool:
        is_lost = False
        for ledger in self.ledgers:
            is_lost |= ledger.is_lost(vehicle)
        return is_lost

    @compiled(inline=True)
    def finish(self, tail: int, leg: Leg, route: Route) -> tuple[Price, float]:
        """Return the price of the draft with a tail, and the part of its excess that is joined."""
        total = (0.0, 0.0)
        joined = 0.0
        if route.stops == 0:
            return total, joined
        for account in self.by_vehicle:
            total = account.add(total, account.rule.price(route), route.vehicle)
        for other in self.by_place:
            total = other.add(total, other.rule.price(route), route.vehicle)
        for ledger in self.ledgers:
            price = ledger.finish(tail, leg, route)
            total = ledger.add(total, price, route.vehicle)
            joined += price[1]
        return total, joined

    @compiled(inline=True)
    def excess_of_totals(self, route: Route) -> float:
        """Return the sum of a route's excesses under the rules on totals, each in its own unit."""
        excess = 0.0
        for account in self.by_vehicle:
            excess += account.rule.price(route)[1]
        for other in self.by_place:
            excess += other.rule.price(route)[1]
        return excess if route.stops > 0 else 0.0

    @compiled(inline=True)
    def joined_excess(self, vehicle: int) -> float:
        """Return the sum of a present route's excesses under the joined rules."""
        excess = 0.0
        for ledger in self.ledgers:
            excess += ledger.excess[vehicle]
        return excess

    # Penalties.

    @compiled(inline=True)
    def penalty(self) -> float:
        """Return the sum of all routes' penalties."""
        penalty = 0.0
        for account in self.accounts:
            penalty += account.penalty(account.total)
        return penalty
